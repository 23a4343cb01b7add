//! Events that are counted over each person's follow-up.
//!
//! A count is Poisson with the mean `rate * follow_up * u * v`, where the cluster's `u` and the
//! person's `v` are gamma variates with a mean of 1.

use super::groups::Groups;
use super::link::Link;

/// The least and the greatest rate.
pub const RATES: (f64, f64) = (1e-12, 1e12);

pub const MAX_CV_RATE: f64 = 10.0;
pub const MAX_DISPERSION: f64 = 100.0;

#[derive(Clone, Copy, Debug)]
pub struct Counts {
    pub link: Link,
    pub follow_up: f64,
    /// The standard deviation of `u`.
    pub cv_rate: f64,
    /// The variance of `v`.
    pub dispersion: f64,
}

impl Counts {
    /// A person's variance about their cluster's rate, on the log scale.
    pub fn person_variance(&self, rate: f64) -> f64 {
        1.0 / (rate * self.follow_up) + self.lasting_variance(1.0)
    }

    /// The part of it that a person keeps, between periods in which their cluster's `u` has this
    /// correlation, if their own `v` were the same in both.
    pub fn lasting_variance(&self, correlation: f64) -> f64 {
        self.dispersion * (1.0 + self.cv_rate.powi(2) * correlation)
    }

    /// That of people's counts in a group with this rate.
    pub fn icc(&self, rate: f64) -> f64 {
        self.cv_rate.powi(2) / (self.cv_rate.powi(2) + self.person_variance(rate))
    }

    /// The `cv_rate` that gives them this ICC.
    pub fn cv_for_icc(&self, rate: f64, icc: f64) -> f64 {
        let own = Self { cv_rate: 0.0, ..*self }.person_variance(rate);
        (icc * own / (1.0 - icc * (1.0 + self.dispersion)).max(0.0)).sqrt()
    }

    /// Each group's share of its arm's precision, and for each arm the inverse of that, with so
    /// much `added` to each person's variance.
    pub fn shares_of_precision(
        &self,
        groups: &Groups,
        rates: &[f64],
        added: f64,
    ) -> (Vec<f64>, Vec<f64>) {
        let precision = |group: usize| match groups.exists(group) {
            true => groups.shares[group] / (self.person_variance(rates[group]) + added),
            false => 0.0,
        };
        let mut shares: Vec<f64> = (0..rates.len()).map(precision).collect();
        let of_arm = |shares: &mut [f64]| {
            let within = 1.0 / shares.iter().sum::<f64>();
            shares.iter_mut().for_each(|share| *share *= within);
            within
        };
        let variances = shares.chunks_mut(groups.levels).map(of_arm).collect();
        (shares, variances)
    }
}
