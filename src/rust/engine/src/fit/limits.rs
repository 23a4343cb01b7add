//! Searle's limits for an intracluster correlation.

use crate::distribution::beta::f_quantile;

/// What the clusters' means can tell of it.
pub struct Evidence {
    /// The sampling variance of a cluster's mean, over the variance within clusters.
    pub noise: f64,
    pub between_df: f64,
    pub within_df: f64,
}

impl Evidence {
    /// The size of equal clusters that would scatter as these do.
    pub fn typical_size(clusters: f64, people: f64, squared_sizes: f64) -> f64 {
        (people - squared_sizes / people) / (clusters - 1.0)
    }

    /// That which the true one exceeds with this `chance`, if `rho` was found.
    pub fn limit(&self, rho: f64, chance: f64) -> f64 {
        let quantile = f_quantile(chance, self.between_df, self.within_df);
        let ratio = (self.noise + rho / (1.0 - rho)) / quantile - self.noise;
        (ratio / (1.0 + ratio)).clamp(0.0, 1.0 - 0.5 * f64::EPSILON)
    }
}
