//! A trial's table: arms, which are randomised by cluster, by levels, randomised within one.

use std::ops::Range;

pub const MAX_ARMS: usize = 12;
pub const MAX_LEVELS: usize = 12;

/// A value for each group runs arm by arm.
#[derive(Clone, Debug)]
pub struct Groups {
    pub levels: usize,
    /// On the link's scale.
    pub means: Vec<f64>,
    /// Of the people in the group's arm. A group without a share does not exist.
    pub shares: Vec<f64>,
    /// A bit for each level that people belong to, and are not randomised to.
    pub observed: u32,
}

impl Groups {
    pub fn randomised(levels: usize, means: Vec<f64>, shares: Vec<f64>) -> Self {
        Self { levels, means, shares, observed: 0 }
    }

    /// The level of a group or a level, if it is observed. People of one class are alike until
    /// they are treated.
    pub fn class(&self, group: usize) -> Option<usize> {
        Some(group % self.levels).filter(|level| self.observed >> level & 1 == 1)
    }

    /// The group whose value a group's people have at a baseline: the first of their class.
    pub fn at_baseline(&self, group: usize) -> usize {
        (0..group)
            .find(|&at| self.exists(at) && self.class(at) == self.class(group))
            .unwrap_or(group)
    }

    /// The group of the same people in another arm, which gives all of a class one level if it
    /// lacks theirs.
    pub fn in_arm(&self, group: usize, arm: usize) -> usize {
        let rank = |&at: &usize| {
            (at % self.levels != group % self.levels, self.class(at) != self.class(group))
        };
        self.slots(arm).min_by_key(rank).unwrap_or(group)
    }

    /// The first arm with the shares of that among `arms` which has the most levels.
    pub fn leading(&self, arms: impl Iterator<Item = usize>) -> usize {
        let most = arms.min_by_key(|&arm| self.levels - self.slots(arm).count()).unwrap_or(0);
        let is_alike = |arm: &usize| {
            let mut pairs = self.of_arm(*arm).zip(self.of_arm(most));
            pairs.all(|(a, b)| (self.shares[a] - self.shares[b]).abs() <= 1e-12)
        };
        (0..most).find(is_alike).unwrap_or(most)
    }

    pub fn arms(&self) -> usize {
        self.means.len() / self.levels
    }

    pub fn exists(&self, group: usize) -> bool {
        self.shares[group] > 0.0
    }

    pub fn count(&self) -> usize {
        (0..self.shares.len()).filter(|&group| self.exists(group)).count()
    }

    pub fn of_arm(&self, arm: usize) -> Range<usize> {
        arm * self.levels..(arm + 1) * self.levels
    }

    /// The groups that an arm has. A simulated trial numbers them from 0, as its slots.
    pub fn slots(&self, arm: usize) -> impl Iterator<Item = usize> + '_ {
        self.of_arm(arm).filter(|&group| self.exists(group))
    }

    /// An arm's values by slot, and `spare` in the slots that it does not use.
    pub fn by_slot<const L: usize>(&self, arm: usize, values: &[f64], spare: f64) -> [f64; L] {
        let mut slots = [spare; L];
        slots.iter_mut().zip(self.slots(arm)).for_each(|(slot, group)| *slot = values[group]);
        slots
    }

    /// Whether a contrast's weights sum to 0 in every arm, so that it compares people within clusters.
    pub fn is_within(&self, weights: &[f64]) -> bool {
        let size = weights.iter().fold(0f64, |size, weight| size.max(weight.abs()));
        weights.chunks(self.levels).all(|arm| arm.iter().sum::<f64>().abs() <= 1e-12 * size)
    }

    /// That of each arm's second slot.
    pub fn second_shares<All: FromIterator<f64>>(&self) -> All {
        (0..self.arms()).map(|arm| self.by_slot::<2>(arm, &self.shares, 0.0)[1]).collect()
    }

    /// The most groups that an arm has.
    pub fn most_slots(&self) -> usize {
        (0..self.arms()).map(|arm| self.slots(arm).count()).max().unwrap_or(0)
    }
}
