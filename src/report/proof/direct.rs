//! The heart of a proof: where runs end, and why no end is wrong.

use super::book::{Book, Draft, Line, cite, items, sentence};
use super::ends::Ends;
use super::facts::{self, Entry};
use super::reasons::Reasons;
use super::terms::Terms;
use super::{Behaviour, layers};
use crate::certificate::{Direct, Endings, Goal, Precision, Query, Space, direct_obligations};
use crate::model::Formula;
use crate::report::explanation::Topic;
use crate::report::notation::written;
use crate::report::phrase::{Phrase, math, phrase};
use crate::smt::Solver;
use crate::syntax::print;

/// Up to so many rules, the solver is asked which facts each step needs.
const MOST_RULES_FOR_REASONS: usize = 400;

pub(super) struct Writer<'a> {
    pub book: &'a mut Book,
    pub terms: &'a Terms<'a>,
    pub certificate: &'a Direct,
    pub entries: Vec<Entry>,
    pub reasons: Option<Reasons<'a>>,
    /// The lemma of each entry.
    lemmas: Vec<usize>,
    /// Lemmas that every step of the solver may rest on.
    assumed: &'a [usize],
    obligations: Vec<Query>,
    /// For each stage, why it is left.
    pub steps: Vec<Phrase>,
}

/// The lemma that some states stay empty. `terms` must still count those states.
pub(super) fn unreachable(terms: &Terms, certificate: &Direct) -> Option<Draft> {
    let states = Some(&certificate.unreachable).filter(|states| !states.is_empty())?;
    let statement = phrase![
        "no agent ever gets into ",
        terms.set(states),
        ". From here on, these states and their rules are left out."
    ];
    let reason = "none starts there, and each rule that puts an agent there needs one there.";
    let gauges = facts::region(terms, Behaviour::StaysEmpty, states).into_iter().collect();
    Some(Draft { gauges, ..Draft::new(Topic::Facts, statement, reason.into()) })
}

impl<'a> Writer<'a> {
    pub fn new(
        book: &'a mut Book,
        terms: &'a Terms<'a>,
        certificate: &'a Direct,
        assumed: &'a [usize],
        solver: Option<&'a mut dyn Solver>,
    ) -> Self {
        let Direct { unreachable, endings, lowest_points, evidence } = certificate;
        // The solver would look for reasons among the facts alone, and miss what is assumed.
        let is_small = terms.net.protocol.rules.len() <= MOST_RULES_FOR_REASONS
            && assumed.is_empty()
            && evidence.iter().all(|it| it.precision != Precision::Paper);
        let reasons = solver.filter(|_| is_small).map(|solver| Reasons::new(terms.net, certificate, solver));
        let obligations =
            reasons.as_ref().and_then(|_| direct_obligations(terms.net, unreachable, endings, lowest_points).ok());
        let entries = facts::entries(terms, certificate);
        Self {
            book,
            terms,
            certificate,
            entries,
            reasons,
            lemmas: Vec::new(),
            assumed,
            obligations: obligations.unwrap_or_default(),
            steps: Vec::new(),
        }
    }

    pub fn lemmas_of(&self, entries: &[usize]) -> Vec<usize> {
        entries.iter().map(|&at| self.lemmas[at]).collect()
    }

    /// The lemmas that rule out the queries: as few as the solver finds, or else those that the certificate has for them.
    pub fn grounds(&mut self, queries: &[Query]) -> Vec<usize> {
        let needed = self.reasons.as_mut().and_then(|reasons| reasons.needed(queries, &self.entries));
        let listed = || {
            let positions: Vec<_> = queries
                .iter()
                .map(|it| self.obligations.iter().position(|other| other == it))
                .collect::<Option<_>>()?;
            let used: Vec<_> =
                positions.iter().flat_map(|&at| facts::statements(&self.certificate.evidence[at])).collect();
            Some(
                (0..self.entries.len())
                    .filter(|&at| self.entries[at].statements.iter().any(|it| used.contains(it)))
                    .collect(),
            )
        };
        let entries = needed.or_else(listed).unwrap_or_else(|| (0..self.entries.len()).collect());
        [self.assumed, &self.lemmas_of(&entries)].concat()
    }

    /// "the solver confirms from Lemma 2 that ".
    pub fn confirmed(&mut self, queries: &[Query]) -> Phrase {
        let grounds = self.grounds(queries);
        phrase![
            "the solver confirms",
            if grounds.is_empty() { Phrase::default() } else { phrase![" from ", cite(&grounds)] },
            " that "
        ]
    }

    /// What is true of an end that is right.
    pub fn rightness(&self) -> &'static str {
        let protocol = self.terms.net.protocol;
        match (protocol.claims_consensus(), protocol.predicate.is_some(), protocol.eventually.is_some()) {
            (false, ..) if Space::of(protocol).sole_recurring().is_some() => "can go on to the goal",
            (false, ..) => "meets the goal",
            (true, true, false) => "has the right output",
            (true, true, true) => "has the right output, and meets the goal",
            (true, false, _) => "has the one output of its input",
        }
    }

    /// `lead` says where the run has got to.
    pub fn conclude(&mut self, lead: Phrase, ends: &Ends, noun: &str) -> Vec<Line> {
        match self.cases(ends) {
            Some(cases) => {
                let which = if cases.len() == 1 { " That leaves one case." } else { " That leaves these cases:" };
                [vec![sentence(phrase![lead, which])], items(cases)].concat()
            }
            None => vec![sentence(phrase![
                lead,
                " ",
                self.confirmed(&ends.wrong),
                "every ",
                noun,
                " ",
                self.rightness(),
                "."
            ])],
        }
    }

    /// The lines of the conclusion.
    pub fn write(&mut self) -> Vec<Line> {
        let net = self.terms.net;
        let space = Space::of(net.protocol);
        let silence = match &self.certificate.endings {
            Endings::Layers(all) => Some(layers::silence(self.book, self.terms, all)),
            _ => None,
        };
        self.lemmas =
            self.entries.iter().map(|entry| self.book.add(facts::draft(self.terms, self.certificate, entry))).collect();

        let mut lines = match (&self.certificate.endings, silence) {
            (Endings::Stages(stages), _) => self.stages(stages),
            (_, Some(silence)) => {
                let ends = Ends {
                    forbidden: self
                        .reasons
                        .iter()
                        .flat_map(|_| net.flagged(&self.terms.live))
                        .map(|id| net.rule(id).pre.clone())
                        .collect(),
                    predicate: None,
                    any: Query { goal: Goal::Probe, ends: 1, terminal: true, formula: Formula::Constant(true) },
                    wrong: space.terminal_queries().unwrap_or_default(),
                };
                self.conclude(silence, &ends, "silent configuration that a run reaches")
            }
            _ => Vec::new(),
        };
        if let Some((goal, query)) = net.protocol.always.as_ref().zip(space.safety_query().ok().flatten()) {
            let goal = math![written(&print::stated_goal(net.protocol, goal))];
            let lead = if lines.is_empty() { "" } else { "Finally, " };
            lines.push(sentence(phrase![
                lead,
                self.confirmed(&[query]),
                goal,
                " holds in every configuration that a run reaches."
            ]));
        }
        lines
    }
}
