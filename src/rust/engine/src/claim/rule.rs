//! The five tests: their critical values and their power.

use super::covariance::Signal;
use crate::choice::choice;
use crate::distribution::noncentral_t::{self, Tails};
use crate::distribution::{bivariate, mixed, noncentral_f, normal, student::Student};
use crate::trial::clustering::{Effects, Estimand};
use crate::Result;

choice! {
    Test {
        Cluster = "cluster",
        Individual = "individual",
        Interaction = "interaction",
        Joint = "joint",
        IntersectionUnion = "I-U",
    }
}

choice! {
    /// How the trial's data will be fitted.
    Model { Lmm = "lmm", Satterthwaite = "satterthwaite", Gee = "gee", Glmm = "glmm" }
}

#[derive(Clone, Copy, Debug)]
pub struct Analysis {
    pub test: Test,
    pub model: Model,
    pub alpha: f64,
    pub one_sided: bool,
    /// Only results on one side of the null hypothesis reject, as with a margin or one side.
    pub directional: bool,
    /// That side, as 1 or -1. Any other test seeks an effect there, if none is given.
    pub side: f64,
    pub correction: bool,
    /// The tails that a t test or a factor of the natural I-U test counts.
    pub tails: Tails,
}

/// An analysis at given degrees of freedom: the values that its statistics must pass.
#[derive(Clone, Copy, Debug)]
pub struct Rule {
    pub analysis: Analysis,
    student: Student,
    /// The two estimates are independent, and only the cluster-level one is corrected.
    separate: bool,
    /// For the absolute Wald statistic of a single effect, or for the joint quadratic form.
    pub critical: f64,
    /// For the individual-level statistic of the I-U test.
    pub critical_z: f64,
}

impl Test {
    pub fn is_single(self) -> bool {
        !matches!(self, Self::Joint | Self::IntersectionUnion)
    }

    /// The one of three values that belongs to a test of a single effect.
    pub fn pick(self, values: Effects) -> f64 {
        match self {
            Self::Individual => values.z,
            Self::Interaction => values.xz,
            _ => values.x,
        }
    }

    /// 1 for each effect that the test uses, and 0 for the others.
    pub fn uses(self) -> Effects {
        let used =
            |single: Self, in_pair: bool| f64::from(self == single || in_pair && !self.is_single());
        Effects {
            x: used(Self::Cluster, true),
            z: used(Self::Individual, true),
            xz: used(Self::Interaction, false),
        }
    }
}

impl Analysis {
    /// The two-sided level with the same critical value.
    pub fn two_sided_alpha(&self) -> f64 {
        self.alpha * if self.one_sided { 2.0 } else { 1.0 }
    }

    /// A random intercept leaves the within-cluster tests the degrees of freedom of the people.
    pub fn is_corrected(&self) -> bool {
        let is_within = matches!(self.test, Test::Individual | Test::Interaction);
        self.correction && (matches!(self.model, Model::Gee | Model::Satterthwaite) || !is_within)
    }

    /// Whether only the control clusters inform the standard error of a tested effect.
    pub fn rests_on_controls(&self, estimand: Estimand) -> bool {
        self.model == Model::Gee && estimand == Estimand::Controlled && self.test.uses().z > 0.0
    }

    /// Whether this is a z test of one effect, whose size has a closed form.
    pub fn is_single_z(&self) -> bool {
        !self.is_corrected() && self.test.is_single()
    }

    /// The mean of the statistic that matters most to this test. Negative on the wrong side.
    pub fn leading_mu(&self, signal: &Signal) -> f64 {
        let mu = signal.mu.map(f64::abs);
        match self.test {
            Test::Joint => signal.joint_mu(),
            Test::IntersectionUnion => mu.x.min(mu.z),
            single if self.directional => single.pick(signal.mu) * self.side,
            single => single.pick(mu),
        }
    }

    pub fn rule(&self, estimand: Estimand, df: f64) -> Result<Rule> {
        let student = if self.is_corrected() { Student::new(df)? } else { Student::LIMIT };
        let alpha = self.two_sided_alpha();
        let separate = self.model == Model::Lmm && estimand == Estimand::Natural;
        let critical = match self.test {
            Test::Joint if separate && self.correction => mixed::critical(&student, alpha)?,
            Test::Joint => noncentral_f::critical(&student, alpha)?,
            _ => student.critical(alpha)?,
        };
        let critical_z = match self.test {
            Test::IntersectionUnion if separate => normal::critical(alpha),
            _ => critical,
        };
        Ok(Rule { analysis: *self, student, separate, critical, critical_z })
    }
}

impl Rule {
    /// The power, given the signal of the whole trial.
    pub fn power(&self, signal: &Signal) -> f64 {
        let Self { analysis, student, separate, critical, critical_z } = *self;
        let pair = (signal.mu.x, signal.mu.z);
        let t_test = |mu: f64| noncentral_t::power(&student, critical, mu, analysis.tails);
        match analysis.test {
            Test::Joint if separate && analysis.correction => {
                mixed::upper_tail(&student, critical, pair)
            }
            Test::Joint => noncentral_f::upper_tail(&student, critical, signal.joint_mu()),
            Test::IntersectionUnion if separate => {
                t_test(pair.0)
                    * noncentral_t::power(&Student::LIMIT, critical_z, pair.1, analysis.tails)
            }
            Test::IntersectionUnion => {
                bivariate::both_outside(&student, critical, pair, signal.correlation)
            }
            _ if analysis.directional => {
                noncentral_t::upper_tail(&student, critical, analysis.leading_mu(signal))
            }
            _ if analysis.is_corrected() => t_test(analysis.leading_mu(signal)),
            _ => normal::cdf(analysis.leading_mu(signal) - critical),
        }
    }
}
