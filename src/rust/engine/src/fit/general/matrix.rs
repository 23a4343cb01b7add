//! Matrices with a row for each period. Rows are worked on in whole pieces, whatever lies past their
//! last column: in so small a matrix, waiting on single numbers costs more than the arithmetic.

use crate::numeric::lanes::{add_to, Lanes, WIDTH};

#[derive(Clone, Debug, Default)]
pub struct Matrix {
    pub size: usize,
    pub pieces: Vec<Lanes>,
}

/// Compiles `$work` with `$length` known, where that is small.
macro_rules! unrolled {
    ($length:ident in $($known:literal),+ => $work:expr) => {
        match $length {
            $($known => { let $length = $known; $work })+
            _ => $work,
        }
    };
}

impl Matrix {
    #[inline(always)]
    pub fn width(&self) -> usize {
        (self.size + WIDTH - 1) / WIDTH
    }

    /// Fills it with zeros, at this size.
    #[inline(always)]
    pub fn reset(&mut self, size: usize) {
        self.size = size;
        self.pieces.clear();
        self.pieces.resize(size * self.width(), Lanes::ZERO);
    }

    #[inline(always)]
    pub fn at(&self, row: usize, column: usize) -> f64 {
        self.pieces[row * self.width() + column / WIDTH].0[column % WIDTH]
    }

    #[inline(always)]
    pub fn set(&mut self, row: usize, column: usize, value: f64) {
        let at = row * self.width() + column / WIDTH;
        self.pieces[at].0[column % WIDTH] = value;
    }

    #[inline(always)]
    pub fn copy_from(&mut self, other: &Self) {
        self.size = other.size;
        self.pieces.clone_from(&other.pieces);
    }

    /// Adds `multiple self lines` to the `sums`. Both have a line for each period.
    #[inline(always)]
    pub fn add_times(&self, multiple: f64, lines: &[Lanes], sums: &mut [Lanes]) {
        let (length, width) = (lines.len() / self.size, self.width());
        let rows = self.pieces.chunks_exact(width);
        unrolled!(length in 1, 2, 3 => for (row, sums) in rows.zip(sums.chunks_exact_mut(length)) {
            for (at, line) in lines.chunks_exact(length).enumerate() {
                let x = multiple * row[at / WIDTH].0[at % WIDTH];
                if x != 0.0 {
                    add_to(&mut sums[..length], x, &line[..length]);
                }
            }
        });
    }

    /// Of one that treats all periods alike: its multiples of the identity and of a matrix of ones.
    #[inline(always)]
    pub fn exchangeable_parts(&self) -> [f64; 2] {
        let shared = if self.size > 1 { self.at(0, 1) } else { 0.0 };
        [self.at(0, 0) - shared, shared]
    }

    /// Adds a `covariance` to the inverse of this precision, where both are exchangeable. Gives the
    /// logarithm of the factor by which its determinant falls.
    #[inline(always)]
    pub fn add_exchangeable(&mut self, covariance: &Self, identity: &Self) -> f64 {
        let size = self.size as f64;
        let [own, added] = [&*self, covariance].map(Self::exchangeable_parts);
        let whole = own[0] + size * own[1];
        let growth = [1.0 + own[0] * added[0], 1.0 + whole * (added[0] + size * added[1])];
        let shared = (whole / growth[1] - own[0] / growth[0]) / size;
        for (piece, &one) in self.pieces.iter_mut().zip(&identity.pieces) {
            *piece = one * (own[0] / growth[0]) + shared;
        }
        (size - 1.0) * growth[0].ln() + growth[1].ln()
    }

    /// Multiplies the `other` by its inverse, by Gauss and Jordan's elimination, and is used up. Gives
    /// the logarithm of its determinant, which is NaN unless that is positive.
    #[inline(always)]
    pub fn divide(&mut self, other: &mut Self) -> f64 {
        let (size, width, mut ln, mut product) = (self.size, self.width(), 0.0, 1f64);
        let (own, other) = (&mut self.pieces[..], &mut other.pieces[..]);
        unrolled!(width in 1, 2 => for k in 0..size {
            let of = |own: &[Lanes], row: usize| own[row * width + k / WIDTH].0[k % WIDTH];
            let mut best = k;
            for row in k + 1..size {
                if of(own, row).abs() > 2.0 * of(own, best).abs() {
                    best = row;
                }
            }
            if best != k {
                for at in 0..width {
                    own.swap(k * width + at, best * width + at);
                    other.swap(k * width + at, best * width + at);
                }
                product = -product;
            }
            let inverse = 1.0 / of(own, k);
            product *= of(own, k);
            if product.abs() > 1e200 {
                (ln, product) = (ln + product.abs().ln(), product.signum());
            }
            for at in k * width..(k + 1) * width {
                (own[at], other[at]) = (own[at] * inverse, other[at] * inverse);
            }
            for row in (0..size).filter(|&row| row != k) {
                let multiple = of(own, row);
                for at in 0..width {
                    let (to, from) = (row * width + at, k * width + at);
                    own[to] = own[to] - own[from] * multiple;
                    other[to] = other[to] - other[from] * multiple;
                }
            }
        });
        ln + product.ln()
    }
}
