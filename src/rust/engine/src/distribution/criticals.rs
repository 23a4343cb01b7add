//! Whether a Wald statistic rejects, on degrees of freedom that change from trial to trial.

use super::noncentral_t::both_tails;
use super::{noncentral_f, student::Student};

/// The grid has a node wherever this many over the degrees of freedom is whole.
const NODES: f64 = 512.0;

/// A grid of critical values, found as they are needed, settles all but the closest cases.
#[derive(Clone, Debug)]
pub struct Criticals {
    parts: usize,
    /// Two-sided.
    level: f64,
    known: Vec<f64>,
}

impl Criticals {
    pub fn new(parts: usize, level: f64) -> Self {
        Self { parts, level, known: Vec::new() }
    }

    /// `wald` is the square of a t statistic, or the quadratic form of several parts.
    #[inline]
    pub fn is_passed(&mut self, wald: f64, df: f64) -> bool {
        let node = (NODES / df) as usize;
        if df > 1.0 && wald > self.at(node + 1) * (1.0 + 1e-6) {
            return true;
        }
        if df > 1.0 && wald < self.at(node) * (1.0 - 1e-6) {
            return false;
        }
        Student::new(df).is_ok_and(|student| match self.parts {
            1 => both_tails(&student, wald.sqrt(), 0.0) < self.level,
            parts => noncentral_f::upper_tail(parts, &student, wald, 0.0) < self.level,
        })
    }

    /// NaN, which settles nothing, if it cannot be found.
    #[inline]
    fn at(&mut self, node: usize) -> f64 {
        self.known.resize(self.known.len().max(node + 1), 0.0);
        if self.known[node] == 0.0 {
            let critical = Student::new(NODES / node as f64).and_then(|student| match self.parts {
                1 => student.critical(self.level).map(|t| t * t),
                parts => noncentral_f::critical(parts, &student, self.level),
            });
            self.known[node] = critical.unwrap_or(f64::NAN);
        }
        self.known[node]
    }
}
