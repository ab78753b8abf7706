//! The stages of a stage graph, for drawing and reading.

use super::phrase::{Phrase, phrase};
use super::{Note, words};
use crate::certificate::{Direct, Endings, Knowledge, Stage, Step, Subnet, Weights, replay_stages};
use crate::model::{Configuration, Multiset, Net, Protocol, RuleId, State};
use crate::syntax::counted;
use crate::syntax::print::{self, Dialect};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct StageView {
    /// Conjuncts that hold for good in the stage, besides reachability from the input.
    pub formula: Vec<String>,
    pub dead: Note,
    /// Why the stage is left, or that it is final.
    pub why: Note,
    pub next: Vec<usize>,
    pub example: Option<String>,
    /// A few words for the stage's box.
    pub(crate) label: String,
    /// What all agents say, in a final stage where that is known.
    pub(crate) output: Option<bool>,
    /// A word for the way to each of the next stages, after a split.
    pub(crate) branches: Vec<String>,
    predicate: Option<bool>,
    #[cfg_attr(test, ts(as = "Vec<Vec<State>>"))]
    forbidden: Vec<Multiset>,
    occupied: Vec<Vec<State>>,
}

impl StageView {
    /// The last stage on a path from the root whose formula a configuration satisfies.
    pub fn locate(stages: &[StageView], configuration: &Configuration, predicate: Option<bool>) -> usize {
        let fits = |&at: &usize| {
            let StageView { forbidden, occupied, predicate: wanted, .. } = stages[at].clone();
            wanted.is_none_or(|wanted| predicate == Some(wanted))
                && Knowledge { live: Vec::new(), forbidden, occupied, predicate }.admits(configuration)
        };
        std::iter::successors(Some(0), |&at| stages.get(at)?.next.iter().copied().find(fits)).last().unwrap_or_default()
    }
}

/// The proof fills in why each stage is left. `originals` has the user's rule for each of the net's.
pub(super) fn views(
    net: &Net,
    proof: &Direct,
    examples: &[Option<Configuration>],
    originals: &[RuleId],
) -> Vec<StageView> {
    let Endings::Stages(stages) = &proof.endings else { return Vec::new() };
    let protocol = net.protocol;
    let Ok(live) = Subnet::live(net, &proof.unreachable) else { return Vec::new() };
    let Ok((known, _)) = replay_stages(net, &live.active, stages) else { return Vec::new() };
    let lost = |before: &[bool], after: &[bool]| {
        Vec::from_iter(protocol.rule_ids().filter(|id| before[id.index()] && !after[id.index()]))
    };

    let view = |(at, (stage, knowledge)): (usize, (&Stage, &Knowledge))| {
        let dying = stage.next.first().map_or(0, |&next| lost(&knowledge.live, &known[next].live).len());
        let output = knowledge.predicate.or_else(|| only_output(protocol, knowledge, &proof.unreachable));
        let output = output.filter(|_| stage.step == Step::End && protocol.claims_consensus());
        let dead = lost(&live.active, &knowledge.live);
        let mut note =
            Note::new(if dead.is_empty() { "No rule is dead yet." } else { "Dead rules:" }).with_rules(protocol, &dead);
        note.rules.iter_mut().for_each(|id| *id = originals[id.index()]);
        StageView {
            formula: formula(protocol, knowledge),
            dead: note,
            why: Note::default(),
            next: stage.next.clone(),
            example: examples.get(at).and_then(Option::as_ref).map(|it| print::configuration(protocol, it)),
            label: label(stage, output, dying, protocol),
            output,
            branches: match stage.step {
                Step::SplitOnPredicate => vec!["true".into(), "false".into()],
                Step::SplitOnSet(_) => vec!["occupied".into(), "empty".into()],
                _ => Vec::new(),
            },
            predicate: knowledge.predicate,
            forbidden: knowledge.forbidden.clone(),
            occupied: knowledge.occupied.clone(),
        }
    };
    stages.iter().zip(&known).enumerate().map(view).collect()
}

fn formula(protocol: &Protocol, knowledge: &Knowledge) -> Vec<String> {
    let name = |state: State| print::count(protocol.name(state), Dialect::Flock);
    let input = knowledge.predicate.map(|value| format!("the predicate is {value} on the input"));
    let total =
        |set: &Vec<State>| words::weighted_sum(protocol, &Weights(set.iter().map(|&state| (state, 1)).collect()));
    let occupied = knowledge.occupied.iter().map(|set| format!("{} >= 1", total(set)));
    let fewer = |(state, count): (State, u64)| {
        let name = Phrase::name(&name(state));
        if count == 1 { phrase![name, " = 0"] } else { phrase![name, " < ", count as i64] }
    };
    let forbidden = words::lines(&knowledge.forbidden, |agents| Phrase::joined(agents.counts().map(fewer), " || "));
    input.into_iter().chain(occupied).chain(forbidden).collect()
}

/// The output of all states that the stage leaves possible, or of a set that it keeps occupied. A final stage has a
/// consensus, so one agent speaks for all.
fn only_output(protocol: &Protocol, knowledge: &Knowledge, unreachable: &[State]) -> Option<bool> {
    let is_possible = |state: &State| !unreachable.contains(state) && !knowledge.forbids(&vec![*state].into());
    let all: Vec<_> = protocol.state_ids().collect();
    let is_unanimous = |set: &Vec<State>, output: bool| {
        set.iter().copied().filter(is_possible).all(|it| protocol.output(it) == output)
    };
    [true, false]
        .into_iter()
        .find(|&output| knowledge.occupied.iter().chain([&all]).any(|set| is_unanimous(set, output)))
}

fn label(stage: &Stage, output: Option<bool>, dying: usize, protocol: &Protocol) -> String {
    match (stage.next.len(), output) {
        (0, Some(output)) => format!("ends {output}"),
        (0, None) if protocol.claims_consensus() => "settled".into(),
        (0, None) => "goal met".into(),
        (1, _) => format!("{} {}", counted(dying, "rule"), if dying == 1 { "dies" } else { "die" }),
        _ => "splits".into(),
    }
}
