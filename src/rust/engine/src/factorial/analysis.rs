//! The five tests: their critical values and their power.

use super::covariance::Signal;
use crate::distribution::noncentral_t::{self, Tails};
use crate::distribution::{bivariate, mixed, noncentral_f, normal, student::Student};
use crate::Result;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Estimand {
    Controlled,
    Natural,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Test {
    Cluster,
    Individual,
    Interaction,
    Joint,
    IntersectionUnion,
}

#[derive(Clone, Copy, Debug)]
pub struct Analysis {
    pub test: Test,
    pub estimand: Estimand,
    pub alpha: f64,
    pub correction: bool,
    /// The tails that a t test or a factor of the natural I-U test counts.
    pub tails: Tails,
}

/// An analysis at given degrees of freedom: the values that its statistics must pass.
#[derive(Clone, Copy, Debug)]
pub struct Rule {
    pub analysis: Analysis,
    student: Student,
    /// For the absolute Wald statistic of a single effect, or for the joint quadratic form.
    pub critical: f64,
    /// For the individual-level statistic of the I-U test.
    pub critical_z: f64,
}

impl Analysis {
    /// The correction leaves the within-cluster tests alone: they have ample degrees of freedom.
    pub fn is_corrected(&self) -> bool {
        self.correction && !matches!(self.test, Test::Individual | Test::Interaction)
    }

    pub fn is_mixed(&self) -> bool {
        self.correction && self.test == Test::Joint && self.estimand == Estimand::Natural
    }

    /// Whether this is a z test of one effect, whose size has a closed form.
    pub fn is_single_z(&self) -> bool {
        !self.is_corrected() && !matches!(self.test, Test::Joint | Test::IntersectionUnion)
    }

    /// The mean of the statistic that matters most to this test.
    pub fn leading_mu(&self, signal: &Signal) -> f64 {
        let mu = signal.mu.map(f64::abs);
        match self.test {
            Test::Cluster => mu.x,
            Test::Individual => mu.z,
            Test::Interaction => mu.xz,
            Test::Joint => signal.joint_mu(),
            Test::IntersectionUnion => mu.x.min(mu.z),
        }
    }

    pub fn rule(&self, df: f64) -> Result<Rule> {
        let student = if self.is_corrected() { Student::new(df)? } else { Student::LIMIT };
        let critical = match self.test {
            Test::Joint if self.is_mixed() => mixed::critical(&student, self.alpha)?,
            Test::Joint => noncentral_f::critical(&student, self.alpha)?,
            _ => student.critical(self.alpha)?,
        };
        let critical_z = match (self.test, self.estimand) {
            (Test::IntersectionUnion, Estimand::Natural) => normal::critical(self.alpha),
            _ => critical,
        };
        Ok(Rule { analysis: *self, student, critical, critical_z })
    }
}

impl Rule {
    /// The power, given the signal of the whole trial.
    pub fn power(&self, signal: &Signal) -> f64 {
        let Self { analysis, student, critical, critical_z } = self;
        let pair = (signal.mu.x, signal.mu.z);
        let cluster = || noncentral_t::power(student, *critical, pair.0, analysis.tails);
        match (analysis.test, analysis.estimand) {
            (Test::Cluster, _) if analysis.correction => cluster(),
            (Test::Cluster | Test::Individual | Test::Interaction, _) => {
                normal::cdf(analysis.leading_mu(signal) - critical)
            }
            (Test::Joint, _) if analysis.is_mixed() => mixed::upper_tail(student, *critical, pair),
            (Test::Joint, _) => noncentral_f::upper_tail(student, *critical, signal.joint_mu()),
            (Test::IntersectionUnion, Estimand::Natural) => {
                cluster()
                    * noncentral_t::power(&Student::LIMIT, *critical_z, pair.1, analysis.tails)
            }
            (Test::IntersectionUnion, Estimand::Controlled) => {
                bivariate::both_outside(student, *critical, pair, signal.correlation)
            }
        }
    }
}
