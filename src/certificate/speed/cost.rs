//! How long a phase takes. Its ranking starts at O(n), and the agents of positive weight, the *heavy* ones, are Θ(ranking).

use super::{Bound, Groups, Known, Phase};
use crate::certificate::{Checked, require};
use crate::model::{Multiset, Rule, RuleId, State};
use rustc_hash::FxHashSet;

/// A ranking that no live rule raises.
struct Drift<'d> {
    known: &'d Known<'d>,
    weights: &'d [i64],
    heavy: Vec<State>,
    /// The left sides of the rules that lower it or end the case.
    lowering: Groups,
}

impl Known<'_> {
    /// Checks the phase. Returns its cost and its rules.
    pub fn cost_of(&self, Phase { ranking, parted, walk }: &Phase) -> Checked<(Bound, Vec<RuleId>)> {
        self.check_groups(parted)?;
        let weights = ranking.dense(self.net.protocol)?;
        require(weights.iter().all(|&weight| weight >= 0), || "A ranking has a negative weight.".into())?;

        let walk = walk.as_ref().map(|walk| walk.dense(self.net.protocol)).transpose()?;
        require(walk.as_ref().is_none_or(|walk| self.is_fair_walk(walk) == Some(true)), || {
            "A sum that it calls a walk may drift towards 0.".into()
        })?;

        let walks = |rule: &Rule| walk.as_ref().is_some_and(|walk| rule.change(walk) != 0);
        let lowers = |rule: &Rule| rule.change(&weights) < 0 || self.is_exit(rule) || walks(rule);
        let mut rules: Vec<_> = self.live.iter().copied().filter(|&id| lowers(self.net.rule(id))).collect();
        let sides: FxHashSet<_> = rules.iter().map(|&id| &self.net.rule(id).pre).collect();
        require(parted.iter().all(|group| sides.contains(group)), || {
            "A phase parts agents that do not lower its ranking.".into()
        })?;
        require(self.returning(parted).is_empty(), || "A rule brings together agents that a phase has parted.".into())?;

        let heavy = self.possible().filter(|state| weights[state.index()] > 0).collect();
        let drift = Drift { known: self, weights: &weights, heavy, lowering: sides.into_iter().collect() };
        let cost = match () {
            // O(n) steps in a row end the phase, and each has a chance of 1 / poly(n).
            _ if self.staying().any(|rule| rule.change(&weights) > 0 && !walks(rule)) => {
                require(walk.is_none(), || {
                    "A rule raises a ranking, and leaves the walk of its phase as it is.".into()
                })?;
                Bound::Exponential
            }
            _ if walk.is_some() || parted.iter().any(|group| group.len() > 2) => Bound::Polynomial,
            _ if drift.meets_everybody(parted) || drift.is_epidemic(parted) => Bound::NLogN,
            _ if drift.heavy.iter().all(|&state| drift.reacts(state, state)) => Bound::Square,
            _ if parted.iter().all(|group| drift.has_crowd_beside(group)) => Bound::SquareLog,
            // The ranking falls O(n) times, each time after O(n^2) interactions.
            _ => Bound::Cube,
        };
        let parted: FxHashSet<_> = parted.iter().collect();
        rules.retain(|&id| parted.contains(&self.net.rule(id).pre));
        Ok((cost, rules))
    }
}

impl Drift<'_> {
    fn is_heavy(&self, state: State) -> bool {
        self.weights[state.index()] > 0
    }

    /// Whether two agents in these states lower the ranking, if they occur together at all.
    ///
    /// If each heavy state does so with itself, then of k heavy agents Θ(k) share a state, so the ranking falls with a
    /// chance of Θ(k^2 / n^2). The waits add up to O(n^2).
    fn reacts(&self, one: State, other: State) -> bool {
        self.lowering.within_pair(one, other) || self.known.apart.within_pair(one, other)
    }

    fn reacts_with_all_light(&self, state: State) -> bool {
        self.known.possible().all(|other| self.is_heavy(other) || self.reacts(state, other))
    }

    /// With k heavy agents the chance is Θ(k / n), and the phase is over when there are none.
    fn meets_everybody(&self, parted: &[Multiset]) -> bool {
        parted.iter().all(|group| group.iter().any(|&state| self.is_heavy(state)))
            && self.heavy.iter().all(|&state| self.reacts(state, state) && self.reacts_with_all_light(state))
    }

    /// The ranking is the number k of heavy agents, and the chance is Θ(k (n - k) / n^2), with 0 < k < n.
    fn is_epidemic(&self, parted: &[Multiset]) -> bool {
        let has = |group: &Multiset, is_heavy: bool| group.iter().any(|&state| self.is_heavy(state) == is_heavy);
        parted.iter().all(|group| has(group, true) && has(group, false))
            && self.heavy.iter().all(|&state| self.weights[state.index()] == 1 && self.reacts_with_all_light(state))
    }

    /// Whether, while the group occurs, Ω(ranking) agents each have a partner. The chance is then Ω(ranking / n^2).
    fn has_crowd_beside(&self, group: &Multiset) -> bool {
        let known = self.known;
        let has_partner = |state: State| {
            group.iter().any(|&other| other == state || self.reacts(state, other))
                || known.occupied.iter().any(|set| known.all_others(set, state, |other| self.reacts(state, other)))
        };
        // If the heavy agents count against a sum that is not negative, Ω(ranking) others count for it.
        let is_outweighed = |signs: &Vec<i64>| {
            self.heavy.iter().all(|state| signs[state.index()] < 0)
                && known.possible().filter(|state| signs[state.index()] > 0).all(has_partner)
        };
        self.heavy.iter().copied().all(has_partner) || known.signs.iter().any(is_outweighed)
    }
}
