//! Which rule fires when some agents meet.

use super::Random;
use crate::model::{Chances, Kinetics, Multiset, Protocol, State};
use rustc_hash::FxHashMap;

/// The rules that share a left side.
pub(super) struct Group<'a> {
    pub pre: &'a Multiset,
    results: Vec<&'a Multiset>,
    /// Where the text states probabilities: that of each result, given that some rule fires. Else all are equally likely.
    shares: Vec<f64>,
    /// The probability that some rule fires.
    pub activity: f64,
}

/// A protocol's rules, arranged for drawing.
pub struct Scheduler<'a> {
    pub protocol: &'a Protocol,
    pub(super) groups: Vec<Group<'a>>,
    by_pre: FxHashMap<&'a [State], usize>,
    pub(super) by_first: Vec<Vec<usize>>,
    pub(super) sizes: Vec<usize>,
    /// With rates: for each size, the highest total rate of any agents. Activities are shares of that.
    pub(super) rates: Option<(Kinetics, Vec<f64>)>,
}

impl<'a> Scheduler<'a> {
    /// The rules on the same agents are equally likely.
    pub fn new(protocol: &'a Protocol) -> Self {
        Self::with_chances(protocol, &Chances::default())
    }

    pub fn with_chances(protocol: &'a Protocol, chances: &Chances) -> Self {
        let mut groups = Vec::new();
        let mut by_pre = FxHashMap::default();
        let mut by_first = vec![Vec::new(); protocol.states.len()];
        for rule in &protocol.rules {
            let at = *by_pre.entry(&rule.pre[..]).or_insert_with(|| {
                by_first[rule.pre[0].index()].push(groups.len());
                groups.push(Group { pre: &rule.pre, results: Vec::new(), shares: Vec::new(), activity: 1.0 });
                groups.len() - 1
            });
            groups[at].results.push(&rule.post);
        }
        if !chances.is_empty() {
            for (rule, chance) in protocol.rules.iter().zip(chances.of_rules(protocol)) {
                groups[by_pre[&rule.pre[..]]].shares.push(chance);
            }
            for Group { shares, activity, .. } in &mut groups {
                *activity = shares.iter().sum();
                shares.iter_mut().for_each(|share| *share /= *activity);
            }
        }
        let sizes = protocol.arities();
        let rates = chances.kinetics.map(|kinetics| {
            let mut highest = vec![0f64; sizes.len()];
            let size = |group: &Group| sizes.partition_point(|&size| size < group.pre.len());
            groups.iter().for_each(|group| highest[size(group)] = highest[size(group)].max(group.activity));
            groups.iter_mut().for_each(|group| group.activity /= highest[size(group)]);
            (kinetics, highest)
        });
        Self { protocol, groups, by_pre, by_first, sizes, rates }
    }

    fn group(&self, agents: &[State]) -> Option<&Group<'a>> {
        self.by_pre.get(agents).map(|&at| &self.groups[at])
    }

    /// Lets sorted agents that were taken out of the counts interact, and puts them back. Tells whether a rule fired.
    pub(super) fn interact(&self, random: &mut Random, agents: &[State], counts: &mut [u64]) -> bool {
        let firing = self.group(agents).filter(|group| group.activity >= 1.0 || random.unit() <= group.activity);
        firing.map_or(agents, |group| group.draw(random)).iter().for_each(|state| counts[state.index()] += 1);
        firing.is_some()
    }

    /// The same for many meetings of such agents. Tells in how many a rule fired.
    pub(super) fn interact_often(
        &self,
        random: &mut Random,
        agents: &[State],
        meetings: u64,
        counts: &mut [u64],
    ) -> u64 {
        let mut times = meetings;
        if let Some(Group { results, shares, activity, .. }) = self.group(agents) {
            let mut firings = if *activity < 1.0 { random.binomial(times, *activity) } else { times };
            times -= firings;
            for (done, result) in results.iter().enumerate() {
                let share = match shares.get(done..) {
                    Some(rest @ [own, _, ..]) => random.binomial(firings, own / rest.iter().sum::<f64>()),
                    _ => random.share(firings, results.len() - done),
                };
                result.iter().for_each(|state| counts[state.index()] += share);
                firings -= share;
            }
        }
        agents.iter().for_each(|state| counts[state.index()] += times);
        meetings - times
    }
}

impl Group<'_> {
    /// The right side of the rule that fires, given that one does.
    pub fn draw(&self, random: &mut Random) -> &[State] {
        match (&self.results[..], &self.shares[..]) {
            ([only], _) => only,
            (several, []) => several[random.below(several.len() as u64) as usize],
            (several, shares) => several[random.weighted(shares.iter().copied(), 1.0).unwrap_or(several.len() - 1)],
        }
    }
}
