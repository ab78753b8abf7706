//! The stages of a stage graph, for drawing and reading.

use super::proof::weighted_sum;
use super::{Note, listed, set_of};
use crate::certificate::{Endings, Knowledge, Stage, Step, Subnet, Weights, replay_stages};
use crate::model::{Configuration, Multiset, Net, Protocol, Side, State};
use crate::syntax::print::{self, Dialect};
use crate::verify::Proof;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct StageView {
    /// Conjuncts that hold for good in the stage, besides reachability from the input.
    pub formula: Vec<String>,
    pub dead: Note,
    /// Why the stage is left, or that it is final.
    pub why: Note,
    pub next: Vec<usize>,
    pub example: Option<String>,
    predicate: Option<bool>,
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

pub fn views(protocol: &Protocol, proof: &Proof) -> Vec<StageView> {
    let Endings::Stages(stages) = &proof.certificate.endings else { return Vec::new() };
    let net = Net::new(protocol);
    let known =
        Subnet::live(&net, &proof.certificate.unreachable).and_then(|live| replay_stages(&net, &live.active, stages));
    let known = known.map_or(Vec::new(), |replayed| replayed.0);
    let view = |((stage, knowledge), example): ((&Stage, &Knowledge), &Option<Configuration>)| {
        let dead: Vec<_> = protocol.rule_ids().filter(|id| !knowledge.live[id.index()]).collect();
        let dying = stage.next.first().map_or(Vec::new(), |&next| {
            net.flagged(&knowledge.live).into_iter().filter(|id| !known[next].live[id.index()]).collect()
        });
        StageView {
            formula: formula(protocol, knowledge),
            dead: Note::new(if dead.is_empty() { "No rule is dead yet." } else { "Dead rules:" })
                .with_rules(protocol, &dead),
            why: why(protocol, stage).with_rules(protocol, if stage.next.len() == 1 { &dying } else { &[] }),
            next: stage.next.clone(),
            example: example.as_ref().map(|example| print::configuration(protocol, example)),
            predicate: knowledge.predicate,
            forbidden: knowledge.forbidden.clone(),
            occupied: knowledge.occupied.clone(),
        }
    };
    stages.iter().zip(&known).zip(&proof.examples).map(view).collect()
}

fn formula(protocol: &Protocol, knowledge: &Knowledge) -> Vec<String> {
    let name = |state: State| print::count(protocol.name(state), Dialect::Flock);
    let input = knowledge.predicate.map(|value| format!("the predicate is {value} on the input"));
    let occupied =
        knowledge.occupied.iter().map(|set| format!("{} >= 1", listed(set, &|&state| name(state)).join(" + ")));
    let fewer = |(state, count): (State, u64)| {
        if count == 1 { format!("{} = 0", name(state)) } else { format!("{} < {count}", name(state)) }
    };
    let forbidden = listed(&knowledge.forbidden, &|agents| agents.counts().map(fewer).collect::<Vec<_>>().join(" || "));
    input.into_iter().chain(occupied).chain(forbidden).collect()
}

fn why(protocol: &Protocol, stage: &Stage) -> Note {
    let next = |at: usize| stage.next.get(at).map_or(0, |next| next + 1);
    let ranked = |text: String, weights: &Weights| Note::new(text).with_states(weights.0.iter().map(|entry| entry.0));
    match &stage.step {
        Step::End => Note::new("This stage is final: none of its configurations breaks the claim."),
        Step::Disabled(_) => {
            Note::new(format!("No configuration here enables these rules, so they are dead in stage {}.", next(0)))
        }
        Step::Ranking(weights) => ranked(
            format!(
                "No live rule raises {}, and it cannot fall for ever. So these rules die, which leads to stage {}.",
                weighted_sum(protocol, weights),
                next(0)
            ),
            weights,
        ),
        Step::Layer { sequences, ranking } => {
            let moves =
                if sequences.iter().all(|sequence| sequence.len() == 1) { "rules" } else { "short sequences of rules" };
            let lead = format!(
                "Firing only {moves} that lower {} must end, and then nothing here wakes them.",
                weighted_sum(protocol, ranking)
            );
            ranked(format!("{lead} So these rules die, which leads to stage {}.", next(0)), ranking)
        }
        Step::SplitOnPredicate => Note::new(format!(
            "Inputs that satisfy the predicate go on in stage {}, and the others in stage {}.",
            next(0),
            next(1)
        )),
        Step::SplitOnSet(set) => {
            let (kind, states) =
                (if set.side == Side::Trap { "trap" } else { "siphon" }, set_of(protocol, &set.states));
            let text = format!(
                "The {kind} {states} changes at most once, so it ends up occupied for good (stage {}) or empty for good (stage {}).",
                next(0),
                next(1)
            );
            Note::new(text).with_states(set.states.iter().copied())
        }
    }
}
