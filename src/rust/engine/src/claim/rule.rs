//! Critical values, and the chance of passing them.

use super::analysis::Analysis;
use super::covariance::Signal;
use super::{Claim, Form};
use crate::distribution::noncentral_t::{self, Tails};
use crate::distribution::{bivariate, mixed, noncentral_f, normal, student::Student};
use crate::Result;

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
}

impl Rule {
    /// `df` is infinite for a test without correction.
    pub fn new(claim: &Claim, analysis: &Analysis, df: f64) -> Result<Self> {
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
            second_critical: if separate { normal::critical(alpha) } else { critical },
        })
    }

    /// Whether the second part's standard error is taken as known.
    pub fn is_separate(&self) -> bool {
        self.separate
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
        let [first, second] = signal.mu;
        match self.form {
            Form::Joint if self.separate => mixed::upper_tail(&student, critical, (first, second)),
            Form::Joint => noncentral_f::upper_tail(self.parts, &student, critical, signal.length),
            Form::Both if self.separate => {
                noncentral_t::power(&student, critical, first, tails)
                    * noncentral_t::power(&Student::LIMIT, self.second_critical, second, tails)
            }
            Form::Both => {
                bivariate::both_outside(&student, critical, (first, second), signal.correlation)
            }
            Form::Single => match self.side {
                Some(side) => noncentral_t::upper_tail(&student, critical, side * first),
                None => noncentral_t::power(&student, critical, first, tails),
            },
        }
    }
}
