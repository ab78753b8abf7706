//! The `.flock` language.

mod agents;
mod builder;
mod course;
mod edit;
mod expand;
mod family;
mod fields;
mod meetings;
mod notations;
mod outline;
mod parameters;
mod rules;
mod statement;
mod write;

pub(crate) use course::usual_tools;
#[cfg(feature = "ui")]
pub(crate) use course::with_tools;
pub(crate) use edit::TextEditor;
pub use edit::with_predicate;
pub use expand::{Extras, definitions, is_exercise, read, read_exercise, read_params};
pub use family::{Range, read_family};
pub use parameters::Parameters;
pub use write::write;
pub(crate) use write::write_lemmas;

/// The version of the language. A file without a `version` line is version 1.
pub const VERSION: i64 = 1;
