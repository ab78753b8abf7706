//! One random run. It switches between three exact methods, by which is cheapest at the moment.

use super::batch::{Batch, take_one};
use super::clock::Clock;
use super::target::Target;
use super::{Outcome, Random, Scheduler};
use crate::model::{Configuration, Order, State, States};
use std::cell::Cell;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// One interaction at a time.
    Plain,
    /// Jumps to the next interaction that is not silent.
    Skipping,
    /// Many interactions at once. Only for protocols whose rules all have two agents, or with rates one or two.
    Batched,
}

pub struct Simulator<'a> {
    scheduler: &'a Scheduler<'a>,
    random: Random,
    batch: Batch,
    /// Fixes the method, for comparing them.
    pub forced: Option<Method>,
    method: Method,
    rounds_until_review: usize,
    /// The enabled groups, each with the chance that an interaction is one of its.
    chances: Vec<(usize, f64)>,
    pub configuration: Configuration,
    agents: u64,
    /// Present in continuous time.
    clock: Option<Clock>,
    /// A formula that no batch may jump over.
    pub(crate) target: Option<&'a Target<'a>>,
    /// If it is not 0, no batch runs past a multiple of this time. An observer may change it.
    pub(crate) stride: Cell<f64>,
    /// The two sides of the rule that skipping fired last.
    #[cfg_attr(not(feature = "ui"), allow(dead_code))]
    fired: Option<[&'a [State]; 2]>,
    now: Moment,
    is_silent: bool,
    last_change: Moment,
    /// The consensus, or its absence, and since when it has stood.
    opinion: (Option<bool>, Moment),
}

#[derive(Clone, Copy, Default)]
struct Moment {
    /// In continuous time, only those count that fire a rule.
    interactions: u128,
    /// Only kept in continuous time.
    time: f64,
}

impl<'a> Simulator<'a> {
    pub fn new(scheduler: &'a Scheduler<'a>, configuration: Configuration, seed: u64, stream: u64) -> Self {
        let agents = configuration.agents();
        let clock = Clock::of(scheduler, agents);
        let mut batch = Batch::default();
        batch.lone_share =
            clock.as_ref().filter(|_| scheduler.sizes.first() == Some(&1)).map_or(0.0, |it| it.shares[0]);
        Self {
            scheduler,
            random: Random::new(seed, stream, agents),
            batch,
            forced: None,
            method: Method::Skipping,
            rounds_until_review: 0,
            chances: Vec::new(),
            opinion: (scheduler.protocol.consensus(&configuration), Moment::default()),
            configuration,
            agents,
            clock,
            target: None,
            stride: Cell::new(0.0),
            fired: None,
            now: Moment::default(),
            is_silent: false,
            last_change: Moment::default(),
        }
    }

    /// Parallel time, which is interactions divided by agents. With rates, it is the time of the model.
    pub fn time(&self) -> f64 {
        self.time_of(self.now)
    }

    fn time_of(&self, moment: Moment) -> f64 {
        if self.clock.is_some() { moment.time } else { moment.interactions as f64 / self.agents as f64 }
    }

    /// Runs until the parallel time, or until no rule is enabled. Calls `observe` after each step or batch.
    pub fn run(&mut self, time: f64, observe: &mut dyn FnMut(&Self)) -> Outcome {
        self.run_while(time, &mut |simulator| {
            observe(simulator);
            true
        })
    }

    /// Like [`Self::run`], and also ends when `goes_on` says no.
    pub(crate) fn run_while(&mut self, time: f64, goes_on: &mut dyn FnMut(&Self) -> bool) -> Outcome {
        let end = Moment { interactions: (time * self.agents as f64).round() as u128, time };
        while self.is_before(end) && !self.is_silent {
            self.advance(end);
            let opinion = self.scheduler.protocol.consensus(&self.configuration);
            if opinion != self.opinion.0 {
                self.opinion = (opinion, self.now);
            }
            if !goes_on(self) {
                break;
            }
        }
        self.weigh_groups();
        if self.is_silent {
            self.now = self.last_change;
        }
        Outcome {
            time: self.time(),
            interactions: self.now.interactions as f64,
            silent: self.is_silent,
            output: self.opinion.0,
            settled: self.opinion.0.map(|_| self.time_of(self.opinion.1)),
        }
    }

    /// Goes on to the next interaction that fires a rule, and returns the rule's two sides. `None` once the run is silent.
    #[cfg(feature = "ui")]
    pub(crate) fn next_firing(&mut self) -> Option<[&'a [State]; 2]> {
        let chance = self.weigh_groups().0;
        self.fired = None;
        if !self.is_silent {
            self.skip(chance, Moment { interactions: u128::MAX, time: f64::INFINITY });
        }
        self.fired
    }

    fn is_before(&self, end: Moment) -> bool {
        if self.clock.is_some() { self.now.time < end.time } else { self.now.interactions < end.interactions }
    }

    /// The most interactions that a batch may have without passing the end, a stride, or a configuration that meets the target.
    fn room(&self, mut end: Moment) -> u64 {
        let stride = self.stride.get();
        if stride > 0.0 {
            let next = ((self.time() / stride).floor() + 1.0) * stride;
            let interactions = ((next * self.agents as f64) as u128)
                .clamp(self.now.interactions, end.interactions.max(self.now.interactions));
            end = Moment { interactions, time: next.min(end.time) };
        }
        let until_end = match &self.clock {
            Some(clock) => clock.room(end.time - self.now.time),
            None => end.interactions.saturating_sub(self.now.interactions).min(1 << 60) as u64,
        };
        until_end.min(self.target.map_or(u64::MAX, |target| target.steps_from(&self.configuration).max(1)))
    }

    /// The choice of method depends on the past alone, so it cannot bias the run.
    #[inline(never)]
    fn advance(&mut self, end: Moment) {
        if self.rounds_until_review == 0 || self.method == Method::Skipping {
            let (chance, looked_at) = self.weigh_groups();
            if self.is_silent {
                return;
            }
            self.method = self.forced.unwrap_or_else(|| self.cheapest(chance, looked_at, end));
            self.rounds_until_review = 16 + if self.method == Method::Plain { looked_at } else { 0 };
            if self.method == Method::Skipping {
                return self.skip(chance, end);
            }
        }
        self.rounds_until_review -= 1;
        let before = self.fingerprint();
        match if self.method == Method::Batched { self.room(end) } else { 0 } {
            0 => self.step(end),
            room => self.run_batch(room),
        }
        if before != self.fingerprint() {
            self.last_change = self.now;
        }
    }

    fn run_batch(&mut self, most: u64) {
        let done = self.batch.run(self.scheduler, &mut self.random, &mut self.configuration, self.agents, most);
        self.now.time += self.clock.as_ref().map_or(0.0, |clock| clock.time_of(done, &mut self.random));
        self.now.interactions += u128::from(if self.clock.is_some() { self.batch.firings } else { done });
    }

    /// In continuous time, waits for an event that has the rate. Tells whether it comes before the end.
    fn wait(&mut self, rate: f64, end: Moment) -> bool {
        let next = self.now.time + self.random.gamma(1) / rate;
        self.now.time = next.min(end.time);
        next <= end.time
    }

    /// Tells configurations apart well enough to date the last change.
    fn fingerprint(&self) -> u64 {
        self.configuration
            .0
            .iter()
            .fold(0u64, |hash, &count| hash.wrapping_mul(0x9E37_79B9_7F4A_7C15).wrapping_add(count))
    }

    /// Compares rough costs for each interaction, in the time it takes to weigh one group.
    fn cheapest(&self, chance: f64, looked_at: usize, end: Moment) -> Method {
        let states = self.configuration.0.len() as f64;
        let occupied = self.configuration.occupied().count() as f64;
        let skipping = chance * (looked_at as f64 + 10.0 + states / 2.0);
        let plain = 8.0 + states;
        let cost_of_batch = 15.0 * occupied * occupied + 40.0 + states;
        let is_cheapest = |length: f64| cost_of_batch / length < skipping.min(plain);
        let sizes = &self.scheduler.sizes;
        let can_batch = if self.clock.is_some() { sizes.last() <= Some(&2) } else { *sizes == [2] };
        let may_be_cut = self.clock.is_some() || self.target.is_some() || self.stride.get() > 0.0;
        if can_batch
            && occupied <= 2048.0
            && is_cheapest(0.6 * (self.agents as f64).sqrt())
            && (!may_be_cut || is_cheapest(self.room(end) as f64))
        {
            Method::Batched
        } else if plain < skipping {
            Method::Plain
        } else {
            Method::Skipping
        }
    }

    /// Returns the chance that an interaction is not silent, and the number of groups looked at.
    fn weigh_groups(&mut self) -> (f64, usize) {
        let Scheduler { groups, by_first, sizes, .. } = self.scheduler;
        let counts = &self.configuration;
        let agents = self.agents as f64;
        let mut total = 0.0;
        let mut looked_at = 0;
        self.chances.clear();
        for (state, _) in counts.occupied() {
            looked_at += by_first[state.index()].len();
            for &at in by_first[state.index()].iter().filter(|&&at| counts.covers(groups[at].pre)) {
                // The multivariate hypergeometric chance of drawing just these agents, one factor for each.
                let mut chance = match &self.clock {
                    Some(clock) => {
                        groups[at].activity * clock.shares[sizes.partition_point(|&it| it < groups[at].pre.len())]
                    }
                    None => groups[at].activity / sizes.len() as f64,
                };
                let mut drawn = 0.0;
                for (state, needed) in groups[at].pre.counts() {
                    for taken in 0..needed {
                        chance *=
                            (counts[state] - taken) as f64 * (drawn + 1.0) / ((agents - drawn) * (taken + 1) as f64);
                        drawn += 1.0;
                    }
                }
                total += chance;
                self.chances.push((at, chance));
            }
        }
        self.is_silent = self.chances.is_empty();
        (total, looked_at)
    }

    fn skip(&mut self, chance: f64, end: Moment) {
        let is_in_time = match &self.clock {
            Some(clock) => self.wait(chance * clock.rate, end),
            None => {
                let most = end.interactions - self.now.interactions;
                let wait = self.random.geometric(chance.max(f64::MIN_POSITIVE)) as u128;
                self.now.interactions += wait.min(most);
                wait <= most
            }
        };
        if !is_in_time {
            return;
        }
        self.now.interactions += u128::from(self.clock.is_some());
        let hit = self.random.weighted(self.chances.iter().map(|entry| entry.1), chance);
        let group = &self.scheduler.groups[self.chances[hit.unwrap_or(self.chances.len() - 1)].0];
        group.pre.iter().for_each(|state| self.configuration.0[state.index()] -= 1);
        let result = group.draw(&mut self.random);
        result.iter().for_each(|state| self.configuration.0[state.index()] += 1);
        self.fired = Some([group.pre, result]);
        self.last_change = self.now;
    }

    fn step(&mut self, end: Moment) {
        let sizes = &self.scheduler.sizes;
        let size = match &self.clock {
            Some(clock) => sizes[self.random.weighted(clock.shares.iter().copied(), 1.0).unwrap_or(0)] as u64,
            None => sizes[self.random.below(sizes.len() as u64) as usize] as u64,
        };
        if self.clock.as_ref().map(|clock| clock.rate).is_some_and(|rate| !self.wait(rate, end)) {
            return;
        }
        let mut has_fired = false;
        if size <= self.agents {
            let mut agents: States = (0..size)
                .map(|drawn| take_one(&mut self.random, &mut self.configuration.0, self.agents - drawn))
                .collect();
            agents.order();
            has_fired = self.scheduler.interact(&mut self.random, &agents, &mut self.configuration.0);
        }
        self.now.interactions += u128::from(has_fired || self.clock.is_none());
    }
}
