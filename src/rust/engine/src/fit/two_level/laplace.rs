//! One cluster's part in the Laplace approximation to a logistic model with a random intercept.
//!
//! With the cells' log odds `beta` and the intercept's variance `tau`, the mode `b` solves
//! `b = tau S`, where `S` is the events less those expected at `beta + b`. The log likelihood is
//! that of the events there, less `b^2 / (2 tau) + ln(1 + tau W) / 2`, where `W` is their variance.
//! It is smooth in `tau` down to 0.

use crate::fit::two_level::cells::ClusterCells;
use crate::numeric::symmetric::{dot, sum, vector, Symmetric};
use std::ops::AddAssign;

/// The score and observed information in an arm's log odds and in `tau`.
#[derive(Clone, Copy, Debug)]
pub struct Slopes<const L: usize> {
    pub score: [f64; L],
    pub information: Symmetric<L>,
    pub tau_score: f64,
    pub cross_information: [f64; L],
    pub tau_information: f64,
    /// Always positive, unlike the observed one.
    pub expected_tau_information: f64,
    /// The squared error of the modes at which all this was computed.
    pub mode_error: f64,
}

impl<const L: usize> Slopes<L> {
    pub const NONE: Self = Self {
        score: [0.0; L],
        information: Symmetric([[0.0; L]; L]),
        tau_score: 0.0,
        cross_information: [0.0; L],
        tau_information: 0.0,
        expected_tau_information: 0.0,
        mode_error: 0.0,
    };
}

impl<const L: usize> AddAssign for Slopes<L> {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        for c in 0..L {
            self.score[c] += other.score[c];
            self.cross_information[c] += other.cross_information[c];
        }
        self.information += other.information;
        self.tau_score += other.tau_score;
        self.tau_information += other.tau_information;
        self.expected_tau_information += other.expected_tau_information;
        self.mode_error += other.mode_error;
    }
}

/// A cluster's mode, and how it moves with the parameters, which predicts the next one.
#[derive(Clone, Copy, Debug)]
pub struct Mode<const L: usize> {
    b: f64,
    by_beta: [f64; L],
    by_tau: f64,
}

impl<const L: usize> Mode<L> {
    pub const START: Self = Self { b: 0.0, by_beta: [0.0; L], by_tau: 0.0 };
    /// Further off than this, a mode is refined before the slopes are taken at it.
    const NEAR: f64 = 0.1;

    pub fn follow(&mut self, beta_step: [f64; L], tau_step: f64) {
        self.b += (dot(self.by_beta, beta_step) + self.by_tau * tau_step).clamp(-2.0, 2.0);
    }

    /// Takes Newton steps until one is small, and gives the risks before that step and its size.
    #[inline]
    fn refine(&mut self, cluster: &ClusterCells<L>, odds: [f64; L], tau: f64) -> ([f64; L], f64) {
        let mut steps = 0;
        loop {
            let factor = self.b.exp();
            let risks = odds.map(|odds| odds * factor / (1.0 + odds * factor));
            let surplus = sum(cluster.totals) - dot(cluster.people, risks);
            let variance = dot(cluster.people, risks.map(|p| p * (1.0 - p)));
            let step = (tau * surplus - self.b) / (1.0 + tau * variance);
            self.b += step.clamp(-1.0, 1.0);
            steps += 1;
            if step.abs() < Self::NEAR || steps == 100 {
                return (risks, step);
            }
        }
    }

    /// `v` and `t` are the first two derivatives of a cell's variance `w` in its log odds, and a
    /// suffix marks a total derivative, through the mode too.
    #[inline]
    pub fn slopes(&mut self, cluster: &ClusterCells<L>, odds: [f64; L], tau: f64) -> Slopes<L> {
        let (p, step) = self.refine(cluster, odds, tau);
        let w: [f64; L] = vector(|c| cluster.people[c] * p[c] * (1.0 - p[c]));
        let v: [f64; L] = vector(|c| w[c] * (1.0 - 2.0 * p[c]));
        let t: [f64; L] = vector(|c| w[c] * (1.0 - 6.0 * p[c] * (1.0 - p[c])));
        let surplus: [f64; L] =
            vector(|c| cluster.totals[c] - cluster.people[c] * p[c] - w[c] * step);
        let [all_w, all_v, all_t, all_surplus] = [w, v, t, surplus].map(sum);
        let shrink = 1.0 / (1.0 + tau * all_w);

        let b_beta = w.map(|w| -tau * w * shrink);
        let b_tau = all_surplus * shrink;
        (self.by_beta, self.by_tau) = (b_beta, b_tau);
        let w_beta: [f64; L] = vector(|c| v[c] + all_v * b_beta[c]);
        // Derivatives of ln(1 + tau W).
        let log_beta = w_beta.map(|w_beta| tau * w_beta * shrink);
        let log_tau = (all_w + tau * all_v * b_tau) * shrink;
        let spread = |f: [f64; L], all: f64, c: usize, d: usize| {
            f[c] * (f64::from(c == d) + b_beta[d]) + (f[d] + all * b_beta[d]) * b_beta[c]
        };
        let information = Symmetric::from_fn(|c, d| {
            let w_twice = spread(t, all_t, c, d) - all_v * tau * shrink * spread(v, all_v, c, d);
            w[c] * (f64::from(c == d) + b_beta[d])
                + 0.5 * (tau * w_twice * shrink - log_beta[c] * log_beta[d])
        });
        let cross_information: [f64; L] = vector(|c| {
            let b_both = -(w[c] * shrink + tau * w_beta[c] * b_tau) * shrink;
            let w_both = (t[c] + all_t * b_beta[c]) * b_tau + all_v * b_both;
            w[c] * b_tau + 0.5 * ((w_beta[c] + tau * w_both) * shrink - log_beta[c] * log_tau)
        });
        let b_twice = -(2.0 * all_w + tau * all_v * b_tau) * b_tau * shrink;
        let w_twice = all_t * b_tau * b_tau + all_v * b_twice;
        let log_twice = (2.0 * all_v * b_tau + tau * w_twice) * shrink - log_tau * log_tau;
        Slopes {
            score: vector(|c| surplus[c] - 0.5 * log_beta[c]),
            information,
            tau_score: 0.5 * (all_surplus * all_surplus - log_tau),
            cross_information,
            tau_information: all_w * all_surplus * b_tau + 0.5 * log_twice,
            expected_tau_information: 0.5 * (all_w * shrink).powi(2),
            mode_error: step * step,
        }
    }

    /// Up to a constant, at a mode that has converged.
    pub fn log_likelihood(&self, cluster: &ClusterCells<L>, beta: [f64; L], tau: f64) -> f64 {
        let linear = beta.map(|beta| beta + self.b);
        let odds = linear.map(f64::exp);
        let variance = dot(cluster.people, odds.map(|odds| odds / (1.0 + odds).powi(2)));
        let prior = if tau > 0.0 { self.b * self.b / tau } else { 0.0 };
        dot(cluster.totals, linear)
            - dot(cluster.people, odds.map(f64::ln_1p))
            - 0.5 * (prior + (tau * variance).ln_1p())
    }
}
