//! What few clusters do to the estimate of a risk or a rate, to first order.

use super::covariance::{Loadings, Signal};
use super::test::Test;
use crate::distribution::student::Student;
use crate::trial::variation::{Parts, Variation};
use crate::trial::{
    counts::{Counts, RATES},
    times::icc_for_theta,
};
use crate::trial::{link::Link, outcome::Outcome, Trial};
use crate::Result;

/// Each correction is trusted for up to this share of an effect.
const MOST_CHANGE: f64 = 0.1;

impl Test<'_> {
    /// How many times its `distance` from the null a contrast will in effect be, by bias and skew.
    pub(super) fn growth(
        &self,
        own @ (weights, distance): (&[f64], f64),
        df: f64,
        at: (&Variation, &[f64]),
    ) -> Result<f64> {
        let Outcome::Time(times) = self.trial.outcome else {
            return Ok(
                self.growth_by_bias(weights, distance, at)? * self.growth_by_skew(own, df, at)?
            );
        };
        let chances =
            Vec::from_iter(self.trial.responses()?.iter().map(|&risk| times.event_chance(risk)));
        let over = |power: i32| {
            weights.iter().zip(&chances).map(|(w, p)| w.abs() * p.powi(power)).sum::<f64>()
        };
        let usual = (over(0) / over(-1)).min(0.99);
        let icc = icc_for_theta(self.trial.theta(&times, self.trial.clustering.rho)?, usual);
        let cv_rate = (icc.max(0.0) * (1.0 - usual) / usual).sqrt();
        let mut trial =
            self.trial.with_means(chances.iter().map(|own| own.max(2.0 * RATES.0).ln()).collect());
        trial.outcome =
            Outcome::Count(Counts { link: Link::Log, follow_up: 1.0, cv_rate, dispersion: 0.0 });
        let counted = Test { trial, ..self.clone() }.growth(
            own,
            df,
            (&Variation::Plain(Parts::UNIT), at.1),
        )?;
        // Rare events are counts. The times of common ones are as skewed, and divide the hazard.
        Ok(counted.powf(1.0 - usual - usual * usual))
    }

    /// How many times its `distance` from the null a ratio's estimate will be. The logarithm of a
    /// group's estimated risk or rate is too low, by half its variance.
    fn growth_by_bias(
        &self,
        weights: &[f64],
        distance: f64,
        (variation, clusters): (&Variation, &[f64]),
    ) -> Result<f64> {
        let (outcome, count) = (self.trial.outcome, weights.len());
        if outcome.link() == Link::Identity
            || self.trial.clustering.periods().is_some()
            || distance == 0.0
        {
            return Ok(1.0);
        }
        let mut bias = 0.0;
        for group in (0..count).filter(|&group| weights[group] != 0.0) {
            let alone = (0..count).map(|other| f64::from(other == group)).collect();
            let variance = Loadings::of(&self.trial, alone, clusters)?.at(variation).variance(0);
            let bend = match outcome {
                Outcome::Binary { link: Link::Logit } => {
                    1.0 - 2.0 * Link::Logit.inverse(self.trial.groups.means[group])
                }
                _ => 1.0,
            };
            bias -= 0.5 * weights[group] * bend * variance;
        }
        Ok(1.0 + (bias / distance).clamp(-MOST_CHANGE, MOST_CHANGE))
    }

    /// Skew makes an estimate and its standard error rise together. For power, that is as if its
    /// distance from the null were this many times as large.
    fn growth_by_skew(
        &self,
        (weights, distance): (&[f64], f64),
        df: f64,
        (variation, clusters): (&Variation, &[f64]),
    ) -> Result<f64> {
        let Trial { groups, clustering, outcome, .. } = &self.trial;
        if outcome.is_shiftable() || clustering.periods().is_some() {
            return Ok(1.0);
        }
        let variance = |weights: Vec<f64>| -> Result<f64> {
            Ok(Loadings::of(&self.trial, weights, clusters)?.at(variation).variance(0))
        };
        let mut shared = 0.0;
        for arm in 0..groups.arms() {
            let of_arm = |group: usize| f64::from(groups.of_arm(arm).contains(&group));
            let own = Vec::from_iter((0..weights.len()).map(|at| weights[at] * of_arm(at)));
            let (sum, size) = (own.iter().sum::<f64>(), own.iter().map(|x| x.abs()).sum::<f64>());
            if size > 0.0 {
                let means = groups.slots(arm).map(|at| own[at].abs() / size * groups.means[at]);
                let lean = lean(&self.trial, outcome.link().inverse(means.sum()));
                shared += variance(own)?.powi(2) * lean * sum / (size * size);
            }
        }
        let total = variance(weights.to_vec())?;
        let t = Student::new(df)?.critical(self.analysis.two_sided_alpha())?;
        let (mu, spread) = (
            (distance / total.sqrt()).clamp(-Signal::MAX_MU, Signal::MAX_MU),
            1.0 + 0.5 * t * t / df,
        );
        let change = (t * mu.signum() * shared / total.powf(1.5) / spread).clamp(-0.5, 0.5);
        let beyond = 1.0 - t * (1.0 - 0.25 / df) / mu.abs().max(1e-9);
        let gain = beyond * ((1.0 - change).powf(-0.5) - 1.0);
        Ok(1.0 + if gain.is_nan() { 0.0 } else { gain.clamp(-MOST_CHANGE, MOST_CHANGE) })
    }
}

/// The covariance of a group's estimate with its estimated variance, over the square of that
/// variance. It follows from the third cumulant of a beta-binomial or a negative binomial.
fn lean(trial: &Trial, mean: f64) -> f64 {
    let (size, rho) = (trial.clustering.analysed_size(), trial.clustering.rho);
    let (excess, slope) = match trial.outcome {
        Outcome::Count(counts) => {
            let between = size * counts.cv_rate.powi(2);
            (1.0 + between / (between + counts.person_variance(mean)), 1.0)
        }
        _ => (
            (1.0 + (2.0 * size - 1.0) * rho) / (1.0 + rho) / (1.0 + (size - 1.0) * rho),
            (1.0 - 2.0 * mean) / (1.0 - mean),
        ),
    };
    match trial.outcome.link() {
        Link::Identity => excess * slope / mean,
        Link::Log | Link::LogHazard => excess * slope - 2.0,
        Link::Logit => (excess - 2.0) * (1.0 - 2.0 * mean),
    }
}
