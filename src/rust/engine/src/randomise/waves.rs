//! A trial's clusters, and the rule by which each wave of them is allocated.

use super::balance::Balance;
use super::chance::{Chance, Purpose};
use super::pool::Keep;
use super::rounding::{nearest, Bounds, Target};
use super::stage::Stage;

pub const MAX_LISTED: usize = 50_000_000;

pub struct Wave {
    pub ratio: Vec<f64>,
    /// Its `least` is for the product over this wave and the earlier ones.
    pub keep: Keep,
    /// Of the clusters so far.
    pub balance: Balance,
    /// Once it is drawn: its cut, and the number that met it.
    pub cut: f64,
    pub acceptable: f64,
}

/// The clusters come stratum by stratum, in an order that their names fix.
pub struct Randomisation {
    /// Their sizes.
    pub strata: Vec<usize>,
    /// Each cluster's, from 0. It may be later than any of the `waves`.
    pub wave_of: Vec<usize>,
    pub waves: Vec<Wave>,
    pub seed: i64,
    pub names: Vec<u8>,
}

impl Randomisation {
    pub fn arms(&self) -> usize {
        self.waves[0].ratio.len()
    }

    pub fn chance(&self, purpose: Purpose) -> Chance {
        Chance::new(self.seed, &self.names, purpose)
    }

    /// Of one wave, after the earlier ones have had these `arms`.
    pub fn stage(&self, wave: usize, arms: &[u8]) -> Stage {
        let Wave { ratio, balance, .. } = &self.waves[wave];
        let whole: f64 = ratio.iter().sum();
        let target = |clusters: std::ops::Range<usize>, is_total: bool| {
            let (mut size, mut placed) = (0, vec![0; ratio.len()]);
            for cluster in clusters.filter(|&cluster| self.wave_of[cluster] <= wave) {
                match self.wave_of[cluster] == wave {
                    true => size += 1,
                    false => placed[usize::from(arms[cluster])] += 1,
                }
            }
            let so_far = size + placed.iter().sum::<usize>();
            let bounds = ratio.iter().zip(placed).map(|(part, placed)| {
                let own = Bounds::of_share(part / whole, so_far);
                (if is_total { own.as_total() } else { own }).less(placed)
            });
            Target { size, bounds: bounds.collect() }
        };
        let (mut end, all) = (0, 0..self.wave_of.len());
        let strata = Vec::from_iter(self.strata.iter().map(|size| {
            end += size;
            target(end - size..end, false)
        }));
        let (quotas, _) = nearest(&strata, &target(all.clone(), true).bounds);
        let so_far = all.filter(|&cluster| self.wave_of[cluster] <= wave);
        let (clusters, earlier): (Vec<_>, Vec<_>) = so_far.partition(|&i| self.wave_of[i] == wave);
        Stage { balance: balance.given(&clusters, &earlier, arms), clusters, quotas }
    }
}
