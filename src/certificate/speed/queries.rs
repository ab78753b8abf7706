//! What the solver is asked about the configurations of a case.

use super::Known;
use crate::certificate::induction::broken_by_a_step;
use crate::certificate::{Checked, Goal, Query, Space, require};
use crate::model::{Formula, Linear, Measure, Multiset, Relation, Side, State};

impl Known<'_> {
    /// Asks for a reachable configuration of the case that also satisfies `extra`.
    fn query(&self, goal: Goal, extra: Formula) -> Checked<Query> {
        let space = Space::of(self.net.protocol);
        let mut parts = vec![extra];
        parts.extend(self.apart.members().iter().map(|group| !space.covers(0, group)));
        parts.extend(self.occupied.iter().map(|set| space.occupies(0, set)));
        parts.extend(self.predicate.map(|value| space.predicate(value)));
        for weights in &self.signs {
            let terms = (0..).map(|state| space.count(0, State(state))).zip(weights.iter().copied());
            parts.push(Formula::compare(Linear::new(terms, 0)?, Relation::AtLeast));
        }
        Ok(Query { goal, ends: 1, terminal: false, formula: Formula::and(parts) })
    }

    pub fn presence(&self, groups: &[Multiset]) -> Checked<Query> {
        self.check_groups(groups)?;
        let space = Space::of(self.net.protocol);
        self.query(Goal::Enabled, Formula::or(groups.iter().map(|group| space.covers(0, group))))
    }

    /// If these are ruled out, the outputs and the goals hold for good.
    pub fn unrest(&self) -> Checked<Vec<Query>> {
        let protocol = self.net.protocol;
        let mut live = vec![false; protocol.rules.len()];
        self.live.iter().for_each(|id| live[id.index()] = true);
        let is_trap = |set: &Vec<State>| self.net.breaking(Side::Trap, set).iter().all(|id| !live[id.index()]);
        let is_closed = self.staying().count() == self.live.len() && self.occupied.iter().all(is_trap);
        require(is_closed, || "It calls a case right that a step can leave.".into())?;
        require(protocol.measure() == Measure::Convergence, || {
            "It calls a case right, but only silence counts.".into()
        })?;

        let space = Space::of(protocol);
        let mut ways = space.wrong_ends(self.predicate)?;
        ways.extend(space.safety_query()?.map(|query| (query.goal, query.formula)));
        if space.needs_disagreement() {
            let [some_true, some_false] = [true, false].map(|output| space.has_output(0, output));
            // Where all agents agree, the output can only flip from true to false or back in one step.
            for consensus in [!some_true.clone(), !some_false.clone()] {
                ways.push((Goal::Reenabled, broken_by_a_step(self.net, &live, &consensus)?));
            }
            ways.insert(0, (Goal::Disagreement, Formula::and([some_true, some_false])));
        }
        ways.into_iter().map(|(goal, formula)| self.query(goal, formula)).collect()
    }
}
