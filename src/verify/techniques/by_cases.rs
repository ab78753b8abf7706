//! Proves the claim once for the inputs that satisfy the predicate, and once for the others.
//!
//! A rule can be dead, or a formula invariant, on one side alone.

use super::{Outcome, Shown};
use crate::certificate::reductions::where_predicate_is;
use crate::certificate::{Argument, Rest};
use crate::explore::{Allowance, Counterexample};
use crate::verify::case::Case;
use crate::verify::context::{Attempt, Context};

pub fn attempt(case: &mut Case, context: &mut Context) -> Attempt<Outcome> {
    if !case.allows_everything() || case.depth > 0 || case.protocol.predicate.is_none() {
        return Ok(Outcome::Passed);
    }
    let mut arguments = Vec::new();
    for value in [true, false] {
        match case.decide_reduced(&where_predicate_is(case.protocol, value)?, context)? {
            Outcome::Proved(shown) => arguments.push(shown.argument),
            Outcome::Refuted(found) => {
                let mut allowance = Allowance::of_work(u64::MAX);
                let replayed = Counterexample::replay(case.moves, found.input(), found.runs().to_vec(), &mut allowance);
                return Ok(replayed.map_or(Outcome::Passed, Outcome::Refuted));
            }
            Outcome::Open(_) | Outcome::Passed => break,
        }
    }
    let Ok(cases) = <Box<[Argument; 2]>>::try_from(arguments) else { return Ok(Outcome::Passed) };
    let argument = Argument { lemmas: Vec::new(), rest: Rest::Cases(cases) };
    Ok(Outcome::Proved(Box::new(Shown { argument, examples: Vec::new() })))
}
