//! The growth that the exact times of small populations suggest. It proves nothing.

use super::Analysis;
use crate::certificate::Bound;
use crate::explore::Allowance;
use crate::model::{Chances, Protocol};

/// Agents besides the leaders. Each is twice the one that stands two before it.
const SIZES: [u64; 13] = [2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128];
const WORK: u64 = 15_000_000;
/// Fewer agents say too little.
const LEAST_SIZE: u64 = 8;

pub(crate) struct Fit {
    pub bound: Bound,
    /// The time grows like n to this power between the two numbers of agents.
    pub exponent: f64,
    pub agents: [u64; 2],
}

/// Compares the slowest input of the largest size that is quickly done with that of half the size.
pub(crate) fn fit(protocol: &Protocol, chances: &Chances) -> Option<Fit> {
    let leaders = protocol.leaders.len() as u64;
    let mut analysis = Analysis::new(protocol, chances, None, Allowance::of_work(WORK));
    let mut logarithms = Vec::new();
    for size in SIZES {
        // An odd number of agents can be far slower than an even one, or the other way round.
        let slowest = [size, size + 1].map(|size| analysis.slowest(size + leaders, &mut |_| {}));
        let [Ok(even), Ok(odd)] = slowest else { break };
        let times =
            [even, odd].into_iter().flatten().filter_map(|it| Some(it.log10_time? + libm::log10(it.agents as f64)));
        logarithms.push(times.reduce(f64::max));
    }

    let slope = |at: usize| Some(((*logarithms.get(at)?)? - logarithms[at.checked_sub(2)?]?) / libm::log10(2.0));
    let last = logarithms.len().checked_sub(1).filter(|&last| SIZES[last] >= LEAST_SIZE)?;
    let exponent = slope(last)?;
    let harmonic = |size: u64| (1..=size).map(|term| 1.0 / term as f64).sum::<f64>();
    let of_logarithm = libm::log2(harmonic(SIZES[last]) / harmonic(SIZES[last] / 2));
    let exponents = [
        (Bound::Constant, 0.0),
        (Bound::NLogN, 1.0),
        (Bound::NLogN, 1.0 + of_logarithm),
        (Bound::Square, 2.0),
        (Bound::SquareLog, 2.0 + of_logarithm),
        (Bound::Cube, 3.0),
        (Bound::Polynomial, 4.0),
    ];
    let nearest = exponents.into_iter().min_by(|a, b| (a.1 - exponent).abs().total_cmp(&(b.1 - exponent).abs()))?.0;
    let is_rising = exponent > 3.5 && slope(last - 2).is_none_or(|earlier| exponent > 1.25 * earlier);
    let agents = [SIZES[last] / 2, SIZES[last]].map(|size| size + 1 + leaders);
    Some(Fit { bound: if is_rising { Bound::Exponential } else { nearest }, exponent, agents })
}
