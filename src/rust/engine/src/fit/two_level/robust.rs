//! The REML fit, with each cluster's information and score for a sandwich.

use super::contribute;
use super::reml::Reml;
use super::summary::Summary;
use crate::fit::estimates::Estimates;
use crate::fit::Fit;
use crate::numeric::symmetric::{dot, vector, Symmetric};

/// The summary must have each cluster's `deviations`.
#[derive(Clone, Debug, Default)]
pub struct WithScores<const L: usize>(pub Reml<L>);

impl<const L: usize> Fit<Summary<L>> for WithScores<L> {
    fn fit(&mut self, data: &Summary<L>) -> Option<&Estimates> {
        let lambda = self.0.maximise(data)?.lambda;
        let all = self.0.estimates.contributions.get_or_insert_with(Default::default);
        contribute::start(all, &self.0.arms);
        for (place, (arm, fit)) in data.arms.iter().zip(&self.0.arms).enumerate() {
            let beta = fit.coefficients;
            let clusters = arm.clusters.iter().zip(&arm.deviations).map(|(cluster, within)| {
                let x: [f64; L] = vector(|i| if i == 0 { 1.0 } else { cluster.make_up[i] });
                let weight = 1.0 / (lambda + cluster.inverse_size());
                let contrast = Symmetric::<L>::from_fn(|i, j| match i {
                    0 => 0.0,
                    _ => within.people[i] * (f64::from(i == j) - x[j]),
                });
                let (residual, fitted) =
                    (weight * (cluster.mean - dot(x, beta)), contrast.times(beta));
                (
                    Symmetric::from_fn(|i, j| weight * x[i] * x[j] + contrast.0[i][j]),
                    vector(|i| residual * x[i] + within.totals[i] - fitted[i]),
                )
            });
            contribute::arm::<L>(all, (place, arm.used), clusters)?;
        }
        Some(&self.0.estimates)
    }
}
