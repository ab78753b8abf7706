//! A certificate, in the words of a lecture.

use super::end_table::EndTable;
use super::explanation::{Passage, Topic};
use super::facts::{self, Entry};
use super::reasons::Reasons;
use super::stages::{self, StageView};
use super::{Note, words};
use crate::certificate::{Direct, Endings, Layer, Precision, Space, Subnet, Weights, direct_obligations};
use crate::model::{Condition, Configuration, Net, Protocol};
use crate::smt::Solver;
use crate::syntax::counted;
use crate::syntax::print::{self, Dialect};

/// Up to so many rules, the solver is asked which facts each step needs.
const MOST_RULES_FOR_REASONS: usize = 120;
/// A fact that takes more characters is left out of the summary.
const LONGEST_IN_SUMMARY: usize = 130;

fn clipped(text: String) -> String {
    if text.chars().nth(300).is_some() { text.chars().take(280).chain(" …".chars()).collect() } else { text }
}

pub fn summary(protocol: &Protocol) -> String {
    let inputs = |it: &Condition| print::stated(it, || print::over_inputs(protocol, it.written(), Dialect::Flock));
    let states = |it: &Condition| print::stated(it, || print::over_states(protocol, it.written()));
    let texts = [
        protocol.predicate.as_ref().map(inputs),
        protocol.precondition.as_ref().map(inputs),
        protocol.always.as_ref().map(states),
        protocol.lasting().map(states),
    ];
    let recurring = protocol.recurring().iter().map(states).collect();
    format!(
        "For {}{}.",
        what_holds(protocol.claims_consensus(), texts, recurring),
        clipped(print::parameter_values(protocol))
    )
}

/// The words that follow "For".
pub fn what_holds(has_consensus: bool, texts: [Option<String>; 4], recurring: Vec<String>) -> String {
    let [predicate, precondition, always, eventually] = texts.map(|text| text.map(clipped));
    let mut claims = Vec::new();
    if has_consensus {
        let computes = predicate.map(|it| format!("the protocol computes {it}"));
        claims
            .push(computes.unwrap_or("the protocol is well-specified: all fair runs settle on the same output".into()));
    }
    claims.extend(always.map(|it| format!("{it} always holds")));
    claims.extend(eventually.map(|it| format!("every fair run comes to keep {it} for good")));
    let each = if recurring.len() > 1 { "each of " } else { "" };
    claims.extend(
        (!recurring.is_empty())
            .then(|| format!("every fair run meets {each}{} again and again", clipped(recurring.join("; ")))),
    );
    let scope = precondition.map_or(String::new(), |it| format!(" with {it}"));
    format!("every input{scope}, {}", claims.join(", and "))
}

/// The passages of the explanation, the first of which sums up the others, and the stages if there are any.
pub fn explain(
    protocol: &Protocol,
    certificate: &Direct,
    examples: &[Option<Configuration>],
    solver: Option<&mut dyn Solver>,
) -> (Vec<Passage>, Vec<StageView>) {
    let net = &Net::new(protocol);
    let is_small = protocol.rules.len() <= MOST_RULES_FOR_REASONS
        && certificate.evidence.iter().all(|it| it.precision != Precision::Paper);
    let mut reasons = solver.filter(|_| is_small).map(|solver| Reasons::new(net, certificate, solver));

    let mut entries = facts::entries(net, certificate);
    if let Some(reasons) = &mut reasons {
        drop_unneeded(net, certificate, reasons, &mut entries);
    }
    let rows = reasons.as_mut().and_then(|reasons| EndTable { net, certificate, entries: &entries, reasons }.rows());
    let stages = stages::views(net, certificate, examples, &entries, reasons.as_mut());

    let mut passages = vec![Passage::in_short(in_short(protocol, certificate, &entries, &stages, rows.as_deref()))];
    match &certificate.endings {
        Endings::Layers(layers) => passages.push(Passage::new(
            Topic::Layers,
            "Every fair run falls silent",
            termination(net, certificate, layers),
        )),
        Endings::Stages(_) => {
            passages.push(Passage::new(Topic::Stages, "Every fair run reaches a final stage", stages::notes(&stages)))
        }
        Endings::Unclaimed => {}
    }
    passages.push(Passage::new(Topic::Facts, "What every run obeys", facts::notes(net, certificate, &entries)));

    let confirmed = |ends: &str| {
        Note::new(format!(
            "z3 confirms that no {ends} obeys these facts and still breaks the claim, whatever the number of agents."
        ))
    };
    let mut last = Vec::new();
    match (rows, &certificate.endings) {
        (Some(rows), _) => passages.push(Passage::new(Topic::Ends, "How a run can end", rows)),
        (None, Endings::Layers(_)) => last.push(confirmed("terminal configuration")),
        (None, Endings::Stages(_)) if !certificate.lowest_points.is_empty() => {
            last.push(confirmed("lowest configuration of a final stage"))
        }
        (None, Endings::Stages(_)) => last.push(confirmed("configuration of a final stage")),
        (None, Endings::Unclaimed) => {}
    }
    last.extend(
        protocol.always.iter().map(|_| {
            Note::new("z3 confirms that every configuration that obeys these facts meets the `always` formula.")
        }),
    );
    passages.extend((!last.is_empty()).then(|| Passage::new(Topic::Conclusion, "So nothing can go wrong", last)));
    (passages, stages)
}

/// The search prunes the facts of each obligation on its own, and only for very small protocols.
fn drop_unneeded(net: &Net, certificate: &Direct, reasons: &mut Reasons, entries: &mut Vec<Entry>) {
    let queries =
        direct_obligations(net, &certificate.unreachable, &certificate.endings, &certificate.lowest_points).ok();
    let queries = queries.filter(|queries| entries.len() > 2 && queries.len() * entries.len() <= 40);
    if let Some(needed) = queries.and_then(|queries| reasons.needed(&queries, entries)) {
        let all = std::mem::take(entries).into_iter().enumerate();
        *entries = all.filter(|(at, _)| needed.contains(at)).map(|entry| entry.1).collect();
    }
}

/// At most four sentences.
fn in_short(
    protocol: &Protocol,
    certificate: &Direct,
    entries: &[Entry],
    stages: &[StageView],
    rows: Option<&[Note]>,
) -> Vec<Note> {
    let mut sentences = Vec::new();
    match &certificate.endings {
        Endings::Layers(layers) if layers.is_empty() => sentences.push("No rule can ever fire.".into()),
        Endings::Layers(layers) if layers.len() == 1 => {
            sentences.push(
                "Every fair run falls silent, because each rule lowers a count that cannot fall for ever.".into(),
            );
        }
        Endings::Layers(layers) => sentences.push(format!(
            "Every fair run falls silent: the rules run out in {} layers, one after the other.",
            layers.len()
        )),
        Endings::Stages(_) => sentences.push(format!(
            "Runs need not fall silent, but rules die stage by stage, until every fair run stays in {}.",
            match stages.iter().filter(|stage| stage.next.is_empty()).count() {
                1 => "a final stage".into(),
                finals => format!("one of {finals} final stages"),
            }
        )),
        Endings::Unclaimed => {}
    }

    let is_short = |entry: &Entry| entry.clause.len() <= LONGEST_IN_SUMMARY;
    sentences.push(match entries {
        [] => "No rule changes the number of agents.".into(),
        [only] if is_short(only) => format!("All along, {}.", only.clause),
        [first, second] if entries.iter().all(is_short) => {
            format!("All along, {}; and {}.", first.clause, second.clause)
        }
        [first, ..] if is_short(first) => {
            format!("Every run obeys {} facts, such as this: {}.", entries.len(), first.clause)
        }
        _ => format!("Every run obeys {} on the counts of its states.", counted(entries.len(), "fact")),
    });

    let right = match (protocol.claims_consensus(), protocol.predicate.is_some()) {
        (false, _) if Space::of(protocol).sole_recurring().is_some() => "cannot keep away from the goal",
        (false, _) => "meets the goal",
        (true, true) => "has the right output",
        (true, false) => "has the one output of its input",
    };
    if protocol.claims_endings() {
        sentences.push(match rows {
            Some(rows) => format!(
                "That leaves {} for the end of a run, and each one either cannot occur or {right}.",
                counted(rows.len(), "shape")
            ),
            None => format!("From that it follows, for any number of agents, that the end of a run {right}."),
        });
    }
    sentences.extend(
        protocol.always.iter().map(|_| "No configuration that obeys this breaks the `always` formula.".to_owned()),
    );
    sentences.into_iter().map(Note::new).collect()
}

/// States that no agent gets into are left out, with their rules.
fn termination(net: &Net, certificate: &Direct, layers: &[Layer]) -> Vec<Note> {
    let protocol = net.protocol;
    let unreachable = &certificate.unreachable;
    let live = Subnet::live(net, unreachable).map_or_else(|_| net.all_except(&[]), |live| live.active);
    let note = |(at, layer): (usize, &Layer)| {
        let rules: Vec<_> = layer.rules.iter().copied().filter(|id| live[id.index()]).collect();
        let ranking =
            Weights(layer.ranking.0.iter().copied().filter(|it| unreachable.binary_search(&it.0).is_err()).collect());
        let sum = words::weighted_sum(protocol, &ranking);
        let subject = if rules.len() == 1 { "This rule" } else { "Each of these rules" };
        let text = match at {
            _ if rules.is_empty() => format!("Layer {} holds only rules that can never fire.", at + 1),
            0 if layers.len() == 1 => format!("{subject} lowers the ranking `{sum}`, which cannot fall for ever."),
            0 => format!(
                "Layer 1 dies first. {subject} lowers the ranking `{sum}`, so a fair run gets to where none is enabled."
            ),
            _ => format!(
                "Layer {} dies next. {subject} lowers `{sum}`, and cannot wake an earlier layer that has died.",
                at + 1
            ),
        };
        Note::new(text).with_rules(protocol, &rules).with_states(ranking.0.iter().map(|entry| entry.0))
    };
    if layers.is_empty() {
        vec![Note::new("No rule can ever fire.")]
    } else {
        layers.iter().enumerate().map(note).collect()
    }
}
