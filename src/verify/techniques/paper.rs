//! The paper's constraints and nothing else: the baseline, and the reference for tests.

use super::{Outcome, ws3};
use crate::certificate::Precision;
use crate::smt::Budget;
use crate::verify::Reason;
use crate::verify::case::{Case, Termination};
use crate::verify::context::{Attempt, Context};

pub fn attempt(case: &mut Case, context: &mut Context) -> Attempt<Outcome> {
    case.decide_termination(context, Budget::UNLIMITED)?;
    case.checks.strong_consensus = ws3::consensus(case, context, &[Precision::Paper], Budget::UNLIMITED)?;
    let open = case.first_open(context, &case.silent_queries()?, &[Precision::Paper], Budget::UNLIMITED)?;

    let termination = case.termination(context)?.clone();
    match (termination.endings(), termination, open) {
        (Some(endings), _, None) => case.conclude(context, endings),
        (_, Termination::Cycle(rules), open) => {
            Ok(Outcome::Open([Reason::Cycle { rules }].into_iter().chain(open).collect()))
        }
        (_, _, open) => Ok(Outcome::Open(open.into_iter().collect())),
    }
}
