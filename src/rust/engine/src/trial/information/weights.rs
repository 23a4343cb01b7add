//! What a cluster of one size is expected to tell, over its allocation and its attrition.
//!
//! The shares `p` of an arm's levels give `S = diag(p) - p p'`. A block of `m` has counts whose
//! covariance is `R(m)`: `m S` by simple randomisation, and little or none if it is blocked.

use super::sizes::kept;
use crate::trial::clustering::Clustering;
use crate::trial::layers::Components;

/// A matrix on an arm's levels: `spread S`, less `imbalance R(block)` for some blocks.
#[derive(Clone, Debug, Default)]
pub struct Contrasts {
    pub spread: f64,
    /// Each block's size, with its multiple.
    pub imbalances: Vec<(f64, f64)>,
}

/// With `y` a unit's mean row of the model, and `F` its row for each level, the information is
/// `own sum(y y') - shared sum(y) sum(y)' + sum(F levels F') - sum(F) people sum(F)'`.
#[derive(Clone, Debug, Default)]
pub struct Weights {
    pub own: f64,
    pub shared: f64,
    pub levels: Contrasts,
    pub people: Contrasts,
}

impl Contrasts {
    /// Adds `whole n S - uneven R`, where `R` is that of the `n` people who are left of a block.
    fn add(&mut self, (block, n): (f64, f64), whole: f64, uneven: f64) {
        let thinning = if block > 1.0 { n * (block - n) / (block - 1.0) } else { 0.0 };
        self.spread += whole * n - uneven * thinning;
        self.add_imbalance(block, uneven * (n * n - thinning) / (block * block));
    }

    fn add_imbalance(&mut self, block: f64, multiple: f64) {
        match self.imbalances.iter_mut().rev().take(2).find(|(size, _)| *size == block) {
            Some((_, sum)) => *sum += multiple,
            None => self.imbalances.push((block, multiple)),
        }
    }
}

impl Weights {
    /// Adds, with this chance, a cluster that recruits `size` people in each of its `periods`.
    pub fn add(
        &mut self,
        of: &Clustering,
        v: Components,
        periods: f64,
        (size, chance): (f64, f64),
    ) {
        match of.subclusters() {
            Some(subclusters) => {
                let full = subclusters.size as f64;
                let (count, rest) = ((size / full).floor(), size % full);
                let units = [(count, full), (f64::from(rest > 0.0), rest)];
                let levels = (!subclusters.are_randomised).then_some((&mut self.levels, chance));
                let (total, pairs) = nested(&units, v, of.attrition, levels);
                self.own += chance * total;
                if subclusters.are_randomised {
                    // Two of its `J` subclusters' levels have the covariance `(R - J S) / J (J - 1)`.
                    let count = count + units[1].0;
                    let by_pair = pairs / (count * (count - 1.0)).max(1.0);
                    self.levels.spread += chance * (total + pairs + by_pair * count);
                    self.levels.add_imbalance(count, chance * by_pair);
                }
            }
            _ if of.is_cohort() => {
                for (n, share) in kept(size, of.attrition) {
                    self.add_cohort(v, periods, (size, n), chance * share);
                }
            }
            _ => {
                let levels = Some((&mut self.levels, chance / periods));
                let (total, pairs) = nested(&[(periods, size)], v, of.attrition, levels);
                let shared = pairs / (periods * (periods - 1.0)).max(1.0);
                self.own += chance * (total / periods + shared * periods);
                self.shared += chance * shared;
            }
        }
    }

    /// The periods' means, and people's differences from them, are each compound symmetric.
    fn add_cohort(&mut self, v: Components, periods: f64, (block, n): (f64, f64), chance: f64) {
        let inverse = |own: f64, shared: f64| {
            (chance / own, chance * shared / own / (own + periods * shared))
        };
        let means = inverse(v.unit + v.residual / n, v.cluster + v.person / n);
        let people = inverse(v.residual, v.person);
        (self.own, self.shared) = (self.own + means.0, self.shared + means.1);
        self.levels.add((block, n), people.0, (people.0 - means.0 / n) / n);
        self.people.add((block, n), people.1, (people.1 - means.1 / n) / n);
    }
}

/// For a cluster with so many units of each size: the information on its mean, and the part of the
/// units' own that pairs of them lose to the cluster's effect. Any `levels`, with their multiple,
/// gain what people who are randomised within the units tell.
///
/// Each unit's attrition is averaged over exactly, and that of the others to second order.
fn nested(
    units: &[(f64, f64)],
    v: Components,
    attrition: f64,
    mut levels: Option<(&mut Contrasts, f64)>,
) -> (f64, f64) {
    let precision = |n: f64| n / (v.residual + n * v.unit);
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
                let uneven = v.unit / v.residual + v.cluster * (shrink + curvature) * per_person;
                let weight = weight * *multiple;
                levels.add((size, n), weight / v.residual, weight * uneven * per_person);
            }
        }
    }
    (total, pairs)
}
