//! Generalised estimating equations for the four cell means, with an exchangeable correlation.
//!
//! The mean model is saturated, so one fit serves every link, by the delta method. All is in units
//! of each cell's standard deviation, where a cluster's working covariance is `(1 - r) I + r 1 1'`.

use super::estimates::{ArmFit, Estimates};
use crate::numeric::lanes::Lanes;
use crate::numeric::symmetric::{dot, Symmetric};
use crate::processor::accelerated;
use crate::simulation::data::cells::{CellData, ClusterCells};
use crate::simulation::Fit;
use crate::trial::outcome::{ByCell, Outcome};
use std::array::from_fn;

/// For the squared step, in standard errors.
const TOLERANCE: f64 = 1e-13;
const MAX_STEPS: u32 = 200;

#[derive(Clone, Debug)]
pub struct Gee {
    outcome: Outcome,
    /// Whether the sandwich is Kauermann and Carroll's.
    corrected: bool,
    arms: [Arm; 2],
    influences: Vec<[f64; 2]>,
}

/// One arm's data, as deviations from the plain means of its cells.
#[derive(Clone, Debug, Default)]
struct Arm {
    /// Each cluster's people in its two cells, then the sums of their deviations.
    clusters: Vec<[f64; 4]>,
    means: [f64; 2],
    people: [f64; 2],
    squares: [f64; 2],
    /// The sums, over clusters, of the products of those four numbers.
    products: [[f64; 4]; 4],
}

/// One arm's current estimates.
#[derive(Clone, Copy)]
struct Centre {
    /// From the plain means.
    shifts: [f64; 2],
    inverse_sds: [f64; 2],
}

/// The share of a cluster's summed residuals that the correlation takes from each person's.
#[inline(always)]
fn pull(size: f64, r: f64) -> f64 {
    r / (1.0 + (size - 1.0) * r)
}

impl Arm {
    #[inline(always)]
    fn refill(&mut self, clusters: &[ClusterCells], pooled: ClusterCells, squares: [f64; 2]) {
        let means: [f64; 2] = from_fn(|c| pooled.totals[c] / pooled.people[c]);
        self.clusters.clear();
        self.clusters.extend(clusters.iter().map(|ClusterCells { people, totals }| {
            let deviation = |c: usize| totals[c] - people[c] * means[c];
            [people[0], people[1], deviation(0), deviation(1)]
        }));
        (self.means, self.people) = (means, pooled.people);
        self.squares = from_fn(|c| squares[c] - means[c] * pooled.totals[c]);
        self.products = self.sum_products(|_| 1.0);
    }

    /// The first rows of the products, with each cluster weighted by its size.
    #[inline(always)]
    fn sum_products<const ROWS: usize>(&self, weight: impl Fn(f64) -> f64) -> [[f64; 4]; ROWS] {
        let mut sums = [Lanes::default(); ROWS];
        accelerated!(for cluster in &self.clusters {
            let weighted = Lanes(*cluster) * weight(cluster[0] + cluster[1]);
            for (sum, &factor) in sums.iter_mut().zip(cluster) {
                *sum = *sum + weighted * factor;
            }
        });
        from_fn(|row| sums[row].0)
    }

    /// The score and information, both less a factor `1 / (1 - r)`.
    #[inline(always)]
    fn slopes(&self, centre: &Centre, r: f64) -> ([f64; 2], Symmetric) {
        let pulled: [_; 2] = self.sum_products(|size| pull(size, r));
        let own = |c: usize| -self.people[c] * centre.shifts[c] * centre.inverse_sds[c];
        (
            from_fn(|c| own(c) - centre.residual_sum(pulled[c])),
            Symmetric::from_fn(|c, d| self.people[c] * f64::from(c == d) - pulled[c][d]),
        )
    }
}

impl Centre {
    /// The sums of a cluster's Pearson residuals in each cell. They are linear in its four numbers.
    #[inline(always)]
    fn residuals(&self, cluster: [f64; 4]) -> [f64; 2] {
        from_fn(|c| (cluster[c + 2] - cluster[c] * self.shifts[c]) * self.inverse_sds[c])
    }

    #[inline(always)]
    fn residual_sum(&self, cluster: [f64; 4]) -> f64 {
        let [off, on] = self.residuals(cluster);
        off + on
    }
}

impl Fit<CellData> for Gee {
    fn fit(&mut self, data: &CellData) -> Option<Estimates> {
        accelerated!(self.iterate(data))
    }
}

impl Gee {
    pub fn new(outcome: Outcome, corrected: bool) -> Self {
        Self { outcome, corrected, arms: Default::default(), influences: Vec::new() }
    }

    #[inline(always)]
    fn iterate(&mut self, data: &CellData) -> Option<Estimates> {
        for (i, arm) in self.arms.iter_mut().enumerate() {
            arm.refill(&data.arms[i], data.pooled(i), data.squares[i]);
        }
        let mut shifts: ByCell = [[0.0; 2]; 2];
        for _ in 0..MAX_STEPS {
            let centres = [self.centre(0, shifts[0])?, self.centre(1, shifts[1])?];
            let r = self.correlation(&centres)?;
            let mut inverses = [Symmetric::default(); 2];
            let mut distance = 0.0;
            for (i, centre) in centres.iter().enumerate() {
                let (score, information) = self.arms[i].slopes(centre, r);
                inverses[i] = information.inverse()?;
                let step = inverses[i].times(score);
                shifts[i] = from_fn(|c| shifts[i][c] + step[c] / centre.inverse_sds[c]);
                distance += dot(step, score);
            }
            if distance < TOLERANCE {
                return Some(Estimates {
                    arms: [
                        self.sandwich(0, &centres[0], r, inverses[0])?,
                        self.sandwich(1, &centres[1], r, inverses[1])?,
                    ],
                    shared_error: [[0.0; 2]; 2],
                    dispersion: 1.0,
                    singular: r == 0.0,
                    unit: data.unit,
                    nearby: None,
                });
            }
        }
        None
    }

    /// `None` if a cell is empty, or has no events or only events.
    #[inline(always)]
    fn centre(&self, arm: usize, shifts: [f64; 2]) -> Option<Centre> {
        let variances: [f64; 2] =
            from_fn(|c| self.outcome.variance_at(self.arms[arm].means[c] + shifts[c]));
        let inverse_sds = from_fn(|c| 1.0 / variances[c].sqrt());
        (variances[0] > 0.0 && variances[1] > 0.0).then_some(Centre { shifts, inverse_sds })
    }

    /// The mean product of Pearson residuals over pairs, over their mean square, and at least 0.
    #[inline(always)]
    fn correlation(&self, centres: &[Centre; 2]) -> Option<f64> {
        let (mut squares, mut squared_sums, mut people, mut squared_sizes) = (0.0, 0.0, 0.0, 0.0);
        for (arm, centre) in self.arms.iter().zip(centres) {
            for c in 0..2 {
                let about_centre = arm.squares[c] + arm.people[c] * centre.shifts[c].powi(2);
                squares += about_centre * centre.inverse_sds[c].powi(2);
                people += arm.people[c];
                squared_sizes += arm.products[c][0] + arm.products[c][1];
            }
            squared_sums += centre.residual_sum(from_fn(|i| centre.residual_sum(arm.products[i])));
        }
        let pairs = squared_sizes - people;
        let r =
            if pairs > 0.0 { (squared_sums - squares) * people / (pairs * squares) } else { 0.0 };
        (r < 1.0).then(|| r.max(0.0))
    }

    /// `None` if one cluster holds all that is known of a cell, which leaves its spread unknown.
    #[inline(always)]
    fn sandwich(
        &mut self,
        arm: usize,
        centre: &Centre,
        r: f64,
        inverse: Symmetric,
    ) -> Option<ArmFit> {
        let arm = &self.arms[arm];
        self.influences.resize(arm.clusters.len(), [0.0; 2]);
        // Apart from the sum, so that several clusters share each vector instruction.
        for (influence, &cluster) in self.influences.iter_mut().zip(&arm.clusters) {
            let pull = pull(cluster[0] + cluster[1], r);
            let (residuals, sum) = (centre.residuals(cluster), centre.residual_sum(cluster));
            let score = from_fn(|c| residuals[c] - pull * cluster[c] * sum);
            let share =
                Symmetric::from_fn(|c, d| cluster[c] * (f64::from(c == d) - pull * cluster[d]));
            *influence =
                inverse.times(if self.corrected { unshrunk(score, share, inverse) } else { score });
        }
        let mut sum = Symmetric::default();
        self.influences.iter().for_each(|own| sum += Symmetric::from_fn(|c, d| own[c] * own[d]));
        let means: [f64; 2] = from_fn(|c| arm.means[c] + centre.shifts[c]);
        let spreads = means.map(|mean| self.outcome.spread_at(mean));
        let covariance = Symmetric::from_fn(|c, d| sum.at(c, d) * spreads[c] * spreads[d]);
        (arm.clusters.len() > 1 && !sum.cross.is_nan())
            .then(|| ArmFit::of_cells(means.map(|mean| self.outcome.link().of(mean)), covariance))
    }
}

/// `(I - H)^(-1/2) score`, for the leverage `H = information inverse`, or NaN if that is singular.
///
/// The inverse root of a 2 by 2 `M` is `(adj M + s I) / (s t)`, with `s^2 = det M` and
/// `t^2 = tr M + 2 s`. Here `adj M = (1 - tr H) I + H`.
#[inline(always)]
fn unshrunk(score: [f64; 2], information: Symmetric, inverse: Symmetric) -> [f64; 2] {
    let trace = information.first * inverse.first
        + 2.0 * information.cross * inverse.cross
        + information.second * inverse.second;
    let determinant = 1.0 - trace + information.determinant() * inverse.determinant();
    let s = if determinant > 1e-10 { determinant } else { f64::NAN }.sqrt();
    let scale = 1.0 / (s * (2.0 - trace + 2.0 * s).sqrt());
    let pulled = information.times(inverse.times(score));
    from_fn(|c| ((1.0 - trace + s) * score[c] + pulled[c]) * scale)
}
