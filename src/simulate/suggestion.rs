//! An input to offer first: one whose runs come to an end, where a short trial finds such a one.

use super::ending::{Ending, Judge};
use super::scaling::{scaled_on_its_side, side};
use super::{Scheduler, Simulator};
use crate::model::{Inputs, Listed, Protocol};

/// Counts for the first three symbols. Narrow leads come first, since they show most.
const TRIED: [[u64; 3]; 9] =
    [[6, 5, 5], [5, 6, 5], [5, 5, 5], [9, 2, 2], [2, 9, 2], [1, 9, 5], [9, 1, 5], [0, 9, 5], [1, 1, 1]];
const TRIAL_AGENTS: u64 = 100;
const TRIAL_TIME: f64 = 10_000.0;
const TRIAL_STEPS: u32 = 20_000;
/// The page waits for the trial.
const MOST_RULES: usize = 1_000;
const LISTING_WORK: usize = 10_000_000;

/// `sizes` are the populations to which the input may be scaled.
pub(crate) fn suggested_input(protocol: &Protocol, sizes: &[u64]) -> Vec<u64> {
    let padded =
        |counts: &[u64; 3]| (0..protocol.inputs.len()).map(|at| counts.get(at).copied().unwrap_or(0)).collect();
    let inputs: Vec<Vec<u64>> = TRIED.iter().map(padded).collect();
    let admitted = || inputs.iter().filter(|input| protocol.admits(input) == Ok(true));
    let scaled = |input: &[u64], agents: u64| {
        scaled_on_its_side(protocol, input, agents.saturating_sub(protocol.leaders.len() as u64))
    };
    let keeps_side =
        |input: &&Vec<u64>| sizes.iter().all(|&it| side(protocol, &scaled(input, it)) == side(protocol, input));
    let ends = |input: &&Vec<u64>| comes_to_an_end(protocol, &scaled(input, TRIAL_AGENTS));
    let best = (protocol.rules.len() <= MOST_RULES).then(|| admitted().filter(keeps_side).find(ends)).flatten();
    best.or_else(|| admitted().next()).cloned().or_else(|| small_input(protocol)).unwrap_or_else(|| inputs[0].clone())
}

/// An input with about so many agents, which is worth watching. A precondition may allow only other sizes.
pub(crate) fn input_to_watch(protocol: &Protocol, agents: u64) -> Vec<u64> {
    // Of many symbols the first few are often alike, as the most negative values are.
    const SPREAD: usize = 4;
    let symbols = protocol.inputs.len();
    let mut spread = vec![0; symbols];
    if symbols > SPREAD {
        (0..SPREAD).for_each(|at| spread[at * (symbols - 1) / (SPREAD - 1)] = agents.div_ceil(SPREAD as u64));
        if protocol.admits(&spread) == Ok(true) {
            return spread;
        }
    }

    let input = suggested_input(protocol, &[agents]);
    let scaled = scaled_on_its_side(protocol, &input, agents.saturating_sub(protocol.leaders.len() as u64).max(1));
    if side(protocol, &scaled) == side(protocol, &input) { scaled } else { input }
}

/// The first admitted input, for a precondition that asks for some structure, such as a ring.
pub(crate) fn small_input(protocol: &Protocol) -> Option<Vec<u64>> {
    let size = protocol.inputs.len() + protocol.precondition.as_ref()?.plain().size();
    let mut steps = 0..LISTING_WORK / size.max(1);
    for agents in 2..=TRIAL_AGENTS {
        let mut inputs = Inputs::of(protocol, agents);
        loop {
            steps.next()?;
            match inputs.step().ok()? {
                Listed::Admitted(input) => return Some(input.to_vec()),
                Listed::Skipped => {}
                Listed::End => break,
            }
        }
    }
    None
}

/// Those of the sizes that the precondition lets the input grow to, or else its own.
pub(crate) fn suggested_sizes(protocol: &Protocol, input: &[u64], sizes: &[u64]) -> Vec<u64> {
    let leaders = protocol.leaders.len() as u64;
    let fits = |agents: &u64| side(protocol, &scaled_on_its_side(protocol, input, agents.saturating_sub(leaders))).0;
    match sizes.iter().copied().filter(fits).collect::<Vec<_>>() {
        none if none.is_empty() && side(protocol, input).0 => vec![protocol.population(input)],
        none if none.is_empty() => sizes.to_vec(),
        fitting => fitting,
    }
}

fn comes_to_an_end(protocol: &Protocol, input: &[u64]) -> bool {
    let scheduler = Scheduler::new(protocol);
    let judge = Judge::new(protocol);
    let start = protocol.initial(input);
    let mut watch = judge.watch(input, &start);
    let mut steps = 0;
    let mut simulator = Simulator::new(&scheduler, start, 0, 0);
    let outcome = simulator.run_while(TRIAL_TIME, &mut |simulator| {
        watch.see(simulator.time(), &simulator.configuration);
        steps += 1;
        steps < TRIAL_STEPS
    });
    watch.ending(&simulator.configuration, outcome.silent) != Ending::CutOff
}
