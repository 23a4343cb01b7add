//! The Wald test of one claim, on one fitted trial after another.

use crate::claim::analysis::{Degrees, Method};
use crate::claim::rule::Rule;
use crate::claim::sandwich::{degrees::usable_df, planned, Contributions};
use crate::claim::test::Test;
use crate::claim::Form;
use crate::distribution::criticals::Criticals;
use crate::distribution::noncentral_t::both_tails;
use crate::distribution::{mixed, noncentral_f, student::Student};
use crate::family::rule_at_share;
use crate::fit::estimates::{Coding, Contrast, Estimates, Nearby};
use crate::numeric::dense::{self, Dense};
use crate::trial::{allocation::Arms, Trial};
use crate::Result;

#[derive(Clone, Debug)]
pub struct WaldTest {
    /// At each step of a family. Where the data give the degrees of freedom, the rule is the
    /// normal's, which no smaller statistic can pass.
    steps: Vec<(Rule, Criticals)>,
    method: Method,
    side: f64,
    parts: Vec<Part>,
    /// Their contrasts in full, for a sandwich to assess.
    weights: Vec<Vec<f64>>,
    /// A cluster-level covariate is not drawn, but would leave this much less to estimate the
    /// clusters' variance from.
    covariate_loss: f64,
    /// Of the parts' covariance in the trial at hand, if the test is a joint one.
    root: Dense,
    unit: f64,
    is_tested: bool,
}

#[derive(Clone, Debug)]
struct Part {
    contrast: Contrast,
    estimate: f64,
    variance: f64,
    /// If the data give them. In a joint test, the first part has the whole's.
    df: Option<f64>,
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
        let Trial { clustering, groups, .. } = &test.trial;
        let is_within = test.claim.parts.iter().all(|part| part.is_within(groups));
        let covariate_loss = match test.analysis.method.is_assessed() {
            true if is_within || clustering.cluster_covariates.is_some() => 1.0,
            true => 1.0 / planned::left_by_covariates(&test.trial, &clusters),
            false => (cluster_df + clustering.covariates()) / cluster_df,
        };
        Ok(Self {
            covariate_loss,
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
        let method = test.analysis.method;
        // Too few are a problem even where Satterthwaite's will take their place.
        if !method.is_assessed() {
            test.rule_at(df)?;
        }
        let df = if method.degrees == Degrees::Counted { df } else { f64::INFINITY };
        let tested = if test.claim.form == Form::Joint { contrasts.len() } else { 1 };
        let step = |&share: &f64| {
            let level = share * test.analysis.two_sided_alpha();
            Ok((rule_at_share(test, share, df.into())?, Criticals::new(tested, level)))
        };
        let part = |contrast| Part { contrast, estimate: 0.0, variance: 0.0, df: None };
        Ok(Self {
            steps: shares.iter().map(step).collect::<Result<_>>()?,
            side: test.claim.side,
            weights: contrasts.iter().map(Contrast::dense).collect(),
            parts: contrasts.into_iter().map(part).collect(),
            covariate_loss: 1.0,
            root: Dense::default(),
            unit: 1.0,
            is_tested: true,
            method,
        })
    }

    fn form(&self) -> Form {
        self.steps[0].0.form
    }

    /// Takes up a new trial. `false` if too few of its clusters inform the claim.
    #[inline]
    pub fn read(&mut self, fit: &Estimates) -> bool {
        self.unit = fit.unit;
        self.parts.iter_mut().for_each(|part| part.estimate = part.contrast.of(&fit.coefficients));
        if let Some(all) = fit.contributions.as_ref().filter(|_| self.method.is_assessed()) {
            self.is_tested = self.assess(all).is_some();
            return self.is_tested;
        }
        self.parts
            .iter_mut()
            .for_each(|part| part.variance = part.covariance(part, &fit.covariance));
        if self.form() == Form::Joint {
            let covariance =
                |i: usize, j: usize| self.parts[i].covariance(&self.parts[j], &fit.covariance);
            self.root = Dense::symmetric(self.parts.len(), covariance).cholesky();
        }
        self.parts[0].df = fit.nearby.as_ref().map(|nearby| self.satterthwaite_df(nearby));
        true
    }

    /// A joint test's parts are assessed together, and any others one by one.
    #[inline]
    fn assess(&mut self, all: &Contributions) -> Option<()> {
        let (is_joint, found) = (self.steps[0].0.form == Form::Joint, &mut self.root);
        let together = if is_joint { self.parts.len() } else { 1 };
        for (parts, weights) in self.parts.chunks_mut(together).zip(self.weights.chunks(together)) {
            let eta = all.assess(weights, found)?;
            parts[0].df = Some(usable_df(eta / self.covariate_loss, together)?);
            parts[0].variance = found.at(0, 0);
        }
        if is_joint {
            *found = std::mem::take(found).cholesky();
        }
        Some(())
    }

    /// Of the first part in the trial at hand, with the least degrees of freedom that the data gave.
    pub fn figures(&self) -> (f64, f64, Option<f64>) {
        let df = self.parts.iter().filter_map(|part| part.df).reduce(f64::min);
        (self.parts[0].estimate, self.parts[0].variance.sqrt(), df)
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
                let own = |part: usize| Student::new(self.parts[part].df?).ok();
                tails(0, &own(0).unwrap_or(rule.student)).max(tails(1, &own(1).unwrap_or(*second)))
            }
            (Form::Joint, _) if !self.root.has_rank() => f64::NAN,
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
    pub fn judge(&mut self, shifts: &[f64]) -> Verdict {
        let (parts, unit) = (&self.parts, self.unit);
        let distance = |part: usize| parts[part].estimate + shifts[part] * unit;
        let Rule { form, side, .. } = self.steps[0].0;
        let is_on_side = form != Form::Single || distance(0) * self.side > 0.0;
        if !self.is_tested {
            return Verdict { step: None, is_on_side };
        }
        let wald = if form == Form::Joint { self.quadratic_form(&distance) } else { 0.0 };
        let rejects = |(rule, criticals): &mut (Rule, Criticals)| {
            let mut passes = |part: usize, critical: f64| {
                let (square, Part { variance, df, .. }) = (distance(part).powi(2), &parts[part]);
                square > critical * critical * variance
                    && df.map_or(true, |df| criticals.is_passed(square / variance, df))
            };
            match form {
                Form::Single => (is_on_side || side.is_none()) && passes(0, rule.critical),
                Form::Both => passes(0, rule.critical) && passes(1, rule.second_critical),
                Form::Joint => {
                    wald > rule.critical
                        && parts[0].df.map_or(true, |df| criticals.is_passed(wald, df))
                }
            }
        };
        Verdict { step: self.steps.iter_mut().position(rejects), is_on_side }
    }

    /// 0 if a sandwich of few clusters has too low a rank for the test.
    fn quadratic_form(&self, distance: &impl Fn(usize) -> f64) -> f64 {
        let mut distances: Vec<f64> = (0..self.parts.len()).map(distance).collect();
        self.root.solve_lower(&mut distances);
        // Hotelling's, which makes a sandwich's statistic a multiple of an F.
        let df = self.parts[0].df.filter(|_| self.method.is_assessed());
        let deflation = df.map_or(1.0, |df| df / (df + self.parts.len() as f64 - 1.0));
        f64::from(self.root.has_rank()) * deflation * dense::dot(&distances, &distances)
    }
}
