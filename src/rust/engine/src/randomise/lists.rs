//! A cluster's list of levels. Each entry uses only earlier draws, so a longer list starts alike.

use super::chance::Chance;

/// A block's running total that is this near to a whole number is meant to be one.
const NEARLY_WHOLE: f64 = 1e-3;

pub struct List<'a> {
    /// Of each level, and summing to 1.
    pub shares: &'a [f64],
    /// The lengths to draw from. With only 1, each entry is drawn alone.
    pub blocks: &'a [f64],
}

impl List<'_> {
    /// Adds so many `entries` to the `levels`.
    pub fn draw(&self, entries: usize, mut chance: Chance, levels: &mut Vec<u8>) {
        let end = levels.len() + entries;
        while levels.len() < end {
            let (start, length) = (levels.len(), self.blocks[chance.below(self.blocks.len())]);
            // One fraction rounds every running total, which keeps each level within one entry.
            let (fraction, mut share) = (chance.fraction(), 0.0);
            for (level, own) in (0..).zip(self.shares) {
                share += own;
                let total = share * length;
                let slack = if length > 1.0 { NEARLY_WHOLE } else { 1e-12 };
                let is_whole = (total - total.round()).abs() < slack;
                let count = if is_whole { total.round() } else { (total + fraction).floor() };
                levels.resize(levels.len().max(start + count as usize), level);
            }
            for last in (start + 1..levels.len()).rev() {
                levels.swap(last, start + chance.below(last - start + 1));
            }
        }
        levels.truncate(end);
    }
}
