//! What is measured on each person, and all that follows from its kind.

use super::counts::{Counts, RATES};
use super::link::Link;
use super::times::Times;

#[derive(Clone, Copy, Debug)]
pub enum Outcome {
    Continuous {
        sd: f64,
    },
    Binary {
        link: Link,
    },
    /// A group's mean is its rate, and a person's outcome their events over their follow-up.
    Count(Counts),
    /// A group's mean is its risk of an event by the follow-up.
    Time(Times),
}

/// A risk nearer than this to 0 or 1 may be the rounded sum of effects that reach it.
pub const LEAST_RISK: f64 = 1e-12;

impl Outcome {
    /// The unit in which the engine measures effects, which keeps them from overflowing.
    pub fn unit(&self) -> f64 {
        match *self {
            Self::Continuous { sd } => sd,
            _ => 1.0,
        }
    }

    pub fn link(&self) -> Link {
        match *self {
            Self::Continuous { .. } => Link::Identity,
            Self::Binary { link } | Self::Count(Counts { link, .. }) => link,
            Self::Time(_) => Link::LogHazard,
        }
    }

    /// GEE's variance of one person's outcome, in the outcome's unit. NaN if there is no mean.
    #[inline]
    pub fn variance_at(&self, mean: f64) -> f64 {
        match self {
            Self::Continuous { .. } if mean.is_finite() => 1.0,
            Self::Continuous { .. } => f64::NAN,
            Self::Binary { .. } | Self::Time(_) => mean * (1.0 - mean),
            Self::Count(counts) => mean / counts.follow_up,
        }
    }

    /// The root of that, carried to the link's scale.
    pub fn spread_at(&self, mean: f64) -> f64 {
        match self {
            Self::Continuous { .. } => 1.0,
            Self::Binary { link } => link.spread(mean),
            Self::Time(times) => 1.0 / times.event_chance(mean).sqrt(),
            Self::Count(counts) => self.variance_at(mean).sqrt() / counts.link.slope(mean),
        }
    }

    /// The least and greatest mean of a group, if there are any.
    pub fn range(&self) -> Option<(f64, f64)> {
        match self {
            Self::Continuous { .. } => None,
            Self::Binary { .. } | Self::Time(_) => Some((LEAST_RISK, 1.0 - LEAST_RISK)),
            Self::Count(_) => Some(RATES),
        }
    }

    pub fn allows(&self, mean: f64) -> bool {
        self.range().map_or(true, |(least, greatest)| (least..=greatest).contains(&mean))
    }

    /// If any of some `groups`, each a total and its precision, has no events or only events: the
    /// mean of half an event in the largest such. Their own variance of 0 would give them all weight.
    pub fn least_mean(&self, groups: impl Iterator<Item = (f64, f64)>) -> Option<f64> {
        let follow_up = if let Self::Count(counts) = self { counts.follow_up } else { 1.0 };
        let sure =
            groups.filter(|(total, precision)| *precision > 0.0 && !self.allows(total / precision));
        sure.map(|(_, precision)| 0.5 / (precision + 1.0) / follow_up).reduce(f64::min)
    }

    /// The nearest mean that is no nearer than `least` to having no variance.
    #[inline]
    pub fn held(&self, mean: f64, least: f64) -> f64 {
        if matches!(self, Self::Binary { .. }) {
            mean.clamp(least, 1.0 - least)
        } else {
            mean.max(least)
        }
    }

    /// All that sets it apart from others of its kind, for telling whether draws can be shared.
    pub fn parameters(&self) -> Vec<f64> {
        match *self {
            Self::Count(counts) => vec![counts.follow_up, counts.cv_rate, counts.dispersion],
            Self::Time(times) => vec![times.accrual, times.loss, times.cv_rate.unwrap_or(-1.0)],
            _ => Vec::new(),
        }
    }

    /// Whether a fit's errors and variances are the same whatever the means. Trials are then drawn
    /// without their effects, and one set of them serves for any.
    pub fn is_shiftable(&self) -> bool {
        matches!(self, Self::Continuous { .. })
    }
}
