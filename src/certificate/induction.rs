//! Formulas that hold at the start and that no step breaks, and how later queries assume them.

use super::{Checked, Goal, Query, Space, Test};
use crate::model::{Effect, Formula, Linear, Net, Protocol, Relation, State, TooLarge, Variable};

/// What holds of every reachable configuration, over the first end of a query.
#[derive(Clone, Default)]
pub(crate) struct Assumed(Vec<Formula>);

impl Assumed {
    pub fn add(&mut self, formula: Formula) {
        self.0.push(formula);
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// What was assumed at each earlier point, the latest first.
    pub(super) fn prefixes(&self) -> impl Iterator<Item = Assumed> {
        (0..=self.0.len()).rev().map(|known| Assumed(self.0[..known].to_vec()))
    }

    /// Each end of a query is reachable, so all of this may be assumed of it.
    pub fn within(&self, protocol: &Protocol, query: &Query) -> Result<Query, TooLarge> {
        let inputs = protocol.inputs.len() as Variable;
        let states = protocol.states.len() as Variable;
        let mut parts = vec![query.formula.clone()];
        for end in (0..query.ends as Variable).filter(|_| !self.0.is_empty()) {
            let moved: Vec<_> = (0..inputs).chain((0..states).map(|state| inputs + end * states + state)).collect();
            for formula in &self.0 {
                parts.push(formula.renumbered(&moved)?);
            }
        }
        Ok(Query { formula: Formula::and(parts), ..*query })
    }
}

fn coefficient(protocol: &Protocol, linear: &Linear, state: State) -> i64 {
    linear.coefficient(Space::of(protocol).count(0, state))
}

/// A formula over the first end, said of the initial configuration. The result names the inputs alone.
pub(crate) fn at_the_start(protocol: &Protocol, formula: &Formula) -> Result<Formula, TooLarge> {
    formula.map(&|linear| {
        let of_inputs = linear.terms().iter().copied().filter(|term| (term.0 as usize) < protocol.inputs.len());
        let of_states =
            (0..).zip(&protocol.inputs).map(|(symbol, it)| (symbol, coefficient(protocol, linear, it.state)));
        let sum = Linear::new(of_inputs.chain(of_states), linear.constant())?;
        protocol.leaders.iter().try_fold(sum, |sum, &leader| sum.shifted(coefficient(protocol, linear, leader)))
    })
}

/// A formula over the first end, said of the configuration after a step with the effect.
fn after(protocol: &Protocol, formula: &Formula, effect: &Effect) -> Result<Formula, TooLarge> {
    formula.map(&|linear| {
        effect.iter().try_fold(linear.clone(), |sum, &(state, by)| {
            sum.shifted(coefficient(protocol, linear, state).checked_mul(by.into()).ok_or(TooLarge)?)
        })
    })
}

/// Drops the comparisons of a formula in normal form that are decided because no count is negative.
fn over_naturals(formula: Formula) -> Formula {
    let all_are = |linear: &Linear, sign: i64| linear.terms().iter().all(|term| term.1.signum() == sign);
    match formula {
        Formula::Compare(linear, Relation::AtLeast) if all_are(&linear, 1) && linear.constant() >= 0 => {
            Formula::Constant(true)
        }
        Formula::Compare(linear, Relation::AtLeast) if all_are(&linear, -1) && linear.constant() < 0 => {
            Formula::Constant(false)
        }
        Formula::And(parts) => Formula::and(parts.into_iter().map(over_naturals)),
        Formula::Or(parts) => Formula::or(parts.into_iter().map(over_naturals)),
        other => other,
    }
}

/// The property holds of the first end, and one step by a live rule breaks it.
pub(crate) fn broken_by_a_step(net: &Net, live: &[bool], property: &Formula) -> Result<Formula, TooLarge> {
    let protocol = net.protocol;
    let space = Space::of(net.protocol);
    let negation = property.normal_form(false)?;
    let conjuncts = match negation {
        Formula::Or(parts) => parts,
        only => vec![only],
    };
    let mut ways = Vec::new();
    for rule in net.flagged(live).into_iter().map(|id| net.rule(id)) {
        // A part of the property that the step leaves as it is cannot be the one that breaks.
        let effect = rule.effect();
        let mut broken = Vec::new();
        for negated in &conjuncts {
            let later = after(protocol, negated, &effect)?;
            broken.extend((later != *negated).then(|| over_naturals(later)));
        }
        ways.push(Formula::and([space.covers(0, &rule.pre), Formula::or(broken)]));
    }
    Ok(Formula::and([property.clone(), Formula::or(ways)]))
}

/// The formula that an invariant lemma states.
pub(crate) fn invariant(protocol: &Protocol, test: &Test, with_always: bool) -> Checked<Formula> {
    let unsafe_ends = Space::of(protocol).safety_query()?.filter(|_| with_always);
    Ok(Formula::and([test.formula(protocol)?].into_iter().chain(unsafe_ends.map(|query| !query.formula))))
}

/// If both are ruled out, no run has a first configuration that breaks the formula.
pub(crate) fn induction_queries(net: &Net, live: &[bool], formula: &Formula) -> Result<[Query; 2], TooLarge> {
    Ok([
        Query { goal: Goal::Probe, ends: 0, terminal: false, formula: !at_the_start(net.protocol, formula)? },
        Query { goal: Goal::Reenabled, ends: 1, terminal: false, formula: broken_by_a_step(net, live, formula)? },
    ])
}
