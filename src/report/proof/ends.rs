//! The last step of a small proof, case by case: each shape in which a run can end, and why it is right.

use super::book::{by, cite};
use super::deduction::{Consequence, Deduction, Gap, gap};
use super::direct::Writer;
use super::shapes::Shape;
use crate::certificate::{Goal, Query, Space};
use crate::model::{Formula, Multiset, Order, State};
use crate::report::markup::Script;
use crate::report::notation::Axis;
use crate::report::phrase::{Group, Phrase, Piece, Setting, math, phrase};
use crate::report::progression::term;
use crate::report::words::all_of;

const MOST_SHAPES: usize = 24;
const MOST_CASES: usize = 8;

/// The terminal configurations, or those of a final stage.
pub(super) struct Ends {
    pub forbidden: Vec<Multiset>,
    /// The predicate's value, if the stage knows it.
    pub predicate: Option<bool>,
    /// Asks for any of them.
    pub any: Query,
    pub wrong: Vec<Query>,
}

#[derive(Clone, PartialEq)]
struct Finding {
    /// Whether no run ends so.
    is_impossible: bool,
    /// What all agents say, if that is the same throughout the shape.
    output: Option<bool>,
    entries: Vec<usize>,
}

/// Shapes with one finding, which differ only in an index of their single agent.
struct Case {
    shapes: Vec<Shape>,
    finding: Finding,
}

impl Case {
    fn singles(&self) -> Option<Vec<State>> {
        self.shapes.iter().map(|shape| shape.single().filter(|it| shape.0[it.index()] == (1, 1))).collect()
    }
}

impl Writer<'_> {
    /// A sentence for each case. `None` if they are too many, or if the solver does not confirm each.
    pub(super) fn cases(&mut self, ends: &Ends) -> Option<Vec<Phrase>> {
        let unreachable: Vec<Multiset> = self.certificate.unreachable.iter().map(|&it| vec![it].into()).collect();
        self.reasons.as_ref()?;
        let widest = Shape::avoiding(self.terms.net.protocol.states.len(), unreachable.iter().chain(&ends.forbidden))?;
        let shapes = Some(Shape::by_single(widest)).filter(|shapes| (1..=MOST_SHAPES).contains(&shapes.len()))?;
        let mut cases: Vec<Case> = Vec::new();
        for shape in shapes {
            for (shape, finding) in self.refined(ends, shape)? {
                match cases.iter().position(|case| case.finding == finding && self.can_join(case, &shape)) {
                    Some(at) => cases[at].shapes.push(shape),
                    None => cases.push(Case { shapes: vec![shape], finding }),
                }
            }
        }
        cases.order_by_key(|case| (!case.finding.is_impossible, case.finding.output));
        (cases.len() <= MOST_CASES).then(|| cases.iter().map(|case| self.case(ends, case)).collect())
    }

    /// Where a shape needs several lemmas, it often hides two arguments: with an agent in some state, and without.
    fn refined(&mut self, ends: &Ends, shape: Shape) -> Option<Vec<(Shape, Finding)>> {
        let whole = self.judge(ends, &shape)?;
        let states: Vec<_> = shape.possible().collect();
        if whole.entries.len() > 1
            && !whole.is_impossible
            && (2..=3).contains(&states.len())
            && shape.single().is_none()
        {
            for state in states {
                let parts = shape.split(state).into_iter().map(|part| Some((part.clone(), self.judge(ends, &part)?)));
                let parts: Vec<_> = parts.collect::<Option<_>>()?;
                if parts.iter().all(|part| part.1.is_impossible || part.1.entries.len() < whole.entries.len()) {
                    return Some(parts);
                }
            }
        }
        Some(vec![(shape, whole)])
    }

    fn can_join(&self, case: &Case, shape: &Shape) -> bool {
        let joined =
            Case { shapes: [&case.shapes[..], std::slice::from_ref(shape)].concat(), finding: case.finding.clone() };
        joined.singles().is_some_and(|singles| {
            let rest = |(shape, single): (&Shape, &State)| {
                let mut rest = shape.clone();
                rest.0[single.index()] = (0, 0);
                rest
            };
            let mut rests = joined.shapes.iter().zip(&singles).map(rest);
            let first = rests.next();
            rests.all(|other| Some(other) == first) && self.terms.states.axis(&singles).is_some()
        })
    }

    fn judge(&mut self, ends: &Ends, shape: &Shape) -> Option<Finding> {
        let protocol = self.terms.net.protocol;
        let space = Space::of(protocol);
        let reasons = self.reasons.as_mut()?;
        let within = |query: &Query, end: usize| Query {
            formula: Formula::and([query.formula.clone(), shape.formula(space, end)]),
            ..*query
        };
        if let Some(entries) = reasons.needed(&[within(&ends.any, 0)], &self.entries) {
            return Some(Finding { is_impossible: true, output: None, entries });
        }

        let output = [true, false].into_iter().find(|&output| shape.possible().all(|it| protocol.output(it) == output));
        // Of two ends that disagree, the first has the true agent.
        let end = |query: &Query| usize::from(query.goal == Goal::Disagreement && output == Some(false));
        let can_be_wrong = |query: &&Query| output.is_none_or(|output| query.goal != Goal::WrongOutput(output));
        let wrong: Vec<_> = ends.wrong.iter().filter(can_be_wrong).map(|query| within(query, end(query))).collect();
        Some(Finding { is_impossible: false, output, entries: reasons.needed(&wrong, &self.entries)? })
    }

    fn case(&self, ends: &Ends, case: &Case) -> Phrase {
        let Case { shapes, finding } = case;
        let axis = case.singles().and_then(|singles| self.terms.states.axis(&singles));
        let single = axis.as_ref().map(|Axis { pattern, range, .. }| {
            phrase![
                math![pattern.clone()],
                if range.is_empty() { Phrase::default() } else { phrase![" with ", math![range.clone()], ","] }
            ]
        });
        let mut told = phrase![shapes[0].describe(&self.terms.states, single), "."].capitalised().within(Group::Strong);
        let mut say = |sentence: Phrase| told.append(phrase![" ", sentence.capitalised()]);
        let protocol = self.terms.net.protocol;
        finding
            .output
            .filter(|_| protocol.claims_consensus())
            .into_iter()
            .for_each(|it| say(phrase!["all say ", if it { "true." } else { "false." }]));

        let chosen: Vec<_> = finding.entries.iter().map(|&at| (at, &self.entries[at])).collect();
        let each =
            shapes.iter().map(|shape| Deduction { terms: self.terms, shape, chosen: chosen.clone() }.consequences());
        let each: Vec<_> = each.collect();
        // A goal compares the end with the input, for which bounds on the input alone are no reason.
        let is_about_goal = protocol.eventually.is_some() && !finding.is_impossible;
        let mut others = finding.entries.clone();
        let mut stated = vec![Vec::new(); shapes.len()];
        for at in (0..each[0].len()).filter(|_| !is_about_goal) {
            let Some(alike) = each.iter().map(|it| it.get(at)).collect::<Option<Vec<_>>>() else { continue };
            let Some(formula) = self.of_input(&alike, axis.as_ref()) else { continue };
            say(phrase![by(&self.lemmas_of(&each[0][at].entries)), "the input has ", formula, "."]);
            others.retain(|entry| !each[0][at].entries.contains(entry));
            stated.iter_mut().zip(alike).for_each(|(stated, consequence)| stated.push(consequence));
        }

        let wrong_value = if finding.is_impossible { ends.predicate } else { finding.output.map(|output| !output) };
        let is_decided = finding.is_impossible || finding.output.is_some() && protocol.predicate.is_some();
        let gap = stated
            .iter()
            .map(|stated| gap(protocol, stated, wrong_value))
            .max()
            .filter(|_| is_decided && others.is_empty());
        let confirmed = || phrase!["the solver confirms from ", cite(&self.lemmas_of(&finding.entries)), " that "];
        let lead = match gap {
            _ if finding.entries.is_empty() => Phrase::default(),
            _ if is_about_goal => confirmed(),
            _ if others.len() == finding.entries.len() => by(&self.lemmas_of(&others)),
            Some(Gap::None) => "so ".into(),
            Some(Gap::TwoAgents) => "as there are at least two agents, ".into(),
            Some(Gap::Precondition) => "with the precondition, ".into(),
            Some(Gap::Wide) | None => confirmed(),
        };
        say(phrase![lead, self.outcome(ends, finding), "."]);
        told
    }

    /// One formula for the consequences in all shapes of a case, if their bounds follow the index.
    fn of_input(&self, alike: &[&Consequence], axis: Option<&Axis>) -> Option<Phrase> {
        let Consequence { entries, weights, modulus, bounds } = alike[0];
        alike.iter().all(|it| (&it.entries, &it.weights, it.modulus) == (entries, weights, *modulus)).then_some(())?;
        let bound = |side: usize| {
            let Some(first) = bounds[side] else {
                return alike.iter().all(|it| it.bounds[side].is_none()).then_some(None);
            };
            let values: Vec<_> = alike.iter().map(|it| it.bounds[side]).collect::<Option<_>>()?;
            let Some(Axis { letter, numbers, .. }) = axis.filter(|_| values.iter().any(|&it| it != first)) else {
                return Some(Some(Phrase::from(first)));
            };
            let factor = (values[1] - first) / (numbers[1] - numbers[0]);
            let offset = first.checked_sub(factor.checked_mul(numbers[0])?)?;
            let fits = values
                .iter()
                .zip(numbers)
                .all(|(&value, &at)| i128::from(value) == i128::from(factor) * i128::from(at) + i128::from(offset));
            fits.then(|| Some(term(letter, factor, offset, Setting::Free)))
        };
        let mut sum = self.terms.inputs.sum(weights);
        if let Some(letter) = axis.map(|axis| &axis.letter) {
            // The sum must not bind the letter of the case.
            let other =
                ["k", "j", "r", "t"].into_iter().find(|it| !sum.uses_name(it) && *letter != Phrase::word(it))?;
            let is_bound = sum.pieces.contains(&Piece::Open(Group::Script(Script::Limits)));
            sum = sum.map(|piece, _| (is_bound && letter.pieces == [piece.clone()]).then(|| Phrase::word(other)));
        }
        Some(match [bound(0)?, bound(1)?] {
            [Some(value), _] if *modulus != 0 => math![sum, "≡", value, " (mod ", *modulus, ")"],
            [Some(least), Some(most)] if least == most => math![sum, "=", least],
            [Some(least), Some(most)] => math![least, "≤", sum, "≤", most],
            [Some(least), None] => math![sum, "≥", least],
            [None, most] => math![sum, "≤", most?],
        })
    }

    fn outcome(&self, ends: &Ends, finding: &Finding) -> Phrase {
        let protocol = self.terms.net.protocol;
        if finding.is_impossible {
            return if ends.predicate.is_some() { "no such input ends this way" } else { "no run ends this way" }
                .into();
        }
        let mut clauses: Vec<Phrase> = Vec::new();
        match (finding.output, &protocol.predicate) {
            _ if !protocol.claims_consensus() => {}
            (Some(_), _) if ends.predicate.is_some() => clauses.push("that is right".into()),
            (Some(output), Some(_)) => {
                clauses.push(phrase!["the predicate is ", if output { "true" } else { "false" }, " too"])
            }
            (None, Some(_)) => clauses.push("each agent says what the predicate does".into()),
            (_, None) => clauses.push("no run of the same input ends with another output".into()),
        }
        clauses.extend(
            (protocol.lasting().is_some() || !protocol.recurring().is_empty()).then(|| "the goal holds".into()),
        );
        all_of(clauses)
    }
}
