//! From the formulas of a claim to its condition.

use super::evaluate::Evaluator;
use super::resolved::Place;
use super::vocabulary::{Subject, Vocabulary};
use crate::model::{Condition, Formula, Linear, TooLarge, Wording, limits};
use crate::syntax::grammar::tree::{Clause, Connective, Expr, Node};
use crate::syntax::grammar::{Formulas, parse_formulas};
use crate::syntax::text::diagnostic::{Parsed, Problem, Span};
use crate::syntax::text::lexer::{RawName, Words, on_one_line};
use std::rc::Rc;

/// Each has a proof of its own.
const MOST_RECURRING: usize = 1_000;

impl<'t> Evaluator<'t> {
    /// The conjunction of one or more expressions, which stand in `text`.
    pub fn claim(&mut self, text: &'t str, parts: &[Expr], wording: Wording) -> Parsed<Condition> {
        let outer = std::mem::replace(&mut self.text, text);
        let formulas = parts.iter().map(|part| {
            let resolved = self.resolver().condition(part, Place::Claim);
            self.condition(&resolved)
        });
        let formulas = formulas.collect::<Parsed<Vec<_>>>();
        self.text = outer;
        self.finished_claim(Formula::and(formulas?), wording, parts[0].span)
    }

    /// Adds the goals of an `always eventually` line of the file, one for each round of its loops.
    pub fn recurring(
        &mut self,
        formula: &Expr,
        clauses: &[Clause],
        params: &[(String, String)],
        goals: &mut Vec<Condition>,
    ) -> Parsed<()> {
        let span = formula.span;
        let (resolved, loops) = self.resolver().within(clauses, Place::Claim, |it| it.condition(formula, Place::Claim));
        self.for_each(&loops, &mut |this| {
            if !this.guards.is_empty() {
                return Err(
                    span.error("Which goals there are cannot depend on a count. Put that condition into the formula.")
                );
            }
            if goals.len() >= MOST_RECURRING {
                return Err(span.limit(MOST_RECURRING, "`always eventually` goals"));
            }
            let mut wording = wording(this.text, std::slice::from_ref(formula), None, params.to_vec());
            let round = this.loop_values();
            wording.text.extend((!round.is_empty()).then(|| format!(" where {round}")));
            let condition = this.condition(&resolved)?;
            this.finished_claim(condition, wording, span).map(|goal| goals.push(goal))
        })
    }

    /// The formula of a `lemma` line, for all rounds of its loops together. The span is that of the formula with them.
    pub fn lemma(&mut self, formula: &Expr, clauses: &[Clause], span: Span) -> Parsed<Condition> {
        let (resolved, loops) = self.resolver().within(clauses, Place::Claim, |it| it.condition(formula, Place::Claim));
        let mut rounds = Vec::new();
        self.for_each(&loops, &mut |this| {
            let guard = Formula::and(this.guards.iter().cloned());
            this.condition(&resolved).map(|round| rounds.push(Formula::or([!guard, round])))
        })?;
        let wording = Wording { text: on_one_line(span.of(self.text), None), params: Vec::new() };
        self.finished_claim(Formula::and(rounds), wording, formula.span)
    }

    /// An expression in `text` as a weighted sum of counts, with its denominator.
    pub fn sum_of_counts(&mut self, text: &'t str, expr: &Expr) -> Parsed<(Linear, i64)> {
        let outer = std::mem::replace(&mut self.text, text);
        let term = self.term(&self.resolver().expression(expr, Place::Claim));
        self.text = outer;
        let term = term?;
        let sum = self.without_absent(&term.linear).ok();
        let is_plain = |sum: &Linear| sum.terms().iter().all(|term| term.0 < self.vocabulary.variables());
        let message = "Only a sum of counts with fixed factors can be followed, such as `a + 2*b` or `0.5 * a`. Follow the \
                       parts of this one, and work it out from them.";
        sum.filter(is_plain).map(|sum| (sum, term.denominator)).ok_or_else(|| expr.span.error(message))
    }

    fn finished_claim(&self, formula: Formula, wording: Wording, span: Span) -> Parsed<Condition> {
        let has_absent = !self.absent.list().is_empty();
        let formula = if has_absent { formula.map(&|linear| self.without_absent(linear)) } else { Ok(formula) };

        // Every later stage puts the formula into normal form, so an overflow there is refused here.
        let usable = |found: Condition| {
            found.plain().normal_form(true).and(found.plain().normal_form(false)).map(|_| found.worded(wording))
        };
        formula.and_then(Condition::new).and_then(usable).map_err(|TooLarge| {
            let message = "This formula grows too large: its numbers pass 64 bits, or its quantifiers cannot be \
                           eliminated within the limit.";
            span.error(message)
        })
    }
}

/// The parts as they were written, on one line and joined by `&&`.
pub fn wording(text: &str, parts: &[Expr], raw_name: Option<RawName>, params: Vec<(String, String)>) -> Wording {
    let part = |part: &Expr| {
        let line = on_one_line(part.span.of(text), raw_name);
        if parts.len() > 1 && needs_parentheses(part) { format!("({line})") } else { line }
    };
    Wording { text: parts.iter().map(part).collect::<Vec<_>>().join(" && "), params }
}

/// Whether an `&&` after the expression would become a part of it.
fn needs_parentheses(expr: &Expr) -> bool {
    match &expr.node {
        Node::Logic(Connective::And, parts) => parts.last().is_some_and(needs_parentheses),
        Node::Logic(..) | Node::If(_) | Node::Quantified { .. } => true,
        Node::Not(inner) | Node::Negative(inner) => needs_parentheses(inner),
        Node::Compare(_, rest) => rest.last().is_some_and(|link| needs_parentheses(&link.1)),
        Node::Arithmetic(_, rest) => rest.last().is_some_and(|link| needs_parentheses(&link.1)),
        Node::Congruent(parts) => needs_parentheses(&parts[1]),
        _ => false,
    }
}

/// A formula that stood alone.
pub struct Standalone {
    pub condition: Condition,
    pub warnings: Vec<Problem>,
    /// With the inputs that the formula brought into being, if it was allowed to.
    pub vocabulary: Rc<Vocabulary>,
}

/// Reads a formula that has no parameters or definitions around it.
pub fn read_standalone(
    text: &str,
    vocabulary: Rc<Vocabulary>,
    subject: Subject,
    raw_name: Option<RawName>,
) -> Parsed<Standalone> {
    let mut words = Words::default();
    let Formulas { parts, warnings } = parse_formulas(text, &mut words, raw_name)?;
    let mut evaluator = Evaluator::new(text, words, limits::STEPS);
    evaluator.states_are_unknown = (subject == Subject::NewInputs).then_some("There are no states to run over yet.");
    evaluator.speak_of(vocabulary, subject);
    let condition = evaluator.claim(text, &parts, wording(text, &parts, raw_name, Vec::new()))?;
    Ok(Standalone { condition, warnings, vocabulary: evaluator.vocabulary })
}
