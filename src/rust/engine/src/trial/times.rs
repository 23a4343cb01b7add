//! Times to an event, at a constant hazard in each group. The unit of time is the follow-up.
//!
//! A cluster's people share a gamma frailty of variance `theta`, which leaves each one's own time
//! exponential and gives any two of them Clayton's joint survival.

use crate::numeric::root::RootSearch;

/// Beyond this a cluster's events all come at once, if at all.
const MOST_THETA: f64 = 1e12;

#[derive(Clone, Copy, Debug)]
pub struct Times {
    /// In the user's unit.
    pub follow_up: f64,
    /// The time over which people enter.
    pub accrual: f64,
    /// The hazard of being lost.
    pub loss: f64,
    /// The root of `theta`, unless an ICC gives that.
    pub cv_rate: Option<f64>,
}

/// The constant one that gives this risk in a unit of time.
pub fn hazard_of(risk: f64) -> f64 {
    -(-risk).ln_1p()
}

impl Times {
    /// With `attrition` as the share that is lost by the `follow_up`.
    pub fn new(follow_up: f64, accrual: f64, attrition: f64, cv_rate: Option<f64>) -> Self {
        Self { follow_up, accrual: accrual / follow_up, loss: hazard_of(attrition), cv_rate }
    }

    /// Given any ICC, and the `risk` of the first group.
    pub fn theta(&self, rho: f64, risk: f64) -> f64 {
        self.cv_rate.map_or_else(|| theta_for_icc(rho, risk), |cv| cv * cv)
    }

    /// That a person's event is seen, before they are lost and before the trial ends.
    pub fn event_chance(&self, risk: f64) -> f64 {
        let leaving = hazard_of(risk) + self.loss;
        let later = leaving * self.accrual;
        // The mean chance of leaving in the time that an early entry adds.
        let in_accrual = if later < 1e-6 { 0.5 * later } else { 1.0 + (-later).exp_m1() / later };
        hazard_of(risk) / leaving * (-(-leaving).exp_m1() + (-leaving).exp() * in_accrual)
    }
}

/// A person's cumulative hazard, in the forms that their joint survival with another needs.
#[derive(Clone, Copy, Debug)]
pub struct Exposed {
    hazard: f64,
    survival: f64,
    /// `1 - survival^theta`.
    spent: f64,
}

impl Exposed {
    pub fn to(hazard: f64, theta: f64) -> Self {
        Self { hazard, survival: (-hazard).exp(), spent: -(-theta * hazard).exp_m1() }
    }

    /// That of two people's being still without an event.
    #[inline]
    pub fn covariance(&self, other: &Self, theta: f64) -> f64 {
        let both = self.spent * other.spent;
        if both < 0.99 {
            // The plain functions are several times quicker, and lose digits only near 0.
            let ln =
                if both > 1e-3 { (1.0 - both).ln() } else { -both * series(both, [2.0, 3.0, 4.0]) };
            let excess = (-ln / theta.max(f64::MIN_POSITIVE)).min(700.0);
            let gain = if excess > 1e-3 {
                excess.exp() - 1.0
            } else {
                excess * series(excess, [2.0, 6.0, 24.0])
            };
            return self.survival * other.survival * gain;
        }
        let (most, gap) = (self.hazard.max(other.hazard), (self.hazard - other.hazard).abs());
        let rest = ((-theta * gap).exp() - (-theta * most).exp()).ln_1p() / theta;
        (-most - rest).exp() - self.survival * other.survival
    }
}

/// `1 + x / a + x^2 / b + x^3 / c`.
#[inline(always)]
fn series(x: f64, [a, b, c]: [f64; 3]) -> f64 {
    1.0 + x * (1.0 / a + x * (1.0 / b + x * (1.0 / c)))
}

/// That of having an event, which has this `risk`.
pub fn icc_for_theta(theta: f64, risk: f64) -> f64 {
    let each = Exposed::to(hazard_of(risk), theta);
    each.covariance(&each, theta) / (risk * (1.0 - risk))
}

/// The other way.
pub fn theta_for_icc(icc: f64, risk: f64) -> f64 {
    let if_small = icc * risk / (1.0 - risk) / hazard_of(risk).powi(2);
    if icc < 1e-12 {
        return if_small;
    }
    let range = (-100.0, MOST_THETA.ln());
    let search = RootSearch { guess: if_small.ln(), step: 0.2, range, tolerance: 1e-13 };
    search.solve(|ln| icc_for_theta(ln.exp(), risk) - icc).map_or(MOST_THETA, f64::exp)
}
