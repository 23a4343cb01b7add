//! Normal deviations over a sequence's periods. They add up to a measurement or, below a threshold,
//! make an event.

use super::events::{correlation_between, latent_between};
use crate::distribution::normal;
use crate::numeric::dense::{dot, Dense};
use crate::trial::clustering::{Clustering, Variances};
use crate::trial::fixed::Occasion;
use crate::trial::layers::Periods;
use crate::trial::terms::By;
use std::collections::BTreeMap;

/// For the people of one sequence, or of one of its slots.
#[derive(Clone, Debug)]
pub struct Normals {
    /// Of the covariance of a cluster's deviations, a subcluster's and a person's.
    roots: [Dense; 3],
    /// For each period, if the outcome is binary.
    pub thresholds: Vec<f64>,
}

/// The latent correlations that have been found, by their two risks and their events' correlation.
pub type Latent = BTreeMap<[u64; 3], f64>;

/// What the deviations of someone, and of those around them, give two of their observations.
fn covariance(v: Variances, periods: &Periods, by: By, [s, t]: [&Occasion; 2]) -> f64 {
    let parts = [(By::Cluster, v.cluster), (By::Subcluster, v.unit), (By::Person, v.person)];
    let own = |&(by, variance): &(By, f64)| variance * periods.correlation(by, s.period - t.period);
    let slope = f64::from(s.arm == 1 && t.arm == 1) * periods.sd_x.powi(2);
    slope + parts[..=by as usize].iter().map(own).sum::<f64>()
}

impl Normals {
    /// With the `risks` of a binary outcome in each period, or none. Each kind of pair then has its
    /// correlation at its own two risks.
    pub fn new(
        of: &Clustering,
        periods: &Periods,
        occasions: &[Occasion],
        risks: &[f64],
        known: &mut Latent,
    ) -> Self {
        let (v, size) = (of.variances(), occasions.len());
        let mut outside = Dense::zeros(size);
        let roots = [By::Cluster, By::Subcluster, By::Person].map(|by| {
            let mut own = Dense::zeros(size);
            for (i, j) in (0..size).flat_map(|i| (0..=i).map(move |j| (i, j))) {
                let mut all = covariance(v, periods, by, [&occasions[i], &occasions[j]]);
                if !risks.is_empty() {
                    let key = [risks[i], risks[j], all];
                    all =
                        *known.entry(key.map(f64::to_bits)).or_insert_with(|| latent_between(key));
                }
                own.row_mut(i)[j] = all - std::mem::replace(&mut outside.row_mut(i)[j], all);
            }
            nearest_root(Dense::symmetric(size, |i, j| own.at(i, j)))
        });
        Self { roots, thresholds: risks.iter().map(|&risk| normal::quantile(risk)).collect() }
    }

    /// The most by which the correlation of one person's events in two periods misses its aim.
    pub fn largest_miss(
        &self,
        of: &Clustering,
        periods: &Periods,
        occasions: &[Occasion],
        risks: &[f64],
    ) -> f64 {
        let miss = |(i, j): (usize, usize)| {
            let latent = self.roots.iter().map(|root| dot(root.row(i), root.row(j))).sum();
            let aim =
                covariance(of.variances(), periods, By::Person, [&occasions[i], &occasions[j]]);
            (correlation_between([risks[i], risks[j], latent]) - aim).abs()
        };
        (0..risks.len()).flat_map(|i| (0..i).map(move |j| (i, j))).map(miss).fold(0.0, f64::max)
    }

    /// Adds someone's deviations, from as many standard `normals`.
    #[inline]
    pub fn add(&self, by: By, normals: &[f64], sums: &mut [f64]) {
        for (i, sum) in sums.iter_mut().enumerate() {
            let row = &self.roots[by as usize].row(i)[..=i];
            *sum += row.iter().zip(normals).map(|(a, b)| a * b).sum::<f64>();
        }
    }

    /// That of a person who is measured only in this period.
    #[inline]
    pub fn own_sd(&self, place: usize) -> f64 {
        self.roots[By::Person as usize].at(place, place)
    }
}

/// Latent correlations that are each right can be a little out of step with each other. They then
/// lose their negative eigenvalues, and keep their variances.
fn nearest_root(matrix: Dense) -> Dense {
    let (size, root) = (matrix.size, matrix.clone().cholesky());
    if (0..size).all(|i| root.at(i, i) > 0.0) || (0..size).all(|i| matrix.at(i, i) <= 0.0) {
        return root;
    }
    let mut kept = Dense::zeros(size);
    for (value, vector) in matrix.clone().eigen() {
        kept.add_product(value.max(0.0), &vector, &vector);
    }
    let scale = |i: usize| (matrix.at(i, i).max(0.0) / kept.at(i, i).max(1e-300)).sqrt();
    let ridged = |i: usize, j: usize| kept.at(i, j) * (1.0 + 1e-10 * f64::from(i == j));
    Dense::symmetric(size, |i, j| scale(i) * scale(j) * ridged(i, j)).cholesky()
}
