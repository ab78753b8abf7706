//! What expressions mean.
//!
//! There are two steps. The [`Resolver`] decides what each name is, from the text alone. The [`Evaluator`] then works
//! on resolved expressions, in rules and in claims alike. Each result is a [`Value`] of some kind, and only a
//! [`Value::Number`] is a constant: whatever a count takes part in is a term or a condition.

mod ambiguity;
mod arithmetic;
mod claim;
mod compare;
mod definitions;
mod evaluate;
mod fields;
mod fraction;
mod functions;
mod globals;
pub(super) mod kinds;
mod logic;
mod loops;
mod presburger;
mod resolve;
mod resolved;
pub(super) mod symbolic;
mod term;
mod value;
mod vocabulary;

pub use claim::{Standalone, read_standalone, wording};
pub use evaluate::{Evaluator, STEPS};
pub use fields::{Codes, Field, FieldNames, Fields, Program, fields_of};
pub use globals::{Global, GlobalId};
pub use resolve::Resolver;
pub use resolved::{Form, Loop, Place, Resolved};
pub use value::Value;
pub use vocabulary::{Subject, Vocabulary};
