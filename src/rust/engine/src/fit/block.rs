//! A *block* is the observations that share their place and their row of `X`, so nothing grows with
//! people who are alike.

use crate::trial::terms::{Place, MAX_CROSSED};

/// Of some outcomes, each weighted by its precision: 1, or a rate's exposure.
#[derive(Clone, Copy, Debug, Default)]
pub struct Moments {
    pub precision: f64,
    pub total: f64,
    /// The sum of squares about their mean.
    pub scatter: f64,
}

impl Moments {
    /// With each outcome's precision multiplied.
    #[inline(always)]
    pub fn times(&self, weight: f64) -> Self {
        Self {
            precision: weight * self.precision,
            total: weight * self.total,
            scatter: weight * self.scatter,
        }
    }

    #[inline(always)]
    pub fn add(&mut self, other: &Self) {
        let (ours, theirs) = (self.precision, other.precision);
        if ours > 0.0 {
            let gap = self.total * theirs - other.total * ours;
            self.scatter += gap * gap / (ours * theirs * (ours + theirs));
        }
        self.precision += theirs;
        self.total += other.total;
        self.scatter += other.scatter;
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Block {
    pub place: Place,
    pub row: u32,
    /// In a cohort, a block of several stands for as many people, who are alike in every period.
    pub count: f64,
    pub moments: Moments,
    /// The sums of the roots of their precisions, and of those times their outcomes.
    pub roots: f64,
    pub rooted_total: f64,
    /// For each term but the first and the last, its place among its cluster's shared effects.
    pub(super) effects: [u32; MAX_CROSSED - 2],
}

impl Block {
    /// So many observations of precision 1, with this `total` and `scatter`.
    #[inline(always)]
    pub fn new(place: Place, row: u32, count: f64, total: f64, scatter: f64) -> Self {
        let moments = Moments { precision: count, total, scatter };
        let effects = Default::default();
        Self { place, row, count, moments, roots: count, rooted_total: total, effects }
    }

    /// Gives one of precision 1 its outcomes.
    #[inline(always)]
    pub fn set(&mut self, total: f64, scatter: f64) {
        (self.moments.total, self.rooted_total, self.moments.scatter) = (total, total, scatter);
    }

    /// The same outcomes, each with this precision.
    pub fn with_precision(self, precision: f64) -> Self {
        let (count, Moments { total, scatter, .. }) = (self.count, self.moments);
        Self {
            moments: Moments {
                precision: count * precision,
                total: total * precision,
                scatter: scatter * precision,
            },
            roots: count * precision.sqrt(),
            rooted_total: total * precision.sqrt(),
            ..self
        }
    }

    /// Makes its outcomes their distances from a `mean`, each at a precision of 1.
    pub fn take_residuals(&mut self, mean: f64) {
        let weight = Weight { mean, ..Weight::PLAIN };
        let (total, squares) = (weight.of(self).1, weight.squares_of(&self.moments));
        (self.moments.precision, self.roots) = (self.count, self.count);
        self.set(total, (squares - total * total / self.count).max(0.0));
    }

    /// Takes in the `other`, if the two are one block.
    pub(super) fn absorb(&mut self, other: &Self) -> bool {
        let is_same = (self.place, self.row) == (other.place, other.row);
        if is_same {
            self.moments.add(&other.moments);
            self.count += other.count;
            self.roots += other.roots;
            self.rooted_total += other.rooted_total;
        }
        is_same
    }
}

/// How a row of `X` and its outcomes enter: times a `slope`, and as Pearson residuals.
#[derive(Clone, Copy, Debug)]
pub struct Weight {
    pub slope: f64,
    pub mean: f64,
    pub inverse_sd: f64,
}

impl Weight {
    pub const PLAIN: Self = Self { slope: 1.0, mean: 0.0, inverse_sd: 1.0 };

    /// The multiple of its row that a block adds to a level's sum, and its summed residuals.
    #[inline(always)]
    pub fn of(&self, block: &Block) -> (f64, f64) {
        (block.roots * self.slope, (block.rooted_total - block.roots * self.mean) * self.inverse_sd)
    }

    /// The sum of some outcomes' squared residuals.
    #[inline(always)]
    pub fn squares_of(&self, moments: &Moments) -> f64 {
        let gap = moments.total - moments.precision * self.mean;
        (moments.scatter + gap * gap / moments.precision) * self.inverse_sd.powi(2)
    }
}

/// The stretches of `blocks` whose places have one `key`.
#[inline(always)]
pub fn runs_by<K: PartialEq>(
    mut blocks: &[Block],
    key: impl Fn(Place) -> K,
) -> impl Iterator<Item = &[Block]> {
    std::iter::from_fn(move || {
        let first = key(blocks.first()?.place);
        let run;
        (run, blocks) =
            blocks.split_at(blocks.iter().take_while(|own| key(own.place) == first).count());
        Some(run)
    })
}
