//! The outer parts of a proof: its lemmas, its cases, and exhaustion.

use super::explanation::{Passage, Topic};
use super::phrase::{Phrase, phrase};
use super::{Note, StageView, proof, words};
use crate::certificate::recurrence::split_off;
use crate::certificate::reductions::{computing, where_predicate_is, without_rules};
use crate::certificate::{Argument, Lemma, Rest, Test};
use crate::model::{Configuration, Protocol, RuleId};
use crate::smt::Solver;
use crate::syntax::{counted, print};

/// The passages of the explanation, the first of which sums up the others, and the stages if there are any.
pub(crate) fn explain(
    protocol: &Protocol,
    argument: &Argument,
    examples: &[Option<Configuration>],
    solver: Option<&mut dyn Solver>,
) -> (Vec<Passage>, Vec<StageView>) {
    let mut reduced = std::borrow::Cow::Borrowed(protocol);
    // For each rule of the reduced protocol, the one that it is in the user's.
    let mut originals: Vec<_> = protocol.rule_ids().collect();
    let mut notes = Vec::new();
    let mut recurrences = Vec::new();
    for lemma in &argument.lemmas {
        let mut note = lemma_note(&reduced, lemma);
        renumber(&mut note, &originals);
        if let Lemma::Recurs { sequences, argument } = lemma {
            let mut passage = recurrence(&reduced, sequences, argument);
            passage.notes.iter_mut().for_each(|note| renumber(note, &originals));
            passage.notes.insert(0, note);
            recurrences.push(passage);
        } else {
            notes.push(note);
        }
        let next = match lemma {
            Lemma::Computes(test) => computing(&reduced, test).ok(),
            Lemma::DeadRules { rules, .. } => {
                originals =
                    reduced.rule_ids().filter(|id| !rules.contains(id)).map(|id| originals[id.index()]).collect();
                without_rules(&reduced, rules).ok().map(|reduction| reduction.0)
            }
            Lemma::Invariant { .. } => None,
            Lemma::Recurs { .. } => split_off(&reduced, &[]).ok().map(|[_, rest]| rest),
        };
        reduced = next.map_or(reduced, std::borrow::Cow::Owned);
    }

    // The solver would look for reasons among the facts alone, and miss the invariants.
    let has_invariants = argument.lemmas.iter().any(|lemma| matches!(lemma, Lemma::Invariant { .. }));
    let (mut passages, mut stages) = match &argument.rest {
        Rest::Direct(_) if !reduced.claims_endings() && reduced.always.is_none() => {
            (vec![Passage::in_short(Vec::new())], Vec::new())
        }
        Rest::Direct(direct) => proof::explain(&reduced, direct, examples, solver.filter(|_| !has_invariants)),
        Rest::Exhaustion { agents, .. } => (exhaustion(*agents), Vec::new()),
        Rest::Cases(cases) => (by_cases(&reduced, cases), Vec::new()),
    };
    let of_stages = stages.iter_mut().flat_map(|it| [&mut it.dead, &mut it.why].into_iter().chain(&mut it.arrival));
    passages.iter_mut().flat_map(|it| &mut it.notes).chain(of_stages).for_each(|note| renumber(note, &originals));

    passages.splice(1..1, recurrences);
    if !argument.lemmas.is_empty() {
        let is_all = passages[0].notes.is_empty();
        passages[0].notes.insert(0, Note::new(lemmas_in_short(&argument.lemmas, is_all)));
    }
    if !notes.is_empty() {
        passages.insert(1, Passage::new(Topic::Lemmas, "What is shown first", notes));
    }
    (passages, stages)
}

/// The argument for the first recurring goal.
fn recurrence(protocol: &Protocol, sequences: &[Vec<RuleId>], argument: &Argument) -> Passage {
    let Ok([own, _]) = split_off(protocol, sequences) else { return Passage::new(Topic::Recurrence, "", Vec::new()) };
    let (parts, stages) = explain(&own, argument, &[], None);
    let is_everywhere = stages.len() == 1 && matches!(&argument.rest, Rest::Direct(it) if it.lowest_points.is_empty());
    let is_told = |passage: &Passage| match passage.topic {
        Topic::InShort => matches!(argument.rest, Rest::Exhaustion { .. }),
        Topic::Stages | Topic::Conclusion => !is_everywhere,
        _ => true,
    };
    let mut notes: Vec<_> = parts.into_iter().filter(is_told).flat_map(|passage| passage.notes).collect();
    let end =
        "z3 confirms that every configuration that obeys these facts meets the goal, or enables such a way to it.";
    notes.extend(is_everywhere.then(|| Note::new(end)));
    let goal = print::stated_goal(protocol, &protocol.recurring()[0]);
    Passage::new(Topic::Recurrence, &format!("Why {goal:.120} holds again and again"), notes)
}

fn renumber(note: &mut Note, originals: &[RuleId]) {
    note.rules.iter_mut().for_each(|id| *id = originals[id.index()]);
}

fn lemmas_in_short(lemmas: &[Lemma], is_whole_proof: bool) -> String {
    let mut clauses: Vec<String> = Vec::new();
    for lemma in lemmas {
        let clause = match lemma {
            Lemma::Computes(_) => "names the predicate that the protocol computes",
            Lemma::DeadRules { .. } => "sets aside rules that can never fire",
            Lemma::Invariant { .. } => "shows by induction that no step breaks a formula",
            Lemma::Recurs { .. } => {
                "shows that each `always eventually` formula stays within reach, wherever a run goes"
            }
        };
        clauses.extend((!clauses.iter().any(|known| known == clause)).then(|| clause.into()));
    }
    format!("The proof {}{}.", if is_whole_proof { "" } else { "first " }, words::and(&clauses))
}

fn lemma_note(protocol: &Protocol, lemma: &Lemma) -> Note {
    match lemma {
        Lemma::Computes(test) => Note::new(format!(
            "The output is true exactly if `{}` holds at the start. That is the predicate in what follows.",
            stated(protocol, test, true)
        )),
        Lemma::DeadRules { rules, .. } => {
            let text = "z3 confirms that the other rules never bring together the agents that these need, so the proof leaves them out:";
            Note::new(text).with_rules(protocol, rules)
        }
        Lemma::Recurs { sequences, .. } => {
            let lead = "A fair run comes to visit a fixed set of configurations for ever, and cannot leave it. Suppose that \
                        none of them meets the goal.";
            if sequences.is_empty() {
                return Note::new(lead);
            }
            let steps = |sequence: &Vec<RuleId>| {
                Phrase::joined(sequence.iter().map(|&id| words::rule(protocol, id)), ", then ")
            };
            let text = format!("{lead} Then none of these ways leads from one of them to the goal:");
            Note { lines: words::lines(sequences, steps), rules: sequences.concat(), ..Note::new(text) }
        }
        Lemma::Invariant { test, with_always, .. } => {
            let lines = match test {
                Test::All(parts) => words::lines(parts, |part| stated(protocol, part, true)),
                only => vec![stated(protocol, only, true).to_string()],
            };
            let (subject, end) = match (with_always, lines.is_empty()) {
                (true, true) => ("The `always` formula", "."),
                (true, false) => ("The `always` formula, together with what follows,", ":"),
                (false, _) => ("What follows", ":"),
            };
            let text = format!(
                "{subject} holds at the start, and z3 confirms that no step breaks it. So it is a fact of every run{end}"
            );
            Note { lines, ..Note::new(text) }
        }
    }
}

/// The test if `holds`, and else its negation.
fn stated(protocol: &Protocol, test: &Test, holds: bool) -> Phrase {
    let sum = |weights| words::weighted_sum(protocol, weights);
    match test {
        Test::AtLeast { weights, bound } => phrase![sum(weights), if holds { " >= " } else { " < " }, *bound],
        Test::Congruent { weights, residue, modulus } => {
            phrase!["(", sum(weights), ") mod ", *modulus, if holds { " = " } else { " != " }, *residue]
        }
        Test::Not(inner) => stated(protocol, inner, !holds),
        Test::All(parts) | Test::Any(parts) => {
            let is_conjunction = matches!(test, Test::All(_)) == holds;
            let part = |part: &Test| match stated(protocol, part, holds) {
                phrase if is_conjunction && is_disjunction(part, holds) => phrase!["(", phrase, ")"],
                phrase => phrase,
            };
            match parts.is_empty() {
                true => is_conjunction.to_string().as_str().into(),
                false => Phrase::joined(parts.iter().map(part), if is_conjunction { " && " } else { " || " }),
            }
        }
    }
}

/// Whether the outermost operator of what [`stated`] writes is `||`.
fn is_disjunction(test: &Test, holds: bool) -> bool {
    match test {
        Test::AtLeast { .. } | Test::Congruent { .. } => false,
        Test::Not(inner) => is_disjunction(inner, !holds),
        Test::All(parts) | Test::Any(parts) => match &parts[..] {
            [only] => is_disjunction(only, holds),
            _ => !parts.is_empty() && matches!(test, Test::Any(_)) == holds,
        },
    }
}

fn exhaustion(agents: u64) -> Vec<Passage> {
    let sentences = [
        format!(
            "The precondition admits no input with more than {}, so there are only finitely many.",
            counted(agents as usize, "agent")
        ),
        "Every configuration that they reach was explored, and every fair run is right.".into(),
    ];
    vec![Passage::in_short(sentences.map(Note::new).into())]
}

fn by_cases(protocol: &Protocol, cases: &[Argument; 2]) -> Vec<Passage> {
    let lead = "The inputs that satisfy the predicate have one proof, and the others have another.";
    let mut passages = vec![Passage::in_short(vec![Note::new(lead)])];
    for (value, case) in [true, false].into_iter().zip(cases) {
        let Ok(narrowed) = where_predicate_is(protocol, value) else { continue };
        let notes = explain(&narrowed, case, &[], None)
            .0
            .into_iter()
            .skip(usize::from(!matches!(case.rest, Rest::Exhaustion { .. })));
        let notes = notes.flat_map(|passage| passage.notes).collect();
        passages.push(Passage::new(Topic::Case, &format!("Where the predicate is {value}"), notes));
    }
    passages
}
