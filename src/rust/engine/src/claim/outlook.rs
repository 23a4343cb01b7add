//! What a test can expect of the clusters that a plan gives it.

use super::covariance::Loadings;
use super::rule::Outlook;
use super::sandwich::planned;
use super::test::Test;
use super::Form;
use crate::numeric::dense::dot;
use crate::trial::variation::{Parts, Variation};
use crate::trial::{allocation::Arms, icc::Variations, outcome::Outcome};
use crate::trial::{average::Average, partial_score::Frailty, Trial};
use crate::Result;

impl Test<'_> {
    /// Unless its degrees of freedom are Satterthwaite's, which change with the ICC.
    pub fn outlook(&self, variations: &Variations, arms: &Arms) -> Result<Outlook> {
        if !self.analysis.method.is_assessed() {
            return Ok(self.fixed_df(arms).into());
        }
        let (working, clusters) = (variations.working(&self.trial)?, arms.counts());
        let weights =
            Vec::from_iter(self.claim.parts.iter().map(|own| self.weights(own, &clusters)));
        let weights = Vec::from_iter(weights.iter().map(|own| &own[..]));
        let at = (&variations.at_median, &clusters[..]);
        let of = |parts: &[&[f64]]| planned::of(&self.trial, working, parts, &clusters);
        let single = |part: usize| -> Result<Outlook> {
            let own = of(&weights[part..=part])?;
            let growth =
                self.growth((weights[part], self.claim.parts[part].distance()), own.df, at)?;
            Ok(Outlook {
                loss: self.with_own_effects(own.loss, weights[part], at)? / growth.powi(2),
                ..own
            })
        };
        Ok(match self.claim.form {
            Form::Single => single(0)?,
            Form::Both => {
                let (first, second) = (single(0)?, single(1)?);
                Outlook {
                    second_df: Some(second.df),
                    loss: 0.5 * (first.loss + second.loss),
                    ..first
                }
            }
            Form::Joint => {
                let (whole, along) = (of(&weights)?, self.along_effect(&weights, at)?);
                let eta = whole.df + weights.len() as f64 - 1.0;
                let Ok(own) = of(&[&along]) else { return Ok(whole) };
                let mut loss = self.with_own_effects(whole.loss.max(own.loss), &along, at)?;
                if let Outcome::Time(_) = self.trial.outcome {
                    let distance = dot(&along, &self.trial.groups.means);
                    // Simulation finds about half of the growth that a test along the effect has.
                    loss /= self.growth((&along, distance), own.df, at)?;
                }
                Outlook { second_df: Some(whole.df * own.df / eta), loss, ..whole }
            }
        })
    }

    /// The combination of the parts that has the largest Wald statistic.
    fn along_effect(
        &self,
        weights: &[&[f64]],
        (variation, clusters): (&Variation, &[f64]),
    ) -> Result<Vec<f64>> {
        let loadings = self.loadings(clusters)?;
        let covariance = loadings.at(variation);
        let mut amounts =
            Vec::from_iter((0..weights.len()).map(|part| self.mu(part, covariance.variance(part))));
        covariance.correlations().cholesky().solve(&mut amounts);
        amounts
            .iter_mut()
            .enumerate()
            .for_each(|(part, own)| *own /= covariance.variance(part).sqrt());
        let largest = amounts.iter().fold(0f64, |most, own| most.max(own.abs()));
        let of = |group: usize| {
            amounts.iter().zip(weights).map(|(by, own)| by / largest * own[group]).sum()
        };
        Ok((0..weights[0].len()).map(of).collect())
    }

    /// Chance sizes raise a contrast's variance by a `loss`, but lower the part of it that comes
    /// from the clusters' own effects where those count by their size.
    fn with_own_effects(
        &self,
        loss: f64,
        weights: &[f64],
        (variation, clusters): (&Variation, &[f64]),
    ) -> Result<f64> {
        let clustering = &self.trial.clustering;
        let variance = |trial: &Trial, variation: &Variation| {
            Ok(Loadings::of(trial, weights.to_vec(), clusters)?.at(variation).variance(0))
        };
        let given = |rest: f64| -> Result<f64> {
            let share = rest / variance(&self.trial, variation)?;
            Ok(share * loss + (1.0 - share) / loss)
        };
        let parts = match *variation {
            Variation::Plain(parts) => parts,
            Variation::Frailty(_) if loss != 1.0 && clustering.average == Average::People => {
                return given(variance(&self.trial, &Variation::Frailty(Frailty::NONE.into()))?)
            }
            _ => return Ok(loss),
        };
        let by_size = match clustering.average {
            Average::People => clustering.variances().cluster * clustering.size_inflation(),
            _ => 0.0,
        };
        if loss == 1.0 || parts.slope == 0.0 && clustering.average == Average::Model {
            return Ok(loss);
        }
        let mut even = self.trial.clone();
        if let (Outcome::Count(counts), Average::People) = (&mut even.outcome, clustering.average) {
            counts.cv_rate = 0.0;
        }
        let rest = Parts { between: parts.between - by_size, slope: 0.0, ..parts };
        given(variance(&even, &Variation::Plain(rest))?)
    }

    /// The `usual` one, at any degrees of freedom that this variation gives.
    pub fn outlook_at(
        &self,
        usual: Outlook,
        own: (&Loadings, &Variation),
        (arms, stretch): (&Arms, f64),
    ) -> Result<Outlook> {
        match self.is_satterthwaite() {
            true => self.satterthwaite_df(own, arms, stretch).map(Outlook::from),
            false => Ok(usual),
        }
    }

    /// At the median ICC, as a protocol states it.
    pub fn planned_outlook(&self, arms: &Arms) -> Result<Outlook> {
        let mut trial = self.trial.clone();
        trial.clustering.rho_upper = None;
        let (variations, loadings) = (Variations::of(&trial)?, self.loadings(&arms.counts())?);
        self.outlook_at(
            self.outlook(&variations, arms)?,
            (&loadings, &variations.at_median),
            (arms, 1.0),
        )
    }
}
