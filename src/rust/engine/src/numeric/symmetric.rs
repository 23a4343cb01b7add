//! Symmetric 2 by 2 matrices.

use std::ops::AddAssign;

#[derive(Clone, Copy, Debug, Default)]
pub struct Symmetric {
    pub first: f64,
    pub cross: f64,
    pub second: f64,
}

impl Symmetric {
    /// The matrix with these elements.
    #[inline]
    pub fn from_fn(element: impl Fn(usize, usize) -> f64) -> Self {
        Self { first: element(0, 0), cross: element(0, 1), second: element(1, 1) }
    }

    pub fn at(self, row: usize, column: usize) -> f64 {
        [self.first, self.cross, self.second][row + column]
    }

    pub fn determinant(self) -> f64 {
        self.first * self.second - self.cross * self.cross
    }

    /// `None` unless the matrix is positive definite.
    pub fn inverse(self) -> Option<Self> {
        let scale = 1.0 / self.determinant();
        (self.first > 0.0 && scale > 0.0 && scale.is_finite()).then_some(Self {
            first: self.second * scale,
            cross: -self.cross * scale,
            second: self.first * scale,
        })
    }

    #[inline]
    pub fn times(self, [a, b]: [f64; 2]) -> [f64; 2] {
        [self.first * a + self.cross * b, self.cross * a + self.second * b]
    }
}

impl AddAssign for Symmetric {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        self.first += other.first;
        self.cross += other.cross;
        self.second += other.second;
    }
}

#[inline]
pub fn dot(a: [f64; 2], b: [f64; 2]) -> f64 {
    a[0] * b[0] + a[1] * b[1]
}
