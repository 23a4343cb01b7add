//! Possible allocations at random, each as likely as the next.

use super::balance::Balance;
use super::chance::Chance;
use super::quotas::Quotas;
use super::spare::Spare;
use crate::processor::accelerated;

/// Four numbers below this come from one word.
pub const MAX_CLUSTERS: usize = 10_000;
const AT_ONCE: usize = 4;

/// Far more than the spare clusters need to forget where they were.
pub const SWEEPS_TO_FORGET: usize = 200;

pub struct Sample<'a> {
    quotas: &'a Quotas,
    balance: &'a Balance,
    chance: Chance,
    spare: Spare<'a>,
    /// Those of Fisher and Yates's shuffle in each stratum: places, and how many each picks from.
    swaps: Vec<[[u16; AT_ONCE]; 2]>,
    /// The cluster in each place. A stratum has its spare places first, then each arm's in turn.
    order: Vec<u32>,
    places: Vec<Vec<u32>>,
    arms: Vec<u8>,
}

impl<'a> Sample<'a> {
    pub fn new(quotas: &'a Quotas, balance: &'a Balance, mut chance: Chance) -> Self {
        let (mut swaps, mut places, mut count) =
            (Vec::new(), vec![Vec::new(); quotas.arms.len()], 0);
        for stratum in quotas.real_strata().0 {
            let (mut next, end) = (stratum.start + stratum.spare, stratum.start + stratum.size);
            for (own, floor) in places.iter_mut().zip(&stratum.floors) {
                own.extend(next as u32..(next + floor) as u32);
                next += floor;
            }
            for place in stratum.start..end - stratum.floors[places.len() - 1].max(1) {
                swaps.resize(count / AT_ONCE + 1, [[0; AT_ONCE], [1; AT_ONCE]]);
                let [at, choices] = &mut swaps[count / AT_ONCE];
                (at[count % AT_ONCE], choices[count % AT_ONCE]) =
                    (place as u16, (end - place) as u16);
                count += 1;
            }
        }
        let (order, arms) = ((0..quotas.clusters as u32).collect(), vec![0; quotas.clusters]);
        let spare = Spare::new(quotas, &mut chance);
        let mut own = Self { quotas, balance, chance, spare, swaps, order, places, arms };
        own.stir(SWEEPS_TO_FORGET);
        own
    }

    /// Moves the spare clusters among the arms.
    pub fn stir(&mut self, sweeps: usize) {
        if !self.quotas.have_spare() {
            return;
        }
        self.spare.stir(sweeps, &mut self.chance);
        let Quotas { strata, arms, spare, .. } = self.quotas;
        let mut next = Vec::from_iter(strata.iter().map(|own| own.start as u32));
        for (arm, (places, held)) in self.places.iter_mut().zip(&self.spare.held).enumerate() {
            places.truncate(arms[arm] - spare[arm]);
            for &stratum in held.iter().rev().filter(|&&at| strata[at].size > 0) {
                places.push(next[stratum]);
                next[stratum] += 1;
            }
        }
    }

    /// Draws the next allocation, and gives its score.
    pub fn shuffle(&mut self) -> f64 {
        accelerated!({
            let order = &mut self.order[..];
            for [places, choices] in &self.swaps {
                let picks = self.chance.each_below(choices.map(usize::from));
                for (&place, pick) in places.iter().zip(picks) {
                    order.swap(place.into(), usize::from(place) + pick);
                }
            }
            self.balance.score(order, &self.places)
        })
    }

    /// Each cluster's, in the allocation that was last drawn.
    pub fn arms(&mut self) -> &[u8] {
        for (arm, places) in (0..).zip(&self.places) {
            places.iter().for_each(|&place| self.arms[self.order[place as usize] as usize] = arm);
        }
        &self.arms
    }
}
