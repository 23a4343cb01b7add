//! The random numbers of allocations and lists. An auditor repeats these years later, so they take
//! nothing from the crates but ChaCha's own bytes.

use rand::{RngCore, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// Each has a stream of its own.
#[derive(Clone, Copy)]
pub enum Purpose {
    Draw = 0,
    Cut = 1,
    Test = 2,
    List = 3,
    Replay = 4,
}

#[derive(Clone)]
pub struct Chance(ChaCha8Rng);

impl Chance {
    /// With the `names` in its key, a seed that is used twice does not repeat a pattern.
    pub fn new(seed: i64, names: &[u8], purpose: Purpose) -> Self {
        let mut key = [0; 32];
        key[..8].copy_from_slice(&seed.to_le_bytes());
        key[8..16].copy_from_slice(&(names.len() as u64).to_le_bytes());
        key[16] = purpose as u8;
        for chunk in names.chunks(key.len()) {
            ChaCha8Rng::from_seed(key).fill_bytes(&mut key);
            key.iter_mut().zip(chunk).for_each(|(own, byte)| *own ^= byte);
        }
        Self(ChaCha8Rng::from_seed(key))
    }

    /// A stream of its own.
    pub fn fork(&mut self) -> Self {
        let mut key = [0; 32];
        self.0.fill_bytes(&mut key);
        Self(ChaCha8Rng::from_seed(key))
    }

    /// Exactly uniform and independent, from one word, by Lemire's rejection. The product of the
    /// `bounds` must fit in one.
    #[inline(always)]
    pub fn each_below<const N: usize>(&mut self, bounds: [usize; N]) -> [usize; N] {
        let product: u64 = bounds.iter().map(|&bound| bound as u64).product();
        loop {
            let (mut word, mut picks) = (self.0.next_u64(), [0; N]);
            for (pick, bound) in picks.iter_mut().zip(bounds) {
                let wide = u128::from(word) * bound as u128;
                (*pick, word) = ((wide >> 64) as usize, wide as u64);
            }
            if word >= product || word >= product.wrapping_neg() % product {
                return picks;
            }
        }
    }

    pub fn below(&mut self, bound: usize) -> usize {
        self.each_below([bound])[0]
    }

    /// From 0 up to 1.
    pub fn fraction(&mut self) -> f64 {
        (self.0.next_u64() >> 11) as f64 / (1u64 << 53) as f64
    }
}
