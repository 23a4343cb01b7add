//! The standard normal distribution.

use std::array::from_fn;
use std::f64::consts::{FRAC_1_SQRT_2, FRAC_2_SQRT_PI, SQRT_2};
use std::sync::OnceLock;

/// Less than 1e-16 of the distribution lies beyond this many standard deviations.
pub const REACH: f64 = 8.5;

pub fn density(x: f64) -> f64 {
    0.5 * FRAC_1_SQRT_2 * FRAC_2_SQRT_PI * (-0.5 * x * x).exp()
}

/// Through libm, because statrs' error function is good to only 2.5e-11.
pub fn cdf(x: f64) -> f64 {
    0.5 * libm::erfc(-x * FRAC_1_SQRT_2)
}

pub fn quantile(p: f64) -> f64 {
    -SQRT_2 * statrs::function::erf::erfc_inv(2.0 * p)
}

/// The `z` with `P(|Z| > z) = alpha`.
pub fn critical(alpha: f64) -> f64 {
    -quantile(0.5 * alpha)
}

/// `P(|Z + mu| > z)`.
pub fn both_tails(z: f64, mu: f64) -> f64 {
    cdf(mu - z) + cdf(-mu - z)
}

/// The distribution function from a table and four terms of its Taylor series: faster than `cdf`,
/// and within 1e-12.
#[derive(Clone, Copy, Debug)]
pub struct CdfTable(&'static [[f64; 2]; Self::POINTS]);

impl CdfTable {
    const POINTS: usize = 1024;
    const STEP: f64 = 1.0 / 64.0;
    const END: f64 = 0.5 * Self::STEP * Self::POINTS as f64;

    pub fn shared() -> Self {
        static TABLE: OnceLock<[[f64; 2]; CdfTable::POINTS]> = OnceLock::new();
        let point = |index: usize| index as f64 * Self::STEP - Self::END;
        Self(TABLE.get_or_init(|| from_fn(|index| [cdf(point(index)), density(point(index))])))
    }

    #[inline(always)]
    pub fn at(self, x: f64) -> f64 {
        // Adding this rounds to a whole number, which it leaves in the low bits.
        const ROUNDER: f64 = (1u64 << 52) as f64 + 0.5 * CdfTable::POINTS as f64;
        let x = x.clamp(-Self::END, Self::END - Self::STEP);
        let rounded = x / Self::STEP + ROUNDER;
        let [value, slope] = self.0[rounded.to_bits() as usize % Self::POINTS];
        let a = (rounded - ROUNDER) * Self::STEP;
        let (h, square) = (x - a, a * a);
        let higher = (square - 1.0) * (1.0 / 6.0) + h * a * (3.0 - square) * (1.0 / 24.0);
        value + slope * h * (1.0 + h * (h * higher - 0.5 * a))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_table_agrees_with_the_error_function() {
        for x in (-100_000..100_000).map(|i| f64::from(i) * 1.01e-4) {
            let value = CdfTable::shared().at(x);
            assert!((value - cdf(x)).abs() < 1e-12 && (0.0..=1.0).contains(&value), "{x}");
        }
    }
}
