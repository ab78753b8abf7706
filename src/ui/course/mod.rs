//! Setting and grading exercises.

pub mod grader;
pub mod setter;
pub mod setting;
pub mod task;
