//! A certificate, told as a lecturer would.

use super::{Note, SHOWN, Section, StageView, set_of};
use crate::certificate::{Certificate, Endings, Fact, Law, Layer, Origin, Precision, Set, Subnet, Weights, entering};
use crate::model::{Condition, Net, Protocol, Side};
use crate::syntax::grouped;
use crate::syntax::print::{self, Dialect};
use rustc_hash::FxHashSet;

fn clipped(text: String) -> String {
    if text.chars().nth(300).is_some() { text.chars().take(280).chain(" …".chars()).collect() } else { text }
}

pub fn summary(protocol: &Protocol) -> String {
    let inputs =
        |it: &Condition| clipped(print::stated(it, &|| print::over_inputs(protocol, it.written(), Dialect::Flock)));
    let states = |it: &Condition| clipped(print::stated(it, &|| print::over_states(protocol, it.written())));
    let mut claims = Vec::new();
    if protocol.claims_consensus() {
        let computes = protocol.predicate.as_ref().map(|it| format!("the protocol computes {}", inputs(it)));
        claims
            .push(computes.unwrap_or("the protocol is well-specified: all fair runs settle on the same output".into()));
    }
    claims.extend(protocol.always.iter().map(|it| format!("{} always holds", states(it))));
    claims.extend(protocol.eventually.iter().map(|it| format!("every fair run comes to keep {} for good", states(it))));
    let scope = protocol.precondition.as_ref().map_or(String::new(), |it| format!(" with {}", inputs(it)));
    format!("For every input{scope}, {}{}.", claims.join(", and "), clipped(print::parameter_values(protocol)))
}

pub fn weighted_sum(protocol: &Protocol, weights: &Weights) -> String {
    let signed = |positive: bool| weights.0.iter().filter(move |entry| (entry.1 > 0) == positive);
    clipped(print::sum(
        &mut signed(true)
            .chain(signed(false))
            .map(|&(state, by)| (print::count(protocol.name(state), Dialect::Flock), by)),
        0,
    ))
}

pub fn explain(protocol: &Protocol, certificate: &Certificate, stages: &[StageView]) -> Vec<Section> {
    let mut sections = Vec::new();
    let mut section = |title: &str, notes: Vec<Note>| sections.push(Section { title: title.into(), notes });
    match &certificate.endings {
        Endings::Layers(layers) => section("Every fair run falls silent", termination(protocol, layers)),
        Endings::Stages(_) => {
            let lead = "Fair runs need not fall silent, but rules die stage by stage. A stage describes what holds for good from some point of a run on.";
            let steps = stages
                .iter()
                .enumerate()
                .map(|(at, stage)| Note { text: format!("Stage {}: {}", at + 1, stage.why.text), ..stage.why.clone() });
            section("Every fair run reaches a final stage", [Note::new(lead)].into_iter().chain(steps).collect());
        }
        Endings::Unclaimed => {}
    }
    let mut notes = vec![Note::new("No rule changes the number of agents.")];
    if !certificate.unreachable.is_empty() {
        let text = format!(
            "No agent ever gets into {}: this siphon starts empty.",
            set_of(protocol, &certificate.unreachable)
        );
        notes.push(Note::new(text).with_states(certificate.unreachable.iter().copied()));
    }
    let evidence = &certificate.evidence;
    notes.extend(facts(protocol, &mut evidence.iter().flat_map(|it| &it.facts)));
    let (origins, mut seen) = (|| evidence.iter().flat_map(|it| &it.origins), FxHashSet::default());
    for first in origins().filter(|it| seen.insert(&it.states)) {
        notes.extend(origin(
            protocol,
            certificate,
            first,
            &mut origins().filter(|it| it.states == first.states).flat_map(|it| &it.facts),
        ));
    }
    if evidence.iter().any(|it| it.last_step) {
        notes.push(Note::new("Unless no rule has fired, the agents that the last one left behind are there."));
    }
    if evidence.iter().any(|it| it.precision >= Precision::RealFlow) {
        notes.push(Note::new(
            "The flow equation: each count is its initial value, plus what the rules that fired have added and taken.",
        ));
        let mut seen = FxHashSet::default();
        let cuts: Vec<_> = evidence.iter().flat_map(|it| &it.cuts).filter(|set| seen.insert(*set)).collect();
        notes.extend(capped(cuts.iter().take(SHOWN).map(|set| cut(protocol, set)).collect(), cuts.len()));
    }
    section("What every run obeys", notes);
    let ends = match certificate.endings {
        Endings::Layers(_) => "no configuration in which all rules are disabled",
        Endings::Stages(_) => "no configuration of a final stage",
        Endings::Unclaimed => "no configuration",
    };
    let conclusion =
        format!("z3 confirms that {ends} obeys all of this and still breaks the claim, whatever the number of agents.");
    section("So nothing can go wrong", vec![Note::new(conclusion)]);
    sections
}

fn termination(protocol: &Protocol, layers: &[Layer]) -> Vec<Note> {
    if layers.is_empty() {
        return vec![Note::new("No rule can ever fire.")];
    }
    let note = |(at, layer): (usize, &Layer)| {
        let (sum, subject) = (
            weighted_sum(protocol, &layer.ranking),
            if layer.rules.len() == 1 { "This rule" } else { "Each of these rules" },
        );
        let text = match at {
            0 => format!(
                "Layer 1 dies first. {subject} lowers {sum}, which cannot fall for ever, so a fair run gets to where none is enabled."
            ),
            _ => format!(
                "Layer {} dies next. {subject} lowers {sum}, and cannot wake an earlier layer that has died.",
                at + 1
            ),
        };
        Note::new(text).with_rules(protocol, &layer.rules).with_states(layer.ranking.0.iter().map(|entry| entry.0))
    };
    capped(layers.iter().enumerate().take(SHOWN).map(note).collect(), layers.len())
}

fn capped(mut notes: Vec<Note>, total: usize) -> Vec<Note> {
    notes.extend(
        (total > SHOWN)
            .then(|| Note::new(format!("The certificate holds {} more of this kind.", grouped(total - SHOWN)))),
    );
    notes
}

fn facts(protocol: &Protocol, all: &mut dyn Iterator<Item = &Fact>) -> Vec<Note> {
    let mut seen = FxHashSet::default();
    let distinct: Vec<_> = all.filter(|fact| seen.insert(*fact)).collect();
    capped(distinct.iter().take(SHOWN).map(|it| fact(protocol, it)).collect(), distinct.len())
}

fn fact(protocol: &Protocol, Fact { given, law }: &Fact) -> Note {
    let condition = |set: &Set| match set.side {
        Side::Trap => format!("the trap {} is still empty", set_of(protocol, &set.states)),
        Side::Siphon => format!("the siphon {} started empty", set_of(protocol, &set.states)),
    };
    let conditions = given.iter().map(condition).collect::<Vec<_>>().join(" and ");
    let provided = if given.is_empty() { String::new() } else { format!(", provided that {conditions}") };
    let note = match law {
        Law::Invariant { weights, modulus } => {
            let modulo = if *modulus == 0 { String::new() } else { format!(" modulo {modulus}") };
            let note = Note::new(format!("Invariant: no rule changes this sum{modulo}{provided}."));
            note.with_line(weighted_sum(protocol, weights)).with_states(weights.0.iter().map(|entry| entry.0))
        }
        Law::Closed(Set { side, states }) => {
            let set = set_of(protocol, states);
            let text = match side {
                Side::Trap => format!(
                    "Trap {set}: a rule that takes an agent from it also puts one in, so once occupied it stays occupied{provided}."
                ),
                Side::Siphon => format!(
                    "Siphon {set}: a rule that puts an agent into it also needs one there, so once empty it stays empty{provided}."
                ),
            };
            Note::new(text).with_states(states.iter().copied())
        }
    };
    note.with_states(given.iter().flat_map(|set| set.states.iter().copied()))
}

fn origin(
    protocol: &Protocol,
    certificate: &Certificate,
    origin: &Origin,
    known: &mut dyn Iterator<Item = &Fact>,
) -> Vec<Note> {
    let (net, set) = (Net::new(protocol), set_of(protocol, &origin.states));
    let rules =
        Subnet::live(&net, &certificate.unreachable).map_or(Vec::new(), |live| entering(&net, &live, &origin.states));
    let text = format!(
        "If {set} starts empty and is occupied later, then one of these rules put the first agent there, and was enabled just before:"
    );
    let before = facts(protocol, known)
        .into_iter()
        .map(|note| Note { text: format!("Until {set} is entered. {}", note.text), ..note });
    [Note::new(text).with_rules(protocol, &rules).with_states(origin.states.iter().copied())]
        .into_iter()
        .chain(before)
        .collect()
}

fn cut(protocol: &Protocol, Set { side, states }: &Set) -> Note {
    let set = set_of(protocol, states);
    let text = match side {
        Side::Trap => format!(
            "U-trap {set}: if an agent entered it, then it is still occupied, or a rule fired that takes from it and gives nothing back."
        ),
        Side::Siphon => format!(
            "U-siphon {set}: if a rule took from it, then it started occupied, or a rule fired that fills it from outside."
        ),
    };
    Note::new(text).with_states(states.iter().copied())
}
