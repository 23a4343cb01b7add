//! A person's covariance over periods for counts, which depends on the rates of their groups.

use crate::numeric::dense::Dense;
use crate::trial::counts::Counts;
use crate::trial::layers::Periods;
use crate::trial::terms::By;

/// The people of one sequence, on the log scale.
#[derive(Debug)]
pub struct People {
    /// The root of the covariance whose inverse is their mean precision.
    pub root: Dense,
    /// Only in a cohort of several.
    levels: Vec<Level>,
}

/// Loadings on the periods mix these matrices' rows into the level's own.
#[derive(Debug)]
struct Level {
    /// Its part in a mean that weights the levels by their precision.
    part: Dense,
    /// What is as uncorrelated under its covariance as the loadings are under the mean one.
    own: Dense,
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
        let root_of = |slot: usize| {
            let covariance = |i: usize, j: usize| match i == j {
                true => counts.person_variance(rate(slot, i)),
                false => counts.lasting_variance(cluster.at(i, j)) * person.at(i, j),
            };
            Dense::symmetric(times.len(), covariance).cholesky()
        };
        let mut roots = Vec::from_iter((0..shares.len()).map(root_of));
        if roots.len() == 1 {
            return Self { root: roots.remove(0), levels: Vec::new() };
        }
        let each = Vec::from_iter(roots.iter().map(Dense::inverse_of_square));
        let mean =
            |i: usize, j: usize| each.iter().zip(shares).map(|(of, p)| p * of.at(i, j)).sum();
        let covariance = Dense::symmetric(times.len(), mean).cholesky().inverse_of_square();
        let root = covariance.clone().cholesky();
        let level = |slot: usize| Level {
            part: covariance.clone().map_rows(|row| {
                let pulled = each[slot].mix_rows(row);
                row.iter_mut().zip(pulled).for_each(|(x, pulled)| *x = shares[slot] * pulled);
            }),
            own: root.clone().map_rows(|row| roots[slot].solve_upper(row)),
        };
        Self { levels: (0..roots.len()).map(level).collect(), root }
    }

    /// Where levels differ in precision, a direction's loadings by level and period: those of the
    /// cluster's mean, and then those of each level's difference from it.
    pub fn blend(&self, loadings: &[f64]) -> Option<Vec<Vec<Vec<f64>>>> {
        (!self.levels.is_empty()).then_some(())?;
        let mean = |loadings: &[f64]| {
            Vec::from_iter(self.levels.iter().map(|of| of.part.mix_rows(loadings)))
        };
        let difference = |(slot, level): (usize, &Level)| {
            let own = level.own.mix_rows(loadings);
            let mut all = mean(&Vec::from_iter(own.iter().map(|x| -x)));
            all[slot].iter_mut().zip(own).for_each(|(sum, x)| *sum += x);
            all
        };
        let differences = self.levels.iter().enumerate().map(difference);
        Some([mean(loadings)].into_iter().chain(differences).collect())
    }
}
