//! Whole numbers of clusters in the arms or, with a schedule, in its sequences.

use super::schedule::MAX_SEQUENCES;
use crate::numeric::whole::first_passing;
use std::ops::{Deref, DerefMut};

/// A solver leaves at least this many clusters to analyse in each arm.
pub const FEWEST_IN_ARM: u64 = 2;

/// A value for each arm. Searches make many of these, so a few values cost no `Vec`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum ByArm<T> {
    Few([T; FEW], usize),
    Many(Vec<T>),
}

const FEW: usize = 6;

impl<T: Copy + Default> FromIterator<T> for ByArm<T> {
    #[inline]
    fn from_iter<I: IntoIterator<Item = T>>(values: I) -> Self {
        let (mut values, mut few, mut len) = (values.into_iter(), [T::default(); FEW], 0);
        while let Some(value) = values.next() {
            if len == FEW {
                return Self::Many(few.into_iter().chain([value]).chain(values).collect());
            }
            few[len] = value;
            len += 1;
        }
        Self::Few(few, len)
    }
}

impl<T> Deref for ByArm<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        match self {
            Self::Few(values, len) => &values[..*len],
            Self::Many(values) => values,
        }
    }
}

impl<T> DerefMut for ByArm<T> {
    fn deref_mut(&mut self) -> &mut [T] {
        match self {
            Self::Few(values, len) => &mut values[..*len],
            Self::Many(values) => values,
        }
    }
}

/// The clusters in each arm.
pub type Arms = ByArm<u64>;

impl Arms {
    pub fn pair(control: u64, treated: u64) -> Self {
        Self::from_iter([control, treated])
    }

    pub fn total(&self) -> u64 {
        self.iter().sum()
    }

    pub fn counts(&self) -> ByArm<f64> {
        self.iter().map(|&clusters| clusters as f64).collect()
    }

    /// The share of the clusters outside the first arm.
    pub fn treated_share(&self) -> f64 {
        (self.total() - self[0]) as f64 / self.total() as f64
    }

    /// What is left to analyse when this share of the clusters is lost.
    pub fn after_loss(&self, lost: f64) -> Self {
        // 90 * (1 - 0.3) is just under 63 in floating point.
        self.iter().map(|&k| (k as f64 * (1.0 - lost) * (1.0 + 1e-12)) as u64).collect()
    }
}

/// How clusters are shared among the arms.
#[derive(Clone, Copy, Debug)]
pub enum Allocation<'a> {
    /// The second of two arms has this share.
    Treated(f64),
    Ratio(&'a [f64]),
}

impl Allocation<'_> {
    pub fn equal(arms: usize) -> Self {
        Self::Ratio(&[1.0; MAX_SEQUENCES][..arms])
    }

    pub fn shares(self) -> ByArm<f64> {
        match self {
            Self::Treated(share) => ByArm::from_iter([1.0 - share, share]),
            Self::Ratio(ratio) => {
                let total: f64 = ratio.iter().sum();
                ratio.iter().map(|part| part / total).collect()
            }
        }
    }

    /// By largest remainders, with ties going to the later arm.
    pub fn arms(self, n: u64) -> Arms {
        if let Self::Treated(share) = self {
            let treated = ((n as f64 * share + 0.5).floor() as u64).min(n);
            return Arms::pair(n - treated, treated);
        }
        let quotas: ByArm<f64> = self.shares().iter().map(|share| n as f64 * share).collect();
        let mut arms: Arms = quotas.iter().map(|&quota| quota as u64).collect();
        let rounding = 1e-14 * n as f64;
        for _ in arms.total()..n {
            let remainder = |arm: usize| quotas[arm] - arms[arm] as f64;
            let largest = (0..arms.len()).map(remainder).fold(f64::MIN, f64::max);
            let next = (0..arms.len()).rfind(|&arm| remainder(arm) >= largest - rounding);
            arms[next.unwrap_or(0)] += 1;
        }
        arms
    }

    /// The multiples of `step`, up to `most` clusters, that leave the `fewest` to analyse in each arm.
    /// The range counts steps, and is empty if there are none.
    pub fn allowed_steps(self, (lost, fewest): (f64, u64), step: u64, most: u64) -> (u64, u64) {
        let highest = most / step;
        let least_share = self.shares().iter().copied().fold(1.0, f64::min);
        let guess = 1.5 / least_share / (1.0 - lost) / step as f64;
        let first = first_passing(guess as u64, (1, highest), |steps| {
            let left = self.arms(steps * step).after_loss(lost);
            Ok(left.iter().all(|&clusters| clusters >= fewest).then_some(()))
        });
        (first.ok().flatten().map_or(highest + 1, |(steps, ())| steps), highest)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_allowed_step_leaves_two_clusters_in_each_arm() {
        let steps =
            |share, lost, step| Allocation::Treated(share).allowed_steps((lost, 2), step, 100);
        assert_eq!(steps(0.5, 0.0, 2), (2, 50));
        assert_eq!(steps(0.1, 0.0, 1).0, 15);
        assert_eq!(steps(0.9, 0.0, 1).0, 16);
        assert_eq!(steps(0.001, 0.0, 1), (101, 100));
        assert_eq!(steps(0.5, 0.05, 2).0, 3);
    }

    #[test]
    fn losses_match_whole_number_arithmetic() {
        for (clusters, percent) in (1..500).flat_map(|k| (0..100).map(move |p| (k, p))) {
            let left = Arms::pair(clusters, 0).after_loss(percent as f64 / 100.0);
            assert_eq!(left[0], clusters * (100 - percent) / 100);
        }
    }

    #[test]
    fn remainders_match_whole_number_arithmetic() {
        for ratio in [[1u64, 1, 1], [2, 1, 1], [1, 3, 2], [5, 1, 4]] {
            let total: u64 = ratio.iter().sum();
            for n in (1..200).chain(999_999_990..1_000_000_000) {
                let mut expected = ratio.map(|part| n * part / total);
                let mut order = [0, 1, 2];
                order.sort_by_key(|&arm| std::cmp::Reverse((n * ratio[arm] % total, arm)));
                let spare = n - expected.iter().sum::<u64>();
                order[..spare as usize].iter().for_each(|&arm| expected[arm] += 1);
                assert_eq!(*Allocation::Ratio(&ratio.map(|part| part as f64)).arms(n), expected);
            }
        }
    }
}
