//! Whole numbers of clusters in the two arms.

use crate::numeric::whole::first_passing;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Arms {
    pub control: u64,
    pub treated: u64,
}

/// A solver leaves at least this many clusters to analyse in each arm.
pub const FEWEST_IN_ARM: u64 = 2;

impl Arms {
    pub fn of(n: u64, pi_x: f64) -> Self {
        let treated = ((n as f64 * pi_x + 0.5).floor() as u64).min(n);
        Self { control: n - treated, treated }
    }

    pub fn total(self) -> u64 {
        self.control + self.treated
    }

    pub fn treated_share(self) -> f64 {
        self.treated as f64 / self.total() as f64
    }

    /// What is left to analyse when this share of the clusters is lost.
    pub fn after_loss(self, lost: f64) -> Self {
        // 90 * (1 - 0.3) is just under 63 in floating point.
        let keep = |clusters: u64| (clusters as f64 * (1.0 - lost) * (1.0 + 1e-12)) as u64;
        Self { control: keep(self.control), treated: keep(self.treated) }
    }
}

/// The multiples of `step`, up to `most` clusters, that leave enough to analyse in each arm.
/// The range counts steps, and is empty if there are none.
pub fn allowed_steps((pi_x, lost): (f64, f64), step: u64, most: u64) -> (u64, u64) {
    let highest = most / step;
    let guess = 1.5 / pi_x.min(1.0 - pi_x) / (1.0 - lost) / step as f64;
    let first = first_passing(guess as u64, (1, highest), |steps| {
        let left = Arms::of(steps * step, pi_x).after_loss(lost);
        Ok((left.control.min(left.treated) >= FEWEST_IN_ARM).then_some(()))
    });
    (first.ok().flatten().map_or(highest + 1, |(steps, ())| steps), highest)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_allowed_step_leaves_two_clusters_in_each_arm() {
        assert_eq!(allowed_steps((0.5, 0.0), 2, 100), (2, 50));
        assert_eq!(allowed_steps((0.1, 0.0), 1, 100).0, 15);
        assert_eq!(allowed_steps((0.9, 0.0), 1, 100).0, 16);
        assert_eq!(allowed_steps((0.001, 0.0), 1, 100), (101, 100));
        assert_eq!(allowed_steps((0.5, 0.05), 2, 100).0, 3);
    }

    #[test]
    fn losses_match_whole_number_arithmetic() {
        for (clusters, percent) in (1..500).flat_map(|k| (0..100).map(move |p| (k, p))) {
            let left = Arms { control: clusters, treated: 0 }.after_loss(percent as f64 / 100.0);
            assert_eq!(left.control, clusters * (100 - percent) / 100);
        }
    }
}
