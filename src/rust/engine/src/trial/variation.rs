//! How much one cluster's means vary, given the sizes and the ICC.

use super::clustering::{Clustering, Variances, Within};
use super::counts::Counts;
use super::groups::Groups;
use super::information::Information;
use super::partial_score::Frailty;
use super::sizes::{gamma_parameters, SizeModel, Spread, NEGLIGIBLE_CV, SMALLEST};
use super::weighing::Weighing;
use crate::{Problem, Result};
use std::sync::Arc;

/// What one cluster tells, at one ICC.
#[derive(Clone, Debug)]
pub enum Variation {
    Plain(Parts),
    Layered(Arc<Information>),
    Frailty(Arc<Frailty>),
}

/// In units of the outcome's variance, the means of a cluster's levels, whose shares are `p`, have
/// the covariance `between + within (diag(1 / p) - 1) + slope d d'`. The last is for two levels,
/// with `d = (-p[1], 1 - p[1])`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Parts {
    pub between: f64,
    pub within: f64,
    pub slope: f64,
}

impl Parts {
    pub fn weighed(weighing: &Weighing, v: Variances, sd_z: f64) -> Self {
        let [between, within, slope] = weighing.variances(v, sd_z);
        Self { between, within, slope }
    }

    /// Leaves the variances between and within clusters that it multiplies as they are.
    pub const UNIT: Self = Self { between: 1.0, within: 1.0, slope: 0.0 };

    /// One step of a running mean. The slope's variance is the same at every ICC.
    pub fn move_towards(&mut self, other: &Self, share: f64) {
        self.between += (other.between - self.between) * share;
        self.within += (other.within - self.within) * share;
        self.slope = other.slope;
    }

    pub fn of(clustering: &Clustering) -> Result<Self> {
        let (cluster_share, residual_share) = clustering.variance_shares();
        Self::of_shares(clustering, cluster_share, residual_share)
    }

    /// With these shares of the variance between and within clusters.
    pub fn of_shares(
        clustering: &Clustering,
        cluster_share: f64,
        residual_share: f64,
    ) -> Result<Self> {
        let total = cluster_share + residual_share;
        let weights = Weights {
            rho: cluster_share / total,
            one_less_rho: residual_share / total,
            attrition: clustering.attrition,
        };
        let h = match clustering.spread {
            Spread::Cv(cv, SizeModel::Gamma) if cv >= NEGLIGIBLE_CV => {
                weights.over_gamma(clustering.m_bar, cv)
            }
            Spread::Cv(cv, _) => weights.second_order(clustering.m_bar, cv),
            Spread::Listed(list) => {
                list.average(clustering.m_bar, |m| weights.second_order(m, 0.0))
            }
        };
        let imbalance = match clustering.within {
            Within::Simple => 1.0,
            Within::Blocked => clustering.attrition,
        };
        let w = clustering.analysed_size() - imbalance * weights.rho * h;
        if !(h > 0.0 && w > 0.0) {
            return Err(Problem::UnevenSizes);
        }
        let slope = match clustering.sd_z > 0.0 {
            true => clustering.sd_z.powi(2) * clustering.size_inflation(),
            false => 0.0,
        };
        Ok(Self { between: total / h, within: residual_share / w, slope })
    }
}

/// What the groups' means do to their covariance.
#[derive(Clone, Debug)]
pub struct Scaling {
    /// Each group's standard deviation on the link's scale, in the outcome's unit.
    pub spreads: Vec<f64>,
    /// Where the means also set the ICC: each group's share of its arm's information, and each
    /// arm's variation.
    pub by_arm: Option<(Vec<f64>, Vec<Parts>)>,
}

impl Scaling {
    /// Each arm has an ICC of its own, and its groups inform it in proportion to their precision.
    /// With periods, the information holds all that, on the log scale.
    pub fn of_counts(
        counts: &Counts,
        groups: &Groups,
        rates: &[f64],
        of: &Clustering,
    ) -> Result<Self> {
        let (weighing, cluster) = (Weighing::of(of, groups), counts.cv_rate.powi(2));
        let added = weighing.map_or(0.0, |own| own.imbalance() * cluster);
        let (shares, variances) = counts.shares_of_precision(groups, rates, added);
        let (mut spreads, mut arms) = (vec![0.0; rates.len()], Vec::new());
        for (arm, within) in variances.into_iter().enumerate() {
            let variance = if of.is_layered() { 1.0 } else { cluster + within };
            for group in groups.slots(arm) {
                spreads[group] = variance.sqrt() * rates[group] / counts.link.slope(rates[group]);
            }
            let v = Variances {
                cluster: cluster / variance,
                unit: 0.0,
                person: (within - added) / variance,
            };
            if let Some(own) = weighing {
                arms.push(Parts::weighed(&own, v, 0.0));
            } else if !of.is_layered() {
                arms.push(Parts::of_shares(of, v.cluster, v.person)?);
            }
        }
        Ok(Self { spreads, by_arm: Some((shares, arms)) })
    }
}

/// Means, over cluster sizes, of a cluster's weight `m / (1 + (m - 1) rho)`.
struct Weights {
    rho: f64,
    one_less_rho: f64,
    attrition: f64,
}

impl Weights {
    /// Attrition adds `attrition / m` to the squared CV.
    fn second_order(&self, recruited: f64, cv: f64) -> f64 {
        let m = recruited * (1.0 - self.attrition);
        let design_effect = self.one_less_rho + m * self.rho;
        let curvature = self.rho / design_effect * (self.one_less_rho / design_effect);
        m / design_effect * (1.0 - cv * (cv * (m * curvature)) - self.attrition * curvature)
    }

    /// The mean of `second_order(size, 0)` over the gamma sizes.
    ///
    /// Powers of `1 / design effect` are integrals of `exp(-t design effect)`, whose mean is the
    /// gamma's Laplace transform. Unlike its density, that is smooth for every shape.
    fn over_gamma(&self, m_bar: f64, cv: f64) -> f64 {
        const STEP: f64 = 0.25;
        let (shape, scale) = gamma_parameters(m_bar, cv);
        let kept = 1.0 - self.attrition;
        let (least, growth) =
            (self.one_less_rho + SMALLEST * kept * self.rho, kept * self.rho * scale);
        let loss = 0.5 * self.attrition * self.rho * self.one_less_rho;
        let fastest_rate = least + growth * (1.0 + shape);
        // With `t = exp(u - exp(-u))` both tails vanish so fast that equal steps are good to 1e-12.
        let mut sum = 0.0;
        for u in (-14..1000).map(|i| STEP * f64::from(i)) {
            let squeeze = (-u).exp();
            let t = (u - squeeze).exp() / fastest_rate;
            let decay = t * least + shape * (t * growth).ln_1p();
            if decay > 45.0 {
                break;
            }
            let size = SMALLEST + (m_bar - SMALLEST) / (1.0 + t * growth);
            sum += t * (1.0 + squeeze) * (-decay).exp() * size * (1.0 - loss * t * t);
        }
        STEP * kept * sum
    }
}
