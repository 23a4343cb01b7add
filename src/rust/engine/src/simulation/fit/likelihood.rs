//! The profiled REML likelihood of `y ~ x * z` with a random intercept.
//!
//! With `lambda = Var(a) / Var(e)`, each arm is a regression of cluster means on their shares on Z,
//! weighted by `1 / (lambda + 1 / m)` and pooled with the arm's within-cluster slope.

use super::estimates::ArmFit;
use crate::numeric::lanes::{Lanes, WIDTH};
use crate::processor::accelerated;
use crate::simulation::data::summary::{Arm, Block, Summary};

/// The generalised least squares fit at one `lambda`.
#[derive(Clone, Copy, Debug)]
pub struct Profile {
    pub lambda: f64,
    pub arms: [ArmFit; 2],
    /// The weighted sum of squared residuals.
    pub squares: f64,
    /// The deviance's derivative is `penalty - pull`. Both are positive and fall with `lambda`.
    pub penalty: f64,
    pub pull: f64,
    pub weight_sum: f64,
    pub squared_weight_sum: f64,
}

/// Weighted sums of 1, the share `p`, the mean `y`, and their products.
#[derive(Clone, Copy, Default)]
struct Moments {
    one: f64,
    p: f64,
    y: f64,
    pp: f64,
    py: f64,
    yy: f64,
}

/// The moments under the weights and under their squares.
fn moments(arm: &Arm, lambda: f64) -> [Moments; 2] {
    let sums = accelerated!(weighted_sums(&arm.blocks, lambda));
    let of = |sums: &[Lanes; 6]| {
        let sum = |i: usize| sums[i].sum();
        Moments { one: sum(0), p: sum(1), y: sum(2), pp: sum(3), py: sum(4), yy: sum(5) }
    };
    [of(&sums[0]), of(&sums[1])]
}

/// The simulator's hottest loop.
#[inline(always)]
fn weighted_sums(blocks: &[Block], lambda: f64) -> [[Lanes; 6]; 2] {
    let mut all = [[Lanes::default(); 6]; 2];
    for &Block { inverse_size, share: p, net_mean: y } in blocks {
        let weight = Lanes([1.0; WIDTH]) / (inverse_size + lambda);
        for (sums, w) in all.iter_mut().zip([weight, weight * weight]) {
            let (wp, wy) = (w * p, w * y);
            for (sum, term) in sums.iter_mut().zip([w, wp, wy, wp * p, wp * y, wy * y]) {
                *sum = *sum + term;
            }
        }
    }
    all
}

impl Profile {
    pub fn at(data: &Summary, lambda: f64) -> Self {
        let mut squares = data.residual;
        let (mut penalty, mut decline) = (0.0, 0.0);
        let (mut weight_sum, mut squared_weight_sum) = (0.0, 0.0);
        let arms = [&data.arms[0], &data.arms[1]].map(|arm| {
            let [first, second] = moments(arm, lambda);
            let slope_information = first.pp + arm.contrast;
            let scale = 1.0 / (first.one * slope_information - first.p * first.p);
            let (v00, v01, v11) = (slope_information * scale, -first.p * scale, first.one * scale);
            let (a, b) = (v00 * first.y + v01 * first.py, v01 * first.y + v11 * first.py);
            squares += first.yy - a * first.y - b * first.py;
            penalty += first.one - (v00 * second.one + 2.0 * v01 * second.p + v11 * second.pp);
            decline += second.yy - 2.0 * (a * second.y + b * second.py)
                + (a * a * second.one + 2.0 * a * b * second.p + b * b * second.pp);
            weight_sum += first.one;
            squared_weight_sum += second.one;
            ArmFit {
                intercept: a,
                slope: b + arm.slope,
                intercept_variance: v00,
                slope_variance: v11,
                covariance: v01,
            }
        });
        let pull = fixed_df(data) * decline.max(0.0) / squares;
        Self { lambda, arms, squares, penalty, pull, weight_sum, squared_weight_sum }
    }

    /// Has the sign of the deviance's derivative, and is nearly linear in `lambda`.
    pub fn score(&self) -> f64 {
        self.penalty / self.pull - 1.0
    }

    /// About `lambda + 1 / m`: the scale on which `lambda` is estimated.
    pub fn scale(&self) -> f64 {
        self.weight_sum / self.squared_weight_sum
    }

    pub fn residual_variance(&self, data: &Summary) -> f64 {
        self.squares / fixed_df(data)
    }

    /// Whether the deviance is certain to rise for every larger `lambda`.
    ///
    /// `lambda * penalty` rises with `lambda`, and the left side, which bounds `lambda * pull`, falls.
    pub fn only_worsens(&self, data: &Summary) -> bool {
        fixed_df(data) * (self.squares - data.residual) < self.lambda * self.penalty * data.residual
    }

    /// Minus twice the REML log likelihood, up to a constant.
    pub fn deviance(&self, data: &Summary) -> f64 {
        let mut deviance = fixed_df(data) * self.squares.ln();
        for (arm, fit) in data.arms.iter().zip(&self.arms) {
            deviance -= (fit.intercept_variance * fit.slope_variance - fit.covariance.powi(2)).ln();
            let inflation = arm.clusters.iter().map(|c| (self.lambda / c.inverse_size).ln_1p());
            deviance += inflation.sum::<f64>();
        }
        deviance
    }
}

/// People less the four fixed effects.
fn fixed_df(data: &Summary) -> f64 {
    data.people() as f64 - 4.0
}
