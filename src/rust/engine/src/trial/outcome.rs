//! What is measured on each person, and all that follows from its kind.

use super::clustering::{Design, Effects};
use super::link::Link;
use crate::{Problem, Result};

#[derive(Clone, Copy, Debug)]
pub enum Outcome {
    Continuous {
        sd: f64,
    },
    /// `p0` is the risk with neither treatment. Effects are on the link's scale.
    Binary {
        p0: f64,
        link: Link,
    },
}

/// One value for each of the four cells: by arm (control, treated), then by Z (off, on).
pub type ByCell = [[f64; 2]; 2];

/// A risk nearer than this to 0 or 1 may be the rounded sum of effects that reach it.
pub const LEAST_RISK: f64 = 1e-12;

/// The distances to detect, and the spread of the outcome in each cell, in the outcome's unit.
#[derive(Clone, Copy, Debug)]
pub struct Cells {
    pub effects: Effects,
    pub spreads: ByCell,
}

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
            Self::Binary { link, .. } => link,
        }
    }

    /// One person's variance about a cell's mean, in the outcome's unit. NaN if there is no mean.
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
            Self::Binary { link, .. } => link.spread(mean),
        }
    }

    /// The least and greatest mean of a cell on the link's scale, if there are any.
    pub fn bounds(&self) -> Option<(f64, f64)> {
        match *self {
            Self::Continuous { .. } => None,
            Self::Binary { link, .. } => Some((link.of(LEAST_RISK), link.of(1.0 - LEAST_RISK))),
        }
    }
}

impl Design<'_> {
    /// The shares of the other treatment over which an analysis averages the effects of X and Z.
    /// Risks follow from the nominal share of clusters, so their contrasts keep it.
    pub fn averaged_over(&self, treated_share: f64) -> (f64, f64) {
        let pi_x = match self.outcome {
            Outcome::Continuous { .. } => treated_share,
            Outcome::Binary { .. } => self.pi_x,
        };
        self.estimand.averaged_over(pi_x, self.pi_z)
    }

    /// The same four means with another share of the clusters treated.
    pub fn with_share(&self, pi_x: f64) -> Self {
        let on_x = |pi_x: f64| self.estimand.averaged_over(pi_x, self.pi_z).1;
        let z = self.effects.z + (on_x(pi_x) - on_x(self.pi_x)) * self.effects.xz;
        Self { pi_x, effects: Effects { z, ..self.effects }, ..*self }
    }

    /// Each cell's mean on the link's scale. A continuous outcome has 0 with neither treatment.
    pub fn linear_means(&self) -> ByCell {
        let neither = match self.outcome {
            Outcome::Continuous { .. } => 0.0,
            Outcome::Binary { p0, link } => link.of(p0),
        };
        let (on_z, on_x) = self.averaged_over(self.pi_x);
        let Effects { x, z, xz } = self.effects;
        let (x, z) = (x - on_z * xz, z - on_x * xz);
        [[neither, neither + z], [neither + x, neither + x + z + xz]]
    }

    /// The effects that give these means, on the link's scale.
    pub fn effects_of(&self, [[neither, z], [x, both]]: ByCell) -> Effects {
        let (on_z, on_x) = self.averaged_over(self.pi_x);
        let xz = (both - x) - (z - neither);
        Effects { x: x - neither + on_z * xz, z: z - neither + on_x * xz, xz }
    }

    /// Each cell's mean or risk, whether or not it is possible.
    pub fn means(&self) -> ByCell {
        self.linear_means().map(|arm| arm.map(|linear| self.outcome.link().inverse(linear)))
    }

    pub fn risks(&self) -> Result<ByCell> {
        let risks = self.means();
        let is_possible = |risk: &f64| (LEAST_RISK..=1.0 - LEAST_RISK).contains(risk);
        risks.iter().flatten().all(is_possible).then_some(risks).ok_or(Problem::ImpossibleRisk)
    }
}

impl Cells {
    pub fn of(design: &Design) -> Result<Self> {
        let spreads = match design.outcome {
            Outcome::Continuous { .. } => [[1.0; 2]; 2],
            Outcome::Binary { link, .. } => {
                design.risks()?.map(|arm| arm.map(|risk| link.spread(risk)))
            }
        };
        Ok(Self {
            effects: design.distances().map(|effect| effect / design.outcome.unit()),
            spreads,
        })
    }
}
