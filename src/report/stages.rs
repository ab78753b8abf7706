//! The stages of a stage graph, for drawing and reading.

use super::facts::Entry;
use super::phrase::{Phrase, phrase};
use super::reasons::Reasons;
use super::{Note, words};
use crate::certificate::{
    Direct, Endings, Goal, Knowledge, LowestPoint, Space, Stage, Step, Subnet, Weights, replay_stages,
};
use crate::model::{Configuration, Multiset, Net, Protocol, RuleId, Side, State};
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
    /// The rules that die on the way into the stage, besides those that the stage before names.
    pub(crate) arrival: Option<Note>,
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

pub(super) fn views(
    net: &Net,
    proof: &Direct,
    examples: &[Option<Configuration>],
    entries: &[Entry],
    mut reasons: Option<&mut Reasons>,
) -> Vec<StageView> {
    let Endings::Stages(stages) = &proof.endings else { return Vec::new() };
    let protocol = net.protocol;
    let Ok(live) = Subnet::live(net, &proof.unreachable) else { return Vec::new() };
    let Ok((known, _)) = replay_stages(net, &live.active, stages) else { return Vec::new() };
    let lost = |before: &[bool], after: &[bool]| -> Vec<RuleId> {
        protocol.rule_ids().filter(|id| before[id.index()] && !after[id.index()]).collect()
    };

    // For each stage, the rules that no note has yet declared dead, and the splits that lead there.
    let mut inherited = vec![(live.active.clone(), Vec::<String>::new()); stages.len()];
    let mut views = Vec::new();
    for (at, (stage, knowledge)) in stages.iter().zip(&known).enumerate() {
        let (undeclared, path) = inherited[at].clone();
        let after = knowledge.after(net, &stage.step).map_or(Vec::new(), |after| after.0);
        let surviving = if let [only] = &after[..] { &only.live } else { &knowledge.live };
        let dying = lost(&knowledge.live, surviving);
        let branches = branches(protocol, &stage.step);
        for (position, &next) in stage.next.iter().enumerate() {
            let path = path.iter().cloned().chain(branches.get(position).map(|branch| branch.1.clone()));
            inherited[next] = (surviving.clone(), path.collect());
        }

        let output = knowledge.predicate.or_else(|| only_output(protocol, knowledge, &proof.unreachable));
        let output = output.filter(|_| stage.step == Step::End && protocol.claims_consensus());
        let why = match &stage.step {
            Step::End => ending(protocol, output, &path, proof.lowest_points.iter().find(|it| it.stage == at)),
            Step::Disabled(rules) => disabled(net, stage, knowledge, rules, entries, reasons.as_deref_mut()),
            _ => step(protocol, stage),
        };
        let dead = lost(&live.active, &knowledge.live);
        let arriving = lost(&undeclared, &knowledge.live);
        let arrival = "These rules die on the way here. Each needs, or leads to, agents that do not occur together in this stage:";
        views.push(StageView {
            formula: formula(protocol, knowledge),
            dead: Note::new(if dead.is_empty() { "No rule is dead yet." } else { "Dead rules:" })
                .with_rules(protocol, &dead),
            why: why.with_rules(protocol, &dying),
            next: stage.next.clone(),
            example: examples.get(at).and_then(Option::as_ref).map(|it| print::configuration(protocol, it)),
            label: label(stage, output, dying.len(), protocol),
            output,
            branches: branches.into_iter().map(|branch| branch.0.into()).collect(),
            arrival: (!arriving.is_empty()).then(|| Note::new(arrival).with_rules(protocol, &arriving)),
            predicate: knowledge.predicate,
            forbidden: knowledge.forbidden.clone(),
            occupied: knowledge.occupied.clone(),
        });
    }
    views
}

/// The stages as a list that can be read without the picture.
pub(super) fn notes(stages: &[StageView]) -> Vec<Note> {
    let numbered = |(at, stage): (usize, &StageView)| {
        let notes = stage.arrival.iter().chain([&stage.why]);
        notes.map(|note| Note { text: format!("Stage {}: {}", at + 1, note.text), ..note.clone() }).collect::<Vec<_>>()
    };
    stages.iter().enumerate().flat_map(numbered).collect()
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

/// For each side of a split, a word and a clause.
fn branches(protocol: &Protocol, step: &Step) -> Vec<(&'static str, String)> {
    match step {
        Step::SplitOnPredicate => ["true", "false"].map(|word| (word, format!("the predicate is {word}"))).into(),
        Step::SplitOnSet(set) => ["occupied", "empty"]
            .map(|word| (word, format!("`{}` is {word}", words::set(protocol, &set.states))))
            .into(),
        _ => Vec::new(),
    }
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

fn ending(protocol: &Protocol, output: Option<bool>, path: &[String], lowest: Option<&LowestPoint>) -> Note {
    let mut holds: Vec<_> = output.iter().map(|output| format!("all agents say {output}")).collect();
    holds.extend((output.is_none() && protocol.claims_consensus()).then(|| "all agents agree".to_owned()));
    holds.extend(
        (protocol.lasting().is_some() || !protocol.recurring().is_empty()).then(|| "the goal holds".to_owned()),
    );
    let place = if path.is_empty() { String::new() } else { format!(" where {}", words::and(path)) };
    let holds = words::and(&holds);
    let is_recurring = Space::of(protocol).sole_recurring().is_some();
    let Some(LowestPoint { ranking, .. }) = lowest else {
        let end =
            if is_recurring { "the goal holds, or is a few steps away".into() } else { format!("{holds} for good") };
        return Note::new(format!("This is the final stage{place}. Here {end}."));
    };
    let end = match is_recurring {
        true => "the goal holds, or is a few steps away".into(),
        false => format!("{holds}. No live rule undoes that, so it lasts"),
    };
    let text = format!(
        "This is the final stage{place}. Among the configurations that a fair run visits for ever, take one where `{}` is lowest. \
         No rules that lower it are enabled there, and z3 confirms that then {end}.",
        words::weighted_sum(protocol, ranking)
    );
    Note::new(text).with_states(ranking.0.iter().map(|entry| entry.0))
}

fn disabled(
    net: &Net,
    stage: &Stage,
    knowledge: &Knowledge,
    rules: &[RuleId],
    entries: &[Entry],
    reasons: Option<&mut Reasons>,
) -> Note {
    let space = Space::of(net.protocol);
    let cause = reasons.and_then(|reasons| {
        let mut shared = net.rule(*rules.first()?).pre.to_vec();
        shared.dedup();
        shared.retain(|state| rules.iter().all(|&id| net.rule(id).pre.contains(state)));
        let by_empty_state = shared.into_iter().find_map(|state| {
            let query = knowledge.query(space, Goal::Probe, space.occupies(0, &[state]));
            Some((reasons.needed(&[query], entries)?, format!("no agent is in `{}` here", net.protocol.name(state))))
        });
        by_empty_state.or_else(|| Some((reasons.needed(&[knowledge.enabled(net, rules)], entries)?, String::new())))
    });
    let (facts, claim) = cause.map_or((None, String::new()), |(facts, claim)| (Some(facts), claim));
    let lead = match facts.as_deref() {
        None => "By the facts below, ".into(),
        Some([]) => "By what is known of this stage, ".into(),
        Some(facts) => format!("By {} below, ", words::citations(facts)),
    };
    let claim = if claim.is_empty() { "the agents that these rules need are never there together" } else { &claim };
    Note::new(format!("{lead}{claim}. So these rules are dead in stage {}:", stage.next[0] + 1))
}

fn step(protocol: &Protocol, stage: &Stage) -> Note {
    let next = |at: usize| stage.next.get(at).map_or(0, |next| next + 1);
    let ranked = |lead: String, weights: &Weights| {
        let text = format!("{lead} So these rules die, which leads to stage {}:", next(0));
        Note::new(text).with_states(weights.0.iter().map(|entry| entry.0))
    };
    match &stage.step {
        Step::End | Step::Disabled(_) => Note::default(),
        Step::Ranking(weights) => {
            let sum = words::weighted_sum(protocol, weights);
            ranked(format!("No live rule raises `{sum}`, so it can fall only finitely often."), weights)
        }
        Step::Layer { sequences, ranking } => {
            let moves = if sequences.iter().all(|it| it.len() == 1) { "rules" } else { "short sequences of rules" };
            let sum = words::weighted_sum(protocol, ranking);
            ranked(
                format!("Firing only {moves} that lower `{sum}` must end, and then nothing here wakes them."),
                ranking,
            )
        }
        Step::SplitOnPredicate => Note::new(format!(
            "Inputs that satisfy the predicate go on in stage {}, and the others in stage {}.",
            next(0),
            next(1)
        )),
        Step::SplitOnSet(set) => {
            let kind = if set.side == Side::Trap { "trap" } else { "siphon" };
            let text = format!(
                "The {kind} `{}` changes at most once, so it ends up occupied for good (stage {}) or empty for good (stage {}).",
                words::set(protocol, &set.states),
                next(0),
                next(1)
            );
            Note::new(text).with_states(set.states.iter().copied())
        }
    }
}
