//! Wald tests on a fitted trial.

use super::likelihood::Profile;
use crate::factorial::analysis::{Rule, Test};
use crate::factorial::design::Effects;
use crate::planner::trial::Trial;
use crate::Result;

/// One row's test, ready to judge fits of trials that were drawn without effects.
#[derive(Clone, Copy, Debug)]
pub struct WaldTest {
    rule: Rule,
    effects: Effects,
    /// The shares of the other treatment over which the effects of X and of Z are averaged.
    averaged_over: (f64, f64),
}

/// Whether the test rejects with the effects, and under its one or two null hypotheses.
pub struct Verdict {
    pub with_effects: bool,
    pub under_nulls: [bool; 2],
}

impl WaldTest {
    pub fn new(trial: &Trial, n: u64) -> Result<Self> {
        let design = &trial.design;
        let residual_sd = design.outcome.unit() * design.variance_shares().1.sqrt();
        Ok(Self {
            rule: trial.rule(n)?,
            // Large enough to be certain, small enough to square.
            effects: design.distances().map(|effect| (effect / residual_sd).clamp(-1e100, 1e100)),
            averaged_over: design
                .estimand
                .averaged_over(trial.analysed(n).treated_share(), design.pi_z),
        })
    }

    pub fn judge(&self, fit: &Profile, residual_variance: f64) -> Verdict {
        let [control, treated] = fit.arms;
        let (pi_z, pi_x) = self.averaged_over;
        let xz = treated.slope - control.slope;
        let x = treated.intercept - control.intercept + pi_z * xz;
        let z = control.slope + pi_x * xz;

        let xz_variance = control.slope_variance + treated.slope_variance;
        let x_variance = control.intercept_variance
            + treated.intercept_variance
            + pi_z * (2.0 * (control.covariance + treated.covariance) + pi_z * xz_variance);
        let z_variance =
            (1.0 - pi_x).powi(2) * control.slope_variance + pi_x * pi_x * treated.slope_variance;

        // Whether an error passes its critical value with the effect added, and without.
        let passes = |error: f64, effect: f64, variance: f64, critical: f64| {
            let limit = critical * critical * variance * residual_variance;
            let counts = |estimate: f64| !self.rule.analysis.directional || estimate * effect > 0.0;
            [error + effect, error].map(|estimate| estimate * estimate > limit && counts(estimate))
        };
        let (effects, critical) = (self.effects, self.rule.critical);
        let [with_effects, under_null] = match self.rule.analysis.test {
            Test::Cluster => passes(x, effects.x, x_variance, critical),
            Test::Individual => passes(z, effects.z, z_variance, critical),
            Test::Interaction => passes(xz, effects.xz, xz_variance, critical),
            Test::Joint => {
                let covariance = pi_x * (treated.covariance + pi_z * treated.slope_variance)
                    - (1.0 - pi_x) * (control.covariance + pi_z * control.slope_variance);
                let regression = covariance / z_variance;
                let x_given_z = x_variance - regression * covariance;
                [(x + effects.x, z + effects.z), (x, z)].map(|(x, z)| {
                    (x - regression * z).powi(2) / x_given_z + z * z / z_variance
                        > critical * residual_variance
                })
            }
            Test::IntersectionUnion => {
                let [x_on, x_off] = passes(x, effects.x, x_variance, critical);
                let [z_on, z_off] = passes(z, effects.z, z_variance, self.rule.critical_z);
                let under_nulls = [x_off && z_on, x_on && z_off];
                return Verdict { with_effects: x_on && z_on, under_nulls };
            }
        };
        Verdict { with_effects, under_nulls: [under_null; 2] }
    }
}
