//! Small symmetric matrices, whose size is known to the compiler and at least 2.

use super::dense::Dense;
use std::array::from_fn;
use std::ops::AddAssign;

#[derive(Clone, Copy, Debug)]
pub struct Symmetric<const N: usize>(pub [[f64; N]; N]);

/// As `std::array::from_fn`, which is not reliably inlined into code with wider vectors.
#[inline(always)]
pub fn vector<const N: usize>(element: impl Fn(usize) -> f64) -> [f64; N] {
    let mut values = [0.0; N];
    for (i, value) in values.iter_mut().enumerate() {
        *value = element(i);
    }
    values
}

#[inline(always)]
pub fn sum<const N: usize>(values: [f64; N]) -> f64 {
    values[1..].iter().fold(values[0], |sum, value| sum + value)
}

#[inline(always)]
pub fn dot<const N: usize>(a: [f64; N], b: [f64; N]) -> f64 {
    sum::<N>(vector(|i| a[i] * b[i]))
}

impl<const N: usize> Default for Symmetric<N> {
    fn default() -> Self {
        Self([[0.0; N]; N])
    }
}

impl<const N: usize> Symmetric<N> {
    /// From the elements with `row <= column`.
    #[inline(always)]
    pub fn from_fn(element: impl Fn(usize, usize) -> f64) -> Self {
        let mut values = [[0.0; N]; N];
        for at in 0..N * N {
            let (row, column) = (at / N, at % N);
            values[row][column] =
                if row <= column { element(row, column) } else { values[column][row] };
        }
        Self(values)
    }

    /// With 1 added to the diagonal from `used` on, where the rows are 0, so that it has an inverse.
    #[inline(always)]
    pub fn padded(self, used: usize) -> Self {
        Self::from_fn(|i, j| if i == j && i >= used { 1.0 } else { self.0[i][j] })
    }

    #[inline(always)]
    pub fn times(&self, x: [f64; N]) -> [f64; N] {
        vector(|i| dot(self.0[i], x))
    }

    /// `x' self x`.
    #[inline(always)]
    pub fn square(&self, x: [f64; N]) -> f64 {
        dot(x, self.times(x))
    }

    /// The trace of the product.
    #[inline(always)]
    pub fn trace_with(&self, other: &Self) -> f64 {
        sum::<N>(vector(|i| dot(self.0[i], other.0[i])))
    }

    /// The inverse, and the pivots, whose product is the determinant.
    #[inline(always)]
    pub fn inverse_and_pivots(&self) -> (Self, [f64; N]) {
        let mut a = self.0;
        if N == 2 {
            let determinant = a[0][0] * a[1][1] - a[0][1] * a[0][1];
            let scale = 1.0 / determinant;
            let inverse =
                Self::from_fn(|i, j| if i == j { a[1 - i][1 - i] } else { -a[0][1] } * scale);
            return (inverse, vector(|i| if i == 0 { a[0][0] } else { determinant / a[0][0] }));
        }
        let mut pivots = [0.0; N];
        for k in 0..N {
            let (column, scale) = (a[k], 1.0 / a[k][k]);
            pivots[k] = column[k];
            a = Self::from_fn(|i, j| match (i == k, j == k) {
                (true, true) => -scale,
                (true, false) => column[j] * scale,
                (false, true) => column[i] * scale,
                (false, false) => a[i][j] - column[i] * scale * column[j],
            })
            .0;
        }
        (Self::from_fn(|i, j| -a[i][j]), pivots)
    }

    /// `None` unless the matrix is positive definite.
    #[inline(always)]
    pub fn inverse(&self) -> Option<Self> {
        let (inverse, pivots) = self.inverse_and_pivots();
        (pivots.iter().all(|&pivot| pivot > 0.0) && inverse.0[0][0].is_finite()).then_some(inverse)
    }

    /// The lower triangular root, by rows. A row that depends on the earlier ones gets a column of 0.
    #[inline(always)]
    pub fn cholesky(&self) -> Root<N> {
        let mut root = [[0.0; N]; N];
        for j in 0..N {
            let rest = |root: &[[f64; N]; N], i: usize| {
                (0..j).fold(self.0[i][j], |rest, k| rest - root[i][k] * root[j][k])
            };
            let pivot = rest(&root, j);
            if pivot > 1e-11 * self.0[j][j] {
                root[j][j] = pivot.sqrt();
                for i in j + 1..N {
                    root[i][j] = rest(&root, i) / root[j][j];
                }
            }
        }
        Root(root)
    }

    /// Each eigenvalue with its vector.
    pub fn eigen(&self) -> impl Iterator<Item = (f64, [f64; N])> {
        let pairs = Dense::symmetric(N, |i, j| self.0[i][j]).eigen();
        pairs.into_iter().map(|(value, vector)| (value, from_fn(|i| vector[i])))
    }
}

impl<const N: usize> AddAssign for Symmetric<N> {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = Self::from_fn(|i, j| self.0[i][j] + other.0[i][j]);
    }
}

/// A lower triangular matrix. Its solutions are 0 wherever it has a column of 0.
#[derive(Clone, Copy, Debug)]
pub struct Root<const N: usize>(pub [[f64; N]; N]);

impl<const N: usize> Root<N> {
    #[inline(always)]
    pub fn is_pivot(&self, i: usize) -> bool {
        self.0[i][i] > 0.0
    }

    pub fn solve(&self, mut x: [f64; N]) -> [f64; N] {
        for i in 0..N {
            let rest = (0..i).fold(x[i], |rest, k| rest - self.0[i][k] * x[k]);
            x[i] = if self.is_pivot(i) { rest / self.0[i][i] } else { 0.0 };
        }
        x
    }

    #[inline(always)]
    pub fn solve_transposed(&self, mut x: [f64; N]) -> [f64; N] {
        for i in (0..N).rev() {
            let rest = (i + 1..N).fold(x[i], |rest, k| rest - self.0[k][i] * x[k]);
            x[i] = if self.is_pivot(i) { rest / self.0[i][i] } else { 0.0 };
        }
        x
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hilberts_matrix_has_its_known_inverse_and_determinant() {
        let hilbert = Symmetric::<3>::from_fn(|i, j| 1.0 / (i + j + 1) as f64);
        let known = [[9.0, -36.0, 30.0], [-36.0, 192.0, -180.0], [30.0, -180.0, 180.0]];
        let (inverse, pivots) = hilbert.inverse_and_pivots();
        assert!(inverse
            .0
            .iter()
            .flatten()
            .zip(known.iter().flatten())
            .all(|(a, b)| (a - b).abs() < 1e-10));
        assert!((pivots.iter().product::<f64>() * 2160.0 - 1.0).abs() < 1e-12);
        let root = hilbert.cholesky();
        let solved = root.solve_transposed(root.solve([1.0, 0.0, 0.0]));
        assert!(solved.iter().zip(known[0]).all(|(a, b)| (a - b).abs() < 1e-10));
    }
}
