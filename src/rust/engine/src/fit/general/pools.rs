//! The squares of levels' summed rows. Those that `V^-1` treats alike are added up once, so that a
//! search need not visit them again.

use super::products::LogProduct;
use super::squares::Squares;
use crate::numeric::lanes::Lanes;
use crate::numeric::symmetric::vector;
use crate::trial::terms::{ByTerm, MAX_TERMS};

/// Tiles in all the pools but the first few, and pools. More would save nothing, and cost memory.
const ROOM: usize = 1 << 11;
const MOST_POOLS: usize = 64;

/// A level of this `term`, with its size. A whole cluster has those of its other terms' levels too.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Shape {
    pub term: usize,
    pub sizes: ByTerm,
}

impl Shape {
    /// The eigenvalue of `V` that belongs to it.
    #[inline(always)]
    fn eigenvalue(&self, ratios: &ByTerm) -> f64 {
        1.0 + ratios.iter().zip(&self.sizes).map(|(ratio, size)| ratio * size).sum::<f64>()
    }

    /// The multiple of its square that `V^-1` takes away.
    #[inline(always)]
    fn pull(&self, ratios: &ByTerm) -> f64 {
        let whole = self.eigenvalue(ratios);
        let mut pull = ratios[self.term] / whole;
        // The levels within a cluster have each taken part of its mean already.
        for term in (1..ratios.len()).filter(|&term| self.term == 0 && self.sizes[term] > 0.0) {
            let own = ratios[term] * self.sizes[term];
            pull -= own * (whole - 1.0 - own) / ((1.0 + own) * whole * self.sizes[0]);
        }
        pull
    }
}

#[derive(Clone, Debug)]
struct Pool<Sum> {
    shape: Shape,
    /// How many times its eigenvalue occurs.
    count: f64,
    sum: Sum,
}

#[derive(Clone, Debug, Default)]
pub struct Pools {
    width: usize,
    /// Those past `used` are kept for their memory.
    pools: Vec<Pool<Squares>>,
    used: usize,
    /// By term, the pool that was last added to.
    latest: [usize; MAX_TERMS],
    /// The levels for which there was no room, each with its multiple, and their lines.
    loose: Vec<Pool<f64>>,
    lines: Vec<Lanes>,
}

impl Pools {
    pub fn clear(&mut self, width: usize) {
        (self.width, self.used) = (width, 0);
        self.loose.clear();
        self.lines.clear();
    }

    /// For a term other than the cluster's.
    #[inline(always)]
    pub fn add_level(&mut self, term: usize, size: f64, count: f64, multiple: f64, line: &[Lanes]) {
        match self.pools[..self.used].get_mut(self.latest[term]) {
            Some(pool) if pool.shape.term == term && pool.shape.sizes[term] == size => {
                pool.count += count;
                pool.sum.add_square(multiple, line);
            }
            _ => {
                let sizes = vector(|other| if other == term { size } else { 0.0 });
                self.add(Shape { term, sizes }, count, multiple, line);
            }
        }
    }

    /// Adds `multiple` times the square of a level's `line`.
    #[inline(always)]
    pub fn add(&mut self, shape: Shape, count: f64, multiple: f64, line: &[Lanes]) {
        let Some(place) = self.pool_for(&shape) else {
            self.lines.extend_from_slice(line);
            return self.loose.push(Pool { shape, count, sum: multiple });
        };
        self.latest[shape.term] = place;
        self.pools[place].count += count;
        self.pools[place].sum.add_square(multiple, line);
    }

    fn pool_for(&mut self, shape: &Shape) -> Option<usize> {
        let (term, size) = (shape.term, shape.sizes[shape.term]);
        let is_theirs = |pool: &Pool<_>| {
            (pool.shape.sizes[term] == size) & (pool.shape.term == term) && pool.shape == *shape
        };
        let known = self.pools[..self.used].iter().rposition(is_theirs);
        let tiles = self.used.saturating_sub(8) * self.width * self.width / 2;
        if known.is_some() || self.used == MOST_POOLS || tiles >= ROOM {
            return known;
        }
        if self.used == self.pools.len() {
            self.pools.push(Pool { shape: *shape, count: 0.0, sum: Squares::default() });
        }
        let pool = &mut self.pools[self.used];
        (pool.shape, pool.count) = (*shape, 0.0);
        pool.sum.reset(self.width);
        self.used += 1;
        Some(self.used - 1)
    }

    #[inline(always)]
    pub fn take_from(&self, squares: &mut Squares, ratios: &ByTerm) {
        for Pool { shape, sum, .. } in &self.pools[..self.used] {
            squares.add(-shape.pull(ratios), sum);
        }
        for (Pool { shape, sum: multiple, .. }, line) in
            self.loose.iter().zip(self.lines.chunks(self.width + 1))
        {
            squares.add_square(-shape.pull(ratios) * multiple, line);
        }
    }

    /// Their part in that of `V`.
    #[inline(always)]
    pub fn multiply_determinant(&self, determinant: &mut LogProduct, ratios: &ByTerm) {
        for Pool { shape, count, .. } in &self.pools[..self.used] {
            determinant.times_power(shape.eigenvalue(ratios), *count);
        }
        for Pool { shape, count, .. } in &self.loose {
            determinant.times_power(shape.eigenvalue(ratios), *count);
        }
    }
}
