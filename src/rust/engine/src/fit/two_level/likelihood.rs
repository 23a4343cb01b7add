//! The profiled REML likelihood of a mean for each group, with a random intercept.
//!
//! With `lambda = Var(a) / Var(e)`, each arm is a regression of cluster means on their shares of
//! the levels, weighted by `1 / (lambda + 1 / m)` and pooled with the arm's within-cluster slopes.

use super::arms::ArmFit;
use crate::fit::two_level::summary::{Arm, Block, Summary};
use crate::numeric::lanes::{Lanes, WIDTH};
use crate::numeric::symmetric::{dot, vector, Symmetric};
use crate::processor::accelerated;

/// The generalised least squares fit at one `lambda`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Profile {
    pub lambda: f64,
    /// The weighted sum of squared residuals.
    pub squares: f64,
    /// The deviance's derivative is `penalty - pull`. Both are positive and fall with `lambda`.
    pub penalty: f64,
    pub pull: f64,
    pub weight_sum: f64,
    pub squared_weight_sum: f64,
}

/// Weighted sums of products of a cluster's mean `y` and its `x`: 1, and then its shares.
#[derive(Clone, Copy)]
struct Moments<T, const L: usize> {
    /// With `row <= column`.
    xx: [[T; L]; L],
    xy: [T; L],
    yy: T,
}

impl<const L: usize> Moments<Lanes, L> {
    const NONE: Self = Self { xx: [[Lanes::ZERO; L]; L], xy: [Lanes::ZERO; L], yy: Lanes::ZERO };

    #[inline(always)]
    fn add(&mut self, block: &Block<L>, weight: Lanes) {
        let times_x =
            |value: Lanes, i: usize| if i == 0 { value } else { value * block.make_up[i] };
        for i in 0..L {
            let weighted = times_x(weight, i);
            for j in (0..L).filter(|&j| j >= i) {
                self.xx[i][j] = self.xx[i][j] + times_x(weighted, j);
            }
            self.xy[i] = self.xy[i] + weighted * block.net_mean;
        }
        self.yy = self.yy + weight * block.net_mean * block.net_mean;
    }

    #[inline(always)]
    fn total(&self) -> Moments<f64, L> {
        let xx = Symmetric::from_fn(|i, j| self.xx[i][j].sum()).0;
        Moments { xx, xy: vector(|i| self.xy[i].sum()), yy: self.yy.sum() }
    }
}

/// The moments under the weights and under their squares. The simulator's hottest loop.
#[inline(always)]
fn moments<const L: usize>(arm: &Arm<L>, lambda: f64) -> [Moments<f64, L>; 2] {
    let (mut first, mut second) = (Moments::NONE, Moments::NONE);
    for block in &arm.blocks {
        let weight = Lanes([1.0; WIDTH]) / (block.make_up[0] + lambda);
        first.add(block, weight);
        second.add(block, weight * weight);
    }
    [first.total(), second.total()]
}

#[inline(always)]
fn information<const L: usize>(arm: &Arm<L>, moments: &Moments<f64, L>) -> Symmetric<L> {
    Symmetric::from_fn(|i, j| moments.xx[i][j] + arm.contrast.0[i][j]).padded(arm.used)
}

impl Profile {
    /// Leaves each arm's estimates in `fits`.
    pub fn at<const L: usize>(data: &Summary<L>, lambda: f64, fits: &mut Vec<ArmFit<L>>) -> Self {
        let mut sum = Self { lambda, squares: data.residual, ..Self::default() };
        fits.clear();
        accelerated!(for arm in &data.arms {
            let [first, second] = moments(arm, lambda);
            let covariance = information(arm, &first).inverse_and_pivots().0;
            let (net, squared) = (covariance.times(first.xy), Symmetric(second.xx));
            sum.squares += first.yy - dot(net, first.xy);
            sum.penalty += first.xx[0][0] - covariance.trace_with(&squared);
            sum.pull += second.yy - 2.0 * dot(net, second.xy) + squared.square(net);
            sum.weight_sum += first.xx[0][0];
            sum.squared_weight_sum += second.xx[0][0];
            let coefficients = vector(|i| net[i] + arm.slopes[i]);
            fits.push(ArmFit { coefficients, covariance });
        });
        Self { pull: data.sizes.fixed_df() * sum.pull.max(0.0) / sum.squares, ..sum }
    }

    /// Has the sign of the deviance's derivative, and is nearly linear in `lambda`.
    pub fn score(&self) -> f64 {
        self.penalty / self.pull - 1.0
    }

    /// About `lambda + 1 / m`: the scale on which `lambda` is estimated.
    pub fn scale(&self) -> f64 {
        self.weight_sum / self.squared_weight_sum
    }

    pub fn residual_variance<const L: usize>(&self, data: &Summary<L>) -> f64 {
        self.squares / data.sizes.fixed_df()
    }

    /// Whether the deviance is certain to rise for every larger `lambda`.
    ///
    /// `lambda * penalty` rises with `lambda`, and the left side, which bounds `lambda * pull`, falls.
    pub fn only_worsens<const L: usize>(&self, data: &Summary<L>) -> bool {
        data.sizes.fixed_df() * (self.squares - data.residual)
            < self.lambda * self.penalty * data.residual
    }

    /// Minus twice the REML log likelihood, up to a constant.
    pub fn deviance<const L: usize>(&self, data: &Summary<L>) -> f64 {
        let mut deviance = data.sizes.fixed_df() * self.squares.ln();
        for arm in &data.arms {
            let pivots = information(arm, &moments(arm, self.lambda)[0]).inverse_and_pivots().1;
            let inflation = arm.clusters.iter().map(|c| (self.lambda / c.inverse_size()).ln_1p());
            deviance += pivots.into_iter().map(f64::ln).chain(inflation).sum::<f64>();
        }
        deviance
    }
}
