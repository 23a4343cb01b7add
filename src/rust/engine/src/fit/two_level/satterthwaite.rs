//! The REML fit, with what Satterthwaite's degrees of freedom need.
//!
//! A contrast's variance is `Q(lambda) v(lambda) / (N - groups)`. Under the observed information, the
//! error in its logarithm has two independent parts: that of `Q` at a known `lambda`, and that
//! which `lambda` carries. A second profile, just above the fit, gives the derivatives.

use super::arms::write_covariance;
use super::likelihood::Profile;
use super::reml::Reml;
use crate::fit::estimates::{Estimates, Nearby};
use crate::fit::two_level::summary::Summary;
use crate::fit::Fit;

/// Relative to the scale of `lambda`. The degrees of freedom are good to about this share.
const STEP: f64 = 1e-6;

#[derive(Clone, Debug, Default)]
pub struct Satterthwaite<const L: usize>(pub Reml<L>);

impl<const L: usize> Fit<Summary<L>> for Satterthwaite<L> {
    fn fit(&mut self, data: &Summary<L>) -> Option<&Estimates> {
        let best = self.0.maximise(data)?;
        let nearby = self.0.estimates.nearby.get_or_insert_with(Nearby::default);
        let step = STEP * best.scale();
        let next = Profile::at(data, best.lambda + step, &mut self.0.arms);
        let curvature = ((next.penalty - next.pull) - (best.penalty - best.pull)) / step;
        // At the boundary `lambda` is not estimated, and carries no error.
        let is_estimated = best.lambda > 0.0 && curvature > 0.0;
        write_covariance(&self.0.arms, next.residual_variance(data), &mut nearby.covariance);
        nearby.squared_steps = if is_estimated { 2.0 / (curvature * step * step) } else { 0.0 };
        nearby.residual_df = data.sizes.fixed_df();
        Some(&self.0.estimates)
    }
}
