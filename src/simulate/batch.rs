//! About √n pair interactions at once, after Berenbrink, Hammer, Kaaser, Meyer, Penschuck and Tran.
//!
//! Until some agent is drawn a second time, the order of the interactions does not matter, and only how many there are of
//! each pair of states needs drawing. The one interaction that repeats an agent is then done by itself.

use super::{Random, Scheduler};
use crate::model::{Configuration, State};

/// Buffers that are kept from batch to batch.
#[derive(Default)]
pub struct Batch {
    states: Vec<State>,
    initiators: Vec<u64>,
    responders: Vec<u64>,
    /// Interactions for each unordered pair of positions in `states`.
    meetings: Vec<u64>,
    /// The agents that have interacted, by their new state.
    touched: Vec<u64>,
    /// The chance that an interaction is for a rule of one agent. It then draws a pair too, and one of the two looks on.
    pub lone_share: f64,
    /// How many rules the last batch has fired.
    pub firings: u64,
}

/// So many interactions of two agents in these states, who were taken out of the counts. Tells how many fired a rule.
fn meet_often(
    scheduler: &Scheduler,
    random: &mut Random,
    pair: [State; 2],
    lone_share: f64,
    times: u64,
    counts: &mut [u64],
) -> u64 {
    if lone_share == 0.0 {
        return scheduler.interact_often(random, &pair, times, counts);
    }
    let lone = random.binomial(times, lone_share);
    let of_first = random.share(lone, 2);
    let mut firings = scheduler.interact_often(random, &pair, times - lone, counts);
    for (acting, watching, times) in [(pair[0], pair[1], of_first), (pair[1], pair[0], lone - of_first)] {
        firings += scheduler.interact_often(random, &[acting], times, counts);
        counts[watching.index()] += times;
    }
    firings
}

/// Moves `draws` of the `total` agents out of the urn, and tells how many of each kind.
#[inline]
fn draw(
    random: &mut Random,
    urn: &mut dyn Iterator<Item = u64>,
    mut total: u64,
    mut draws: u64,
    taken: &mut dyn FnMut(u64),
) {
    for count in urn {
        let hits = if draws == 0 || count == 0 { 0 } else { random.hypergeometric(total, count, draws) };
        taken(hits);
        total -= count;
        draws -= hits;
    }
}

/// Removes one uniformly chosen agent of the `total`.
pub fn take_one(random: &mut Random, counts: &mut [u64], total: u64) -> State {
    let mut position = random.below(total);
    let mut state = 0;
    while position >= counts[state] {
        position -= counts[state];
        state += 1;
    }
    counts[state] -= 1;
    State(state as u32)
}

impl Batch {
    /// Performs at least one and at most `most` interactions, and returns how many.
    pub fn run(
        &mut self,
        scheduler: &Scheduler,
        random: &mut Random,
        configuration: &mut Configuration,
        agents: u64,
        most: u64,
    ) -> u64 {
        let Self { states, initiators, responders, meetings, touched, lone_share, firings } = self;
        *firings = 0;
        let free = random.collision_free(agents).min(most);
        states.clear();
        states.extend(configuration.occupied().map(|entry| entry.0));
        let counts = &mut configuration.0;
        for (role, total) in [(&mut *initiators, agents), (&mut *responders, agents - free)] {
            role.clear();
            draw(random, &mut states.iter().map(|state| counts[state.index()]), total, free, &mut |hits| {
                role.push(hits)
            });
            states.iter().zip(role.iter()).for_each(|(state, hits)| counts[state.index()] -= hits);
        }

        let kinds = states.len();
        meetings.clear();
        meetings.resize(kinds * kinds, 0);
        let mut unmatched = free;
        for (first, &seeking) in initiators.iter().enumerate().filter(|entry| *entry.1 > 0) {
            let mut total = unmatched;
            let mut draws = seeking;
            for (second, count) in responders.iter_mut().enumerate() {
                if draws > 0 && *count > 0 {
                    let hits = random.hypergeometric(total, *count, draws);
                    meetings[first.min(second) * kinds + first.max(second)] += hits;
                    total -= *count;
                    draws -= hits;
                    *count -= hits;
                }
            }
            unmatched -= seeking;
        }

        touched.clear();
        touched.resize(counts.len(), 0);
        for (at, times) in meetings.iter().copied().enumerate().filter(|entry| entry.1 > 0) {
            *firings +=
                meet_often(scheduler, random, [states[at / kinds], states[at % kinds]], *lone_share, times, touched);
        }

        let collides = free < most;
        if collides {
            // Of the ordered pairs with a touched agent, t (t - 1) have two, and 2 t (n - t) have one.
            let used = 2 * free;
            let unused = agents - 2 * free;
            let first = take_one(random, touched, used);
            let both = random.below(used - 1 + 2 * unused) < used - 1;
            let second = if both { take_one(random, touched, used - 1) } else { take_one(random, counts, unused) };
            let pair = [first.min(second), first.max(second)];
            *firings += if *lone_share == 0.0 {
                scheduler.interact(random, &pair, counts).into()
            } else {
                meet_often(scheduler, random, pair, *lone_share, 1, counts)
            };
        }
        counts.iter_mut().zip(touched.iter()).for_each(|(count, back)| *count += back);
        free + u64::from(collides)
    }
}
