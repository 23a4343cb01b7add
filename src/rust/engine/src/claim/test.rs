//! The power of one claim in one trial. Here `arms` are always the clusters analysed.

use super::analysis::{Analysis, Degrees};
use super::covariance::{Loadings, Signal};
use super::rule::{Outlook, Rule};
use super::{Claim, Form, Part};
use crate::distribution::noncentral_t::both_tails;
use crate::numeric::dense::dot;
use crate::trial::allocation::{Allocation, Arms};
use crate::trial::icc::Variations;
use crate::trial::information::sizes::mean_subclusters;
use crate::trial::variation::Variation;
use crate::trial::Trial;
use crate::{Problem, Result};
use std::borrow::Cow;

/// Variations that agree to within this share are merged for a first look at a power.
const GRAIN: f64 = 0.05;

/// One row of a plan.
#[derive(Clone, Debug)]
pub struct Test<'a> {
    pub trial: Trial<'a>,
    pub claim: Claim<'a>,
    pub analysis: Analysis,
}

impl<'a> Test<'a> {
    pub fn with_cluster_size(mut self, m_bar: f64) -> Self {
        self.trial.clustering.m_bar = m_bar;
        self
    }

    /// The same means in another allocation, over which the claim then averages.
    pub fn with_allocation(mut self, allocation: Allocation<'a>) -> Self {
        let groups = &self.trial.groups;
        for part in self.claim.parts.iter_mut().filter(|p| p.comparison.spans_arms(groups.levels)) {
            let weights = part.comparison.weights(groups, &allocation.shares());
            let changes = weights.iter().zip(&part.weights).map(|(new, old)| new - old);
            part.value += changes.zip(&groups.means).map(|(by, mean)| by * mean).sum::<f64>();
            part.weights = weights;
        }
        self.trial.allocation = allocation;
        self
    }

    /// Whether power depends on the planned shares of two arms, and not only on their clusters.
    pub fn depends_on_planned_shares(&self) -> bool {
        let levels = self.trial.groups.levels;
        let values =
            |share: f64| self.clone().with_allocation(Allocation::Treated(share)).claim.parts;
        self.claim.parts.iter().zip(values(0.25)).zip(values(0.75)).any(|((part, low), high)| {
            let moves = (low.value - high.value).abs() > 1e-12 * part.value.abs();
            part.comparison.spans_arms(levels) && (moves || !self.claim.follows_arms)
        })
    }

    /// The weights with which the analysis estimates a part.
    pub fn weights<'p>(&self, part: &'p Part, clusters: &[f64]) -> Cow<'p, [f64]> {
        let groups = &self.trial.groups;
        match self.claim.follows_arms && part.comparison.spans_arms(groups.levels) {
            true => part.comparison.weights(groups, clusters).into(),
            false => part.weights.as_slice().into(),
        }
    }

    /// Of all the parts of some tests of one trial, with any real numbers of clusters.
    pub fn loadings_of(tests: &[Self], clusters: &[f64]) -> Result<Loadings> {
        let mut weights = Vec::with_capacity(tests.len() * tests[0].trial.groups.means.len());
        for test in tests {
            for part in &test.claim.parts {
                weights.extend_from_slice(&test.weights(part, clusters));
            }
        }
        Loadings::of(&tests[0].trial, weights, clusters)
    }

    pub fn loadings(&self, clusters: &[f64]) -> Result<Loadings> {
        Self::loadings_of(std::slice::from_ref(self), clusters)
    }

    /// The mean of a part's Wald statistic, given the variance of its estimate.
    pub fn mu(&self, part: usize, variance: f64) -> f64 {
        let mu = self.claim.parts[part].distance() / self.trial.outcome.unit() / variance.sqrt();
        mu.clamp(-Signal::MAX_MU, Signal::MAX_MU)
    }

    pub fn signal(&self, loadings: &Loadings, variation: &Variation) -> Result<Signal> {
        let covariance = loadings.at(variation);
        let mu = |part: usize| self.mu(part, covariance.variance(part));
        let signal = match self.claim.parts.len() {
            1 => Signal { mu: [mu(0), 0.0], correlation: 0.0, length: mu(0).abs() },
            2 => Signal::of_pair([mu(0), mu(1)], covariance.correlation(1, 0)),
            parts => {
                let mut all: Vec<f64> = (0..parts).map(mu).collect();
                covariance.correlations().cholesky().solve_lower(&mut all);
                Signal { mu: [0.0; 2], correlation: 0.0, length: dot(&all, &all).sqrt() }
            }
        };
        (!signal.length.is_nan()).then_some(signal).ok_or(Problem::Overflow)
    }

    pub fn is_corrected(&self) -> bool {
        self.analysis.correction
            && (self.rests_on_clusters() || self.trial.clustering.randomises_subclusters())
    }

    /// A random intercept leaves a claim within clusters the degrees of freedom of what is randomised.
    pub fn rests_on_clusters(&self) -> bool {
        let is_within = |part: &Part| part.is_within(&self.trial.groups);
        self.analysis.method.is_sandwich()
            || self.is_satterthwaite()
            || !self.claim.parts.iter().all(is_within)
    }

    /// Those that the clusters give a corrected test. The sandwich has only those of the arms that
    /// a part involves, unless periods tie all the arms together.
    pub fn cluster_df(&self, clusters: &[f64]) -> f64 {
        let Trial { groups, clustering, .. } = &self.trial;
        if !self.analysis.method.is_sandwich() || clustering.periods().is_some() {
            return clusters.iter().sum::<f64>() - groups.arms() as f64 - clustering.covariates();
        }
        let of_part = |part: &Part| -> f64 {
            let arms = part.weights.chunks(groups.levels).zip(clusters);
            let counts = |weights: &[f64]| weights.iter().any(|&weight| weight != 0.0);
            arms.filter(|(weights, _)| counts(weights)).map(|(_, clusters)| clusters - 1.0).sum()
        };
        let least = self.claim.parts.iter().map(of_part).fold(f64::INFINITY, f64::min);
        least - clustering.covariates()
    }

    /// Those that a corrected test has: the least of its parts'.
    pub fn corrected_df(&self, arms: &Arms) -> f64 {
        let Trial { groups, clustering, .. } = &self.trial;
        let between = || self.cluster_df(&arms.counts());
        let has_within = || self.claim.parts.iter().any(|part| part.is_within(groups));
        match clustering.subclusters().filter(|of| of.are_randomised) {
            Some(subclusters) if self.analysis.method.is_published() && has_within() => {
                let spare =
                    arms.total() as f64 * (mean_subclusters(subclusters.size, clustering) - 1.0);
                let within = (spare + 1e-9).floor() - (groups.count() - groups.arms()) as f64;
                within.min(if self.rests_on_clusters() { between() } else { within })
            }
            _ => between(),
        }
    }

    /// Those of the critical value, if they are counted.
    pub fn fixed_df(&self, arms: &Arms) -> f64 {
        match self.is_corrected() {
            true => self.corrected_df(arms),
            false => f64::INFINITY,
        }
    }

    /// The least over the parts, each from its variance between and within clusters. With a
    /// `stretch` above 1, the most that sizes up to that many times smaller could give.
    pub fn satterthwaite_df(
        &self,
        (loadings, variation): (&Loadings, &Variation),
        arms: &Arms,
        stretch: f64,
    ) -> Result<f64> {
        let between_df = self.cluster_df(&arms.counts());
        let within_df = arms.total() as f64 * (self.trial.clustering.analysed_size() - 1.0)
            - (self.trial.groups.count() - arms.len()) as f64;
        if between_df.min(within_df) <= 0.0 {
            return Err(Problem::TooFewDegrees);
        }
        let of_part = |part: usize| {
            let odds = loadings.at(variation).odds_within(part);
            // The variance within clusters grows more slowly than the square of the stretch.
            let share =
                1.0 / (1.0 + (within_df / between_df).max(odds).min(odds * stretch * stretch));
            1.0 / (share * share / between_df + (1.0 - share).powi(2) / within_df)
        };
        Ok((0..self.claim.parts.len()).map(of_part).fold(f64::INFINITY, f64::min))
    }

    /// Whether the degrees of freedom follow from the variances.
    pub fn is_satterthwaite(&self) -> bool {
        self.analysis.method.degrees == Degrees::Satterthwaite
    }

    /// Larger clusters can cost Satterthwaite's test more in degrees of freedom than they gain.
    pub fn may_weaken_with_size(&self) -> bool {
        self.is_satterthwaite()
    }

    /// Whether this is a z test of one part, whose size has a closed form.
    pub fn is_single_z(&self) -> bool {
        self.claim.form == Form::Single && !self.is_corrected()
    }

    pub fn rule_at(&self, outlook: impl Into<Outlook>) -> Result<Rule> {
        Rule::new(&self.claim, &self.analysis, outlook.into())
    }

    pub fn rule(&self, variations: &Variations, arms: &Arms) -> Result<Rule> {
        self.rule_at(self.outlook(variations, arms)?)
    }

    /// The power, or its mean over an uncertain ICC. No mean size up to `stretch` times smaller has
    /// more. Searches keep whichever of the rule and the variations does not change.
    pub fn power_bound(
        &self,
        rule: &Rule,
        variations: &Variations,
        arms: &Arms,
        stretch: f64,
    ) -> Result<f64> {
        self.mean_power(rule, &*variations.among(&self.trial, arms)?, arms, stretch)
    }

    fn mean_power(&self, rule: &Rule, all: &Variations, arms: &Arms, stretch: f64) -> Result<f64> {
        let loadings = self.loadings(&arms.counts())?;
        all.mean_of(|variation| {
            let signal = self.signal(&loadings, variation)?;
            Ok(match self.analysis.method.degrees {
                Degrees::Satterthwaite => {
                    let df = self.satterthwaite_df((&loadings, variation), arms, stretch)?;
                    self.rule_at(df)?.power(&signal)
                }
                _ => rule.power(&signal),
            })
        })
    }

    /// Whether that is at least `level`.
    pub fn passes(
        &self,
        level: f64,
        rule: &Rule,
        variations: &Variations,
        arms: &Arms,
        stretch: f64,
    ) -> Result<bool> {
        // Imbalance between clusters costs a claim within them nothing, but for rounding.
        let has_covariates = self.trial.clustering.cluster_covariates > Some(0);
        if has_covariates && !self.rests_on_clusters() {
            self.trial.spare_clusters(arms)?;
            let likely = self.mean_power(rule, variations, arms, stretch)?;
            if (likely - level).abs() > 1e-11 {
                return Ok(likely > level);
            }
        }
        let all = variations.among(&self.trial, arms)?;
        if rule.form == Form::Both && rule.shares_scale() && variations.has_strata() {
            let (likely, error) = self.rough_power_of_both(rule, &all, arms)?;
            if (likely - level).abs() > error {
                return Ok(likely > level);
            }
        }
        if let Some(fewer) = all.merged(GRAIN) {
            let likely = self.mean_power(rule, &fewer, arms, stretch)?;
            if (likely - level).abs() > 0.4 * GRAIN * GRAIN {
                return Ok(likely > level);
            }
        }
        Ok(self.mean_power(rule, &all, arms, stretch)? >= level)
    }

    /// With a generous bound on its error. A double integral at every ICC is slow, so a few serve for
    /// what it adds to the product of the two parts' own powers.
    fn rough_power_of_both(
        &self,
        rule: &Rule,
        all: &Variations,
        arms: &Arms,
    ) -> Result<(f64, f64)> {
        let loadings = self.loadings(&arms.counts())?;
        let product = |signal: &Signal| {
            signal
                .mu
                .iter()
                .map(|&mu| both_tails(&rule.student, rule.critical, mu))
                .product::<f64>()
        };
        let mut likely = all.mean_of(|at| Ok(product(&self.signal(&loadings, at)?)))?;
        let (mut least, mut most) = (1f64, -1f64);
        for (variation, weight) in all.strata() {
            let signal = self.signal(&loadings, &variation)?;
            let gain = rule.power(&signal) - product(&signal);
            (likely, least, most) = (likely + weight * gain, least.min(gain), most.max(gain));
        }
        Ok((likely, 0.05 * (most - least) + 0.005 * most.abs().max(least.abs()) + 1e-6))
    }

    pub fn power(&self, n: u64) -> Result<f64> {
        let (arms, variations) = (self.trial.analysed(n), Variations::of(&self.trial)?);
        self.power_bound(&self.rule(&variations, &arms)?, &variations, &arms, 1.0)
    }
}

/// For searches: `None` at a size that attrition leaves too small to approximate, or with
/// arms that give impossible risks or no degrees of freedom.
pub fn if_possible<T>(result: Result<T>) -> Result<Option<T>> {
    match result {
        Err(Problem::UnevenSizes | Problem::ImpossibleRisk | Problem::TooFewDegrees) => Ok(None),
        other => other.map(Some),
    }
}

/// The same for a power, of which an impossible trial has none.
pub fn or_no_power(power: Result<f64>) -> Result<f64> {
    Ok(if_possible(power)?.unwrap_or(0.0))
}
