//! The Wald test of one claim, on one fitted trial after another.

use crate::claim::rule::Rule;
use crate::claim::test::Test;
use crate::claim::Form;
use crate::distribution::noncentral_t::both_tails;
use crate::distribution::{mixed, noncentral_f, student::Student};
use crate::family::rule_at_share;
use crate::fit::estimates::{Coding, Contrast, Estimates, Nearby};
use crate::numeric::dense::{self, Dense};
use crate::trial::allocation::Arms;
use crate::Result;

#[derive(Clone, Debug)]
pub struct WaldTest {
    /// At each step of a family, with its two-sided level. Where the data give the degrees of
    /// freedom, these are the normal's, which no smaller statistic can pass.
    steps: Vec<(Rule, f64)>,
    side: f64,
    parts: Vec<Part>,
    /// A cluster-level covariate is not drawn, but would leave this much less to estimate the
    /// clusters' variance from.
    covariate_loss: f64,
    /// Of the parts' covariance in the trial at hand, if the test is a joint one.
    root: Dense,
    unit: f64,
    df: Option<f64>,
}

#[derive(Clone, Debug)]
struct Part {
    contrast: Contrast,
    estimate: f64,
    variance: f64,
}

/// What a test makes of a trial.
#[derive(Clone, Copy, Debug)]
pub struct Verdict {
    /// The first step whose critical value it passes, if any.
    pub step: Option<usize>,
    pub is_on_side: bool,
}

impl Part {
    #[inline]
    fn covariance(&self, other: &Self, of_coefficients: &Dense) -> f64 {
        self.contrast.covariance(&other.contrast, of_coefficients)
    }
}

impl WaldTest {
    /// `shares` are those of its level at each step, and `arms` the clusters analysed.
    pub fn new(test: &Test, coding: &Coding, arms: &Arms, shares: &[f64]) -> Result<Self> {
        let clusters = arms.counts();
        let contrast = |part| coding.contrast(&test.weights(part, &clusters));
        let contrasts = test.claim.parts.iter().map(contrast).collect();
        let cluster_df = test.cluster_df(&clusters);
        Ok(Self {
            covariate_loss: (cluster_df + test.trial.clustering.covariates()) / cluster_df,
            ..Self::of_contrasts(test, contrasts, test.fixed_df(arms), shares)?
        })
    }

    /// With a contrast for each part, and so many degrees of freedom unless the data give them.
    pub fn of_contrasts(
        test: &Test,
        contrasts: Vec<Contrast>,
        df: f64,
        shares: &[f64],
    ) -> Result<Self> {
        // Too few degrees of freedom are a problem even where the data will give them.
        test.rule_at(df)?;
        let df = if test.has_own_df() { f64::INFINITY } else { df };
        let step = |&share: &f64| {
            Ok((rule_at_share(test, share, df)?, share * test.analysis.two_sided_alpha()))
        };
        let part = |contrast| Part { contrast, estimate: 0.0, variance: 0.0 };
        Ok(Self {
            steps: shares.iter().map(step).collect::<Result<_>>()?,
            side: test.claim.side,
            parts: contrasts.into_iter().map(part).collect(),
            covariate_loss: 1.0,
            root: Dense::default(),
            unit: 1.0,
            df: None,
        })
    }

    /// Takes up a new trial.
    #[inline]
    pub fn read(&mut self, fit: &Estimates) {
        for part in &mut self.parts {
            part.estimate = part.contrast.of(&fit.coefficients);
            part.variance = part.covariance(part, &fit.covariance);
        }
        if self.steps[0].0.form == Form::Joint {
            let covariance =
                |i: usize, j: usize| self.parts[i].covariance(&self.parts[j], &fit.covariance);
            self.root = Dense::symmetric(self.parts.len(), covariance).cholesky();
        }
        self.unit = fit.unit;
        self.df = fit.nearby.as_ref().map(|nearby| self.satterthwaite_df(nearby));
    }

    /// Of the first part in the trial at hand, with any degrees of freedom that the data gave.
    pub fn figures(&self) -> (f64, f64, Option<f64>) {
        (self.parts[0].estimate, self.parts[0].variance.sqrt(), self.df)
    }

    /// That of two tests' first parts, once both have read the fit.
    pub fn correlation(&self, other: &Self, fit: &Estimates) -> f64 {
        let (ours, theirs) = (&self.parts[0], &other.parts[0]);
        ours.covariance(theirs, &fit.covariance) / (ours.variance * theirs.variance).sqrt()
    }

    /// The least level at which it would reject the trial at hand. NaN if its parts' covariance
    /// has too low a rank.
    pub fn p_value(&self, rule: &Rule, shifts: &[f64], one_sided: bool) -> f64 {
        let distance = |part: usize| self.parts[part].estimate + shifts[part] * self.unit;
        let tails = |part: usize, student: &Student| {
            both_tails(student, distance(part).abs() / self.parts[part].variance.sqrt(), 0.0)
        };
        match (rule.form, rule.side) {
            (Form::Single, None) => tails(0, &rule.student),
            (Form::Single, Some(side)) => {
                let near = 0.5 * tails(0, &rule.student);
                let one_side = if distance(0) * side > 0.0 { near } else { 1.0 - near };
                (one_side * if one_sided { 1.0 } else { 2.0 }).min(1.0)
            }
            (Form::Both, _) => {
                let second = if rule.is_separate() { &Student::LIMIT } else { &rule.student };
                tails(0, &rule.student).max(tails(1, second))
            }
            (Form::Joint, _) if !self.has_rank() => f64::NAN,
            (Form::Joint, _) if rule.is_separate() => {
                mixed::upper_tail(&rule.student, self.quadratic_form(&distance), (0.0, 0.0))
            }
            (Form::Joint, _) => noncentral_f::upper_tail(
                self.parts.len(),
                &rule.student,
                self.quadratic_form(&distance),
                0.0,
            ),
        }
    }

    fn has_rank(&self) -> bool {
        (0..self.root.size).all(|i| self.root.at(i, i) > 0.0)
    }

    /// The least over the parts. Each follows from how much the step changes its variance.
    fn satterthwaite_df(&self, nearby: &Nearby) -> f64 {
        let of_part = |part: &Part| {
            let growth = part.covariance(part, &nearby.covariance) / part.variance;
            let squared_steps = nearby.squared_steps * self.covariate_loss;
            1.0 / (1.0 / nearby.residual_df + 0.5 * (growth - 1.0).powi(2) * squared_steps)
        };
        self.parts.iter().map(of_part).fold(f64::INFINITY, f64::min)
    }

    /// `shifts` turn the parts' estimates into distances from their null, in the outcome's unit.
    #[inline]
    pub fn judge(&self, shifts: &[f64]) -> Verdict {
        let distance = |part: usize| self.parts[part].estimate + shifts[part] * self.unit;
        let passes = |part: usize, critical: f64| {
            distance(part).powi(2) > critical * critical * self.parts[part].variance
        };
        let Rule { form, side, .. } = self.steps[0].0;
        let is_on_side = form != Form::Single || distance(0) * self.side > 0.0;
        let wald = if form == Form::Joint { self.quadratic_form(&distance) } else { 0.0 };
        let p_value = |student: Student| match form {
            Form::Joint => noncentral_f::upper_tail(self.parts.len(), &student, wald, 0.0),
            _ => both_tails(&student, distance(0).abs() / self.parts[0].variance.sqrt(), 0.0),
        };
        let rejects = |(rule, level): &(Rule, f64)| {
            let is_large = match form {
                Form::Single => passes(0, rule.critical) && (is_on_side || side.is_none()),
                Form::Both => passes(0, rule.critical) && passes(1, rule.second_critical),
                Form::Joint => wald > rule.critical,
            };
            is_large
                && self.df.map_or(true, |df| Student::new(df).is_ok_and(|t| p_value(t) < *level))
        };
        Verdict { step: self.steps.iter().position(rejects), is_on_side }
    }

    /// 0 if a sandwich of few clusters has too low a rank for the test.
    fn quadratic_form(&self, distance: &impl Fn(usize) -> f64) -> f64 {
        let mut distances: Vec<f64> = (0..self.parts.len()).map(distance).collect();
        self.root.solve_lower(&mut distances);
        f64::from(self.has_rank()) * dense::dot(&distances, &distances)
    }
}
