//! Numbers that are never negative, with the precision of a float and a far wider range.

use std::ops::{Add, AddAssign, Div, Mul};

/// 2^256. A product of two mantissas stays well within a float.
const STEP: f64 = f64::from_bits((1023 + 256) << 52);
const LOG10_OF_STEP: f64 = 256.0 * std::f64::consts::LOG10_2;

/// `mantissa · STEP^steps`. The mantissa is 0, or from 1 / STEP to STEP.
#[derive(Clone, Copy, Debug, Default)]
pub struct Wide {
    mantissa: f64,
    steps: i32,
}

impl From<f64> for Wide {
    fn from(mantissa: f64) -> Self {
        let mut wide = Self { mantissa, steps: 0 };
        while !wide.is_normal() && wide.mantissa.is_finite() {
            wide = wide.stepped();
        }
        wide
    }
}

impl Wide {
    pub const ONE: Wide = Wide { mantissa: 1.0, steps: 0 };

    #[inline(always)]
    pub fn is_zero(self) -> bool {
        self.mantissa == 0.0
    }

    #[inline(always)]
    fn is_normal(self) -> bool {
        (1.0 / STEP..=STEP).contains(&self.mantissa) || self.is_zero()
    }

    fn stepped(self) -> Self {
        match self.mantissa > 1.0 {
            true => Self { mantissa: self.mantissa / STEP, steps: self.steps + 1 },
            false => Self { mantissa: self.mantissa * STEP, steps: self.steps - 1 },
        }
    }

    #[inline(always)]
    fn new(mantissa: f64, steps: i32) -> Self {
        let wide = Self { mantissa, steps };
        if wide.is_normal() { wide } else { wide.stepped() }
    }

    /// Infinite or zero where the range of a float ends.
    pub fn to_f64(self) -> f64 {
        if self.is_zero() { 0.0 } else { libm::ldexp(self.mantissa, self.steps.clamp(-9, 9) * 256) }
    }

    pub fn log10(self) -> f64 {
        libm::log10(self.mantissa) + f64::from(self.steps) * LOG10_OF_STEP
    }
}

impl Add for Wide {
    type Output = Wide;

    #[inline(always)]
    fn add(self, other: Wide) -> Wide {
        if self.steps == other.steps {
            return Wide::new(self.mantissa + other.mantissa, self.steps);
        }
        let is_larger = other.is_zero() || !self.is_zero() && self.steps > other.steps;
        let (large, small) = if is_larger { (self, other) } else { (other, self) };
        Wide::new(large.mantissa + Wide { steps: small.steps - large.steps, ..small }.to_f64(), large.steps)
    }
}

impl AddAssign for Wide {
    #[inline(always)]
    fn add_assign(&mut self, other: Wide) {
        *self = *self + other;
    }
}

impl Mul for Wide {
    type Output = Wide;

    #[inline(always)]
    fn mul(self, other: Wide) -> Wide {
        Wide::new(self.mantissa * other.mantissa, self.steps + other.steps)
    }
}

impl Div for Wide {
    type Output = Wide;

    #[inline(always)]
    fn div(self, other: Wide) -> Wide {
        Wide::new(self.mantissa / other.mantissa, self.steps - other.steps)
    }
}
