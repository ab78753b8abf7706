//! Bounds a product by its parts: it finds a timeline for each part alone, and lifts them one after the other.
//!
//! The parts are guessed from the names of the states, if those are tuples or have indices. The checker sees only the result.

use super::rankings::lowered_by;
use super::timeline::Search;
use crate::certificate::speed::{Known, Phase, Then, Timeline};
use crate::certificate::{Set, Weights};
use crate::model::{Condition, Formula, Order, Protocol, Rule, RuleSet, State, StateInfo, Symbol};
use crate::search::reach::futures::entries;

pub struct Part {
    pub protocol: Protocol,
    /// For each state of the whole, that of the part.
    images: Vec<State>,
}

/// One for each entry of the names. Each asks for silence, unless `has_outputs`.
pub fn parts(whole: &Protocol, has_outputs: bool) -> Vec<Part> {
    let tuples: Vec<_> = whole.states.iter().map(|state| tuple(&state.name)).collect();
    let count = tuples.iter().map(Vec::len).min().unwrap_or(0);
    let all = (0..count).map(|at| part(whole, &tuples.iter().map(|tuple| tuple[at]).collect::<Vec<_>>(), has_outputs));
    let parts: Vec<_> = all.filter(|part| !part.protocol.rules.is_empty()).collect();
    if parts.len() > 1 { parts } else { Vec::new() }
}

/// `L`, `0` and ` a` for `L[0, a]`.
fn tuple(name: &str) -> Vec<&str> {
    let Some(at) = name.find(['(', '[']) else { return Vec::new() };
    [vec![&name[..at]], entries(&name[at..])].concat()
}

fn part(whole: &Protocol, labels: &[&str], has_outputs: bool) -> Part {
    let mut names = labels.to_vec();
    names.order();
    names.dedup();
    let images: Vec<_> = labels.iter().map(|label| State(names.partition_point(|name| name < label) as u32)).collect();
    let image = |state: &State| images[state.index()];
    let mut rules = RuleSet::default();
    for rule in &whole.rules {
        rules.add(Rule::new(rule.left.iter().map(image).collect(), rule.right.iter().map(image).collect()));
    }

    // In a conjunction a part's true states are those that can be true. In a disjunction, those that cannot be false.
    let can_say = |output: bool| {
        let mut can = vec![false; names.len()];
        whole.states_with_output(output).iter().for_each(|state| can[image(state).index()] = true);
        can
    };
    let outputs = Some(can_say(true)).filter(|can| can.contains(&false));
    let outputs = outputs.unwrap_or_else(|| can_say(false).iter().map(|can| !can).collect());
    let is_telling = has_outputs && outputs.contains(&true);
    let protocol = Protocol {
        states: outputs.into_iter().map(|output| StateInfo { output, ..StateInfo::default() }).collect(),
        rules: rules.rules,
        inputs: whole.inputs.iter().map(|it| Symbol { name: it.name.clone(), state: image(&it.state) }).collect(),
        leaders: whole.leaders.iter().map(image).collect(),
        always: Condition::new(Formula::Constant(true)).ok().filter(|_| !is_telling),
        ..Protocol::default()
    };
    Part { protocol, images }
}

impl Part {
    fn lifted(&self, weights: &Weights) -> Option<Vec<i64>> {
        let own = weights.dense(&self.protocol).ok()?;
        Some(self.images.iter().map(|image| own[image.index()]).collect())
    }
}

impl Search<'_, '_, '_> {
    /// Follows the timeline of each part in turn. What is left after the last is searched for as usual.
    pub fn lift(&mut self, mut known: Known, plans: &[(&Part, &Timeline)]) -> Option<Timeline> {
        let Some((&(part, plan), later)) = plans.split_first().filter(|_| !known.is_stable()) else {
            return self.timeline(known, 0);
        };
        let mut phases = Vec::new();
        for own in &plan.phases {
            let ranking = part.lifted(&own.ranking)?;
            let mut groups = lowered_by(&known, &ranking, |_| true);
            groups.retain(|group| own.parted.contains(&group.iter().map(|state| part.images[state.index()]).collect()));
            let phase =
                Phase { ranking: Weights::from_dense(&ranking), parted: self.for_good(&known, groups)?, walk: None };
            if !phase.parted.is_empty() && known.cost_of(&phase).is_ok_and(|(cost, _)| cost <= self.aim) {
                known.keep_apart(&phase.parted);
                phases.push(phase);
            }
        }

        let mut both = |cases: [Known; 2], own: [&Timeline; 2]| {
            let [first, second] = cases;
            let mut next = |case, own| self.lift(case, &[&[(part, own)], later].concat()).map(Box::new);
            Some([next(first, own[0])?, next(second, own[1])?])
        };
        let then = match &plan.then {
            Then::Split { set, occupied, empty } => {
                let states =
                    known.possible().filter(|state| set.states.contains(&part.images[state.index()])).collect();
                let set = Set { side: set.side, states };
                let [occupied, empty] = both(known.split(&set).ok()?, [occupied, empty])?;
                Then::Split { set, occupied, empty }
            }
            Then::Sign { weights, not_negative, not_positive } => {
                let weights = Weights::from_dense(&part.lifted(weights)?);
                let [not_negative, not_positive] =
                    both(known.split_on_sign(&weights).ok()?, [not_negative, not_positive])?;
                Then::Sign { weights, not_negative, not_positive }
            }
            _ => {
                let rest = self.lift(known, later)?;
                phases.extend(rest.phases);
                rest.then
            }
        };
        Some(Timeline { phases, then })
    }
}
