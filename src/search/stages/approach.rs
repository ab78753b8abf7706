//! Guesses rankings that lead to a recurring goal: an agent weighs as many steps as it is away from a state that helps.

use crate::certificate::{Knowledge, Space};
use crate::model::{Formula, Linear, Net, Relation};
use crate::search::limits;

/// One ranking for each of the goal's first comparisons.
pub fn rankings(net: &Net, knowledge: &Knowledge) -> Vec<Vec<i64>> {
    let goal = match Space::of(net.protocol).sole_recurring() {
        Some(Formula::Or(ways)) => ways.first(),
        only => only,
    };
    let mut found = Vec::new();
    goal.and_then(|goal| goal.normal_form(true).ok()).iter().for_each(|goal| {
        goal.for_each_atom(&mut |linear, atom| {
            let can_fail = linear.constant() < 0 || linear.terms().iter().any(|term| term.1 < 0);
            if matches!(atom, Formula::Compare(_, Relation::AtLeast))
                && can_fail
                && found.len() < limits::RANKINGS_FOR_A_GOAL
            {
                found.push(distances(net, knowledge, linear));
            }
        })
    });
    found
}

/// For each state, the fewest steps of one agent to a state that adds most to the sum.
fn distances(net: &Net, knowledge: &Knowledge, sum: &Linear) -> Vec<i64> {
    let protocol = net.protocol;
    let far = protocol.states.len() as i64;
    let most = protocol.state_ids().map(|state| sum.coefficient(state.0)).max();
    let mut distances: Vec<_> =
        protocol.state_ids().map(|it| if Some(sum.coefficient(it.0)) == most { 0 } else { far }).collect();
    let live = net.flagged(&knowledge.live);
    let mut is_changing = true;
    while std::mem::take(&mut is_changing) {
        for (from, to) in live.iter().flat_map(|&id| net.rule(id).left.iter().zip(&net.rule(id).right)) {
            if distances[to.index()] + 1 < distances[from.index()] {
                distances[from.index()] = distances[to.index()] + 1;
                is_changing = true;
            }
        }
    }
    distances
}
