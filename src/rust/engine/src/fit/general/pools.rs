//! The squares of levels' summed rows. Those that `V^-1` treats alike are added up once, so that a
//! search need not visit them again.

use super::products::LogProduct;
use super::squares::Squares;
use crate::numeric::lanes::Lanes;
use crate::numeric::symmetric::vector;
use crate::trial::terms::{ByCrossed, MAX_CROSSED};

/// Tiles in all the pools but the first few, and pools. More would save nothing, and cost memory.
const ROOM: usize = 1 << 11;
const MOST_POOLS: usize = 64;

/// A level of this `term`, with its size. A whole cluster has those of its other terms' levels too.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Shape {
    pub term: usize,
    pub sizes: ByCrossed,
}

impl Shape {
    #[inline(always)]
    pub fn of_level(term: usize, size: f64) -> Self {
        Self { term, sizes: vector(|other| if other == term { size } else { 0.0 }) }
    }

    /// The eigenvalue of `V` that belongs to it.
    #[inline(always)]
    fn eigenvalue(&self, ratios: &ByCrossed) -> f64 {
        1.0 + ratios.iter().zip(&self.sizes).map(|(ratio, size)| ratio * size).sum::<f64>()
    }

    /// The multiple of its square that `V^-1` takes away.
    #[inline(always)]
    fn pull(&self, ratios: &ByCrossed) -> f64 {
        let whole = self.eigenvalue(ratios);
        if self.term > 0 {
            return ratios[self.term] / whole;
        }
        // The levels within a cluster have each taken part of its mean already.
        let (mut above, mut below) = (ratios[0] * self.sizes[0], 1.0);
        for (ratio, size) in ratios[1..].iter().zip(&self.sizes[1..]) {
            let own = ratio * size;
            above = above * (1.0 + own) - own * (whole - 1.0 - own) * below;
            below *= 1.0 + own;
        }
        above / (below * whole * self.sizes[0])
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
    latest: [usize; MAX_CROSSED],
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

    /// The sum of the levels of this shape, which gains so many eigenvalues. `None` if there is no room.
    #[inline(always)]
    pub fn sum_for(&mut self, shape: Shape, count: f64) -> Option<&mut Squares> {
        let latest = self.latest[shape.term];
        if !self.pools[..self.used].get(latest).is_some_and(|pool| pool.shape == shape) {
            self.latest[shape.term] = self.pool_for(&shape)?;
        }
        let pool = &mut self.pools[self.latest[shape.term]];
        pool.count += count;
        Some(&mut pool.sum)
    }

    /// Adds `multiple` times the square of a level's `line`.
    #[inline(always)]
    pub fn add(&mut self, shape: Shape, count: f64, multiple: f64, line: &[Lanes]) {
        if let Some(sum) = self.sum_for(shape, count) {
            return sum.add_square(multiple, line);
        }
        self.lines.extend_from_slice(line);
        self.loose.push(Pool { shape, count, sum: multiple });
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
    pub fn take_from(&self, squares: &mut Squares, ratios: &ByCrossed) {
        for pair in self.pools[..self.used].chunks(2) {
            let (first, last) = (&pair[0], &pair[pair.len() - 1]);
            let second = if pair.len() == 2 { -last.shape.pull(ratios) } else { 0.0 };
            squares.add((-first.shape.pull(ratios), &first.sum), (second, &last.sum));
        }
        for (Pool { shape, sum: multiple, .. }, line) in
            self.loose.iter().zip(self.lines.chunks(self.width + 1))
        {
            squares.add_square(-shape.pull(ratios) * multiple, line);
        }
    }

    /// Their part in that of `V`.
    #[inline(always)]
    pub fn multiply_determinant(&self, determinant: &mut LogProduct, ratios: &ByCrossed) {
        for Pool { shape, count, .. } in &self.pools[..self.used] {
            determinant.times_power(shape.eigenvalue(ratios), *count);
        }
        for Pool { shape, count, .. } in &self.loose {
            determinant.times_power(shape.eigenvalue(ratios), *count);
        }
    }
}
