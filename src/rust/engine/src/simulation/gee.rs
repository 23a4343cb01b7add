//! Generalised estimating equations for the four cell means, with an exchangeable correlation.
//!
//! The mean model is saturated, so one fit serves every link, by the delta method. All is in units
//! of each cell's standard deviation, where a cluster's working covariance is `(1 - r) I + r 1 1'`.

use super::cells::{CellData, ClusterCells};
use super::estimates::{ArmFit, Estimates};
use super::Fit;
use crate::factorial::outcome::{ByCell, Outcome};
use crate::numeric::symmetric::{dot, Symmetric};

/// For the squared step, in standard errors.
const TOLERANCE: f64 = 1e-13;
const MAX_STEPS: u32 = 200;

#[derive(Clone, Copy, Debug)]
pub struct Gee {
    pub outcome: Outcome,
    /// Whether the sandwich is Kauermann and Carroll's.
    pub corrected: bool,
}

/// One arm's current estimates.
#[derive(Clone, Copy)]
struct Centre {
    means: [f64; 2],
    inverse_sds: [f64; 2],
}

impl Centre {
    /// The sums of a cluster's Pearson residuals.
    #[inline]
    fn residuals(&self, cluster: &ClusterCells) -> [f64; 2] {
        [0, 1]
            .map(|c| (cluster.totals[c] - cluster.people[c] * self.means[c]) * self.inverse_sds[c])
    }

    /// A cluster's score and information, both less a factor `1 / (1 - r)`.
    #[inline]
    fn share(&self, cluster: &ClusterCells, r: f64) -> ([f64; 2], Symmetric) {
        let (people, residuals) = (cluster.people, self.residuals(cluster));
        let pull = r / (1.0 + (people[0] + people[1] - 1.0) * r);
        let score = [0, 1].map(|c| residuals[c] - pull * people[c] * (residuals[0] + residuals[1]));
        (score, Symmetric::from_fn(|c, d| people[c] * (f64::from(c == d) - pull * people[d])))
    }
}

impl Fit<CellData> for Gee {
    fn fit(&mut self, data: &CellData) -> Option<Estimates> {
        let pooled = [0, 1].map(|arm| data.pooled(arm));
        let mut means: ByCell = pooled.map(|arm| [0, 1].map(|c| arm.totals[c] / arm.people[c]));
        for _ in 0..MAX_STEPS {
            let centres = [self.centre(means[0])?, self.centre(means[1])?];
            let r = correlation(data, &pooled, &centres)?;
            let mut inverses = [Symmetric::default(); 2];
            let mut distance = 0.0;
            for arm in 0..2 {
                let (mut score, mut information) = ([0.0; 2], Symmetric::default());
                for cluster in &data.arms[arm] {
                    let (own_score, own_information) = centres[arm].share(cluster, r);
                    score = [0, 1].map(|c| score[c] + own_score[c]);
                    information += own_information;
                }
                inverses[arm] = information.inverse()?;
                let step = inverses[arm].times(score);
                means[arm] = [0, 1].map(|c| means[arm][c] + step[c] / centres[arm].inverse_sds[c]);
                distance += dot(step, score);
            }
            if distance < TOLERANCE {
                let arm = |i: usize| self.sandwich(&data.arms[i], &centres[i], r, inverses[i]);
                return Some(Estimates {
                    arms: [arm(0)?, arm(1)?],
                    shared_error: [[0.0; 2]; 2],
                    dispersion: 1.0,
                    singular: r == 0.0,
                    unit: data.unit,
                });
            }
        }
        None
    }
}

impl Gee {
    /// `None` if a cell is empty, or has no events or only events.
    fn centre(&self, means: [f64; 2]) -> Option<Centre> {
        let variances = match self.outcome {
            Outcome::Continuous { .. } => {
                means.map(|mean| if mean.is_finite() { 1.0 } else { 0.0 })
            }
            Outcome::Binary { .. } => means.map(|risk| risk * (1.0 - risk)),
        };
        let inverse_sds = variances.map(|variance| 1.0 / variance.sqrt());
        (variances[0] > 0.0 && variances[1] > 0.0).then_some(Centre { means, inverse_sds })
    }

    /// `None` if one cluster holds all that is known of a cell, which leaves its spread unknown.
    fn sandwich(
        &self,
        clusters: &[ClusterCells],
        centre: &Centre,
        r: f64,
        inverse: Symmetric,
    ) -> Option<ArmFit> {
        let link = self.outcome.link();
        let spreads = match self.outcome {
            Outcome::Continuous { .. } => [1.0; 2],
            Outcome::Binary { .. } => centre.means.map(|risk| link.spread(risk)),
        };
        let mut covariance = Symmetric::default();
        for cluster in clusters {
            let (mut score, information) = centre.share(cluster, r);
            if self.corrected {
                score = unshrunk(score, information, inverse)?;
            }
            let influence = inverse.times(score);
            covariance +=
                Symmetric::from_fn(|c, d| influence[c] * spreads[c] * influence[d] * spreads[d]);
        }
        (clusters.len() > 1)
            .then(|| ArmFit::of_cells(centre.means.map(|mean| link.of(mean)), covariance))
    }
}

/// `(I - H)^(-1/2) score`, for the leverage `H = information inverse`.
///
/// The inverse root of a 2 by 2 `M` is `(adj M + s I) / (s t)`, with `s^2 = det M` and
/// `t^2 = tr M + 2 s`. Here `adj M = (1 - tr H) I + H`.
#[inline]
fn unshrunk(score: [f64; 2], information: Symmetric, inverse: Symmetric) -> Option<[f64; 2]> {
    let trace = information.first * inverse.first
        + 2.0 * information.cross * inverse.cross
        + information.second * inverse.second;
    let determinant = 1.0 - trace + information.determinant() * inverse.determinant();
    let s = determinant.sqrt();
    let scale = 1.0 / (s * (2.0 - trace + 2.0 * s).sqrt());
    let pulled = information.times(inverse.times(score));
    (determinant > 1e-10)
        .then(|| [0, 1].map(|c| ((1.0 - trace + s) * score[c] + pulled[c]) * scale))
}

/// The mean product of Pearson residuals over pairs, over their mean square, and at least 0.
fn correlation(data: &CellData, pooled: &[ClusterCells; 2], centres: &[Centre; 2]) -> Option<f64> {
    let (mut squares, mut squared_sums, mut people, mut pairs) = (0.0, 0.0, 0.0, 0.0);
    for (arm, (centre, all)) in centres.iter().zip(pooled).enumerate() {
        for (c, mean) in centre.means.into_iter().enumerate() {
            let about_mean =
                data.squares[arm][c] - mean * (2.0 * all.totals[c] - all.people[c] * mean);
            squares += about_mean * centre.inverse_sds[c].powi(2);
        }
        for cluster in &data.arms[arm] {
            let (residuals, size) =
                (centre.residuals(cluster), cluster.people[0] + cluster.people[1]);
            squared_sums += (residuals[0] + residuals[1]).powi(2);
            people += size;
            pairs += size * (size - 1.0);
        }
    }
    let r = if pairs > 0.0 { (squared_sums - squares) / pairs / (squares / people) } else { 0.0 };
    (r < 1.0).then(|| r.max(0.0))
}
