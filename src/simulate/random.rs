//! The distributions that the simulator draws from.

use rand::{RngExt, SeedableRng};
use rand_distr::{Binomial, Distribution, Gamma};
use rand_pcg::Pcg32;

/// `libm` and not the platform's logarithm, so that a seed gives one run everywhere.
use libm::{log, log1p};

pub struct Random {
    source: Pcg32,
    log_factorials: Vec<f64>,
}

/// What Stirling's formula leaves out of `ln x!`, to double precision from 64 on.
fn stirling_rest(x: f64) -> f64 {
    let square = 1.0 / (x * x);
    (1.0 / 12.0 - square * (1.0 / 360.0 - square / 1260.0)) / x
}

impl Random {
    /// Each `stream` of a seed is a run of its own. Tables are sized for so many agents.
    pub fn new(seed: u64, stream: u64, agents: u64) -> Self {
        let entries = (2 * agents.isqrt()).clamp(128, 1 << 16);
        let log_factorials = (0..entries).map(|k| libm::lgamma(k as f64 + 1.0)).collect();
        let source = Pcg32::seed_from_u64(seed ^ stream.wrapping_mul(0x9E37_79B9_7F4A_7C15).rotate_left(29));
        Self { source, log_factorials }
    }

    /// Uniform in `(0, 1]`.
    #[inline]
    pub fn unit(&mut self) -> f64 {
        1.0 - self.source.random::<f64>()
    }

    #[inline]
    pub fn below(&mut self, bound: u64) -> u64 {
        match u32::try_from(bound) {
            Ok(small) => self.source.random_range(0..small).into(),
            Err(_) => self.source.random_range(0..bound),
        }
    }

    /// The number of trials up to and with the first success.
    pub fn geometric(&mut self, chance: f64) -> f64 {
        if chance >= 1.0 { 1.0 } else { (log(self.unit()) / log1p(-chance)).floor() + 1.0 }
    }

    /// The time until so many events, where one comes in a unit of time on average.
    pub(super) fn gamma(&mut self, events: u64) -> f64 {
        match Gamma::new(events as f64, 1.0) {
            Ok(gamma) if events > 1 => gamma.sample(&mut self.source),
            _ => -log(self.unit()),
        }
    }

    /// How many of the trials hit one given choice among several.
    pub fn share(&mut self, trials: u64, choices: usize) -> u64 {
        match choices {
            1 => trials,
            2 if trials <= 1024 => {
                let word = |bits: u64| u64::from((self.source.random::<u32>() >> (32 - bits.min(32))).count_ones());
                (1..=trials).rev().step_by(32).map(word).sum()
            }
            _ => self.binomial(trials, 1.0 / choices as f64),
        }
    }

    pub(super) fn binomial(&mut self, trials: u64, chance: f64) -> u64 {
        Binomial::new(trials, chance).map_or(trials, |binomial| binomial.sample(&mut self.source))
    }

    /// The position of one of the weights, which add up to `total`. Rounding may leave it past the last.
    pub(super) fn weighted(&mut self, mut weights: impl Iterator<Item = f64>, total: f64) -> Option<usize> {
        let mut point = self.unit() * total;
        weights.position(|weight| {
            point -= weight;
            point <= 0.0
        })
    }

    /// `ln(a! / b!)`. Subtracting two huge logarithms would lose the digits that matter.
    #[inline]
    fn log_ratio(&self, a: u64, b: u64) -> f64 {
        let table = &self.log_factorials;
        if a.max(b) < table.len() as u64 {
            return table[a as usize] - table[b as usize];
        }
        let top = a as f64;
        let bottom = b as f64;
        let gap = top - bottom;
        let middle = (top + bottom + 1.0) / 2.0;
        let spread = gap * gap / (middle * middle);
        if gap.abs() * spread * spread < 1e-10 {
            gap * (log(middle) - (spread - 1.0 / (middle * middle)) / 24.0)
        } else if a.min(b) >= 64 {
            (bottom + 0.5) * log1p(gap / bottom) + gap * (log(top) - 1.0) + stirling_rest(top) - stirling_rest(bottom)
        } else {
            libm::lgamma(top + 1.0) - libm::lgamma(bottom + 1.0)
        }
    }

    /// How many of `draws` from `total` are among the `good` ones. The parameters change with every call, so this is
    /// Stadlober's ratio-of-uniforms method, which needs next to no set-up.
    pub fn hypergeometric(&mut self, total: u64, good: u64, draws: u64) -> u64 {
        if good > total - good {
            return draws - self.hypergeometric(total, total - good, draws);
        }
        if draws > total - draws {
            return good - self.hypergeometric(total, good, total - draws);
        }
        let few = good.min(draws);
        let many = good.max(draws);
        if few <= 4 {
            return (0..few).fold(0, |hits, drawn| hits + u64::from(self.below(total - drawn) < many - hits));
        }
        let size = total as f64;
        let share = many as f64 / total as f64;
        let mean = few as f64 * share;
        let deviation = (mean * (1.0 - share) * (size - few as f64) / (size - 1.0) + 0.5).sqrt();
        let width = 1.715_527_769_921_413_5 * deviation + 0.898_916_162_058_898_8;
        let mode = ((few as f64 + 1.0) * (many as f64 + 1.0) / (size + 2.0)) as u64;
        let rest = total - few - many;
        loop {
            let u = self.unit();
            let x = mean + 0.5 + width * (self.unit() - 0.5) / u;
            if x < 0.0 || x >= few as f64 + 1.0 {
                continue;
            }
            let k = x as u64;
            let log_height = self.log_ratio(mode, k)
                + self.log_ratio(few - mode, few - k)
                + self.log_ratio(many - mode, many - k)
                + self.log_ratio(rest + mode, rest + k);
            if u * (4.0 - u) - 3.0 <= log_height || u * (u - log_height) < 1.0 && 2.0 * log(u) <= log_height {
                return k;
            }
        }
    }

    /// How many interactions in a row meet only agents that none before them has met. At least 1.
    pub fn collision_free(&mut self, agents: u64) -> u64 {
        let n = agents as f64;
        let level = log(self.unit());
        let per_pair = log1p(-1.0 / n);
        // The logarithm of the chance that k interactions are free: n! / (n - 2k)! over (n (n - 1))^k.
        let log_chance = |k: u64| {
            let drawn = 2.0 * k as f64;
            let left = n - 2.0 * k as f64;
            let falling = match left >= 64.0 {
                true => -(left + 0.5) * log1p(-drawn / n) - drawn + stirling_rest(n) - stirling_rest(left),
                false => self.log_ratio(agents, agents - 2 * k) - drawn * log(n),
            };
            falling - k as f64 * per_pair
        };
        let mut k = (((-level * n / 2.0).sqrt() + 0.5) as u64).clamp(1, agents / 2);
        while k < agents / 2 && log_chance(k + 1) >= level {
            k += 1;
        }
        while k > 1 && log_chance(k) < level {
            k -= 1;
        }
        k
    }
}
