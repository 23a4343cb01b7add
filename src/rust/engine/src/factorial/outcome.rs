//! What is measured on each person.

use super::design::{Design, Effects};
use crate::Result;

#[derive(Clone, Copy, Debug)]
pub enum Outcome {
    Continuous { sd: f64 },
}

/// One value for each of the four cells: by arm (control, treated), then by Z (off, on).
pub type ByCell = [[f64; 2]; 2];

/// The distances to detect, and the spread of the outcome in each cell, in one unit.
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
        }
    }
}

impl Cells {
    pub fn of(design: &Design) -> Result<Self> {
        let effects = design.distances().map(|effect| effect / design.outcome.unit());
        Ok(Self { effects, spreads: [[1.0; 2]; 2] })
    }
}
