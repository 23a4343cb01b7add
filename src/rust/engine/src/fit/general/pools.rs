//! The squares of levels' summed rows. Those that `V^-1` treats alike are added up once, so that a
//! search need not visit them again.

use super::products::{LogProduct, Products};
use crate::fit::rows::Entry;
use crate::trial::terms::ByTerm;
use std::ops::Range;

/// Numbers in all the pools, and pools. More would save nothing, and cost memory.
const ROOM: usize = 1 << 15;
const MOST_POOLS: usize = 64;

/// A level of this `term`, with its size. A whole cluster has those of its other terms' levels too.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Shape {
    pub term: usize,
    pub sizes: ByTerm,
}

impl Shape {
    #[inline(always)]
    pub fn of_level(term: usize, size: f64) -> Self {
        let mut sizes = ByTerm::default();
        sizes[term] = size;
        Self { term, sizes }
    }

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
        for (ratio, size) in ratios.iter().zip(&self.sizes).skip(1).filter(|_| self.term == 0) {
            let own = ratio * size;
            pull -= own * (whole - 1.0 - own) / ((1.0 + own) * whole * self.sizes[0]);
        }
        pull
    }
}

#[derive(Clone, Debug)]
struct Pool<Squares> {
    shape: Shape,
    /// How many times its eigenvalue occurs.
    count: f64,
    squares: Squares,
}

#[derive(Clone, Debug, Default)]
pub struct Pools {
    /// Those past `used` are kept for their memory.
    pools: Vec<Pool<Products>>,
    used: usize,
    /// The levels for which there was no room, each with its multiple and its place in `entries`.
    loose: Vec<Pool<(f64, Range<usize>)>>,
    entries: Vec<Entry>,
}

impl Pools {
    #[inline(always)]
    pub fn clear(&mut self) {
        self.used = 0;
        self.loose.clear();
        self.entries.clear();
    }

    /// Adds `multiple` times the square of a row of `[X y]`, which has these `columns` of `X`.
    #[inline(always)]
    pub fn add(&mut self, shape: Shape, count: f64, multiple: f64, row: &[Entry], columns: usize) {
        match self.pool_for(shape, count, columns) {
            Some(squares) => squares.add_sparse_square(multiple, row),
            None => self.add_loose(shape, count, multiple, row.iter().copied()),
        }
    }

    /// The same for a whole row, once.
    #[inline(always)]
    pub fn add_dense(&mut self, shape: Shape, count: f64, row: &[f64]) {
        match self.pool_for(shape, count, row.len() - 1) {
            Some(squares) => squares.add_square(1.0, row),
            None => {
                let entries = (0..).zip(row.iter().copied()).filter(|&(_, value)| value != 0.0);
                self.add_loose(shape, count, 1.0, entries);
            }
        }
    }

    fn add_loose(&mut self, shape: Shape, count: f64, by: f64, row: impl Iterator<Item = Entry>) {
        let start = self.entries.len();
        self.entries.extend(row);
        self.loose.push(Pool { shape, count, squares: (by, start..self.entries.len()) });
    }

    #[inline(always)]
    fn pool_for(&mut self, shape: Shape, count: f64, columns: usize) -> Option<&mut Products> {
        let size = shape.sizes[shape.term];
        let is_theirs =
            |pool: &Pool<_>| pool.shape.sizes[shape.term] == size && pool.shape == shape;
        let place = match self.pools[..self.used].iter().rposition(is_theirs) {
            Some(place) => place,
            None => self.open(shape, columns)?,
        };
        self.pools[place].count += count;
        Some(&mut self.pools[place].squares)
    }

    fn open(&mut self, shape: Shape, columns: usize) -> Option<usize> {
        (self.used < MOST_POOLS && self.used.saturating_sub(8) * columns * columns < 2 * ROOM)
            .then_some(())?;
        if self.used == self.pools.len() {
            self.pools.push(Pool { shape, count: 0.0, squares: Products::default() });
        }
        let pool = &mut self.pools[self.used];
        (pool.shape, pool.count) = (shape, 0.0);
        pool.squares.reset(columns);
        self.used += 1;
        Some(self.used - 1)
    }

    #[inline(always)]
    pub fn take_from(&self, products: &mut Products, ratios: &ByTerm) {
        for Pool { shape, squares, .. } in &self.pools[..self.used] {
            products.add(-shape.pull(ratios), squares);
        }
        for Pool { shape, squares: (multiple, row), .. } in &self.loose {
            products.add_sparse_square(-shape.pull(ratios) * multiple, &self.entries[row.clone()]);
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
