//! What chance imbalance in cluster-level covariates costs a comparison of arms.

use crate::numeric::quadrature::gauss_nodes;
use std::f64::consts::FRAC_PI_2;

/// The shares of its information that are left, with weights that sum to 1. They follow a
/// `Beta((df + 1) / 2, covariates / 2)`, for the `df` that the covariates leave.
///
/// The share is a squared cosine. The angle's density is smooth and nearly normal, and the `panels`
/// of ten nodes reach four standard deviations, and one more for each.
pub fn shares_left(df: f64, covariates: f64, panels: u32) -> Vec<(f64, f64)> {
    let mode = ((covariates - 1.0) / df).sqrt().atan();
    let reach = f64::from(4 + panels) / (df + covariates - 1.0).sqrt() * spread(covariates);
    let (from, to) = ((mode - reach).max(0.0), (mode + reach).min(FRAC_PI_2));
    let ln_density = |angle: f64| {
        let sine = if covariates > 1.0 { (covariates - 1.0) * angle.sin().ln() } else { 0.0 };
        0.5 * df * (-angle.sin().powi(2)).ln_1p() + sine
    };
    let end = |panel: u32| from + (to - from) * f64::from(panel) / f64::from(panels);
    let node = |(angle, weight): (f64, f64)| {
        (angle.cos().powi(2), weight * (ln_density(angle) - ln_density(mode)).exp())
    };
    let nodes = (0..panels).flat_map(|panel| gauss_nodes(end(panel), end(panel + 1)));
    let nodes: Vec<_> = nodes.map(node).collect();
    let total: f64 = nodes.iter().map(|(_, weight)| weight).sum();
    nodes.into_iter().map(|(share, weight)| (share, weight / total)).collect()
}

/// From 1 for one covariate down to the root of a half for many, as a chi's tail narrows.
fn spread(covariates: f64) -> f64 {
    (0.5 + 0.5 / covariates.sqrt()).sqrt()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_shares_have_the_moments_of_their_beta_distribution() {
        for df in [1.0, 2.0, 10.0, 300.0, 1e9] {
            for covariates in [1.0, 2.0, 7.0, 50.0] {
                let (a, b) = (0.5 * (df + 1.0), 0.5 * covariates);
                let moment = |power: i32| -> f64 {
                    shares_left(df, covariates, 4).iter().map(|(u, w)| w * u.powi(power)).sum()
                };
                assert!((moment(1) - a / (a + b)).abs() < 1e-8, "{df} {covariates}");
                assert!((moment(2) - a * (a + 1.0) / (a + b) / (a + b + 1.0)).abs() < 1e-8);
            }
        }
    }
}
