//! Where each sequence's periods and levels lie in the model's columns.

use crate::trial::fixed::{FixedEffects, Occasion};
use crate::trial::schedule::BASELINE;

#[derive(Debug)]
pub struct Layout {
    pub fixed: FixedEffects,
    /// By arm and slot. For new people's counts they are shares of the precision.
    pub shares: Vec<Vec<f64>>,
    /// Where those of a baseline start among them, or 0 if they are the same.
    pub baselines: usize,
    pub keeps_levels: bool,
}

/// One level in one of a sequence's periods.
pub struct Cell {
    pub slot: usize,
    pub place: usize,
    pub share: f64,
    spread: f64,
    column: usize,
    shift: Option<usize>,
}

/// All those of a sequence, listed once for its many directions.
pub struct Cells {
    all: Vec<Cell>,
    columns: usize,
}

impl Layout {
    /// The place of an occasion's `shares`.
    pub fn mix(&self, occasion: &Occasion) -> usize {
        occasion.levels_from + if occasion.arm == BASELINE { self.baselines } else { 0 }
    }

    pub fn occasions(&self, sequence: usize) -> impl Iterator<Item = &Occasion> + Clone {
        self.fixed.sequences[sequence].iter().map(|&at| &self.fixed.occasions[at])
    }

    pub fn cells(&self, sequence: usize, spreads: &[f64]) -> Cells {
        let mut all =
            Vec::with_capacity(self.fixed.sequences[sequence].len() * self.shares[0].len());
        for (place, occasion) in self.occasions(sequence).enumerate() {
            for (slot, &share) in self.shares[self.mix(occasion)].iter().enumerate() {
                let (spread, shift) = (spreads[occasion.group(slot)], occasion.shift);
                let column = occasion.column(slot);
                all.push(Cell { slot, place, share, spread, column, shift });
            }
        }
        Cells { all, columns: self.fixed.count }
    }
}

impl Cells {
    /// The sum of their rows of the model, each times its loading over its group's spread.
    pub fn combine(&self, loading: impl Fn(&Cell) -> f64) -> Vec<f64> {
        let mut sum = vec![0.0; self.columns];
        for cell in &self.all {
            let value = loading(cell) / cell.spread;
            sum[cell.column] += value;
            if let Some(shift) = cell.shift {
                sum[shift] += value;
            }
        }
        sum
    }
}
