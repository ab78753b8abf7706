//! The last step of a small proof, as a table: each shape in which a run can end, and why it is right.

use super::deduction::Deduction;
use super::facts::Entry;
use super::reasons::Reasons;
use super::shapes::Shape;
use super::{Note, words};
use crate::certificate::{Direct, Endings, Goal, Knowledge, Query, Space, Step, Subnet, replay_stages};
use crate::model::{Formula, Multiset, Net, Protocol};

const MOST_ROWS: usize = 12;
/// Up to so many, shapes are told apart by which states are occupied.
const MOST_SUPPORTS: usize = 10;

/// The terminal configurations, or those of a final stage.
struct Ends {
    label: String,
    forbidden: Vec<Multiset>,
    /// Asks for any of them.
    any: Query,
    wrong: Vec<Query>,
}

#[derive(Clone, PartialEq)]
struct Finding {
    /// Whether no run ends so.
    is_impossible: bool,
    /// What all agents say, if that is the same throughout the shape.
    output: Option<bool>,
    facts: Vec<usize>,
}

pub(super) struct EndTable<'r, 'a> {
    pub net: &'a Net<'a>,
    pub certificate: &'a Direct,
    pub entries: &'r [Entry],
    pub reasons: &'r mut Reasons<'a>,
}

impl EndTable<'_, '_> {
    /// A note for each row, whose text is the shape and whose lines are the outcome and its reason.
    pub fn rows(&mut self) -> Option<Vec<Note>> {
        let live = Subnet::live(self.net, &self.certificate.unreachable).ok()?;
        let unreachable: Vec<Multiset> = self.certificate.unreachable.iter().map(|&it| vec![it].into()).collect();
        let mut rows = Vec::new();
        for ends in self.ends(&live)? {
            let widest = Shape::avoiding(self.net.protocol.states.len(), unreachable.iter().chain(&ends.forbidden))?;
            (rows.len() + widest.len() <= MOST_ROWS).then_some(())?;
            let supports = Shape::by_support(&widest, MOST_SUPPORTS).filter(|_| ends.any.terminal);
            let fine = supports.and_then(|shapes| self.judge_all(&ends, shapes));
            let found = fine
                .filter(|found| found.len() <= MOST_ROWS.min(widest.len() + 3))
                .or_else(|| self.judge_all(&ends, widest))?;
            rows.extend(found.iter().map(|(shape, finding)| self.row(&live, &ends, shape, finding)));
        }
        Some(rows).filter(|rows| (1..=MOST_ROWS).contains(&rows.len()))
    }

    fn ends(&self, live: &Subnet) -> Option<Vec<Ends>> {
        let space = Space::of(self.net.protocol);
        match &self.certificate.endings {
            Endings::Layers(_) => Some(vec![Ends {
                label: String::new(),
                forbidden: self.net.flagged(&live.active).into_iter().map(|id| self.net.rule(id).pre.clone()).collect(),
                any: Query { goal: Goal::Probe, ends: 1, terminal: true, formula: Formula::Constant(true) },
                wrong: space.terminal_queries().ok()?,
            }]),
            Endings::Stages(stages) if !space.needs_disagreement() && self.certificate.lowest_points.is_empty() => {
                let known = replay_stages(self.net, &live.active, stages).ok()?.0;
                let ends = |(at, knowledge): (usize, &Knowledge)| {
                    Some(Ends {
                        label: format!("Stage {}: ", at + 1),
                        forbidden: knowledge.forbidden.clone(),
                        any: knowledge.query(space, Goal::Probe, Formula::Constant(true)),
                        wrong: knowledge.wrong_ends(space).ok()?,
                    })
                };
                known.iter().enumerate().filter(|(at, _)| stages[*at].step == Step::End).map(ends).collect()
            }
            _ => None,
        }
    }

    /// Neighbouring shapes with the same finding become one.
    fn judge_all(&mut self, ends: &Ends, shapes: Vec<Shape>) -> Option<Vec<(Shape, Finding)>> {
        let mut found: Vec<(Shape, Finding)> = Vec::new();
        for mut shape in shapes {
            let finding = self.judge(ends, &shape)?;
            let joining = |found: &[(Shape, Finding)], shape: &Shape| {
                (0..found.len())
                    .find_map(|at| Some((at, found[at].0.joined(shape).filter(|_| found[at].1 == finding)?)))
            };
            let mut place = found.len();
            while let Some((at, joined)) = joining(&found, &shape) {
                found.remove(at);
                shape = joined;
                place = place.min(at);
            }
            found.insert(place, (shape, finding));
        }
        Some(found)
    }

    fn judge(&mut self, ends: &Ends, shape: &Shape) -> Option<Finding> {
        let protocol = self.net.protocol;
        let space = Space::of(self.net.protocol);
        let within = |query: &Query, end: usize| Query {
            formula: Formula::and([query.formula.clone(), shape.formula(space, end)]),
            ..*query
        };
        if let Some(facts) = self.reasons.needed(&[within(&ends.any, 0)], self.entries) {
            return Some(Finding { is_impossible: true, output: None, facts });
        }

        let output = [true, false].into_iter().find(|&output| shape.possible().all(|it| protocol.output(it) == output));
        // Of two ends that disagree, the first has the true agent.
        let end = |query: &Query| usize::from(query.goal == Goal::Disagreement && output == Some(false));
        let can_be_wrong = |query: &&Query| output.is_none_or(|output| query.goal != Goal::WrongOutput(output));
        let wrong: Vec<_> = ends.wrong.iter().filter(can_be_wrong).map(|query| within(query, end(query))).collect();
        Some(Finding { is_impossible: false, output, facts: self.reasons.needed(&wrong, self.entries)? })
    }

    fn row(&self, live: &Subnet, ends: &Ends, shape: &Shape, finding: &Finding) -> Note {
        let protocol = self.net.protocol;
        let chosen = finding.facts.iter().map(|&at| (at, &self.entries[at])).collect();
        let (mut why, others) = Deduction { net: self.net, live, shape, chosen }.sentences();
        let (outcome, conclusion) = conclusion(protocol, finding, !ends.label.is_empty());
        let cited = words::citations(&others);
        why.push(match (why.is_empty(), others.is_empty()) {
            (true, true) if ends.any.terminal => format!("By counting the agents, {conclusion}."),
            (true, true) => format!("In this stage, {conclusion}."),
            (true, false) => format!("By {cited}, {conclusion}."),
            (false, true) => format!("So {conclusion}."),
            (false, false) => format!("With {cited}, {conclusion}."),
        });
        let note = Note::new(format!("{}{}", ends.label, shape.describe(protocol)));
        Note { lines: vec![outcome.into(), why.join(" ")], ..note }.with_states(shape.possible())
    }
}

/// A few words for the outcome, and the clause that the reason leads to.
fn conclusion(protocol: &Protocol, finding: &Finding, is_stage: bool) -> (&'static str, String) {
    if finding.is_impossible {
        return ("Cannot occur", format!("no input {}leads here", if is_stage { "of this stage " } else { "" }));
    }
    let outcome = match finding.output {
        _ if !protocol.claims_consensus() => "The goal is met",
        Some(true) => "All say true",
        Some(false) => "All say false",
        None => "All agree",
    };
    let mut clauses = Vec::new();
    match (finding.output, &protocol.predicate) {
        _ if !protocol.claims_consensus() => {}
        (Some(output), Some(_)) => clauses.push(format!("the predicate is {output}")),
        (None, Some(_)) => clauses.push("each agent says what the predicate does".into()),
        (_, None) => clauses.push("no run of the same input ends with another output".into()),
    }
    clauses.extend(
        protocol
            .eventually
            .iter()
            .filter(|_| protocol.lasting().is_some() || !protocol.recurring().is_empty())
            .map(|_| "the goal holds".to_owned()),
    );
    (outcome, words::and(&clauses))
}
