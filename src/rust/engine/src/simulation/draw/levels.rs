//! Shares blocks of people among an arm's levels, and loses some of them.

use super::binomial::{Binomial, Tabled};
use super::sizes::round_at;
use super::stream::Stream;
use crate::numeric::count;
use crate::processor::accelerated;
use crate::trial::clustering::Within;
use crate::trial::groups::Groups;
use rand::RngCore;
use std::array::from_fn;

/// People are allocated to the last slot first, and those left over stay in the first.
#[derive(Clone, Debug)]
pub struct Levels<const L: usize> {
    pub used: usize,
    /// The share in each slot and those after it.
    from_here_on: [f64; L],
    /// Picks a slot's people from those who are left.
    coins: [Binomial; L],
    /// The same, more quickly. Released seeds hold plain trials of two slots to `coins`.
    tables: [Option<Tabled>; L],
}

impl<const L: usize> Levels<L> {
    pub fn new(groups: &Groups, arm: usize, is_tabled: bool) -> Self {
        let shares: [f64; L] = groups.by_slot(arm, &groups.shares, 0.0);
        let from = |slot: usize| shares[slot..].iter().sum::<f64>();
        let coins: [Binomial; L] =
            from_fn(|slot| Binomial::new((shares[slot] / (1.0 - from(slot + 1))).clamp(0.0, 1.0)));
        Self {
            used: groups.slots(arm).count(),
            from_here_on: from_fn(|slot| from(slot).min(1.0)),
            coins,
            tables: from_fn(|slot| (is_tabled && slot > 0).then(|| Tabled::of(coins[slot]))?),
        }
    }

    /// Each block starts with everyone in its first slot.
    #[inline]
    pub fn allocate(&self, blocks: &mut [[u64; L]], within: Within, rng: &mut Stream) {
        match within {
            Within::Simple => accelerated!(for slot in (1..L).rev() {
                for block in &mut *blocks {
                    block[slot] = match &self.tables[slot] {
                        Some(table) if L > 2 => table.draw(block[0], rng),
                        _ => self.coins[slot].draw(block[0], rng),
                    };
                    block[0] -= block[slot];
                }
            }),
            // One uniform rounds every running total, which keeps each slot within one person.
            Within::Blocked => blocks.iter_mut().for_each(|block| {
                let (size, uniform) = (block[0], rng.next_u32());
                for slot in (1..L).rev() {
                    let placed = round_at(count(size) * self.from_here_on[slot], uniform);
                    (block[slot], block[0]) = (placed - (size - block[0]), size - placed);
                }
            }),
        }
    }
}

#[inline]
pub fn lose<const L: usize>(blocks: &mut [[u64; L]], lost: Binomial, rng: &mut Stream) {
    accelerated!(for block in blocks {
        for slot in (0..L).rev() {
            block[slot] -= lost.draw(block[slot], rng);
        }
    });
}
