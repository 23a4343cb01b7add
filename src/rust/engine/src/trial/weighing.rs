//! The variance of means that weigh people or clusters equally.

use super::average::Average;
use super::clustering::{Clustering, Variances, Within};
use super::groups::Groups;
use super::information::sizes::{kept, whole_sizes};

/// The multiples of each variance that a cluster adds to an arm's mean and to a contrast within it.
/// A person's is the same in both.
#[derive(Clone, Copy, Debug, Default)]
pub struct Weighing {
    cluster: [f64; 2],
    unit: [f64; 2],
    person: f64,
}

impl Weighing {
    /// `None` for the working model's own average.
    pub fn of(clustering: &Clustering, groups: &Groups) -> Option<Self> {
        (clustering.average != Average::Model).then_some(())?;
        let (mut sums, mut total) = (Self::default(), 0.0);
        for (size, chance) in whole_sizes(clustering) {
            for (left, share) in kept(size, clustering.attrition) {
                let each = if clustering.average == Average::People { 1.0 } else { 1.0 / left };
                sums.add(
                    chance * share * each * each,
                    &Self::of_one(clustering, groups, size, left),
                );
                total += chance * share * each * left;
            }
        }
        let mut mean = Self::default();
        mean.add(1.0 / (total * total), &sums);
        if clustering.average == Average::People {
            mean.cluster[0] = clustering.size_inflation();
        }
        Some(mean)
    }

    fn add(&mut self, multiple: f64, other: &Self) {
        let sum = |ours: [f64; 2], theirs: [f64; 2]| [0, 1].map(|i| ours[i] + multiple * theirs[i]);
        (self.cluster, self.unit) = (sum(self.cluster, other.cluster), sum(self.unit, other.unit));
        self.person += multiple * other.person;
    }

    /// For the plain sum of the people who are `left` of a cluster of this `size`.
    fn of_one(of: &Clustering, groups: &Groups, size: f64, left: f64) -> Self {
        let full = of.subclusters().map_or(size, |own| own.size as f64);
        let over_units = |f: &dyn Fn(f64) -> f64| (size / full).floor() * f(full) + f(size % full);
        let both_left = left * (left - 1.0) / (size * (size - 1.0)).max(1.0);
        let squares = left + both_left * over_units(&|own| own * (own - 1.0));
        let count = (size / full).ceil();
        // The variance of a level's people, over that of one person's level.
        let imbalance = match (of.within, of.randomises_subclusters()) {
            (Within::Simple, false) => left,
            (Within::Simple, true) => squares,
            (Within::Blocked, false) => {
                left + both_left * (over_units(&|own| rounding(groups, own)) - size)
            }
            (Within::Blocked, true) => {
                let even = left * left / count;
                (squares - even) * count / (count - 1.0).max(1.0)
                    + even / count * rounding(groups, count)
            }
        };
        let in_units = if of.randomises_subclusters() { squares } else { imbalance };
        Self { cluster: [left * left, imbalance], unit: [squares, in_units], person: left }
    }

    /// What chance imbalance adds to a person's variance, for each unit of their cluster's.
    pub fn imbalance(&self) -> f64 {
        self.cluster[1] / self.person
    }

    /// Those between clusters, within them, and of a slope.
    pub fn variances(&self, v: Variances, sd_z: f64) -> [f64; 3] {
        let [between, within] = [0, 1]
            .map(|i| v.cluster * self.cluster[i] + v.unit * self.unit[i] + v.person * self.person);
        [between, within, sd_z * sd_z * self.cluster[0]]
    }
}

/// The imbalance that is left in a `block` that cannot be shared exactly.
fn rounding(groups: &Groups, block: f64) -> f64 {
    let variance = |scale: f64| -> f64 {
        let fractions = groups.shares.iter().map(|share| (scale * share).fract());
        fractions.map(|own| own * (1.0 - own)).sum()
    };
    variance(block) / variance(1.0).max(f64::MIN_POSITIVE)
}
