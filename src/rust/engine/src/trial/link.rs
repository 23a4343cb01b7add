//! The scales on which effects are measured.

use super::times::hazard_of;
use crate::choice::choice;

/// That of a person's latent outcome, on the logit link.
pub const LOGISTIC_VARIANCE: f64 = std::f64::consts::PI * std::f64::consts::PI / 3.0;

choice! {
    Measure {
        Difference = "difference",
        RiskRatio = "risk ratio",
        OddsRatio = "odds ratio",
        RateRatio = "rate ratio",
        HazardRatio = "hazard ratio",
    }
}

impl Measure {
    pub fn link(self) -> Link {
        match self {
            Self::Difference => Link::Identity,
            Self::RiskRatio | Self::RateRatio => Link::Log,
            Self::OddsRatio => Link::Logit,
            Self::HazardRatio => Link::LogHazard,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Link {
    Identity,
    Log,
    Logit,
    /// Of the constant hazard that gives a risk.
    LogHazard,
}

impl Link {
    pub fn of(self, risk: f64) -> f64 {
        match self {
            Self::Identity => risk,
            Self::Log => risk.ln(),
            Self::Logit => risk.ln() - (-risk).ln_1p(),
            Self::LogHazard => hazard_of(risk).ln(),
        }
    }

    pub fn inverse(self, linear: f64) -> f64 {
        match self {
            Self::Identity => linear,
            Self::Log => linear.exp(),
            Self::Logit => 1.0 / (1.0 + (-linear).exp()),
            Self::LogHazard => -(-linear.exp()).exp_m1(),
        }
    }

    /// How fast the mean moves with its value on this scale.
    #[inline]
    pub fn slope(self, mean: f64) -> f64 {
        match self {
            Self::Identity => 1.0,
            Self::Log => mean,
            Self::Logit => mean * (1.0 - mean),
            Self::LogHazard => (1.0 - mean) * hazard_of(mean),
        }
    }

    /// The standard deviation of one person's binary outcome, carried to this scale by its slope.
    pub fn spread(self, risk: f64) -> f64 {
        match self {
            Self::Identity => (risk * (1.0 - risk)).sqrt(),
            Self::Log => ((1.0 - risk) / risk).sqrt(),
            Self::Logit => 1.0 / (risk * (1.0 - risk)).sqrt(),
            Self::LogHazard => (risk / (1.0 - risk)).sqrt() / hazard_of(risk),
        }
    }

    /// From a difference or ratio, as users give it, to this scale.
    pub fn effect_of(self, measured: f64) -> f64 {
        match self {
            Self::Identity => measured,
            _ => measured.ln(),
        }
    }

    /// The other way.
    pub fn measured(self, effect: f64) -> f64 {
        match self {
            Self::Identity => effect,
            _ => effect.exp(),
        }
    }
}
