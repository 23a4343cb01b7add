//! What a cluster of one size is expected to tell, over its allocation and its attrition.
//!
//! The shares `p` of an arm's levels give `S = diag(p) - p p'`. A block of `m` has counts whose
//! covariance is `R(m)`: `m S` by simple randomisation, and little or none if it is blocked.

use super::sizes::kept;
use crate::numeric::dense::Dense;
use crate::trial::clustering::{Clustering, Variances, Within};
use crate::trial::groups::MAX_LEVELS;

/// A matrix on an arm's levels: `spread S`, less `imbalance R(block)` for some blocks.
#[derive(Clone, Debug, Default)]
pub struct Contrasts {
    pub spread: f64,
    /// Each block's size, with its multiple.
    pub imbalances: Vec<(f64, f64)>,
}

/// With `y` a cluster's mean row of the model, and `F` its row for each level, the information is
/// `own y y' + F levels F'`.
#[derive(Clone, Debug, Default)]
pub struct Weights {
    pub own: f64,
    pub levels: Contrasts,
}

impl Contrasts {
    /// Adds `whole n S - uneven R`, where `R` is that of the `n` people who are left of a block.
    fn add(&mut self, (block, n): (f64, f64), whole: f64, uneven: f64) {
        let thinning = if block > 1.0 { n * (block - n) / (block - 1.0) } else { 0.0 };
        self.spread += whole * n - uneven * thinning;
        self.add_imbalance(block, uneven * (n * n - thinning) / (block * block));
    }

    /// For `count` subclusters that are randomised: adds `own S`, and takes `pairs` times the
    /// covariance of two of their levels, which is `(R - count S) / count (count - 1)`.
    fn add_split(&mut self, count: f64, own: f64, pairs: f64) {
        let by_pair = pairs / (count * (count - 1.0)).max(1.0);
        self.spread += own + by_pair * count;
        self.add_imbalance(count, by_pair);
    }

    fn add_imbalance(&mut self, block: f64, multiple: f64) {
        match self.imbalances.iter_mut().rev().take(2).find(|(size, _)| *size == block) {
            Some((_, sum)) => *sum += multiple,
            None => self.imbalances.push((block, multiple)),
        }
    }

    /// A block's running totals are all rounded by one uniform, as in the simulator.
    pub fn matrix(&self, shares: &[f64], within: Within) -> Dense {
        let (mut spread, mut totals) = (self.spread, [[0.0; MAX_LEVELS + 1]; MAX_LEVELS + 1]);
        for &(block, multiple) in &self.imbalances {
            if within == Within::Simple {
                spread -= multiple * block;
                continue;
            }
            let mut fractions = [0.0; MAX_LEVELS];
            for slot in 1..shares.len() {
                let fraction = (block * shares[slot..].iter().sum::<f64>()).fract();
                fractions[slot] = if fraction.min(1.0 - fraction) < 1e-9 { 0.0 } else { fraction };
                for other in 1..=slot {
                    let (a, b) = (fractions[slot], fractions[other]);
                    totals[slot][other] += multiple * (a.min(b) - a * b);
                    totals[other][slot] = totals[slot][other];
                }
            }
        }
        Dense::symmetric(shares.len(), |i, j| {
            let imbalance =
                totals[i][j] - totals[i + 1][j] - totals[i][j + 1] + totals[i + 1][j + 1];
            spread * shares[i] * (f64::from(i == j) - shares[j]) - imbalance
        })
    }
}

/// So many units of each size, in a cluster of this one.
fn units_of(of: &Clustering, size: f64) -> [(f64, f64); 2] {
    let full = of.subclusters().map_or(size, |subclusters| subclusters.size as f64);
    [((size / full).floor(), full), (f64::from(size % full > 0.0), size % full)]
}

impl Weights {
    /// Adds, with this chance, a cluster that recruits `size` people.
    pub fn add(&mut self, of: &Clustering, v: Variances, (size, chance): (f64, f64)) {
        let (units, is_split) = (units_of(of, size), of.randomises_subclusters());
        let levels = (!is_split).then_some((&mut self.levels, chance));
        let (total, pairs) = nested(&units, v, of.attrition, levels);
        self.own += chance * total;
        if is_split {
            self.levels.add_split(
                units[0].0 + units[1].0,
                chance * (total + pairs),
                chance * pairs,
            );
        }
    }

    /// The same in each of some exchangeable `periods`. Gives what any two of them share.
    pub fn add_periods(
        &mut self,
        of: &Clustering,
        v: Variances,
        periods: f64,
        (size, chance): (f64, f64),
    ) -> f64 {
        let levels = Some((&mut self.levels, chance / periods));
        let (total, pairs) = nested(&[(periods, size)], v, of.attrition, levels);
        let shared = pairs / (periods * (periods - 1.0));
        self.own += chance * (total / periods + shared * periods);
        chance * shared
    }

    /// Takes away `loss` times the square of the mean row of a cluster's people. That row varies
    /// with their levels' shares.
    pub fn of_slope(of: &Clustering, size: f64, loss: f64) -> Self {
        let (units, kept) = (units_of(of, size), 1.0 - of.attrition);
        let mut levels = Contrasts::default();
        if of.randomises_subclusters() {
            let own: f64 = units.iter().map(|(count, full)| count * (full / size).powi(2)).sum();
            levels.add_split(units[0].0 + units[1].0, -loss * own, loss * (1.0 - own));
        } else {
            for (count, full) in units.into_iter().filter(|unit| unit.0 > 0.0) {
                let left = (full * kept).max(1.0);
                levels.add((full, left), 0.0, loss * count / (size * kept).max(1.0).powi(2));
            }
        }
        Self { own: -loss, levels }
    }
}

/// For a cluster with so many units of each size: the information on its mean, and the part of the
/// units' own that pairs of them lose to the cluster's effect. Any `levels`, with their multiple,
/// gain what people who are randomised within the units tell.
///
/// Each unit's attrition is averaged over exactly, and that of the others to second order.
fn nested(
    units: &[(f64, f64)],
    v: Variances,
    attrition: f64,
    mut levels: Option<(&mut Contrasts, f64)>,
) -> (f64, f64) {
    let precision = |n: f64| n / (v.person + n * v.unit);
    let kind = |&(count, size): &(f64, f64)| {
        let left = kept(size, attrition);
        let mean: f64 = left.iter().map(|&(n, p)| p * precision(n)).sum();
        let square: f64 = left.iter().map(|&(n, p)| p * precision(n).powi(2)).sum();
        (count, size, left, mean, (square - mean * mean).max(0.0))
    };
    let kinds: Vec<_> = units.iter().filter(|unit| unit.0 > 0.0).map(kind).collect();
    let all_means: f64 = kinds.iter().map(|kind| kind.0 * kind.3).sum();
    let all_variances: f64 = kinds.iter().map(|kind| kind.0 * kind.4).sum();
    let (mut total, mut pairs) = (0.0, 0.0);
    for (count, size, left, mean, variance) in kinds {
        let others = v.cluster * (all_means - mean);
        let their_variance = v.cluster.powi(2) * (all_variances - variance);
        for (n, chance) in left {
            let (own, weight) = (1.0 + v.cluster * precision(n), count * chance);
            let (shrink, curvature) =
                (1.0 / (own + others), their_variance / (own + others).powi(3));
            total += weight * precision(n) * (shrink + curvature);
            pairs += weight * precision(n) * (others * shrink - own * curvature).max(0.0);
            if let Some((levels, multiple)) = &mut levels {
                let per_person = precision(n) / n;
                let uneven = v.unit / v.person + v.cluster * (shrink + curvature) * per_person;
                let weight = weight * *multiple;
                levels.add((size, n), weight / v.person, weight * uneven * per_person);
            }
        }
    }
    (total, pairs)
}
