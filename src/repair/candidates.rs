//! The edits that could do away with a given counterexample.
//!
//! A counterexample survives any edit that keeps the rules of its runs, enables nothing new in the bottom components
//! where they end, and keeps the outputs there. So every repair holds one of the edits that are listed here.

use super::{Edit, is_same};
use crate::explore::{Allowance, Counterexample, Explored, Fault, Moves};
use crate::model::{Configuration, Multiset, Order, Protocol, Rule, RuleId, State, States};

/// Of a bottom component, so many configurations are looked at.
const MOST_CONFIGURATIONS: u32 = 500;
/// Past so many sides for a rule of one size, only those are tried that differ from a given one in a single agent.
const MOST_SIDES: usize = 1_000;
const MOST_EDITS: usize = 60_000;

/// How different a changed rule may be.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Distance {
    OneAgent,
    OneSide,
    BothSides,
}

pub(super) struct Candidates<'a> {
    protocol: &'a Protocol,
    /// The sizes that an added rule may have.
    arities: &'a [usize],
    /// Whether each rule fires in a run of the counterexample, or where one ends.
    is_used: Vec<bool>,
    /// Where the runs end. Empty if the fault is one of safety, which no added rule can mend.
    bottom: Vec<Configuration>,
}

impl<'a> Candidates<'a> {
    pub fn against(protocol: &'a Protocol, found: &Counterexample, arities: &'a [usize]) -> Self {
        let moves = Moves::new(protocol);
        let mut bottom = Vec::new();
        for end in found.ends(protocol).into_iter().filter(|_| found.fault() != Fault::Unsafe) {
            match Explored::from(&moves, &end, &mut Allowance::of_work(200_000), &mut |_| {}) {
                Ok(Explored { graph, .. }) => {
                    bottom.extend((0..MOST_CONFIGURATIONS.min(graph.nodes() as u32)).map(|it| graph.configuration(it)));
                }
                Err(_) => bottom.push(end),
            }
        }
        let mut is_used: Vec<_> =
            protocol.rules.iter().map(|rule| bottom.iter().any(|it| it.covers(&rule.pre))).collect();
        found.runs().iter().flatten().for_each(|id: &RuleId| is_used[id.index()] = true);
        Self { protocol, arities, is_used, bottom }
    }

    fn is_enabled(&self, agents: &Multiset) -> bool {
        self.bottom.iter().any(|configuration| configuration.covers(agents))
    }

    /// The slighter edits first.
    pub fn up_to(&self, distance: Distance) -> Vec<Edit> {
        let protocol = self.protocol;
        let mut edits: Vec<_> =
            self.additions().chain(self.removals()).chain(self.changes(distance)).take(MOST_EDITS).collect();
        let is_occupied = |&state: &State| protocol.claims_consensus() && self.bottom.iter().any(|it| it[state] > 0);
        edits.extend(protocol.state_ids().filter(is_occupied).map(Edit::Flip));
        edits.retain(|edit| {
            edit.added().is_none_or(|new| new.pre != new.post && !protocol.rules.iter().any(|it| is_same(it, new)))
        });
        edits.order_by_key(weight);
        edits
    }

    fn removals(&self) -> impl Iterator<Item = Edit> {
        self.protocol
            .rules
            .iter()
            .zip(&self.is_used)
            .filter(|entry| *entry.1)
            .map(|entry| Edit::Remove(entry.0.clone()))
    }

    fn additions(&self) -> impl Iterator<Item = Edit> {
        let occupied: Vec<_> =
            self.protocol.state_ids().filter(|&it| self.bottom.iter().any(|end| end[it] > 0)).collect();
        let lefts: Vec<_> =
            self.arities.iter().flat_map(|&size| multisets(&occupied, size).unwrap_or_default()).collect();
        lefts.into_iter().filter(|left| self.is_enabled(left)).flat_map(|left| {
            let rights = self.sides(&left, Distance::OneSide).into_iter();
            rights.map(move |right| Edit::Add(Rule::new(left[..].into(), aligned(&left, &right))))
        })
    }

    fn changes(&self, distance: Distance) -> impl Iterator<Item = Edit> {
        let one_side = self.protocol.rules.iter().zip(&self.is_used).flat_map(move |(old, &is_used)| {
            let rights = if is_used { self.sides(&old.post, distance) } else { Vec::new() };
            let lefts = self.sides(&old.pre, distance).into_iter().filter(move |left| is_used || self.is_enabled(left));
            let rights = rights.into_iter().map(move |right| changed(old, &old.pre, &right));
            rights.chain(lefts.map(move |left| changed(old, &left, &old.post)))
        });
        let rules = self.protocol.rules.iter().zip(&self.is_used).filter(move |_| distance == Distance::BothSides);
        let both_sides = rules.flat_map(move |(old, &is_used)| {
            let lefts = self.sides(&old.pre, distance).into_iter().filter(move |left| is_used || self.is_enabled(left));
            lefts.flat_map(move |left| {
                self.sides(&old.post, distance).into_iter().map(move |right| changed(old, &left, &right))
            })
        });
        one_side.chain(both_sides)
    }

    /// The other sides of the same size.
    fn sides(&self, given: &Multiset, distance: Distance) -> Vec<Multiset> {
        let states: Vec<_> = self.protocol.state_ids().collect();
        let all = (distance > Distance::OneAgent).then(|| multisets(&states, given.len())).flatten();
        let mut sides = all.unwrap_or_else(|| {
            let rests = given.counts().map(|(state, _)| given.minus(&vec![state].into()));
            rests
                .flat_map(|rest| states.iter().map(move |&state| rest.plus(&vec![state].into())))
                .take(MOST_SIDES)
                .collect()
        });
        sides.retain(|side| side != given);
        sides
    }
}

/// All multisets of a size, unless they are too many.
fn multisets(states: &[State], size: usize) -> Option<Vec<Multiset>> {
    let mut found = vec![Multiset::default()];
    for _ in 0..size {
        let larger = found.iter().flat_map(|agents| {
            let later = states.iter().filter(|&state| agents.last().is_none_or(|last| last <= state));
            later.map(|&state| agents.plus(&vec![state].into()))
        });
        found = Some(larger.take(MOST_SIDES + 1).collect::<Vec<_>>()).filter(|all| all.len() <= MOST_SIDES)?;
    }
    Some(found)
}

/// The agents in an order that keeps as many as possible in the places that they have in `model`.
fn aligned(model: &[State], agents: &Multiset) -> States {
    let mut rest = agents.to_vec();
    let kept: Vec<_> =
        model.iter().map(|state| rest.iter().position(|it| it == state).map(|at| rest.remove(at))).collect();
    let mut rest = rest.into_iter();
    kept.into_iter().filter_map(|place| place.or_else(|| rest.next())).collect()
}

fn changed(old: &Rule, pre: &Multiset, post: &Multiset) -> Edit {
    let new = Rule { name: old.name.clone(), ..Rule::new(aligned(&old.left, pre), aligned(&old.right, post)) };
    Edit::Change { old: old.clone(), new }
}

/// Roughly, how much there is to retype.
fn weight(edit: &Edit) -> usize {
    match edit {
        Edit::Flip(_) => 1,
        Edit::Change { old, new } => 2 * new.post.minus(&old.post).len() + 4 * new.pre.minus(&old.pre).len(),
        Edit::Add(new) => 1 + 2 * new.post.minus(&new.pre).len(),
        Edit::Remove(_) => 3,
    }
}
