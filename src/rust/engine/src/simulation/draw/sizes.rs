//! The cluster sizes of one simulated trial.

use crate::trial::clustering::Clustering;
use crate::trial::sizes::{gamma_parameters, Spread, NEGLIGIBLE_CV, SMALLEST};
use crate::{Problem, Result};
use rand::{Rng, RngCore};
use rand_distr::{Distribution, Gamma};

/// Keeps the sums of a trial's sizes exact. No size within the package's limits comes near.
const LARGEST: f64 = 1e13;

#[derive(Clone, Debug)]
pub enum Sizes {
    Equal(f64),
    /// The excess over the smallest size.
    Gamma(Gamma<f64>),
    Listed(Vec<f64>),
}

impl Sizes {
    pub fn of(clustering: &Clustering) -> Result<Self> {
        let m_bar = clustering.m_bar;
        match clustering.spread {
            Spread::Listed(list) => {
                let copies = |(size, count): (f64, usize)| std::iter::repeat(size).take(count);
                Ok(Self::Listed(list.rescaled(m_bar).flat_map(copies).collect()))
            }
            Spread::Cv(cv, _) if cv < NEGLIGIBLE_CV => Ok(Self::Equal(m_bar)),
            Spread::Cv(cv, _) => {
                let (shape, scale) = gamma_parameters(m_bar, cv);
                Gamma::new(shape, scale).map(Self::Gamma).map_err(|_| Problem::Overflow)
            }
        }
    }

    /// Fills `sizes` in random order. A list is borrowed for shuffling and handed back as it was.
    pub fn draw(&mut self, sizes: &mut [f64], rng: &mut impl RngCore) {
        match self {
            Self::Equal(size) => sizes.fill(*size),
            Self::Gamma(gamma) => sizes.fill_with(|| (SMALLEST + gamma.sample(rng)).min(LARGEST)),
            Self::Listed(list) => {
                let mut rounds = sizes.chunks_exact_mut(list.len());
                rounds.by_ref().for_each(|round| round.copy_from_slice(list));
                deal_without_replacement(list, rounds.into_remainder(), rng);
                // Otherwise each arm would get whole rounds, and be better balanced than by chance.
                for last in (1..sizes.len()).rev() {
                    sizes.swap(last, rng.random_range(0..=last));
                }
            }
        }
    }
}

/// Costs time in proportion to the hand, not the list, and leaves the list in its order.
fn deal_without_replacement(list: &mut [f64], hand: &mut [f64], rng: &mut impl RngCore) {
    let picks: Vec<usize> =
        (0..hand.len()).map(|slot| rng.random_range(slot..list.len())).collect();
    picks.iter().enumerate().for_each(|(slot, &pick)| list.swap(slot, pick));
    hand.copy_from_slice(&list[..hand.len()]);
    picks.iter().enumerate().rev().for_each(|(slot, &pick)| list.swap(slot, pick));
}

/// Rounds `x >= 0` up or down at random, so that its mean holds.
#[inline]
pub fn round_at_random(x: f64, rng: &mut impl RngCore) -> u64 {
    round_at(x, rng.next_u32())
}

/// The same, given the random number.
#[inline]
pub fn round_at(x: f64, uniform: u32) -> u64 {
    let whole = x as i64;
    let threshold = ((x - whole as f64) * 2f64.powi(32)) as u32;
    whole as u64 + u64::from(uniform < threshold)
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::SeedableRng;
    use rand_chacha::ChaCha8Rng;

    #[test]
    fn listed_sizes_are_dealt_evenly_and_the_list_is_restored() {
        let mut rng = ChaCha8Rng::seed_from_u64(1);
        let mut listed = Sizes::Listed(vec![1.0, 2.0, 3.0, 4.0, 5.0]);
        let mut sizes = [0.0; 12];
        let mut first_five_distinct = 0;
        for _ in 0..1000 {
            listed.draw(&mut sizes, &mut rng);
            let count = |within: &[f64], size: u8| {
                within.iter().filter(|&&drawn| drawn == f64::from(size)).count()
            };
            assert!((1..=5).all(|size| (2..=3).contains(&count(&sizes, size))));
            first_five_distinct += u32::from((1..=5).all(|size| count(&sizes[..5], size) == 1));
        }
        // By chance, 3 * 3 * 2 * 2 * 2 of the 792 hands: 91 in 1,000.
        assert!((55..130).contains(&first_five_distinct));
        assert!(matches!(listed, Sizes::Listed(list) if list == [1.0, 2.0, 3.0, 4.0, 5.0]));
    }

    #[test]
    fn random_rounding_keeps_the_mean() {
        let mut rng = ChaCha8Rng::seed_from_u64(1);
        let total: u64 = (0..100_000).map(|_| round_at_random(2.3, &mut rng)).sum();
        assert!((229_400..230_600).contains(&total));
        assert!((0..1000).all(|_| round_at_random(7.0, &mut rng) == 7));
    }
}
