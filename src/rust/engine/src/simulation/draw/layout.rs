//! Who is in a simulated trial: sizes, allocation and attrition.

use super::binomial::{Binomial, Tabled};
use super::sizes::{round_at, round_at_random, Sizes};
use super::stream::{Stream, Streams};
use crate::processor::accelerated;
use crate::simulation::data::count;
use crate::trial::allocation::Arms;
use crate::trial::clustering::Within;
use crate::trial::Trial;
use crate::Result;
use rand::RngCore;
use std::array::from_fn;
use std::ops::Range;

#[derive(Clone, Debug)]
pub struct Layout<const L: usize> {
    streams: Streams,
    size_model: Sizes,
    sizes: Vec<f64>,
    /// In each cluster, the people in each slot.
    people: Vec<[u64; L]>,
    arms: Vec<Arm<L>>,
    within: Within,
    lost: Option<Binomial>,
}

/// People are allocated to the last slot first, and those left over stay in the first.
#[derive(Clone, Debug)]
struct Arm<const L: usize> {
    clusters: Range<usize>,
    used: usize,
    /// The share in each slot and those after it.
    from_here_on: [f64; L],
    /// Picks a slot's people from those who are left.
    coins: [Binomial; L],
    /// The same, more quickly. Released seeds hold trials of two slots to `coins`.
    tables: [Option<Tabled>; L],
}

impl<const L: usize> Layout<L> {
    pub fn new(trial: &Trial, arms: &Arms, seed: i64) -> Result<Self> {
        let (groups, clustering) = (&trial.groups, &trial.clustering);
        let is_tabled = groups.most_slots() > 2;
        let arm = |arm: usize| {
            let shares: [f64; L] = groups.by_slot(arm, &groups.shares, 0.0);
            let from = |slot: usize| shares[slot..].iter().sum::<f64>();
            let start = arms[..arm].iter().sum::<u64>() as usize;
            let coins: [Binomial; L] = from_fn(|slot| {
                Binomial::new((shares[slot] / (1.0 - from(slot + 1))).clamp(0.0, 1.0))
            });
            Arm {
                clusters: start..start + arms[arm] as usize,
                used: groups.slots(arm).count(),
                from_here_on: from_fn(|slot| from(slot).min(1.0)),
                coins,
                tables: from_fn(|slot| (is_tabled && slot > 0).then(|| Tabled::of(coins[slot]))?),
            }
        };
        Ok(Self {
            streams: Streams::new(seed),
            size_model: Sizes::of(clustering)?,
            sizes: vec![0.0; arms.total() as usize],
            people: vec![[0; L]; arms.total() as usize],
            arms: (0..arms.len()).map(arm).collect(),
            within: clustering.within,
            lost: (clustering.attrition > 0.0).then(|| Binomial::new(clustering.attrition)),
        })
    }

    /// The slots that each arm uses.
    pub fn used(&self) -> impl Iterator<Item = usize> + '_ {
        self.arms.iter().map(|arm| arm.used)
    }

    /// The people in each arm's clusters, and the rest of this trial's stream.
    pub fn draw(&mut self, number: u64) -> (impl Iterator<Item = &[[u64; L]]>, &mut Stream) {
        let rng = self.streams.start(number);
        self.size_model.draw(&mut self.sizes, rng);
        // A loop for each step, with its choices made outside, lets the processor overlap clusters.
        for (people, &size) in self.people.iter_mut().zip(&self.sizes) {
            people[0] = round_at_random(size, rng);
        }
        for arm in &self.arms {
            let groups = &mut self.people[arm.clusters.clone()];
            match self.within {
                Within::Simple => accelerated!(for slot in (1..L).rev() {
                    for group in &mut *groups {
                        group[slot] = match &arm.tables[slot] {
                            Some(table) if L > 2 => table.draw(group[0], rng),
                            _ => arm.coins[slot].draw(group[0], rng),
                        };
                        group[0] -= group[slot];
                    }
                }),
                // One uniform rounds every running total, which keeps each slot within one person.
                Within::Blocked => groups.iter_mut().for_each(|group| {
                    let (size, uniform) = (group[0], rng.next_u32());
                    for slot in (1..L).rev() {
                        let placed = round_at(count(size) * arm.from_here_on[slot], uniform);
                        (group[slot], group[0]) = (placed - (size - group[0]), size - placed);
                    }
                }),
            }
        }
        if let Some(lost) = self.lost {
            accelerated!(for group in &mut self.people {
                for slot in (0..L).rev() {
                    group[slot] -= lost.draw(group[slot], rng);
                }
            });
        }
        let people = &self.people;
        (self.arms.iter().map(|arm| &people[arm.clusters.clone()]), rng)
    }
}
