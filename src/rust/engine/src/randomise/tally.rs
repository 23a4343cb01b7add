//! How often each cluster is in each arm, and each pair in one.

use crate::fit::blocks::check_room;
use crate::processor::accelerated;
use crate::Result;

/// The pairs of more clusters than this are not tallied.
pub const MAX_PAIRED: usize = 2_000;

/// So many allocations are compared at once, and a byte counts them.
const BATCH: usize = 224;

#[derive(Default)]
pub struct Tally {
    arms: usize,
    /// Each cluster's arm in the allocations that are not yet counted.
    batch: Vec<[u8; BATCH]>,
    /// Their number, and the weight that each of them has.
    waiting: usize,
    weight: f64,
    pub allocations: usize,
    total_weight: f64,
    /// Arm by arm.
    in_arm: Vec<f64>,
    /// With the earlier clusters, and in rows as long as all the clusters.
    together: Vec<f64>,
}

impl Tally {
    pub fn new(arms: usize, clusters: usize) -> Result<Self> {
        let pairs = if clusters > MAX_PAIRED { 0 } else { clusters * clusters };
        check_room(16 * (pairs + arms * clusters))?;
        let (in_arm, together) = (vec![0.0; arms * clusters], vec![0.0; pairs]);
        Ok(Self { arms, batch: vec![[0; BATCH]; clusters], in_arm, together, ..Self::default() })
    }

    pub fn add(&mut self, arms: &[u8], weight: f64) {
        if self.waiting == BATCH || self.waiting > 0 && weight != self.weight {
            self.count();
        }
        let turn = self.waiting;
        self.batch.iter_mut().zip(arms).for_each(|(own, &arm)| own[turn] = arm);
        (self.waiting, self.weight, self.allocations) = (turn + 1, weight, self.allocations + 1);
    }

    fn count(&mut self) {
        let (filled, weight) = (std::mem::take(&mut self.waiting), self.weight);
        self.total_weight += weight * filled as f64;
        let clusters = self.batch.len();
        let is_filled: [u8; BATCH] = std::array::from_fn(|turn| u8::from(turn < filled));
        accelerated!(for (i, own) in self.batch.iter().enumerate() {
            let alike = |other: &[u8; BATCH]| {
                let each = (0..BATCH).map(|at| u8::from(own[at] == other[at]) & is_filled[at]);
                weight * f64::from(each.fold(0, u8::wrapping_add))
            };
            for arm in 0..self.arms {
                self.in_arm[arm * clusters + i] += alike(&[arm as u8; BATCH]);
            }
            let row = self.together.get_mut(i * clusters..=i * clusters + i).unwrap_or_default();
            row.iter_mut().zip(&self.batch).for_each(|(sum, other)| *sum += alike(other));
        });
    }

    /// Each cluster's chance of each arm, and any pair's of sharing one.
    pub fn chances(mut self) -> (Vec<f64>, Vec<f64>) {
        self.count();
        let clusters = self.batch.len();
        for at in 0..self.together.len() {
            let (row, column) = (at / clusters, at % clusters);
            self.together[at] = self.together[row.max(column) * clusters + row.min(column)];
        }
        let all = self.in_arm.iter_mut().chain(&mut self.together);
        all.for_each(|count| *count /= self.total_weight);
        (self.in_arm, self.together)
    }
}
