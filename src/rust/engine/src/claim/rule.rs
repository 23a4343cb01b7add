//! Critical values, and the chance of passing them.

use super::analysis::Analysis;
use super::covariance::Signal;
use super::{Claim, Form};
use crate::distribution::noncentral_t::{self, Tails};
use crate::distribution::{bivariate, mixed, noncentral_f, normal, student::Student};
use crate::Result;

/// What a test's power takes from the number and the sizes of its clusters.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Outlook {
    /// Infinite for a test without correction.
    pub df: f64,
    /// In a test of both parts, those of any variance that the second has to itself. In a joint
    /// test, those of the variance along the effect, where they are not the critical value's.
    pub second_df: Option<f64>,
    /// How many times larger the variance will in effect be, as by chance sizes.
    pub loss: f64,
}

impl From<f64> for Outlook {
    fn from(df: f64) -> Self {
        Self { df, second_df: None, loss: 1.0 }
    }
}

/// A claim at given degrees of freedom: the values that its statistics must pass.
#[derive(Clone, Copy, Debug)]
pub struct Rule {
    pub form: Form,
    parts: usize,
    /// 1 or -1 if only that side rejects.
    pub side: Option<f64>,
    separate: bool,
    tails: Tails,
    pub student: Student,
    /// For the absolute Wald statistic of a part, or for the joint quadratic form.
    pub critical: f64,
    /// For the second part of a test of both.
    pub second_critical: f64,
    second: Option<Student>,
    /// What the outlook leaves of a signal.
    pub shrink: f64,
}

impl Rule {
    pub fn new(claim: &Claim, analysis: &Analysis, outlook: Outlook) -> Result<Self> {
        let (df, second) = (outlook.df, outlook.second_df.map(Student::new).transpose()?);
        let student = if df.is_finite() { Student::new(df)? } else { Student::LIMIT };
        let Claim { form, separate, .. } = *claim;
        let (alpha, parts) = (analysis.two_sided_alpha(), claim.parts.len());
        let separate = separate && (form == Form::Both || df.is_finite());
        let critical = match form {
            Form::Joint if separate => mixed::critical(&student, alpha)?,
            Form::Joint => noncentral_f::critical(parts, &student, alpha)?,
            _ => student.critical(alpha)?,
        };
        Ok(Self {
            form,
            parts,
            side: claim.directional.then_some(claim.side),
            separate,
            tails: if form == Form::Single && df.is_infinite() {
                Tails::Near
            } else {
                analysis.tails
            },
            student,
            critical,
            second_critical: match second {
                Some(own) if form == Form::Both => own.critical(alpha)?,
                _ if separate => normal::critical(alpha),
                _ => critical,
            },
            second,
            shrink: 1.0 / outlook.loss.sqrt(),
        })
    }

    /// Whether the second part's standard error is taken as known.
    pub fn is_separate(&self) -> bool {
        self.separate
    }

    /// Whether both parts have one estimate of their variances' scale.
    pub fn shares_scale(&self) -> bool {
        !self.separate && self.second.is_none()
    }

    /// Of both parts, where each has its own t test: that of two z tests with the same powers.
    fn power_apart(&self, second: &Student, signal: &Signal) -> f64 {
        let z = normal::critical(noncentral_t::both_tails(&self.student, self.critical, 0.0));
        let like = |student: &Student, critical: f64, mu: f64| {
            let power = noncentral_t::upper_tail(student, critical, mu.abs());
            (z + normal::quantile(power.clamp(1e-300, 1.0 - f64::EPSILON))).copysign(mu)
        };
        let mu = (
            like(&self.student, self.critical, signal.mu[0]),
            like(second, self.second_critical, signal.mu[1]),
        );
        bivariate::both_outside(&Student::LIMIT, z, mu, signal.correlation)
    }

    /// The mean of the statistic that matters most. Negative on the wrong side.
    pub fn leading_mu(&self, signal: &Signal) -> f64 {
        match self.form {
            Form::Single => self.side.map_or(signal.mu[0].abs(), |side| side * signal.mu[0]),
            Form::Joint => signal.length,
            Form::Both => signal.mu[0].abs().min(signal.mu[1].abs()),
        }
    }

    /// The power, given the signal of the whole trial.
    pub fn power(&self, signal: &Signal) -> f64 {
        let Self { student, critical, tails, .. } = *self;
        let signal = if self.shrink == 1.0 { *signal } else { signal.scaled(self.shrink) };
        let [first, second] = signal.mu;
        match self.form {
            Form::Joint if self.separate => mixed::upper_tail(&student, critical, (first, second)),
            Form::Joint => noncentral_f::upper_tail(
                self.parts,
                &self.second.unwrap_or(student),
                critical,
                signal.length,
            ),
            Form::Both if self.separate => {
                noncentral_t::power(&student, critical, first, tails)
                    * noncentral_t::power(&Student::LIMIT, self.second_critical, second, tails)
            }
            Form::Both => match self.second {
                Some(own) => self.power_apart(&own, &signal),
                None => {
                    bivariate::both_outside(&student, critical, (first, second), signal.correlation)
                }
            },
            Form::Single => match self.side {
                Some(side) => noncentral_t::upper_tail(&student, critical, side * first),
                None => noncentral_t::power(&student, critical, first, tails),
            },
        }
    }
}
