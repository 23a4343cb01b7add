//! The cost of a design and the power of its t tests.

use crate::distribution::{noncentral_t, normal, student::Student};
use crate::numeric::root::{Outside, RootSearch};
use crate::Result;

/// The costs of a person and of a cluster in one arm.
#[derive(Clone, Copy, Debug)]
pub struct ArmCosts {
    pub person: f64,
    pub cluster: f64,
}

impl ArmCosts {
    pub fn per_cluster(&self, n: f64) -> f64 {
        self.person * n + self.cluster
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Costs {
    pub control: ArmCosts,
    pub treated: ArmCosts,
}

impl Costs {
    pub fn per_cluster(&self, n: f64, p: f64) -> f64 {
        p * self.treated.per_cluster(n) + (1.0 - p) * self.control.per_cluster(n)
    }
}

/// The significance level and the tails of a t test.
#[derive(Clone, Copy, Debug)]
pub struct Level {
    pub alpha: f64,
    pub two_tailed: bool,
    /// Whether a two-tailed test's power includes the tail opposite the effect.
    pub far_tail: bool,
}

/// The t test of the moderation or of the main effect.
#[derive(Clone, Copy, Debug)]
pub struct EffectTest {
    /// The variances that covariates leave between and within clusters, over the moderator's.
    pub between: f64,
    pub within: f64,
    /// The degrees of freedom are `J` less this.
    pub parameters: f64,
    pub level: Level,
}

/// What covariates explain at each level, and how many cluster-level ones there are.
#[derive(Clone, Copy, Debug)]
pub struct Covariates {
    pub r2_within: f64,
    pub r2_between: f64,
    pub count: f64,
}

impl EffectTest {
    pub fn main(icc: f64, covariates: Covariates, level: Level) -> Self {
        Self {
            between: icc * (1.0 - covariates.r2_between),
            within: (1.0 - icc) * (1.0 - covariates.r2_within),
            parameters: covariates.count + 2.0,
            level,
        }
    }

    /// `prevalence` is that of a binary moderator, or `None` for a continuous one.
    pub fn moderation(
        icc: f64,
        covariates: Covariates,
        level: Level,
        prevalence: Option<f64>,
    ) -> Self {
        let main = Self::main(icc, covariates, level);
        let variance = prevalence.map_or(1.0, |q| q * (1.0 - q));
        Self {
            between: main.between / variance,
            within: main.within / variance,
            parameters: main.parameters + 2.0,
            level,
        }
    }

    /// The noncentrality of a unit effect, per root of `J`.
    fn precision(&self, n: f64, p: f64) -> f64 {
        (p * (1.0 - p) / (self.between + self.within / n)).sqrt()
    }

    /// Power at `clusters`, as a function of the noncentrality.
    fn power_function(&self, clusters: f64) -> Result<impl Fn(f64) -> f64> {
        let Level { alpha, two_tailed, far_tail } = self.level;
        let student = Student::new(clusters - self.parameters)?;
        let t = match two_tailed {
            true => student.critical(alpha)?,
            false if alpha <= 0.5 => student.critical(2.0 * alpha)?,
            false => -student.critical(2.0 * (1.0 - alpha))?,
        };
        Ok(move |mu: f64| match two_tailed && far_tail {
            true => noncentral_t::both_tails(&student, t, mu),
            false => noncentral_t::upper_tail(&student, t, mu),
        })
    }

    pub fn power(&self, effect: f64, clusters: f64, n: f64, p: f64) -> Result<f64> {
        let mu = effect * (self.precision(n, p) * clusters.sqrt()).min(f64::MAX);
        Ok(self.power_function(clusters)?(mu))
    }

    /// The large-sample noncentrality for a target, as a first guess.
    fn rough_noncentrality(&self, target: f64) -> f64 {
        let tail = if self.level.two_tailed { 0.5 } else { 1.0 } * self.level.alpha;
        (normal::quantile(target) - normal::quantile(tail)).max(0.01)
    }

    /// The noncentrality that reaches the target with `clusters`: 0 if the null already does.
    pub fn noncentrality_for(&self, target: f64, clusters: f64) -> Result<f64> {
        let power = self.power_function(clusters)?;
        let rough_loss = 1.0 / (clusters - self.parameters);
        let search = RootSearch {
            guess: self.rough_noncentrality(target).ln() + rough_loss,
            step: 1e-3 + rough_loss,
            range: (-40.0, 300.0),
            tolerance: 1e-13,
        };
        Ok(match search.solve(|ln_mu| power(ln_mu.exp()) - target) {
            Ok(ln_mu) => ln_mu.exp(),
            Err(Outside::Below) => 0.0,
            Err(Outside::Above) => f64::INFINITY,
        })
    }

    /// The smallest effect that reaches the target.
    pub fn effect_for(&self, target: f64, clusters: f64, n: f64, p: f64) -> Result<f64> {
        Ok(self.noncentrality_for(target, clusters)? / (self.precision(n, p) * clusters.sqrt()))
    }

    /// The `J` that reaches the target, or infinity. The search runs over the degrees of freedom,
    /// so it never tries a `J` that has none.
    pub fn clusters_for(&self, target: f64, effect: f64, n: f64, p: f64) -> f64 {
        let rough = (self.rough_noncentrality(target) / (effect * self.precision(n, p))).powi(2);
        let search = RootSearch {
            guess: (rough - self.parameters).max(2.0).ln(),
            step: 0.05,
            range: (-20.0, 100.0),
            tolerance: 1e-13,
        };
        let shortfall = |ln_df: f64| {
            self.power(effect, self.parameters + ln_df.exp(), n, p).unwrap_or(0.0) - target
        };
        match search.solve(shortfall) {
            Ok(ln_df) => self.parameters + ln_df.exp(),
            Err(Outside::Below) => self.parameters,
            Err(Outside::Above) => f64::INFINITY,
        }
    }
}
