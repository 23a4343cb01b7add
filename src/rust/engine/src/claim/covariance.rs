//! From the covariance of the groups' means to that of some contrasts of them.

use crate::numeric::dense::Dense;
use crate::trial::groups::Groups;
use crate::trial::variation::{Parts, Scaling, Variation};
use crate::trial::{outcome::Outcome, partial_score::Scores, Trial};
use crate::Result;

/// What some contrasts' covariance needs besides the variation.
#[derive(Clone, Debug)]
pub struct Loadings {
    size: usize,
    /// How much of each of the [`Parts`] every pair shares: the lower triangle, row by row.
    pairs: Vec<Parts>,
    /// With layers or times to an event it is not linear in any parts, and is solved anew for each variation.
    unsolved: Option<Box<Unsolved>>,
}

#[derive(Clone, Debug)]
enum Unsolved {
    Layered { weights: Vec<f64>, spreads: Vec<f64>, clusters: Vec<f64> },
    Times(Scores),
}

/// That of the contrasts, in the outcome's unit.
pub struct Covariance<'l> {
    loadings: &'l Loadings,
    parts: Parts,
    solved: Option<Dense>,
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
    /// `weights` holds each contrast's, one after another.
    pub fn of(trial: &Trial, mut weights: Vec<f64>, clusters: &[f64]) -> Result<Self> {
        let scaling = trial.scaling()?;
        let (size, Trial { groups, clustering, .. }) =
            (weights.len() / scaling.spreads.len(), trial);
        let of = |own: Unsolved| Ok(Self { size, pairs: Vec::new(), unsolved: Some(own.into()) });
        if let Outcome::Time(times) = &trial.outcome {
            return of(Unsolved::Times(Scores::of(
                (times, groups, clustering),
                &weights,
                clusters,
            )));
        }
        if clustering.needs_information() {
            let (spreads, clusters) = (scaling.spreads, clusters.into());
            return of(Unsolved::Layered { weights, spreads, clusters });
        }
        weights.iter_mut().zip(scaling.spreads.iter().cycle()).for_each(|(w, c)| *w *= c);
        Ok(Self::of_scaled(groups, &scaling, &weights, clusters))
    }

    fn of_scaled(groups: &Groups, scaling: &Scaling, scaled: &[f64], clusters: &[f64]) -> Self {
        let shares = scaling.by_arm.as_ref().map_or(&groups.shares, |(shares, _)| shares);
        let contrasts = || scaled.chunks(groups.means.len());
        let pair = |first: &[f64], second: &[f64]| {
            let mut sum = Parts::default();
            for (arm, clusters) in clusters.iter().enumerate() {
                let [a, b] = [first, second].map(|all| all[groups.of_arm(arm)].iter().sum::<f64>());
                let own = scaling.by_arm.as_ref().map_or(Parts::UNIT, |(_, arms)| arms[arm]);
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
        Self { size, pairs, unsolved: None }
    }

    #[inline]
    pub fn at(&self, variation: &Variation) -> Covariance<'_> {
        let (parts, solved) = match (variation, self.unsolved.as_deref()) {
            (Variation::Plain(parts), _) => (*parts, None),
            (Variation::Layered(own), Some(Unsolved::Layered { weights, spreads, clusters })) => {
                (Parts::default(), Some(own.covariance(weights, spreads, clusters)))
            }
            (Variation::Frailty(own), Some(Unsolved::Times(scores))) => {
                (Parts::default(), Some(scores.covariance(own)))
            }
            _ => (Parts::default(), None),
        };
        Covariance { loadings: self, parts, solved }
    }
}

impl Covariance<'_> {
    /// For `j <= i`.
    #[inline]
    fn of(&self, i: usize, j: usize) -> f64 {
        match &self.solved {
            Some(solved) => solved.at(i, j),
            None => {
                let [between, within, slope] = self.by_part(i, j);
                between + within + slope
            }
        }
    }

    #[inline]
    fn by_part(&self, i: usize, j: usize) -> [f64; 3] {
        let (pair, parts) = (&self.loadings.pairs[i * (i + 1) / 2 + j], &self.parts);
        [
            times(pair.between, parts.between),
            times(pair.within, parts.within),
            times(parts.slope, pair.slope),
        ]
    }

    /// A contrast's variance within clusters over that between them, without layers.
    pub fn odds_within(&self, i: usize) -> f64 {
        let [between, within, slope] = self.by_part(i, i);
        (within + slope) / between
    }

    pub fn variance(&self, i: usize) -> f64 {
        self.of(i, i)
    }

    pub fn correlation(&self, i: usize, j: usize) -> f64 {
        self.of(i, j) / self.variance(i).sqrt() / self.variance(j).sqrt()
    }

    pub fn correlations(&self) -> Dense {
        Dense::symmetric(self.loadings.size, |i, j| self.correlation(i, j))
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
