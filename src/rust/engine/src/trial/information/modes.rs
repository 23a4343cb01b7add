//! A cluster's information in each direction over time, averaged over its sizes.

use super::directions::{Direction, Part};
use super::rates::People;
use super::weights::Weights;
use crate::numeric::dense::{dot, Dense};
use crate::trial::clustering::{Clustering, Variances};
use crate::trial::counts::Counts;
use crate::trial::layers::Periods;
use crate::trial::terms::By;

/// Beyond this many times a cluster's information on its mean, that on its contrasts would take the
/// digits of the rest. Such sizes are taken as smaller.
const WIDEST_RANGE: f64 = 1e10;
const LEAST_RESIDUAL: f64 = 1e-7;

/// A direction's loadings by level and period, as [`People::blend`] gives them.
type Blend = Option<Vec<Vec<Vec<f64>>>>;

/// A sequence's directions.
#[derive(Debug)]
pub struct Basis {
    directions: Vec<(Direction, Blend)>,
    /// For counts: the clusters' variance, and the least of a person's.
    of_counts: Option<(f64, f64)>,
}

/// [`Weights`] in one direction.
#[derive(Debug)]
pub struct Mode {
    pub loadings: Option<Vec<f64>>,
    pub blend: Blend,
    pub own: f64,
    pub spread: f64,
    /// For each arm, or one for all.
    levels: Vec<Dense>,
}

impl Mode {
    #[inline]
    pub fn levels(&self, arm: usize) -> &Dense {
        &self.levels[arm.min(self.levels.len() - 1)]
    }
}

impl Basis {
    pub fn of(directions: Vec<Direction>) -> Self {
        Self {
            directions: directions.into_iter().map(|own| (own, None)).collect(),
            of_counts: None,
        }
    }

    pub fn of_counts(counts: &Counts, periods: &Periods, times: &[usize], people: &People) -> Self {
        let directions =
            Direction::against(&periods.correlations(By::Cluster, times), &people.root);
        let blended = |own: Direction| {
            let blend = own.loadings.as_ref().and_then(|loadings| people.blend(loadings));
            (own, blend)
        };
        let least = (0..times.len()).map(|i| people.root.at(i, i).powi(2)).fold(f64::MAX, f64::min);
        Self {
            directions: directions.into_iter().map(blended).collect(),
            of_counts: Some((counts.cv_rate.powi(2), least)),
        }
    }

    /// Over these `sizes`, and for each arm's `shares`. With a slope, `sloped` marks its periods.
    pub fn modes(
        &self,
        of: &Clustering,
        sizes: &[(f64, f64)],
        sloped: &[f64],
        shares: &[Vec<f64>],
    ) -> Vec<Mode> {
        let kinds = if shares.iter().all(|own| *own == shares[0]) { &shares[..1] } else { shares };
        let mode = |(loadings, blend): (&Option<Vec<f64>>, &Blend), weights: &Weights| Mode {
            loadings: loadings.clone(),
            blend: blend.clone(),
            own: weights.own,
            spread: weights.levels.spread,
            levels: kinds.iter().map(|own| weights.levels.matrix(own, of.within)).collect(),
        };
        let (v, largest) = self.variances(of);
        let (mut all, mut modes) = (vec![Weights::default(); self.directions.len()], Vec::new());
        for &(size, chance) in sizes {
            let before = Vec::from_iter(all.iter().map(|weights| weights.own));
            self.add(&mut all, of, v, (size.min(largest), chance));
            if sloped.contains(&1.0) && chance > 1e-9 {
                let own =
                    all.iter().zip(before).map(|(weights, before)| (weights.own - before) / chance);
                let (pull, slope) =
                    (self.pull(own, sloped), of.periods().map_or(0.0, |of| of.sd_x));
                let loss = chance / (slope.powi(-2) + dot(sloped, &pull));
                modes.push(mode(
                    (&Some(pull), &None),
                    &Weights::of_slope(of, size.min(largest), loss),
                ));
            }
        }
        let own = self.directions.iter().zip(&all);
        own.map(|((own, blend), weights)| mode((&own.loadings, blend), weights))
            .chain(modes)
            .collect()
    }

    /// Those in one period, and the largest size that they leave the digits for.
    fn variances(&self, of: &Clustering) -> (Variances, f64) {
        let (mut v, iac) = (of.variances(), of.periods().and_then(|of| of.iac).unwrap_or(0.0));
        v.person = v.person.max(LEAST_RESIDUAL / (1.0 - iac));
        let mut least = v.person * (1.0 - iac);
        if let Some((cluster, own)) = self.of_counts {
            (v, least) = (Variances { cluster, unit: 0.0, person: 1.0 }, own);
        }
        (v, (WIDEST_RANGE * least / (v.cluster + v.unit)).floor().max(of.size_step() as f64))
    }

    /// Adds clusters of one size. People are taken to be lost from all periods, which is nearly the
    /// same for new ones. Exchangeable periods need no such step: they are units of their cluster.
    fn add(&self, all: &mut [Weights], of: &Clustering, v: Variances, size: (f64, f64)) {
        let directions = &self.directions[..];
        if let ([(each, _), (mean, _)], [alone, together]) = (directions, &mut *all) {
            if each.loadings.is_none() && !of.is_cohort() && of.subclusters().is_none() {
                let periods = mean.loadings.as_ref().map_or(0, Vec::len) as f64;
                let unit = v.cluster * each.parts[0].cluster;
                let v = Variances { cluster: v.cluster - unit, unit, ..v };
                return together.own -= alone.add_periods(of, v, periods, size) * periods;
            }
        }
        for ((direction, _), weights) in directions.iter().zip(all) {
            for &Part { sign, cluster, person } in &direction.parts {
                let (cluster, unit) = (v.cluster * cluster, v.unit * cluster);
                let v = Variances { cluster, unit, person: v.person * person };
                weights.add(of, v, (size.0, sign * size.1));
            }
        }
    }

    /// The precision of a cluster's means, from its `own` in each direction, times a vector.
    fn pull(&self, own: impl Iterator<Item = f64>, vector: &[f64]) -> Vec<f64> {
        let mut pull = vec![0.0; vector.len()];
        for ((direction, _), own) in self.directions.iter().zip(own) {
            let (along, multiple) = match &direction.loadings {
                Some(loadings) => (&loadings[..], own * dot(loadings, vector)),
                None => (vector, own),
            };
            pull.iter_mut().zip(along).for_each(|(sum, x)| *sum += multiple * x);
        }
        pull
    }
}
