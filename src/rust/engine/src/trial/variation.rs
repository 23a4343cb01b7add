//! How much one cluster's two cell means vary, given the sizes and the ICC.

use super::clustering::{Design, Within};
use super::sizes::{gamma_parameters, SizeModel, Spread, NEGLIGIBLE_CV, SMALLEST};
use crate::{Problem, Result};

/// In units of the outcome's variance, a cluster's cell means have the covariance
/// `between + within d d'`, with `d = (-pi_z, 1 - pi_z)`.
#[derive(Clone, Copy, Debug)]
pub struct Variation {
    pub between: f64,
    pub within: f64,
}

impl Variation {
    pub fn of(design: &Design) -> Result<Self> {
        let (cluster_share, residual_share) = design.variance_shares();
        let total = cluster_share + residual_share;
        let weights = Weights {
            rho: cluster_share / total,
            one_less_rho: residual_share / total,
            attrition: design.attrition,
        };
        let h = match design.spread {
            Spread::Cv(cv, SizeModel::Gamma) if cv >= NEGLIGIBLE_CV => {
                weights.over_gamma(design.m_bar, cv)
            }
            Spread::Cv(cv, _) => weights.second_order(design.m_bar, cv),
            Spread::Listed(list) => list.average(design.m_bar, |m| weights.second_order(m, 0.0)),
        };
        let imbalance = match design.within {
            Within::Simple => 1.0,
            Within::Blocked => design.attrition,
        };
        let w = design.m_bar * (1.0 - design.attrition) - imbalance * weights.rho * h;
        if !(h > 0.0 && w > 0.0) {
            return Err(Problem::UnevenSizes);
        }
        let mut within = residual_share / (w * design.pi_z * (1.0 - design.pi_z));
        if design.sd_z > 0.0 {
            // Clusters count by their size, so their own effects of Z average out less well.
            let thinning = design.attrition / (design.m_bar * (1.0 - design.attrition));
            within += design.sd_z.powi(2) * (1.0 + design.spread.cv().powi(2) + thinning);
        }
        Ok(Self { between: total / h, within })
    }
}

/// How many times clustering multiplies the variance of an arm's mean, before any covariates.
pub fn design_effect(design: &Design) -> Result<f64> {
    let unadjusted = Design { r2_cluster: 0.0, r2_individual: 0.0, ..*design };
    Ok(Variation::of(&unadjusted)?.between * design.m_bar * (1.0 - design.attrition))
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
