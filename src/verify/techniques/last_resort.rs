//! Repeats with all remaining effort whatever a budget or a heuristic left open of the paper's argument.

use super::{Outcome, silent};
use crate::certificate::Precision;
use crate::smt::Budget;
use crate::verify::case::{ALL_PRECISIONS, Case, Termination};
use crate::verify::context::{Attempt, Context};
use crate::verify::{Check, Reason};

pub fn attempt(case: &mut Case, context: &mut Context) -> Attempt<Outcome> {
    let has_cycle = matches!(case.termination(context)?, Termination::Cycle(_));
    if case.options.bounded || has_cycle && case.checks.layered_termination == Check::Fails {
        return Ok(Outcome::Passed);
    }
    // No amount of work helps if a wrong terminal configuration is potentially reachable.
    let open = case.first_open(context, &case.silent_queries()?, ALL_PRECISIONS, case.budget)?;
    if matches!(open, Some(Reason::NotExcluded { witness, .. }) if witness.is_potentially_reachable()) {
        return Ok(Outcome::Passed);
    }
    if has_cycle {
        case.decide_termination(context, Budget::UNLIMITED)?;
    }
    silent::prove(case, context, &[Precision::IntegerFlow], Budget::UNLIMITED)
}
