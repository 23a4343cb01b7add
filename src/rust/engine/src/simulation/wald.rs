//! Wald tests on a fitted trial.

use super::fit::estimates::{ArmFit, Estimates, Nearby};
use crate::claim::rule::{Rule, Test};
use crate::claim::test::Trial;
use crate::distribution::noncentral_t::both_tails;
use crate::distribution::{normal, student::Student};
use crate::trial::clustering::{Design, Effects};
use crate::trial::outcome::Outcome;
use crate::Result;

#[derive(Clone, Copy, Debug)]
pub struct WaldTest {
    rule: Rule,
    /// What turns an estimate into its distance from the null hypothesis, in the outcome's unit.
    shift: Effects,
    /// The shares of the other treatment over which the effects of X and of Z are averaged.
    averaged_over: (f64, f64),
    /// A cluster-level covariate is not drawn, but would leave this much less to estimate the
    /// clusters' variance from.
    covariate_loss: f64,
    /// No degrees of freedom let a smaller statistic pass.
    normal_critical: f64,
}

impl WaldTest {
    /// The test that `trial` plans, for data from `truth`.
    pub fn new(trial: &Trial, n: u64, truth: &Design) -> Result<Self> {
        let (design, arms) = (&trial.design, trial.analysed(n));
        let shift = match design.outcome {
            // Errors and fitted variances do not depend on the effects, so they are not drawn.
            Outcome::Continuous { sd, .. } => truth.distances().map(|distance| distance / sd),
            Outcome::Binary { .. } => truth.margins.map(|margin| -margin),
        };
        Ok(Self {
            rule: trial.rule(arms)?,
            // Large enough to be certain, small enough to square.
            shift: shift.map(|shift| shift.clamp(-1e100, 1e100)),
            averaged_over: design.averaged_over(arms.treated_share()),
            covariate_loss: (arms.total() as f64 - 2.0) / trial.degrees_of_freedom(arms),
            normal_critical: normal::critical(trial.analysis.two_sided_alpha()),
        })
    }

    /// The variances of the three estimates, before the dispersion.
    fn variances(&self, [control, treated]: &[ArmFit; 2]) -> Effects {
        let (pi_z, pi_x) = self.averaged_over;
        let xz = control.slope_variance + treated.slope_variance;
        let x = control.intercept_variance
            + treated.intercept_variance
            + pi_z * (2.0 * (control.covariance + treated.covariance) + pi_z * xz);
        let z =
            (1.0 - pi_x).powi(2) * control.slope_variance + pi_x * pi_x * treated.slope_variance;
        Effects { x, z, xz }
    }

    /// The three effects, from each arm's intercept and slope.
    fn contrasts(&self, [control, treated]: [[f64; 2]; 2]) -> Effects {
        let (pi_z, pi_x) = self.averaged_over;
        let xz = treated[1] - control[1];
        Effects { x: treated[0] - control[0] + pi_z * xz, z: control[1] + pi_x * xz, xz }
    }

    /// Satterthwaite's, for the tested effect.
    pub fn degrees_of_freedom(&self, fit: &Estimates, nearby: &Nearby) -> f64 {
        let variance = |arms| self.rule.analysis.test.pick(self.variances(arms));
        let growth =
            variance(&nearby.arms) * nearby.dispersion / (variance(&fit.arms) * fit.dispersion);
        let squared_steps = nearby.squared_steps * self.covariate_loss;
        Nearby { squared_steps, ..*nearby }.degrees_of_freedom(growth)
    }

    pub fn rejects(&self, fit: &Estimates) -> bool {
        let fitted = self.contrasts(fit.arms.map(|arm| [arm.intercept, arm.slope]));
        let distance = fitted.with(self.shift, |estimate, shift| estimate + shift * fit.unit);
        let shared = self.contrasts(fit.shared_error);
        let variance = self.variances(&fit.arms).with(shared, |own, shared| own + shared * shared);

        let Rule { analysis, critical, critical_z, .. } = self.rule;
        if let Some(nearby) = &fit.nearby {
            let [distance, variance] = [distance, variance].map(|of| analysis.test.pick(of));
            let t = distance.abs() / (variance * fit.dispersion).sqrt();
            let is_rare = |student| both_tails(&student, t, 0.0) < analysis.two_sided_alpha();
            return (!analysis.directional || distance * analysis.side > 0.0)
                && t > self.normal_critical
                && Student::new(self.degrees_of_freedom(fit, nearby)).is_ok_and(is_rare);
        }
        let passes = |effect: fn(Effects) -> f64, critical: f64| {
            effect(distance).powi(2) > critical * critical * effect(variance) * fit.dispersion
                && (!analysis.directional || effect(distance) * analysis.side > 0.0)
        };
        match analysis.test {
            Test::Cluster => passes(|of| of.x, critical),
            Test::Individual => passes(|of| of.z, critical),
            Test::Interaction => passes(|of| of.xz, critical),
            Test::IntersectionUnion => passes(|of| of.x, critical) && passes(|of| of.z, critical_z),
            Test::Joint => {
                let ([control, treated], (pi_z, pi_x)) = (&fit.arms, self.averaged_over);
                let covariance = pi_x * (treated.covariance + pi_z * treated.slope_variance)
                    - (1.0 - pi_x) * (control.covariance + pi_z * control.slope_variance)
                    + shared.x * shared.z;
                let regression = covariance / variance.z;
                let x_given_z = variance.x - regression * covariance;
                (distance.x - regression * distance.z).powi(2) / x_given_z
                    + distance.z.powi(2) / variance.z
                    > critical * fit.dispersion
            }
        }
    }
}
