//! The outer parts of a proof: what it shows first, its cases, and exhaustion.

use super::book::{Book, Draft, Line, cite, sentence};
use super::direct::{self, Writer};
use super::invariants::{Wordings, idle, invariant, stated};
use super::terms::Terms;
use super::{Proof, claim};
use crate::certificate::recurrence::split_off;
use crate::certificate::reductions::{computing, holding, in_case, without_rules};
use crate::certificate::{Argument, Direct, Endings, Lemma, Rest, Test};
use crate::model::{Condition, Configuration, Conjecture, Net, Protocol, RuleId};
use crate::report::explanation::Topic;
use crate::report::notation::{Letters, Notation, written};
use crate::report::phrase::{Phrase, math, phrase};
use crate::report::{Note, StageView, stages};
use crate::smt::Solver;
use crate::syntax::{counted, print};
use std::borrow::Cow;

struct Author<'a, 's> {
    book: Book,
    letters: &'a Letters,
    wordings: Wordings,
    solver: Option<&'s mut dyn Solver>,
    examples: &'a [Option<Configuration>],
    /// Those of the main argument, and why each is left.
    stages: (Vec<StageView>, Vec<Phrase>),
}

/// The protocol that a part of the proof is about, after the lemmas before it.
#[derive(Clone)]
struct Subject<'p> {
    protocol: Cow<'p, Protocol>,
    /// For each of its rules, the one that it is in the user's protocol.
    originals: Vec<RuleId>,
    /// The inductive invariants so far.
    assumed: Vec<usize>,
}

/// With a solver, the steps of a small proof cite only the lemmas that they need, and its ends are told case by case.
pub(crate) fn of_protocol(
    protocol: &Protocol,
    argument: &Argument,
    lemmas: &[&Conjecture],
    examples: &[Option<Configuration>],
    letters: &Letters,
    solver: Option<&mut dyn Solver>,
) -> (Proof, Vec<StageView>) {
    let mut author = Author {
        book: Book::default(),
        letters,
        wordings: Wordings::of(protocol, lemmas),
        solver,
        examples,
        stages: Default::default(),
    };
    let subject =
        Subject { protocol: Cow::Borrowed(protocol), originals: protocol.rule_ids().collect(), assumed: Vec::new() };
    let conclusion = author.argument(subject, argument, true);
    let outline = outline(argument, &Notation::of_states(protocol, letters, &[]));
    let (proof, set) = author.book.finish(&protocol.title, claim::statement(protocol), outline, &conclusion);
    let (mut stages, steps) = author.stages;
    stages.iter_mut().zip(&steps).for_each(|(stage, step)| stage.why = Note::of(&set(step)));
    (proof, stages)
}

fn has_stages(argument: &Argument) -> bool {
    let in_lemma = |lemma: &Lemma| matches!(lemma, Lemma::Recurs { argument, .. } | Lemma::Holds { argument, .. } if has_stages(argument));
    argument.lemmas.iter().any(in_lemma)
        || match &argument.rest {
            Rest::Direct(Direct { endings: Endings::Stages(stages), .. }) => stages.len() > 1,
            Rest::Cases(_, cases) => cases.iter().any(has_stages),
            _ => false,
        }
}

fn outline(argument: &Argument, notation: &Notation) -> Phrase {
    let plan = match &argument.rest {
        Rest::Exhaustion { .. } => "There are only finitely many inputs, so each is checked.",
        Rest::Cases(Some(_), _) => "The inputs fall into two cases, and each has an argument of its own.",
        Rest::Cases(None, _) => "The inputs that satisfy the predicate have one argument, and the others have another.",
        Rest::Direct(direct) => match direct.endings {
            Endings::Layers(_) => {
                "Every fair run falls silent. What stays true along the way shows that it can only end right."
            }
            Endings::Stages(_) => {
                "A run need not fall silent, but its rules die one after the other, until it can only be right."
            }
            Endings::Unclaimed if argument.lemmas.iter().any(|it| matches!(it, Lemma::Recurs { .. })) => {
                "Wherever a run goes, the goal stays within reach. So a fair run meets it again and again."
            }
            Endings::Unclaimed => {
                "What stays true along every run leaves no room for a configuration that breaks the claim."
            }
        },
    };
    let dying = if has_stages(argument) {
        " A rule dies if from some point on it can never fire, and is live until then."
    } else {
        ""
    };
    let counts = match (notation.has_fields(), notation.marks_counts()) {
        (true, _) => Phrase::default(),
        (_, true) => phrase![
            " In a formula, ",
            math!["#", Phrase::word("s")],
            " or just the name of a state ",
            math![Phrase::word("s")],
            " is the number of agents in it."
        ],
        _ => " In a formula, a state stands for the number of agents in it.".into(),
    };
    phrase![plan, dying, counts]
}

impl Author<'_, '_> {
    /// The lines that conclude the subject's claim.
    fn argument(&mut self, mut subject: Subject, argument: &Argument, is_main: bool) -> Vec<Line> {
        let mut lines = Vec::new();
        let mut recurring = Vec::new();
        for lemma in &argument.lemmas {
            let draft = self.lemma(&mut subject, lemma);
            let cited = self.book.add(draft);
            match lemma {
                Lemma::Computes(_) => lines.push(sentence(phrase![
                    "it is enough to show that the protocol computes the predicate of ",
                    cite(&[cited]),
                    "."
                ])),
                Lemma::DeadRules { .. } => {
                    lines.push(sentence(phrase!["leave out the rules of ", cite(&[cited]), "."]))
                }
                Lemma::Invariant { .. } | Lemma::Holds { .. } | Lemma::Idle { .. } => subject.assumed.push(cited),
                Lemma::Recurs { .. } => recurring.push(cited),
            }
        }
        if !recurring.is_empty() {
            lines.push(sentence(phrase!["each goal that must recur does, by ", cite(&recurring), "."]));
        }
        match &argument.rest {
            Rest::Direct(_) if !subject.protocol.claims_endings() && subject.protocol.always.is_none() => {}
            Rest::Direct(direct) => lines.extend(self.direct(&subject, direct, is_main)),
            Rest::Exhaustion { agents, .. } => {
                let few =
                    phrase!["the precondition admits no input with more than ", &*counted(*agents as usize, "agent")];
                lines.push(sentence(phrase![
                    few,
                    ". The checker has explored all that the others reach, and every fair run is right."
                ]));
            }
            Rest::Cases(test, cases) => {
                let lemmas: Vec<_> = [true, false]
                    .into_iter()
                    .zip(cases.iter())
                    .filter_map(|it| self.case(&subject, test.as_ref(), it.0, it.1))
                    .collect();
                lines.push(sentence(phrase![cite(&lemmas), " together cover all inputs."]));
            }
        }
        lines
    }

    fn case(&mut self, subject: &Subject, test: Option<&Test>, value: bool, argument: &Argument) -> Option<usize> {
        let narrowed =
            Subject { protocol: Cow::Owned(in_case(&subject.protocol, test, value).ok()?), ..subject.clone() };
        let net = Net::new(&subject.protocol);
        let scope = match test {
            Some(test) => {
                let terms = Terms::new(&net, self.letters, &[], &subject.originals);
                phrase!["for inputs that start with ", math![stated(&terms, self.letters, test, value)], ": "]
            }
            None => phrase!["for inputs where the predicate is ", if value { "true: " } else { "false: " }],
        };
        let outer = std::mem::replace(&mut self.book.scope, scope);
        let reason = self.argument(narrowed, argument, false);
        let lemma = self.book.add(Draft {
            topic: Topic::Case,
            statement: "the claim holds.".into(),
            reason,
            gauges: Vec::new(),
        });
        self.book.scope = outer;
        Some(lemma)
    }

    fn direct(&mut self, subject: &Subject, certificate: &Direct, is_main: bool) -> Vec<Line> {
        let net = Net::new(&subject.protocol);
        let terms = |unreachable| Terms::new(&net, self.letters, unreachable, &subject.originals);
        let unreachable = direct::unreachable(&terms(&[]), certificate).map(|draft| self.book.add(draft));
        let terms = terms(&certificate.unreachable);
        let solver = self.solver.as_mut().map(|solver| &mut **solver as &mut dyn Solver);
        let mut writer = Writer::new(&mut self.book, &terms, certificate, &subject.assumed, solver);
        let lines = writer.write();
        if is_main {
            self.stages = (stages::views(&net, certificate, self.examples, &subject.originals), writer.steps);
        }
        let lead = unreachable.map(|lemma| sentence(phrase!["leave out the states of ", cite(&[lemma]), "."]));
        lead.into_iter().chain(lines).collect()
    }

    /// Also turns the subject into what the rest of the proof is about.
    fn lemma(&mut self, subject: &mut Subject, lemma: &Lemma) -> Draft {
        let before = subject.clone();
        let protocol = &*before.protocol;
        let net = Net::new(protocol);
        let terms = Terms::new(&net, self.letters, &[], &before.originals);
        let (draft, reduced) = match lemma {
            Lemma::Computes(test) => {
                let statement = phrase![
                    "let the predicate say that ",
                    math![stated(&terms, self.letters, test, true)],
                    " holds at the start."
                ];
                let reason = "if all fair runs settle on its value, then they settle on the same output.";
                (Draft::new(Topic::Lemmas, statement, reason.into()), computing(protocol, test).ok())
            }
            Lemma::DeadRules { rules, .. } => {
                subject.originals = protocol
                    .rule_ids()
                    .filter(|id| !rules.contains(id))
                    .map(|id| before.originals[id.index()])
                    .collect();
                let statement = phrase!["no run fires ", terms.rules(rules), ". From here on, they are left out."];
                let reason =
                    "the solver confirms that the other rules never bring together the agents that these need.";
                (
                    Draft::new(Topic::Lemmas, statement, reason.into()),
                    without_rules(protocol, rules).ok().map(|it| it.0),
                )
            }
            Lemma::Invariant { test, with_always, .. } => {
                (invariant(&terms, self.letters, &self.wordings, test, *with_always, &before.assumed), None)
            }
            Lemma::Holds { test, argument } => {
                let mut draft = invariant(&terms, self.letters, &self.wordings, test, false, &[]);
                let goal = self.wordings.condition(test).or_else(|| Condition::new(test.goal(protocol).ok()?).ok());
                let own = goal.map(|goal| Subject { protocol: Cow::Owned(holding(protocol, goal)), ..before.clone() });
                draft.reason.pop();
                draft.reason.extend(own.map(|own| self.argument(own, argument, false)).unwrap_or_default());
                (draft, None)
            }
            Lemma::Idle { states, .. } => (idle(&terms, states), None),
            Lemma::Recurs { sequences, argument } => {
                let goal =
                    protocol.recurring().first().map_or(String::new(), |goal| print::stated_goal(protocol, goal));
                let statement = phrase!["every fair run meets ", math![written(&goal)], " again and again."];
                let mut draft = Draft {
                    reason: ways(&terms, sequences),
                    ..Draft::new(Topic::Recurrence, statement, Phrase::default())
                };
                let Ok([own, rest]) = split_off(protocol, sequences) else { return draft };
                draft.reason.extend(self.argument(
                    Subject { protocol: Cow::Owned(own), ..before.clone() },
                    argument,
                    false,
                ));
                (draft, Some(rest))
            }
        };
        reduced.into_iter().for_each(|reduced| subject.protocol = Cow::Owned(reduced));
        draft
    }
}

fn ways(terms: &Terms, sequences: &[Vec<RuleId>]) -> Vec<Line> {
    let lead = "a fair run comes to visit some configurations for ever, and cannot leave them. So it is enough that one of them ";
    let steps: Vec<_> = sequences.iter().filter(|it| it.len() == 1).map(|it| it[0]).collect();
    let mut ways = Vec::from_iter((!steps.is_empty()).then(|| phrase!["by ", terms.rules(&steps)]));
    ways.extend(
        (steps.len() < sequences.len())
            .then(|| phrase!["by one of ", &*counted(sequences.len() - steps.len(), "short sequence"), " of rules"]),
    );
    let end = if ways.is_empty() {
        "meets this goal".into()
    } else {
        phrase!["meets this goal, or can go on to it ", Phrase::joined(ways, ", or ")]
    };
    vec![sentence(phrase![lead, end, "."])]
}
