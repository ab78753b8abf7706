//! Makes an `always` formula inductive, by also forbidding the agents from which it is one step to breaking it.

use super::guess::{Induction, as_goal, try_guess};
use crate::certificate::{Test, Weights};
use crate::model::{Configuration, Formula, Protocol};
use crate::search::context::Context;
use crate::search::limits;
use crate::search::outcome::{Attempt, Slip};
use crate::search::reach::Reach;
use crate::smt::Budget;

/// Tells whether the formula has become a lemma.
pub fn inductive_safety(context: &mut Context, reach: &mut Reach, guesses: usize, budget: Budget) -> Attempt<bool> {
    let protocol = reach.net.protocol;
    let mut forbidden: Vec<Configuration> = Vec::new();
    for _ in 0..guesses {
        let test = Test::All(forbidden.iter().map(not_covered).collect());
        match try_guess(context, reach, test.clone(), true, budget)? {
            Induction::Holds => return Ok(true),
            Induction::FailsInAStep(slip) => {
                let least = fewest_agents(protocol, &as_goal(protocol, &test, true)?, &slip);
                forbidden.retain(|known| least.occupied().any(|(state, count)| known[state] < count));
                forbidden.push(least);
            }
            Induction::FailsAtTheStart(_) | Induction::Undecided => break,
        }
    }
    Ok(false)
}

pub(super) fn not_covered(agents: &Configuration) -> Test {
    // The counts of a witness are below 2^46.
    let at_least = |(state, count)| Test::at_least(Weights(vec![(state, 1)]), count as i64);
    Test::All(agents.occupied().map(at_least).collect()).negated()
}

/// The fewer agents are forbidden, the more configurations that rules out.
fn fewest_agents(protocol: &Protocol, guess: &Formula, slip: &Slip) -> Configuration {
    let mut agents = slip.before.clone();
    for (state, count) in slip.before.occupied() {
        let suffices = |fewer: &u64| {
            agents.0[state.index()] = *fewer;
            slip.breaks(protocol, guess, &agents)
        };
        agents.0[state.index()] = (0..count.min(limits::COUNTS_TRIED)).find(suffices).unwrap_or(count);
    }
    agents
}
