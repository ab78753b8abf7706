//! How likely each rule is to fire when its agents meet, or at what rate it fires. No verdict depends on that, so it stands
//! beside the protocol.

use super::{Multiset, Protocol, Rule};
use num_rational::Ratio;
use num_traits::{CheckedAdd, CheckedDiv, One, Zero};
use rustc_hash::FxHashMap;

pub(crate) type Fraction = Ratio<i128>;

/// The probabilities or the rates that a text states. The default states none.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Chances {
    by_left_side: FxHashMap<Multiset, Meeting>,
    /// Present if the numbers are rates. Every rule then states one.
    pub(crate) kinetics: Option<Kinetics>,
}

/// Mass action: each set of k agents that a rule fits reacts at the rule's rate, divided by the volume to the k - 1.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Kinetics {
    /// Without one, the volume is the number of agents.
    pub volume: Option<Fraction>,
}

impl Kinetics {
    /// The product of these is how often a rule of rate 1 fires if every set of `size` agents fits it.
    pub fn factors(self, size: usize, agents: u64) -> impl Iterator<Item = f64> {
        let volume = self.volume.map_or(agents as f64, approximately);
        (0..size as u64).map(move |drawn| {
            let ways = agents.saturating_sub(drawn) as f64 / (drawn + 1) as f64;
            if drawn == 0 { ways } else { ways / volume }
        })
    }
}

#[derive(Clone, Debug, PartialEq)]
struct Meeting {
    /// Right sides with their probabilities. One may be the left side itself.
    stated: Vec<(Multiset, Fraction)>,
    total: Fraction,
}

pub(crate) fn approximately(fraction: Fraction) -> f64 {
    *fraction.numer() as f64 / *fraction.denom() as f64
}

impl Chances {
    pub fn is_empty(&self) -> bool {
        self.by_left_side.is_empty()
    }

    /// Whether the numbers are rates in continuous time, and not probabilities.
    pub fn are_rates(&self) -> bool {
        self.kinetics.is_some()
    }

    /// Adds to what is stated of the rule. Returns the new total for its agents, unless that does not fit into 128 bits.
    pub(crate) fn add(&mut self, rule: &Rule, chance: Fraction) -> Option<Fraction> {
        let new = Meeting { stated: Vec::new(), total: Fraction::zero() };
        let meeting = self.by_left_side.entry(rule.pre.clone()).or_insert(new);
        meeting.total = meeting.total.checked_add(&chance)?;
        match meeting.stated.iter_mut().find(|entry| entry.0 == rule.post) {
            Some(entry) => entry.1 = entry.1.checked_add(&chance)?,
            None => meeting.stated.push((rule.post.clone(), chance)),
        }
        Some(meeting.total)
    }

    pub(crate) fn stated(&self, rule: &Rule) -> Option<Fraction> {
        self.by_left_side.get(&rule.pre)?.stated.iter().find(|entry| entry.0 == rule.post).map(|entry| entry.1)
    }

    /// What the stated probabilities leave for the other rules on the agents.
    pub(crate) fn left_over(&self, agents: &Multiset) -> Fraction {
        self.by_left_side.get(agents).map_or(Fraction::one(), |meeting| Fraction::one() - meeting.total)
    }

    /// For each rule of the protocol, the probability that it fires when its agents meet, or else its rate.
    pub fn of_rules(&self, protocol: &Protocol) -> Vec<f64> {
        self.with_sharers(protocol)
            .into_iter()
            .map(|(chance, sharers)| approximately(chance) / f64::from(sharers))
            .collect()
    }

    /// The same exactly, where 128 bits hold it.
    pub(crate) fn exactly(&self, protocol: &Protocol) -> Vec<Option<Fraction>> {
        let share = |(chance, sharers): (Fraction, u32)| chance.checked_div(&i128::from(sharers).into());
        self.with_sharers(protocol).into_iter().map(share).collect()
    }

    /// For each rule a chance, and the number of rules that share it equally.
    fn with_sharers(&self, protocol: &Protocol) -> Vec<(Fraction, u32)> {
        let mut sharing: FxHashMap<&Multiset, u32> = FxHashMap::default();
        for rule in protocol.rules.iter().filter(|rule| self.stated(rule).is_none()) {
            *sharing.entry(&rule.pre).or_default() += 1;
        }
        let share = |rule: &Rule| (self.left_over(&rule.pre), sharing[&rule.pre]);
        protocol.rules.iter().map(|rule| self.stated(rule).map_or_else(|| share(rule), |own| (own, 1))).collect()
    }
}
