//! Drops what a small proof does not need, so that its telling holds only facts that matter.

use crate::certificate::{Evidence, Inquiry, Query};
use crate::model::{Net, State};
use crate::search::context::Context;
use crate::search::limits;
use crate::search::outcome::Attempt;
use crate::smt::Answer;

/// Keeps a smaller version of the evidence whenever the solver still excludes the query with it.
pub fn prune(
    context: &mut Context,
    net: &Net,
    unreachable: &[State],
    query: &Query,
    evidence: &mut Evidence,
    calls: &mut usize,
) -> Attempt<()> {
    let mut attempt = |evidence: &mut Evidence, change: &dyn Fn(&mut Evidence)| -> Attempt<()> {
        let mut smaller = evidence.clone();
        change(&mut smaller);
        if *calls > 0 && smaller != *evidence {
            *calls -= 1;
            let mut inquiry = Inquiry::new(net, unreachable, query.clone(), smaller)?;
            inquiry.separate_inputs();
            if context.solve(&mut inquiry, limits::BUDGET_FOR_PRUNING)? == Answer::Unsat {
                *evidence = inquiry.into_evidence();
            }
        }
        Ok(())
    };
    attempt(evidence, &|it| (it.origins, it.cuts, it.last_step) = Default::default())?;
    if evidence.origins.len() > 1 {
        for at in (0..evidence.origins.len()).rev() {
            attempt(evidence, &|it| drop(it.origins.remove(at)))?;
        }
    }
    // Of many facts most are not needed, so they first go by halves.
    let mut chunk = if evidence.facts.len() > limits::FACTS_PRUNED_SINGLY { evidence.facts.len() } else { 1 };
    while chunk > 0 {
        for from in (0..evidence.facts.len()).step_by(chunk).rev() {
            attempt(evidence, &|it| drop(it.facts.drain(from..it.facts.len().min(from + chunk))))?;
        }
        chunk /= 2;
    }
    for origin in 0..evidence.origins.len() {
        for at in (0..evidence.origins[origin].facts.len()).rev() {
            attempt(evidence, &|it| drop(it.origins[origin].facts.remove(at)))?;
        }
    }
    Ok(())
}
