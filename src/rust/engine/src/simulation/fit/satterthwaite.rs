//! The REML fit, with what Satterthwaite's degrees of freedom need.
//!
//! A contrast's variance is `Q(lambda) v(lambda) / (N - 4)`. Under the observed information, the
//! error in its logarithm has two independent parts: that of `Q` at a known `lambda`, and that
//! which `lambda` carries. A second profile, just above the fit, gives the derivatives.

use super::estimates::{Estimates, Nearby};
use super::likelihood::Profile;
use super::reml;
use crate::simulation::data::summary::Summary;
use crate::simulation::Fit;

/// Relative to the scale of `lambda`. The degrees of freedom are good to about this share.
const STEP: f64 = 1e-6;

#[derive(Clone, Copy, Debug)]
pub struct Satterthwaite;

impl Fit<Summary> for Satterthwaite {
    fn fit(&mut self, data: &Summary) -> Option<Estimates> {
        let best = reml::fit(data)?;
        let step = STEP * best.scale();
        let next = Profile::at(data, best.lambda + step);
        let curvature = ((next.penalty - next.pull) - (best.penalty - best.pull)) / step;
        // At the boundary `lambda` is not estimated, and carries no error.
        let is_estimated = best.lambda > 0.0 && curvature > 0.0;
        let nearby = Nearby {
            arms: next.arms,
            dispersion: next.residual_variance(data),
            squared_steps: if is_estimated { 2.0 / (curvature * step * step) } else { 0.0 },
            residual_df: data.people() as f64 - 4.0,
        };
        Some(Estimates { nearby: Some(nearby), ..reml::estimates(&best, data) })
    }
}
