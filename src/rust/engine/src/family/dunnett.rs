//! The level for each claim at which the chance of any false rejection is `alpha`.
//!
//! That chance is the sum, over claims, of the level times the mean of one over the number that
//! reject, given that this one does. That mean varies so little that a few thousand points give it
//! to three digits, however small `alpha` is.

use super::points::{self, BLOCK};
use super::sample::{Normals, Scale};
use crate::claim::analysis::Analysis;
use crate::distribution::{normal, student::Student};
use crate::numeric::{dense::Dense, memo::Memo};
use crate::{Problem, Result};

/// For all the claims together, at full effort.
const BLOCKS: f64 = 128.0;

struct Null<'d> {
    correlations: Dense,
    normals: Normals,
    dfs: &'d [f64],
    one_sided: bool,
    /// Whether each claim has its own estimate of variance. Two of those then correlate as the square
    /// of their claims do, which is the least that they can.
    are_apart: bool,
}

/// Points at which one claim rejects. They do not depend on the correlations.
pub struct Rejections {
    /// Its critical value, times its scale at each node.
    limits: Vec<f64>,
    /// For each point, the node of the scales and the claim's own normal.
    points: Vec<(usize, f64)>,
}

/// Each claim's, by level. The levels tried come from counts, so nearby ICCs share most of them.
pub type KnownRejections = Memo<Result<Vec<Rejections>>>;

/// That level, as a share of `alpha`. `effort` is the share of the usual points to use.
pub fn share(
    correlations: &Dense,
    sides: &[f64],
    dfs: &[f64],
    analysis: &Analysis,
    (effort, known): (f64, &KnownRejections),
) -> Result<f64> {
    let (null, count) = (Null::new(correlations, sides, dfs, analysis)?, dfs.len());
    let next = |share: f64, part: f64| {
        Ok(1.0 / null.inflation(share * analysis.alpha, part * effort, known)?)
    };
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
    let inflated =
        |&p: &f64| Ok(p * null.inflation(p.clamp(1e-12, 1.0 - 1e-9), 8.0, &Memo::default())?);
    p_values.iter().map(inflated).collect()
}

impl<'d> Null<'d> {
    fn new(
        correlations: &Dense,
        sides: &[f64],
        dfs: &'d [f64],
        analysis: &Analysis,
    ) -> Result<Self> {
        let correlations =
            Dense::symmetric(dfs.len(), |i, j| correlations.at(i, j) * sides[i] * sides[j]);
        Ok(Self {
            normals: Normals::new(&correlations).ok_or(Problem::Overflow)?,
            correlations,
            dfs,
            one_sided: analysis.one_sided,
            are_apart: analysis.method.is_assessed(),
        })
    }

    /// The chance of any false rejection, over the `level` of each claim.
    fn inflation(&self, level: f64, effort: f64, known: &KnownRejections) -> Result<f64> {
        let (claims, blocks) =
            (0..self.dfs.len(), (effort * BLOCKS / self.dfs.len() as f64).ceil());
        let make = || claims.clone().map(|i| self.rejections(i, level, blocks as usize)).collect();
        let all = known.get(&[&[level, blocks], self.dfs], make);
        let all = (*all).as_ref().map_err(|problem| *problem)?;
        Ok(claims.map(|claim| self.mean_credit(claim, all)).sum())
    }

    fn rejections(&self, claim: usize, level: f64, blocks: usize) -> Result<Rejections> {
        let (df, tails) = (self.dfs[claim], level * if self.one_sided { 2.0 } else { 1.0 });
        let critical = Student::new(df)?.critical(tails.min(2.0 - tails))?.copysign(1.0 - tails);
        let limits = Vec::from_iter(Scale::of(df).0.map(|scale| critical * f64::from(scale)));
        let (mut tails, mut running, mut total) = (Vec::new(), Vec::new(), 0.0);
        for (node, limit) in limits.iter().enumerate() {
            tails.push(normal::cdf(-limit));
            total += tails[node] * normal::density(Scale::score(node));
            running.push(total);
        }
        let mut points = Vec::with_capacity(blocks * BLOCK);
        for block in claim * blocks..(claim + 1) * blocks {
            for (&depth, &place) in points::block(0, block).iter().zip(points::block(1, block)) {
                let [depth, place] = [depth, place].map(|score| normal::cdf(score.into()));
                let node =
                    running.partition_point(|&sum| sum < place * total).min(Scale::NODES - 1);
                points.push((node, -normal::quantile((depth * tails[node]).max(1e-300))));
            }
        }
        Ok(Rejections { limits, points })
    }

    /// The mean of one over the number of rejections, given that this claim's is among them.
    fn mean_credit(&self, claim: usize, all: &[Rejections]) -> f64 {
        let (points, mut sum) = (&all[claim].points, 0.0);
        let mut values = vec![[0.0; BLOCK]; all.len()];
        for (block, points) in (claim * points.len() / BLOCK..).zip(points.chunks(BLOCK)) {
            values.fill([0.0; BLOCK]);
            self.normals.add_to(&mut values, 2, block);
            let mut counts = [1u32; BLOCK];
            for other in (0..all.len()).filter(|&other| other != claim) {
                let (correlation, limits) =
                    (self.correlations.at(other, claim), &all[other].limits);
                let (fresh, shared) =
                    (points::spare_block(other, block), correlation * correlation);
                let rest = (1.0 - shared * shared).max(0.0).sqrt();
                for (i, &(mut node, own)) in points.iter().enumerate() {
                    if self.are_apart {
                        node =
                            Scale::node(shared * Scale::score(node) + rest * f64::from(fresh[i]));
                    }
                    let pull = own - f64::from(values[claim][i]);
                    let z = f64::from(values[other][i]) + correlation * pull;
                    counts[i] += u32::from(if self.one_sided { z } else { z.abs() } > limits[node]);
                }
            }
            counts.iter().for_each(|&count| sum += 1.0 / f64::from(count));
        }
        sum / points.len() as f64
    }
}
