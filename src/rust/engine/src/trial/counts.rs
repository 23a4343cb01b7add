//! Events that are counted over each person's follow-up.
//!
//! A count is Poisson with the mean `rate * follow_up * u * v`, where the cluster's `u` and the
//! person's `v` are gamma variates with a mean of 1.

use super::clustering::Clustering;
use super::groups::Groups;
use super::link::Link;
use super::variation::{Parts, Scaling};
use crate::Result;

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
    fn person_variance(&self, rate: f64) -> f64 {
        1.0 / (rate * self.follow_up) + self.dispersion * (1.0 + self.cv_rate.powi(2))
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

    /// Each arm has an ICC of its own, and its groups inform it in proportion to their precision.
    pub fn scaling(&self, groups: &Groups, rates: &[f64], of: &Clustering) -> Result<Scaling> {
        let precision = |group: usize| match groups.exists(group) {
            true => groups.shares[group] / self.person_variance(rates[group]),
            false => 0.0,
        };
        let mut shares: Vec<f64> = (0..rates.len()).map(precision).collect();
        let (mut spreads, mut arms) = (vec![0.0; rates.len()], Vec::new());
        for arm in 0..groups.arms() {
            let within = 1.0 / shares[groups.of_arm(arm)].iter().sum::<f64>();
            let variance = self.cv_rate.powi(2) + within;
            for group in groups.slots(arm) {
                shares[group] *= within;
                spreads[group] = variance.sqrt() * rates[group] / self.link.slope(rates[group]);
            }
            arms.push(Parts::of_shares(of, self.cv_rate.powi(2) / variance, within / variance)?);
        }
        Ok(Scaling { spreads, by_arm: Some((shares, arms)) })
    }
}
