//! Wald statistics at the points: jointly normal, each over its own scale.

use super::points::{self, Block, BLOCK, MAX_DIMENSIONS};
use crate::distribution::normal;
use crate::numeric::dense::Dense;
use crate::numeric::memo::Memo;
use crate::numeric::root::RootSearch;
use crate::processor::accelerated;
use statrs::function::gamma::gamma_lr;
use std::array::from_fn;
use std::rc::Rc;

/// Correlated standard normals, from as few dimensions as they need, the weightiest first.
pub struct Normals(Vec<Vec<f32>>);

impl Normals {
    /// `None` if they need more dimensions than the points have, with two to spare.
    pub fn new(correlations: &Dense) -> Option<Self> {
        let factor = |(value, vector): (f64, Vec<f64>)| {
            // A sign that follows the vector keeps a result from jumping as the trial changes.
            let lean: f64 = vector.iter().zip(1..).map(|(x, i)| x * f64::from(i).sqrt()).sum();
            vector.iter().map(|x| (x * value.sqrt().copysign(lean)) as f32).collect()
        };
        let factors = correlations.clone().eigen().into_iter().filter(|(value, _)| *value > 1e-9);
        Some(Self(factors.map(factor).collect())).filter(|all| all.0.len() + 2 <= MAX_DIMENSIONS)
    }

    pub fn dimensions(&self) -> usize {
        self.0.len()
    }

    /// Adds them to `values`, from the points' dimensions that start at `first`.
    pub fn add_to(&self, values: &mut [Block], first: usize, block: usize) {
        for (dimension, loadings) in (first..).zip(&self.0) {
            let scores = points::block(dimension, block);
            accelerated!(for (values, loading) in values.iter_mut().zip(loadings) {
                values.iter_mut().zip(scores).for_each(|(value, score)| *value += loading * score);
            });
        }
    }
}

/// Of the `correlations` between two contrasts: about that between sandwiches' estimates of their
/// variances.
pub fn mean_square(correlations: &Dense) -> f64 {
    let size = correlations.size as f64;
    ((correlations.trace_with(correlations) - size) / (size * (size - 1.0)).max(1.0))
        .clamp(0.0, 1.0)
}

/// `sqrt(chi-square(df) / df)`, on a grid of normal scores.
pub struct Scale(pub [f32; Self::NODES]);

impl Scale {
    pub const NODES: usize = 113;
    const LOWEST: f64 = -8.5;
    const SPACING: f64 = 0.125;

    pub fn score(node: usize) -> f64 {
        Self::LOWEST + Self::SPACING * node as f64
    }

    /// The nearest to a score.
    pub fn node(score: f64) -> usize {
        (((score - Self::LOWEST) / Self::SPACING + 0.5) as usize).min(Self::NODES - 1)
    }

    /// One takes longer to make than thousands of points to count, and searches meet few.
    pub fn of(df: f64) -> Rc<Self> {
        thread_local!(static KNOWN: Memo<Scale> = Memo::default());
        let make = || Self(from_fn(|node| scale_quantile(df, Self::score(node)) as f32));
        KNOWN.with(|known| known.get(&[&[df]], make))
    }

    #[inline(always)]
    pub fn at(&self, scores: &Block) -> Block {
        // Adding this leaves a whole number in the low bits. A cast would not be vectorised.
        const ROUNDER: f32 = (1 << 23) as f32;
        let mut scales = [0.0; BLOCK];
        for (scale, score) in scales.iter_mut().zip(scores) {
            let place = (score - Self::LOWEST as f32) / Self::SPACING as f32;
            let below = place.floor().clamp(0.0, (Self::NODES - 2) as f32);
            let node = ((below + ROUNDER).to_bits() as usize & 0xff).min(Self::NODES - 2);
            *scale = self.0[node] + (place - below) * (self.0[node + 1] - self.0[node]);
        }
        scales
    }
}

fn scale_quantile(df: f64, score: f64) -> f64 {
    // Wilson and Hilferty's, which with 100 degrees of freedom is good to 1e-4 where it matters.
    let variance = 2.0 / (9.0 * df);
    let approximate = (1.0 - variance + score * variance.sqrt()).max(1e-3).powf(1.5);
    if df > 100.0 {
        return approximate;
    }
    let search =
        RootSearch { guess: approximate.ln(), step: 0.01, range: (-16.0, 10.0), tolerance: 1e-5 };
    let excess = |ln_scale: f64| {
        let below = gamma_lr(0.5 * df, 0.5 * df * (2.0 * ln_scale).exp());
        (below.max(1e-300) / normal::cdf(score)).ln()
    };
    search.solve(excess).map_or(0.0, f64::exp)
}
