//! Checks that a sum s does not drift towards 0, so that its square grows by a constant for each step that changes it.
//!
//! The square is O(n^2). So on average only O(n^2) steps change the sum.

use super::Known;
use crate::model::{Fraction, State};
use num_traits::{CheckedAdd, CheckedDiv, CheckedMul, Zero};
use rustc_hash::FxHashMap;

impl Known<'_> {
    /// Whether the expected change of s is s itself, times a count that is not negative. `None` on an overflow.
    ///
    /// That is so if only meetings of a weighted and a weightless agent have a drift, and if for each weightless state the
    /// drift is the same multiple of its partner's weight.
    pub fn is_fair_walk(&self, weights: &[i64]) -> Option<bool> {
        let weight = |state: State| i128::from(weights[state.index()]);
        let mut drifts = FxHashMap::<[State; 2], Fraction>::default();
        for &id in &self.live {
            let rule = self.net.rule(id);
            let change = rule.change(weights);
            if change != 0 && !self.is_exit(rule) {
                let Ok(pair) = <[State; 2]>::try_from(&rule.pre[..]) else { return Some(false) };
                let drift = drifts.entry(pair).or_default();
                *drift = drift.checked_add(&self.chances.get(id.index())?.as_ref()?.checked_mul(&change.into())?)?;
            }
        }
        if drifts.iter().any(|(&[p, q], drift)| (weight(p) == 0) == (weight(q) == 0) && !drift.is_zero()) {
            return Some(false);
        }

        let (weightless, weighted): (Vec<_>, Vec<_>) = self.possible().partition(|&state| weight(state) == 0);
        for one in weightless {
            let mut common = None;
            for &other in weighted.iter().filter(|&&other| !self.apart.within_pair(one, other)) {
                let drift = drifts.get(&[one.min(other), one.max(other)]).copied().unwrap_or_default();
                let multiple = drift.checked_div(&weight(other).into())?;
                let pair = (*multiple.numer(), *multiple.denom());
                if pair.0 < 0 || *common.get_or_insert(pair) != pair {
                    return Some(false);
                }
            }
        }
        Some(true)
    }
}
