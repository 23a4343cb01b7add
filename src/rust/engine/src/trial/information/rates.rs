//! A person's covariance over periods for counts, which depends on the rates of their groups.

use crate::numeric::dense::{dot, Dense};
use crate::trial::counts::Counts;
use crate::trial::layers::Periods;
use crate::trial::terms::By;

/// The people of one sequence, on the log scale.
#[derive(Debug)]
pub struct People {
    /// The root of the covariance whose inverse is their mean precision.
    pub root: Dense,
    /// In a cohort of several levels, each one's share and own root.
    levels: Vec<(f64, Dense)>,
}

impl People {
    /// From each period's mean variance.
    pub fn new_each_period(variances: &[f64]) -> Self {
        let element = |i: usize, j: usize| f64::from(i == j) * variances[i].sqrt();
        Self { root: Dense::symmetric(variances.len(), element), levels: Vec::new() }
    }

    /// With these `shares` of the levels, and the `rate` of a level at a place among the `times`.
    pub fn of_cohort(
        (counts, periods): (&Counts, &Periods),
        times: &[usize],
        shares: &[f64],
        rate: &dyn Fn(usize, usize) -> f64,
    ) -> Self {
        let [cluster, person] = [By::Cluster, By::Person].map(|by| periods.correlations(by, times));
        let level = |(slot, &share): (usize, &f64)| {
            let covariance = |i: usize, j: usize| match i == j {
                true => counts.person_variance(rate(slot, i)),
                false => counts.lasting_variance(cluster.at(i, j)) * person.at(i, j),
            };
            (share, Dense::symmetric(times.len(), covariance).cholesky())
        };
        let mut levels = Vec::from_iter(shares.iter().enumerate().map(level));
        if levels.len() == 1 {
            return Self { root: levels.remove(0).1, levels };
        }
        let each = Vec::from_iter(levels.iter().map(|(_, root)| root.inverse_of_square()));
        let mean =
            |i: usize, j: usize| each.iter().zip(shares).map(|(of, p)| p * of.at(i, j)).sum();
        let precision = Dense::symmetric(times.len(), mean);
        Self { root: precision.cholesky().inverse_of_square().cholesky(), levels }
    }

    /// Where levels differ in precision, a direction's loadings by level and period: those of the
    /// cluster's mean, and then those of each level's difference from it.
    pub fn blend(&self, loadings: &[f64]) -> Option<Vec<Vec<Vec<f64>>>> {
        (!self.levels.is_empty()).then_some(())?;
        let across = self.root.transposed();
        let times = |matrix: &Dense, x: &[f64]| {
            Vec::from_iter((0..matrix.size).map(|row| dot(matrix.row(row), x)))
        };
        let mean = |loadings: &[f64], sign: f64| {
            let spread = times(&self.root, &times(&across, loadings));
            let of_level = |(share, root): &(f64, Dense)| {
                let mut own = Vec::from_iter(spread.iter().map(|x| sign * share * x));
                root.solve_lower(&mut own);
                root.solve_upper(&mut own);
                own
            };
            Vec::from_iter(self.levels.iter().map(of_level))
        };
        let difference = |(slot, (_, root)): (usize, &(f64, Dense))| {
            let mut own = times(&across, loadings);
            root.solve_upper(&mut own);
            let mut all = mean(&own, -1.0);
            all[slot].iter_mut().zip(own).for_each(|(sum, x)| *sum += x);
            all
        };
        let differences = self.levels.iter().enumerate().map(difference);
        Some([mean(loadings, 1.0)].into_iter().chain(differences).collect())
    }
}
