//! From the covariance of the groups' means to that of some contrasts of them.

use crate::numeric::dense::Dense;
use crate::trial::groups::Groups;
use crate::trial::variation::{Scaling, Variation};

/// How much of each kind of [`Variation`] every pair of contrasts shares.
#[derive(Clone, Debug)]
pub struct Loadings {
    size: usize,
    /// The lower triangle, row by row.
    pairs: Vec<Variation>,
}

/// A product in which 0 outweighs infinity: a part with no weight in a tiny group is still known.
fn times(loading: f64, other: f64) -> f64 {
    if loading == 0.0 {
        0.0
    } else {
        loading * other
    }
}

impl Loadings {
    /// `scaled` holds each contrast's weights times the groups' spreads, one after another.
    pub fn of(groups: &Groups, scaling: &Scaling, scaled: &[f64], clusters: &[f64]) -> Self {
        let shares = scaling.by_arm.as_ref().map_or(&groups.shares, |(shares, _)| shares);
        let contrasts = || scaled.chunks(groups.means.len());
        let pair = |first: &[f64], second: &[f64]| {
            let mut sum = Variation::default();
            for (arm, clusters) in clusters.iter().enumerate() {
                let [a, b] = [first, second].map(|all| all[groups.of_arm(arm)].iter().sum::<f64>());
                let own = scaling.by_arm.as_ref().map_or(Variation::UNIT, |(_, arms)| arms[arm]);
                sum.between += a * b / clusters * own.between;
                for (slot, group) in groups.slots(arm).enumerate() {
                    let share = shares[group];
                    let product = (first[group] - share * a) * (second[group] - share * b);
                    sum.within += product / share / clusters * own.within;
                    sum.slope += if slot == 1 { product / clusters } else { 0.0 };
                }
            }
            sum
        };
        let size = contrasts().len();
        let mut pairs = Vec::with_capacity(size * (size + 1) / 2);
        for (i, first) in contrasts().enumerate() {
            pairs.extend(contrasts().take(i + 1).map(|second| pair(first, second)));
        }
        Self { size, pairs }
    }

    /// For `j <= i`, in the outcome's unit.
    pub fn covariance(&self, i: usize, j: usize, variation: &Variation) -> f64 {
        let pair = &self.pairs[i * (i + 1) / 2 + j];
        times(pair.between, variation.between)
            + times(pair.within, variation.within)
            + times(variation.slope, pair.slope)
    }

    pub fn variance(&self, i: usize, variation: &Variation) -> f64 {
        self.covariance(i, i, variation)
    }

    pub fn correlation(&self, i: usize, j: usize, variation: &Variation) -> f64 {
        self.covariance(i, j, variation)
            / self.variance(i, variation).sqrt()
            / self.variance(j, variation).sqrt()
    }

    pub fn correlations(&self, variation: &Variation) -> Dense {
        Dense::symmetric(self.size, |i, j| self.correlation(i, j, variation))
    }
}

/// What a test's power depends on.
#[derive(Clone, Copy, Debug)]
pub struct Signal {
    /// The means of the Wald statistics of its first two parts, and their correlation.
    pub mu: [f64; 2],
    pub correlation: f64,
    /// The root of the noncentrality of all its parts together.
    pub length: f64,
}

impl Signal {
    /// Far past every critical value, yet with a finite square.
    pub const MAX_MU: f64 = 1e130;

    pub fn of_pair(mu: [f64; 2], correlation: f64) -> Self {
        let [first, second] = mu.map(|mu| mu.clamp(-Self::MAX_MU, Self::MAX_MU));
        let r = correlation.clamp(f64::EPSILON - 1.0, 1.0 - f64::EPSILON);
        let length = ((first - r * second) / ((1.0 - r) * (1.0 + r)).sqrt()).hypot(second);
        Self { mu: [first, second], correlation: r, length }
    }

    /// The signal with every effect multiplied by `factor`, as `factor^2` clusters also give.
    pub fn scaled(self, factor: f64) -> Self {
        let scale = |mu: f64| (mu * factor).clamp(-Self::MAX_MU, Self::MAX_MU);
        Self { mu: self.mu.map(scale), length: scale(self.length), ..self }
    }
}
