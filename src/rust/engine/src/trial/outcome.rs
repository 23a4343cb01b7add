//! What is measured on each person, and all that follows from its kind.

use super::link::Link;

#[derive(Clone, Copy, Debug)]
pub enum Outcome {
    Continuous { sd: f64 },
    Binary { link: Link },
}

/// A risk nearer than this to 0 or 1 may be the rounded sum of effects that reach it.
pub const LEAST_RISK: f64 = 1e-12;

impl Outcome {
    /// The unit in which the engine measures effects, which keeps them from overflowing.
    pub fn unit(&self) -> f64 {
        match *self {
            Self::Continuous { sd } => sd,
            Self::Binary { .. } => 1.0,
        }
    }

    pub fn link(&self) -> Link {
        match *self {
            Self::Continuous { .. } => Link::Identity,
            Self::Binary { link } => link,
        }
    }

    /// One person's variance about a group's mean, in the outcome's unit. NaN if there is no mean.
    #[inline]
    pub fn variance_at(&self, mean: f64) -> f64 {
        match self {
            Self::Continuous { .. } if mean.is_finite() => 1.0,
            Self::Continuous { .. } => f64::NAN,
            Self::Binary { .. } => mean * (1.0 - mean),
        }
    }

    /// The root of that, carried to the link's scale.
    pub fn spread_at(&self, mean: f64) -> f64 {
        match self {
            Self::Continuous { .. } => 1.0,
            Self::Binary { link } => link.spread(mean),
        }
    }

    /// The least and greatest mean of a group, if there are any.
    pub fn range(&self) -> Option<(f64, f64)> {
        match self {
            Self::Continuous { .. } => None,
            Self::Binary { .. } => Some((LEAST_RISK, 1.0 - LEAST_RISK)),
        }
    }

    pub fn allows(&self, mean: f64) -> bool {
        self.range().map_or(true, |(least, greatest)| (least..=greatest).contains(&mean))
    }

    /// Whether a fit's errors and variances are the same whatever the means. Trials are then drawn
    /// without their effects, and one set of them serves for any.
    pub fn is_shiftable(&self) -> bool {
        matches!(self, Self::Continuous { .. })
    }
}
