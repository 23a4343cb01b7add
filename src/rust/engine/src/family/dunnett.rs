//! The level for each claim at which the chance of any false rejection is `alpha`.
//!
//! That chance is the sum, over claims, of the level times the mean of one over the number that
//! reject, given that this one does. That mean varies so little that a few thousand points give it
//! to three digits, however small `alpha` is.

use super::points::{self, BLOCK};
use super::sample::{scales, Normals, Scale};
use crate::claim::rule::Analysis;
use crate::distribution::{normal, student::Student};
use crate::numeric::dense::Dense;
use crate::{Problem, Result};

/// For all the claims together, at full effort.
const BLOCKS: f64 = 128.0;

struct Null {
    correlations: Dense,
    normals: Normals,
    scales: Vec<Scale>,
    dfs: Vec<f64>,
    one_sided: bool,
}

/// That level, as a share of `alpha`. `effort` is the share of the usual points to use.
pub fn share(
    correlations: &Dense,
    sides: &[f64],
    dfs: &[f64],
    analysis: &Analysis,
    effort: f64,
) -> Result<f64> {
    let (null, count) = (Null::new(correlations, sides, dfs, analysis)?, dfs.len());
    let next =
        |share: f64, part: f64| Ok(1.0 / null.inflation(share * analysis.alpha, part * effort)?);
    // The means hardly depend on the level, so each step gains more than a digit, and only the
    // last needs all the points.
    [1.0 / 32.0, 1.0 / 16.0, 1.0].into_iter().try_fold(1.0 / count as f64, next)
}

/// For each p-value, the chance of any false rejection at that level.
pub fn adjusted(
    correlations: &Dense,
    sides: &[f64],
    dfs: &[f64],
    analysis: &Analysis,
    p_values: &[f64],
) -> Result<Vec<f64>> {
    let null = Null::new(correlations, sides, dfs, analysis)?;
    let inflated = |&p: &f64| Ok(p * null.inflation(p.clamp(1e-12, 1.0 - 1e-9), 8.0)?);
    p_values.iter().map(inflated).collect()
}

impl Null {
    fn new(correlations: &Dense, sides: &[f64], dfs: &[f64], analysis: &Analysis) -> Result<Self> {
        let correlations =
            Dense::symmetric(dfs.len(), |i, j| correlations.at(i, j) * sides[i] * sides[j]);
        Ok(Self {
            normals: Normals::new(&correlations).ok_or(Problem::Overflow)?,
            correlations,
            scales: scales(dfs),
            dfs: dfs.to_vec(),
            one_sided: analysis.one_sided,
        })
    }

    /// The chance of any false rejection, over the `level` of each claim.
    fn inflation(&self, level: f64, effort: f64) -> Result<f64> {
        let blocks = (effort * BLOCKS / self.dfs.len() as f64).ceil() as usize;
        let tails = level * if self.one_sided { 2.0 } else { 1.0 };
        let critical = |&df: &f64| {
            Ok(Student::new(df)?.critical(tails.min(2.0 - tails))?.copysign(1.0 - tails))
        };
        let criticals = self.dfs.iter().map(critical).collect::<Result<Vec<_>>>()?;
        Ok((0..criticals.len()).map(|claim| self.mean_credit(claim, &criticals, blocks)).sum())
    }

    /// The mean of one over the number of rejections, given that this claim's is among them.
    fn mean_credit(&self, claim: usize, criticals: &[f64], blocks: usize) -> f64 {
        let limit =
            |claim: usize, node: usize| criticals[claim] * f64::from(self.scales[claim].0[node]);
        let tails: Vec<f64> =
            (0..Scale::NODES).map(|node| normal::cdf(-limit(claim, node))).collect();
        let mut total = 0.0;
        let running = tails.iter().enumerate().map(|(node, tail)| {
            total += tail * normal::density(Scale::score(node));
            total
        });
        let running: Vec<f64> = running.collect();
        let mut sum = 0.0;
        let mut values = vec![[0.0; BLOCK]; criticals.len()];
        for block in claim * blocks..(claim + 1) * blocks {
            values.fill([0.0; BLOCK]);
            self.normals.add_to(&mut values, 2, block);
            let uniform =
                |dimension: usize, i: usize| normal::cdf(points::block(dimension, block)[i].into());
            for (i, &drawn) in values[claim].iter().enumerate() {
                let place = uniform(1, i) * total;
                let node = running.partition_point(|&sum| sum < place).min(Scale::NODES - 1);
                let own = -normal::quantile((uniform(0, i) * tails[node]).max(1e-300));
                let pull = own - f64::from(drawn);
                let rejects = |&other: &usize| {
                    let z = f64::from(values[other][i]) + self.correlations.at(other, claim) * pull;
                    other == claim || if self.one_sided { z } else { z.abs() } > limit(other, node)
                };
                sum += 1.0 / (0..criticals.len()).filter(rejects).count() as f64;
            }
        }
        sum / (blocks * BLOCK) as f64
    }
}
