//! Averages over an estimated standard error, `S = sqrt(chi-square(df) / df)`.

use super::{normal::REACH, PANEL_TOLERANCE};
use crate::numeric::quadrature::integrate;
use crate::numeric::special::{exp_remainder, stirling_remainder};
use std::f64::consts::PI;

/// The integral leaves out tails of probability below `exp(-LOG_TAIL)`.
const LOG_TAIL: f64 = 32.0;

/// `E[rejection(t S)]`, for a probability that falls from 1 to 0 as its argument passes `centre`.
///
/// The integral runs over `u = ln S`, where the density is smooth for any degrees of freedom.
pub fn average(df: f64, t: f64, centre: f64, rejection: impl Fn(f64) -> f64) -> f64 {
    // Chernoff bounds on the range of u.
    let q = LOG_TAIL / df;
    let lowest = -0.5 * (q + (q * (q + 4.0)).sqrt());
    let highest = 0.5 * (2.0 * (q + q.sqrt())).ln_1p();

    let certain_below = ((centre - REACH).max(0.0) / t).ln();
    if certain_below >= highest {
        return 1.0;
    }
    let top = ((centre + REACH).max(0.0) / t).ln().min(highest);
    let peak = (df / PI).sqrt() * (-stirling_remainder(0.5 * df)).exp();
    let integrand = |u: f64| {
        let density = peak * (-0.5 * df * exp_remainder(2.0 * u)).exp();
        density * if u < certain_below { 1.0 } else { rejection(t * u.exp()) }
    };

    // Cuts keep the mode and the fall from hiding at the end of a long panel.
    let mut cuts = [top - 30.0, top - 4.0, certain_below, 0.0, top];
    cuts.sort_unstable_by(f64::total_cmp);
    let (mut from, mut sum) = (lowest, 0.0);
    for to in cuts {
        if to > from && to <= top {
            sum += integrate(&integrand, from, to, PANEL_TOLERANCE);
            from = to;
        }
    }
    sum.clamp(0.0, 1.0)
}
