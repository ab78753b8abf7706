//! Proposes rankings for a phase. The checker decides what each is worth.

use crate::certificate::speed::{Bound, Known};
use crate::model::{Effect, Multiset, Order, RuleId, State};
use crate::search::limits;
use crate::search::termination::ranking::change;
use microlp::{ComparisonOp, OptimizationDirection, Problem};
use rustc_hash::{FxHashMap, FxHashSet};

type Source = fn(&mut Rankings, &Known, Bound) -> Vec<Vec<i64>>;

/// The cheapest to find come first.
pub const SOURCES: [Source; 3] = [counts_of_sets, counts_of_states, solved];

/// The effects that may not raise a ranking, and the states that may have a weight.
type Program = (Vec<Effect>, Vec<bool>);

/// Remembers its linear programs, since each aim meets the same ones.
#[derive(Default)]
pub struct Rankings {
    solved: FxHashMap<Program, Option<Vec<i64>>>,
}

/// The left sides of those chosen rules that are live and lower the weights, or end the case.
pub fn lowered_by(known: &Known, weights: &[i64], is_chosen: impl Fn(RuleId) -> bool) -> Vec<Multiset> {
    let rules = known.live.iter().filter(|&&id| is_chosen(id)).map(|&id| known.net.rule(id));
    let mut seen = FxHashSet::default();
    let lowering = rules.filter(|rule| rule.change(weights) < 0 || known.is_exit(rule));
    lowering.filter(|rule| seen.insert(&rule.pre)).map(|rule| rule.pre.clone()).collect()
}

fn indicator(known: &Known, is_in: impl Fn(State) -> bool) -> Vec<i64> {
    known.net.protocol.state_ids().map(|state| i64::from(!known.apart.has_one(state) && is_in(state))).collect()
}

/// Whether two agents in the state do something, if they occur together at all.
fn is_lonely(known: &Known, state: State) -> bool {
    known.apart.within_pair(state, state) || known.net.reacts_with_itself(state)
}

/// No weight at all, which does for rules that end the case, and the numbers of agents in some natural sets.
fn counts_of_sets(_: &mut Rankings, known: &Known, _: Bound) -> Vec<Vec<i64>> {
    let mut all = vec![indicator(known, |state| is_lonely(known, state))];
    all.extend([true, false].map(|output| indicator(known, |state| known.net.protocol.output(state) == output)));
    all.extend(known.occupied.iter().map(|set| indicator(known, |state| set.binary_search(&state).is_err())));
    all.push(indicator(known, |_| false));
    all.retain(|weights| known.staying().all(|rule| rule.change(weights) <= 0));
    all
}

/// The states that live rules take agents from. For a polynomial bound, none may also give to them.
fn counts_of_states(_: &mut Rankings, known: &Known, aim: Bound) -> Vec<Vec<i64>> {
    let count = known.net.protocol.states.len();
    let mut loses = vec![false; count];
    let mut gains = vec![false; count];
    for (state, by) in known.staying().flat_map(|rule| rule.effect()) {
        let changes = if by > 0 { &mut gains } else { &mut loses };
        changes[state.index()] = true;
    }
    let mut states: Vec<_> =
        known.possible().filter(|it| loses[it.index()] && (aim == Bound::Exponential || !gains[it.index()])).collect();
    // Those that still react with themselves make the cheapest phases.
    states.order_by_key(|&state| (!is_lonely(known, state), known.apart.within_pair(state, state)));
    states
        .into_iter()
        .take(limits::SINGLE_STATE_RANKINGS)
        .map(|single| indicator(known, |state| state == single))
        .collect()
}

/// For each support that suits the aim, the ranking that the most rules lower.
fn solved(rankings: &mut Rankings, known: &Known, aim: Bound) -> Vec<Vec<i64>> {
    let mut supports = vec![indicator(known, |state| is_lonely(known, state))];
    if aim >= Bound::SquareLog {
        supports.extend(known.signs.iter().map(|signs| indicator(known, |state| signs[state.index()] < 0)));
        supports.push(indicator(known, |_| true));
    }
    let solve = |support: Vec<i64>| {
        let (is_in, mut seen): (Vec<_>, _) = (support.iter().map(|&it| it > 0).collect(), FxHashSet::default());
        let within =
            known.staying().map(|rule| rule.effect().into_iter().filter(|change| is_in[change.0.index()]).collect());
        let effects: Vec<Effect> =
            within.filter(|effect: &Effect| !effect.is_empty() && seen.insert(effect.clone())).collect();
        rankings
            .solved
            .entry((effects, is_in))
            .or_insert_with_key(|(effects, is_in)| most_lowered(effects, is_in))
            .clone()
    };
    supports.into_iter().filter_map(solve).collect()
}

/// Adds up rankings that no effect raises, each lowered by some effect that those before it leave alone.
fn most_lowered(effects: &[Effect], is_in: &[bool]) -> Option<Vec<i64>> {
    if effects.len() > limits::EFFECTS_FOR_A_SOLVED_RANKING
        || is_in.iter().filter(|&&it| it).count() > limits::STATES_FOR_A_SOLVED_RANKING
    {
        return None;
    }
    let mut total = vec![0; is_in.len()];
    for _ in 0..limits::PROGRAMS_PER_RANKING {
        let level: Vec<_> = effects.iter().filter(|effect| change(effect, &total) == 0).collect();
        match (!level.is_empty()).then(|| lowering_some(effects, &level, is_in)).flatten() {
            Some(weights) => total.iter_mut().zip(weights).for_each(|(sum, weight)| *sum += weight),
            None => break,
        }
    }
    total.iter().any(|&weight| weight > 0).then_some(total)
}

fn lowering_some(effects: &[Effect], wanted: &[&Effect], is_in: &[bool]) -> Option<Vec<i64>> {
    // A small price on each weight keeps the heavy states few.
    let mut prices = vec![1e-3 / is_in.len() as f64; is_in.len()];
    wanted.iter().flat_map(|effect| effect.iter()).for_each(|&(state, by)| prices[state.index()] += f64::from(by));
    let mut problem = Problem::new(OptimizationDirection::Minimize);
    let variables: Vec<_> =
        prices.iter().zip(is_in).map(|(&price, &is_in)| is_in.then(|| problem.add_var(price, (0.0, 1.0)))).collect();
    for effect in effects.iter().filter(|effect| effect.iter().any(|change| change.1 > 0)) {
        let row = effect.iter().filter_map(|&(state, by)| Some((variables[state.index()]?, f64::from(by))));
        problem.add_constraint(row.collect::<Vec<_>>(), ComparisonOp::Le, 0.0);
    }
    let solution = problem.solve().ok()?.into_solution().ok()?;
    let guess: Vec<_> = variables.iter().map(|variable| variable.map_or(0.0, |it| solution.var_value(it))).collect();

    let scaled = |by: i64| guess.iter().map(move |weight| weight * by as f64);
    let by = (1..=limits::DENOMINATOR_OF_A_RANKING)
        .find(|&by| scaled(by).all(|weight| (weight - weight.round()).abs() < 1e-5))?;
    let weights: Vec<_> = scaled(by).map(|weight| weight.round() as i64).collect();
    let is_ranking = effects.iter().all(|effect| change(effect, &weights) <= 0);
    (is_ranking && wanted.iter().any(|effect| change(effect, &weights) < 0)).then_some(weights)
}
