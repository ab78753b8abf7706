//! Claims, and the sums of counts that they speak of.

use super::cancelled::{keeping_counts, without_traces};
use super::loops::Unrolling;
use super::value::{Amount, Count, Value};
use super::{Cause, Read, Symbolic};
use crate::family::{Counted, Rounds, Term, Test, Total, Var};
use crate::syntax::grammar::tree::{Clause, Connective, Expr};
use crate::syntax::meaning::resolved::{Fold, Form, Place, Resolved};
use crate::syntax::text::diagnostic::Span;

/// Tests that all hold, each in every one of its rounds.
type Conjuncts = Vec<(Rounds, Test)>;

impl Symbolic<'_> {
    /// The conjunction of some formulas on the inputs.
    pub fn formula(&mut self, parts: &[Expr]) -> Read<Test> {
        self.claim(Counted::Inputs, parts, Self::condition).map(Test::all).map(without_traces)
    }

    pub fn goal(&mut self, parts: &[Expr]) -> Read<Conjuncts> {
        let conjuncts = self.claim(Counted::States, parts, |this, part| this.conjuncts(part, true))?;
        Ok(conjuncts.into_iter().flatten().map(|(rounds, test)| (rounds, without_traces(test))).collect())
    }

    /// One test for each kind of round. Unlike a goal that lasts, a conjunction has to hold all at once.
    pub fn recurring(&mut self, formula: &Expr, clauses: &[Clause]) -> Read<Conjuncts> {
        let (resolved, loops) = self.resolver().within(clauses, Place::Claim, |it| it.condition(formula, Place::Claim));
        self.check_kinds(Place::Claim, &|pass| pass.within(&loops, |pass| pass.condition(&resolved).map(drop)))?;
        self.counted = Some(Counted::States);
        let goals = self.gather(&loops, Unrolling::WhereNeeded, |this| this.condition(&resolved).map(without_traces));
        self.counted = None;
        goals
    }

    fn claim<T>(
        &mut self,
        counted: Counted,
        parts: &[Expr],
        read: fn(&mut Self, &Resolved) -> Read<T>,
    ) -> Read<Vec<T>> {
        self.counted = Some(counted);
        let results = parts.iter().map(|part| {
            let resolved = self.resolver().condition(part, Place::Claim);
            self.check_kinds(Place::Claim, &|pass| pass.condition(&resolved).map(drop))?;
            read(self, &resolved)
        });
        let results = results.collect();
        self.counted = None;
        results
    }

    /// The expression, or else its negation. At the top of a goal, `all` may have any number of rounds.
    fn conjuncts(&mut self, expr: &Resolved, holds: bool) -> Read<Conjuncts> {
        self.deeper(expr.span, |this| match &expr.bare().form {
            Form::Not(inner) => this.conjuncts(inner, !holds),
            Form::Logic(Connective::And, parts) if holds => {
                Ok(parts.iter().map(|part| this.conjuncts(part, true)).collect::<Read<Vec<_>>>()?.concat())
            }
            Form::Definition(id, place, arguments) => {
                this.call(*id, *place, arguments, expr.span, |this, body| this.conjuncts(body, holds))
            }
            Form::Fold(fold @ (Fold::All | Fold::Any), parts) if holds == (*fold == Fold::All) => {
                let mut all = Vec::new();
                this.for_each(&parts.1, Unrolling::WhereNeeded, &mut |this| {
                    this.conjuncts(&parts.0, holds).map(|it| all.extend(it))
                })?;
                Ok(all)
            }
            _ => this.condition(expr).map(|test| vec![(this.rounds.clone(), if holds { test } else { !test })]),
        })
    }

    /// The agents that have the name.
    pub(super) fn count(&mut self, counted: Counted, value: &Value, span: Span) -> Read<Amount> {
        if value.cases().iter().any(|case| matches!(case.1, Value::Name(_, Some(_)))) {
            return self.refuse(span, Cause::WrongKind("a number"));
        }
        let mut counts = Vec::new();
        for (condition, name) in self.spellings(value, span)? {
            let is_known = self.names(counted).map_or(Test::FALSE, |names| names.test.of(&name));
            self.flaw(span, "a count of a name that is not declared", condition.clone().and(!is_known))?;
            counts.push(Count { counted, rounds: Rounds::ONCE, factor: condition.indicator(), name });
        }
        Ok(Amount { counts, ..Term::from(0).into() })
    }

    /// The amount as a term, in which a total stands for its counts of inputs, and another for those of states.
    pub(super) fn sealed(&mut self, amount: Amount, span: Span) -> Read<Term> {
        let had_counts = amount.has_counts();
        let mut term = amount.term;
        for counted in [Counted::Inputs, Counted::States] {
            let mut weights = Vec::new();
            let mut summands = Vec::new();
            for Count { rounds, factor, name, .. } in amount.counts.iter().filter(|count| count.counted == counted) {
                // The name tells the round, so no agent is counted in two of them.
                let (is_counted, round) = self.inverse(rounds, Test::TRUE, name, span)?;
                weights.push(is_counted.choose(factor.with(&|var| round.get(var)), 0.into()));
                summands.push((rounds.clone(), factor.clone(), name.clone()));
            }
            if summands.is_empty() {
                continue;
            }
            let weight = Term::sum(weights);
            let totals = &mut self.tables.totals;
            let at = totals.iter().position(|it| it.counted == counted && it.weight == weight).unwrap_or_else(|| {
                totals.push(Total { counted, weight, summands });
                totals.len() - 1
            });
            term = term + Var::Total(at as u32).into();
        }
        Ok(keeping_counts(term, had_counts))
    }
}
