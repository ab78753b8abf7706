//! Continuous time, for a protocol with rates.
//!
//! Interactions come at a constant rate, that of a population in which all agents would react as fast as any do. Each draws
//! its agents as in discrete time, and fires with the share that their own rate has of the highest. So every reaction happens
//! at just its rate of mass action, and all three methods of the simulator stay exact.

use super::{Random, Scheduler};

/// A batch takes at most a quarter of the interactions that are due before the end, and at least so many. The chance that
/// it then runs past the end is far below the least float.
const LEAST_IN_A_BATCH: f64 = 1_000.0;

pub(super) struct Clock {
    /// Interactions in a unit of time.
    pub rate: f64,
    /// For each of the scheduler's sizes, the chance that an interaction has it.
    pub shares: Vec<f64>,
}

impl Clock {
    /// `None` unless the protocol has rates.
    pub fn of(scheduler: &Scheduler, agents: u64) -> Option<Self> {
        let (kinetics, highest) = scheduler.rates.as_ref()?;
        let of_size = |(&size, &rate): (&usize, &f64)| kinetics.factors(size, agents).fold(rate, |rate, it| rate * it);
        let rates: Vec<_> = scheduler.sizes.iter().zip(highest).map(of_size).collect();
        let rate: f64 = rates.iter().sum();
        Some(Self { rate, shares: rates.iter().map(|own| own / rate).collect() })
    }

    /// The most interactions that a batch may have if so much time is left. It may be none.
    pub fn room(&self, time: f64) -> u64 {
        let room = self.rate * time / 4.0;
        if room >= LEAST_IN_A_BATCH { room as u64 } else { 0 }
    }

    /// The time that so many interactions take.
    pub fn time_of(&self, interactions: u64, random: &mut Random) -> f64 {
        random.gamma(interactions) / self.rate
    }
}

impl Scheduler<'_> {
    /// Whether the rates, with so many agents, stay within the range of floats.
    pub(crate) fn has_usable_rates(&self, agents: u64) -> bool {
        Clock::of(self, agents).is_none_or(|clock| clock.rate.is_finite())
    }
}
