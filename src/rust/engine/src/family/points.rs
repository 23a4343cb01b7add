//! Evenly spread normal scores, the same on every run: a Halton sequence with shuffled digits.

use crate::distribution::normal;
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use std::sync::OnceLock;

/// Points are made, kept and used this many at a time.
pub const BLOCK: usize = 128;
const PAGE: usize = 1 << 13;
pub const MAX_POINTS: usize = 1 << 19;

const BASES: [usize; 32] = [
    2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53, 59, 61, 67, 71, 73, 79, 83, 89, 97,
    101, 103, 107, 109, 113, 127, 131,
];
pub const MAX_DIMENSIONS: usize = BASES.len();

pub type Block = [f32; BLOCK];

/// One coordinate of the points in this block.
pub fn block(dimension: usize, index: usize) -> &'static Block {
    const PAGES: usize = MAX_POINTS / PAGE;
    static ALL: OnceLock<Vec<OnceLock<Vec<Block>>>> = OnceLock::new();
    let all = ALL.get_or_init(|| (0..MAX_DIMENSIONS * PAGES).map(|_| OnceLock::new()).collect());
    let (page, place) = (index / (PAGE / BLOCK) % PAGES, index % (PAGE / BLOCK));
    &all[dimension * PAGES + page].get_or_init(|| make_page(dimension, page))[place]
}

/// Scores for a claim's own estimate of its variance, from dimensions that its normal seldom needs.
pub fn spare_block(claim: usize, index: usize) -> &'static Block {
    block(MAX_DIMENSIONS - 1 - claim % 10, index + 37 * (claim / 10))
}

fn make_page(dimension: usize, page: usize) -> Vec<Block> {
    let (base, mut rng) = (BASES[dimension], ChaCha8Rng::seed_from_u64(dimension as u64));
    // What each digit adds, from the first place to the last that any point has.
    let (mut places, mut width) = (Vec::new(), 1.0);
    while width * MAX_POINTS as f64 > 1.0 {
        width /= base as f64;
        let mut values: Vec<f64> = (0..base).map(|digit| digit as f64 * width).collect();
        values.shuffle(&mut rng);
        places.push(values);
    }
    let offset = width * rng.random_range(0.25..0.75);
    let score = |mut index: usize| {
        let mut uniform = offset;
        for values in &places {
            uniform += values[index % base];
            index /= base;
        }
        normal::quantile(uniform) as f32
    };
    let starts = (page * PAGE..(page + 1) * PAGE).step_by(BLOCK);
    starts.map(|start| std::array::from_fn(|i| score(start + i))).collect()
}
