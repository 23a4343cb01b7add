//! The chance that two correlated statistics both pass a two-sided critical value.

use super::{normal, scale, student::Student};
use crate::numeric::quadrature::fixed_rule;
use std::f64::consts::PI;

/// `P(|W1| > t S, |W2| > t S)`: `W` normal with means `mu` and a correlation in `(-1, 1)`, and one
/// shared `S`, which is 1 at infinite degrees of freedom.
pub fn both_outside(student: &Student, t: f64, mu: (f64, f64), correlation: f64) -> f64 {
    let mu = if correlation < 0.0 { (mu.0, -mu.1) } else { mu };
    let path = CorrelationPath::to(correlation.abs());
    if student.is_normal() {
        return path.both_outside(t, mu);
    }
    let weaker = mu.0.abs().min(mu.1.abs());
    scale::average(student.df(), t, weaker, |limit| path.both_outside(limit, mu))
}

/// A quadrature rule along the correlation, from independence up to its value.
///
/// An orthant's probability grows with the correlation at the rate of the density at its corner.
/// In `w = atanh(correlation)` that rate is analytic within `pi / 4` of the real line, so panels of
/// one width are accurate to 1e-13 however close to 1 the correlation is.
struct CorrelationPath(Vec<Node>);

struct Node {
    weight: f64,
    difference_rate: f64,
    sum_rate: f64,
}

impl CorrelationPath {
    const PANEL_WIDTH: f64 = 0.6;
    /// A corner further than the root of this from the means adds less than 1e-16.
    const NEGLIGIBLE_SQUARE: f64 = 72.0;

    fn to(correlation: f64) -> Self {
        let node = |(w, weight): (f64, f64)| {
            let growth = w.exp();
            Node {
                weight: weight / (PI * (growth + 1.0 / growth)),
                difference_rate: (1.0 + growth * growth) / 8.0,
                sum_rate: (1.0 + 1.0 / (growth * growth)) / 8.0,
            }
        };
        Self(fixed_rule(correlation.atanh(), Self::PANEL_WIDTH).into_iter().map(node).collect())
    }

    fn both_outside(&self, limit: f64, mu: (f64, f64)) -> f64 {
        let mut probability = normal::both_tails(limit, mu.0) * normal::both_tails(limit, mu.1);
        for (side_1, side_2) in [(1.0, 1.0), (1.0, -1.0), (-1.0, 1.0), (-1.0, -1.0)] {
            probability +=
                side_1 * side_2 * self.gain(side_1 * limit - mu.0, side_2 * limit - mu.1);
        }
        probability.clamp(0.0, 1.0)
    }

    /// What the correlation adds to `P(Z1 > h, Z2 > k)`.
    fn gain(&self, h: f64, k: f64) -> f64 {
        if (h * h).max(k * k) > Self::NEGLIGIBLE_SQUARE {
            return 0.0;
        }
        let (difference, sum) = ((h - k).powi(2), (h + k).powi(2));
        let rate = |node: &Node| (-difference * node.difference_rate - sum * node.sum_rate).exp();
        self.0.iter().map(|node| node.weight * rate(node)).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_gain_at_the_origin_is_sheppards_arcsine() {
        for correlation in [0.0, 0.3, 0.9, 0.999_999, 1.0 - f64::EPSILON] {
            let gain = CorrelationPath::to(correlation).gain(0.0, 0.0);
            assert!((gain - correlation.asin() / (2.0 * PI)).abs() < 1e-14);
        }
    }
}
