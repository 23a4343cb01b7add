//! Each trial's random stream: ChaCha with eight rounds, word for word as rand_chacha gives it.
//!
//! That crate picks vector instructions at run time only with a feature whose dependencies need a
//! newer cargo than this package allows, and is half as fast without them.

use crate::processor::accelerated;
use rand::rand_core::impls::fill_bytes_via_next;
use rand::{RngCore, SeedableRng};

const BLOCK: usize = 16;
/// The blocks that are computed side by side.
const BLOCKS: usize = 8;
const WORDS: usize = BLOCK * BLOCKS;

#[derive(Clone, Debug)]
pub struct Stream {
    /// Constants, the key, and room for the block's number and the trial's.
    input: [u32; BLOCK],
    next_block: u64,
    words: [u32; WORDS],
    used: usize,
}

impl SeedableRng for Stream {
    type Seed = [u8; 32];

    fn from_seed(key: [u8; 32]) -> Self {
        let mut input = [0; BLOCK];
        let bytes = b"expand 32-byte k".chunks(4).chain(key.chunks(4));
        for (word, bytes) in input.iter_mut().zip(bytes) {
            *word = u32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]);
        }
        Self { input, next_block: 0, words: [0; WORDS], used: WORDS }
    }
}

impl Stream {
    /// Moves to the beginning of this trial's stream.
    pub fn start(&mut self, trial: u64) {
        (self.input[14], self.input[15]) = (trial as u32, (trial >> 32) as u32);
        (self.next_block, self.used) = (0, WORDS);
    }

    #[cold]
    #[inline(never)]
    fn refill(&mut self) {
        // The first block's number is a multiple of their count, so the low word never carries.
        (self.input[12], self.input[13]) = (self.next_block as u32, (self.next_block >> 32) as u32);
        accelerated!(fill_blocks(&self.input, &mut self.words));
        (self.next_block, self.used) = (self.next_block + BLOCKS as u64, 0);
    }
}

#[inline(always)]
fn fill_blocks(input: &[u32; BLOCK], words: &mut [u32; WORDS]) {
    let mut start = [[0; BLOCKS]; BLOCK];
    start.iter_mut().zip(input).for_each(|(lanes, &word)| *lanes = [word; BLOCKS]);
    start[12].iter_mut().zip(0..).for_each(|(number, lane)| *number += lane);
    let mut state = start;
    for _ in 0..4 {
        for lane in 0..BLOCKS {
            let mut x = [0; BLOCK];
            x.iter_mut().zip(&state).for_each(|(x, lanes)| *x = lanes[lane]);
            double_round(&mut x);
            state.iter_mut().zip(x).for_each(|(lanes, x)| lanes[lane] = x);
        }
    }
    for (lanes, start) in state.iter_mut().zip(start) {
        lanes.iter_mut().zip(start).for_each(|(x, start)| *x = x.wrapping_add(start));
    }
    for (lane, block) in words.chunks_exact_mut(BLOCK).enumerate() {
        block.iter_mut().zip(&state).for_each(|(word, lanes)| *word = lanes[lane]);
    }
}

/// Mixes the columns of the 4 by 4 state, then its diagonals.
#[inline(always)]
fn double_round(x: &mut [u32; BLOCK]) {
    quarter_round(x, [0, 4, 8, 12]);
    quarter_round(x, [1, 5, 9, 13]);
    quarter_round(x, [2, 6, 10, 14]);
    quarter_round(x, [3, 7, 11, 15]);
    quarter_round(x, [0, 5, 10, 15]);
    quarter_round(x, [1, 6, 11, 12]);
    quarter_round(x, [2, 7, 8, 13]);
    quarter_round(x, [3, 4, 9, 14]);
}

#[inline(always)]
fn quarter_round(x: &mut [u32; BLOCK], [a, b, c, d]: [usize; 4]) {
    for (first, second) in [(16, 12), (8, 7)] {
        x[a] = x[a].wrapping_add(x[b]);
        x[d] = (x[d] ^ x[a]).rotate_left(first);
        x[c] = x[c].wrapping_add(x[d]);
        x[b] = (x[b] ^ x[c]).rotate_left(second);
    }
}

impl RngCore for Stream {
    #[inline(always)]
    fn next_u32(&mut self) -> u32 {
        if self.used >= WORDS {
            self.refill();
        }
        self.used += 1;
        self.words[(self.used - 1) % WORDS]
    }

    #[inline(always)]
    fn next_u64(&mut self) -> u64 {
        let (low, high) = if self.used < WORDS - 1 {
            self.used += 2;
            (self.words[self.used - 2], self.words[self.used - 1])
        } else {
            (self.next_u32(), self.next_u32())
        };
        u64::from(high) << 32 | u64::from(low)
    }

    fn fill_bytes(&mut self, bytes: &mut [u8]) {
        fill_bytes_via_next(self, bytes);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_mix_of_short_and_long_words_is_rand_chachas() {
        for seed in [0, 1, u64::MAX] {
            let mut ours = Stream::seed_from_u64(seed);
            for trial in [0, 1, 999_999_999, 1 << 40] {
                let mut theirs = rand_chacha::ChaCha8Rng::seed_from_u64(seed);
                theirs.set_stream(trial);
                ours.start(trial);
                for _ in 0..2000 {
                    let word = theirs.next_u32();
                    assert_eq!(ours.next_u32(), word);
                    (0..word % 4).for_each(|_| assert_eq!(ours.next_u64(), theirs.next_u64()));
                }
            }
        }
    }
}
