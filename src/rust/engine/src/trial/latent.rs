//! A binary outcome's ICC, from that on the latent scale of a logistic mixed model.

use super::link::Link;
use crate::distribution::normal::{self, REACH};
use crate::numeric::quadrature::integrate;
use crate::numeric::root::RootSearch;
use std::f64::consts::PI;

/// On the scale of proportions, where the mean risk over clusters is `risk`.
pub fn icc_from_latent(latent: f64, risk: f64) -> f64 {
    // The ICC of an event is that of its absence, and small risks keep their digits.
    let risk = risk.min(1.0 - risk);
    let sd = PI * (latent / (1.0 - latent) / 3.0).sqrt();
    let mean_of = |intercept: f64, f: &dyn Fn(f64) -> f64| {
        let weighted =
            |u: f64| normal::density(u) * f(Link::Logit.inverse(intercept + sd * u) / risk);
        // Panels end around the deviate at which the risk rises, which a large variance makes a step.
        let rise = [-40.0, -5.0, 0.0, 5.0, 40.0].map(|linear| (linear - intercept) / sd.max(1e-9));
        let mut cuts: Vec<f64> = (-1..=3).map(|i| 0.5 * REACH * f64::from(i)).chain(rise).collect();
        cuts.retain(|cut| (-REACH..2.0 * REACH).contains(cut));
        cuts.push(-REACH);
        cuts.sort_by(f64::total_cmp);
        cuts.windows(2).map(|ends| integrate(&weighted, ends[0], ends[1], 1e-11)).sum::<f64>()
    };
    let guess = Link::Logit.of(risk).min(sd * normal::quantile(risk));
    let search = RootSearch {
        guess,
        step: 0.1 + 0.1 * sd,
        range: (-1e12, 1.0),
        tolerance: 1e-12 * (1.0 + sd),
    };
    let intercept = search.solve(|at| mean_of(at, &|ratio| ratio).ln()).unwrap_or(guess);
    let icc = mean_of(intercept, &|ratio| (ratio - 1.0).powi(2)) * risk / (1.0 - risk);
    if latent > 0.0 {
        icc.min(latent)
    } else {
        0.0
    }
}
