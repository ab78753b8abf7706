//! The obligations of a final stage that is judged by its lowest points.
//!
//! A bottom component is finite, so it has a configuration of least weight. A sequence of rules that lowers the weight
//! cannot be enabled there, since it would lead to a lighter configuration of the same component. If every such
//! configuration is right, and no step in the stage leads from right to wrong, then the whole component is right: all of it
//! follows from that configuration.

use super::induction::broken_by_a_step;
use super::{Checked, Goal, Knowledge, Query, Space};
use crate::model::{Formula, Net};

/// Asks for a step within the stage from a right configuration to a wrong one.
pub(crate) fn turning_wrong(net: &Net, knowledge: &Knowledge) -> Checked<Query> {
    let space = Space::of(net.protocol);
    if space.sole_recurring().is_some() {
        // One right configuration is enough, so the rest of the component may be anything.
        return Ok(knowledge.query(space, Goal::Reenabled, Formula::Constant(false)));
    }
    // Without a predicate either output may be the right one, so each consensus has to last.
    let properties = match space.needs_disagreement() {
        true => [true, false].map(|output| !space.has_output(0, !output)).into(),
        false => vec![!Formula::or(space.wrong_ends(knowledge.predicate)?.into_iter().map(|way| way.1))],
    };
    let ways = properties.iter().map(|property| broken_by_a_step(net, &knowledge.live, property));
    Ok(knowledge.query(space, Goal::Reenabled, Formula::or(ways.collect::<Result<Vec<_>, _>>()?)))
}
