//! Square matrices whose size is known only at run time.

use crate::processor::accelerated;

#[derive(Clone, Debug, Default)]
pub struct Dense {
    pub size: usize,
    values: Vec<f64>,
}

/// A sum in which a weight of 0 outweighs any value.
#[inline]
pub fn dot(weights: &[f64], values: &[f64]) -> f64 {
    weights.iter().zip(values).filter(|(&weight, _)| weight != 0.0).map(|(a, b)| a * b).sum()
}

impl Dense {
    /// From the elements with `column <= row`.
    pub fn symmetric(size: usize, element: impl Fn(usize, usize) -> f64) -> Self {
        let mut values = vec![0.0; size * size];
        for (row, column) in (0..size).flat_map(|row| (0..=row).map(move |column| (row, column))) {
            values[row * size + column] = element(row, column);
            values[column * size + row] = values[row * size + column];
        }
        Self { size, values }
    }

    pub fn zeros(size: usize) -> Self {
        Self { size, values: vec![0.0; size * size] }
    }

    /// Fills it with zeros.
    pub fn clear(&mut self) {
        self.values.fill(0.0);
    }

    /// The same, at another size.
    #[inline(always)]
    pub fn reset(&mut self, size: usize) {
        self.size = size;
        self.values.clear();
        self.values.resize(size * size, 0.0);
    }

    #[inline(always)]
    pub fn add(&mut self, multiple: f64, other: &Self) {
        self.values.iter_mut().zip(&other.values).for_each(|(sum, x)| *sum += multiple * x);
    }

    #[inline(always)]
    pub fn row_mut(&mut self, row: usize) -> &mut [f64] {
        &mut self.values[row * self.size..][..self.size]
    }

    /// Adds `multiple a b'`.
    pub fn add_product(&mut self, multiple: f64, a: &[f64], b: &[f64]) {
        self.add_to_rows(multiple, a, |_| b);
    }

    /// The same, but right only on and below the diagonal, which is all that [`Self::cholesky`] reads.
    pub fn add_lower_product(&mut self, multiple: f64, a: &[f64], b: &[f64]) {
        // Whole vector pieces are quicker than the exact triangle.
        self.add_to_rows(multiple, a, |row| &b[..b.len().min(row / 16 * 16 + 16)]);
    }

    #[inline(always)]
    fn add_to_rows<'b>(&mut self, multiple: f64, a: &[f64], b: impl Fn(usize) -> &'b [f64]) {
        accelerated!(for (row, &a) in a.iter().enumerate().filter(|(_, &a)| a != 0.0) {
            self.row_mut(row).iter_mut().zip(b(row)).for_each(|(sum, b)| *sum += multiple * a * b);
        });
    }

    /// The sum of its rows, each times its weight.
    pub fn mix_rows(&self, weights: &[f64]) -> Vec<f64> {
        let mut mixed = vec![0.0; self.size];
        accelerated!(for (row, weight) in weights.iter().enumerate() {
            mixed.iter_mut().zip(self.row(row)).for_each(|(sum, x)| *sum += weight * x);
        });
        mixed
    }

    pub fn times(&self, other: &Self) -> Self {
        let mut product = Self::zeros(self.size);
        accelerated!(for (at, &x) in self.values.iter().enumerate().filter(|(_, &x)| x != 0.0) {
            let sums = product.row_mut(at / self.size).iter_mut();
            sums.zip(other.row(at % self.size)).for_each(|(sum, y)| *sum += x * y);
        });
        product
    }

    /// The trace of the product.
    pub fn trace_with(&self, other: &Self) -> f64 {
        dot(&self.values, &other.transposed().values)
    }

    /// Of a root: whether no row depends on the earlier ones.
    pub fn has_rank(&self) -> bool {
        (0..self.size).all(|i| self.at(i, i) > 0.0)
    }

    /// With each row changed in place.
    pub fn map_rows(mut self, change: impl Fn(&mut [f64])) -> Self {
        (0..self.size).for_each(|row| change(self.row_mut(row)));
        self
    }

    /// `a' self b`.
    pub fn between(&self, a: &[f64], b: &[f64]) -> f64 {
        let rows = a.iter().enumerate().filter(|(_, &a)| a != 0.0);
        rows.map(|(row, a)| a * dot(b, self.row(row))).sum()
    }

    pub fn at(&self, row: usize, column: usize) -> f64 {
        self.values[row * self.size + column]
    }

    #[inline]
    pub fn row(&self, row: usize) -> &[f64] {
        &self.values[row * self.size..][..self.size]
    }

    pub fn transposed(&self) -> Self {
        let element = |at: usize| self.at(at % self.size, at / self.size);
        Self { size: self.size, values: (0..self.values.len()).map(element).collect() }
    }

    /// The inverse of the matrix of which this is the root.
    pub fn inverse_of_square(&self) -> Self {
        Self::symmetric(self.size, |i, j| f64::from(i == j)).map_rows(|row| self.solve(row))
    }

    /// The lower triangular root. A row that depends on the earlier ones gets a column of 0.
    pub fn cholesky(self) -> Self {
        self.cholesky_above(|diagonal| 1e-13 * diagonal)
    }

    /// The same, where a row counts as dependent if its pivot is at most `least` of its diagonal.
    pub fn cholesky_above(mut self, least: fn(f64) -> f64) -> Self {
        let size = self.size;
        for (i, j) in (0..size).flat_map(|i| (0..size).map(move |j| (i, j))) {
            let rest = || self.at(i, j) - dot(&self.row(i)[..j], &self.row(j)[..j]);
            self.values[i * size + j] = match j.cmp(&i) {
                std::cmp::Ordering::Less if self.at(j, j) != 0.0 => rest() / self.at(j, j),
                std::cmp::Ordering::Equal if rest() <= least(self.at(i, i)) => 0.0,
                std::cmp::Ordering::Equal => rest().sqrt(),
                _ => 0.0,
            };
        }
        self
    }

    /// Replaces `x` by the solution of `root y = x`, with 0 for each dependent row.
    pub fn solve_lower(&self, x: &mut [f64]) {
        for i in 0..self.size {
            x[i] = self.over_pivot(i, x[i] - dot(&self.row(i)[..i], &x[..i]));
        }
    }

    /// The same for the root's transpose.
    pub fn solve_upper(&self, x: &mut [f64]) {
        for i in (0..self.size).rev() {
            let later: f64 = (i + 1..self.size).map(|j| self.at(j, i) * x[j]).sum();
            x[i] = self.over_pivot(i, x[i] - later);
        }
    }

    /// The same for the matrix of which this is the root.
    pub fn solve(&self, x: &mut [f64]) {
        self.solve_lower(x);
        self.solve_upper(x);
    }

    fn over_pivot(&self, i: usize, value: f64) -> f64 {
        if self.at(i, i) == 0.0 {
            0.0
        } else {
            value / self.at(i, i)
        }
    }

    /// Each eigenvalue with its vector, largest first, by Jacobi's rotations.
    pub fn eigen(mut self) -> Vec<(f64, Vec<f64>)> {
        let size = self.size;
        let mut vectors = Self::symmetric(size, |i, j| f64::from(i == j));
        let scale = (0..size).map(|i| self.at(i, i).abs()).fold(0.0, f64::max);
        for _ in 0..50 {
            let mut is_diagonal = true;
            for (p, q) in (0..size).flat_map(|q| (0..q).map(move |p| (p, q))) {
                if self.at(p, q).abs() > 1e-15 * scale {
                    is_diagonal = false;
                    let slope = (self.at(q, q) - self.at(p, p)) / (2.0 * self.at(p, q));
                    let tangent = 1f64.copysign(slope) / (slope.abs() + slope.hypot(1.0));
                    let cosine = 1.0 / tangent.hypot(1.0);
                    let turn = (cosine, tangent * cosine);
                    self.rotate((p * size, q * size), 1, turn);
                    self.rotate((p, q), size, turn);
                    vectors.rotate((p * size, q * size), 1, turn);
                }
            }
            if is_diagonal {
                break;
            }
        }
        let mut pairs: Vec<_> =
            (0..size).map(|i| (self.at(i, i), vectors.row(i).to_vec())).collect();
        pairs.sort_by(|a, b| b.0.total_cmp(&a.0));
        pairs
    }

    /// Turns two rows or two columns, which start at `first` and `second`.
    fn rotate(&mut self, (first, second): (usize, usize), stride: usize, (cos, sin): (f64, f64)) {
        for at in (0..self.size).map(|k| k * stride) {
            let (a, b) = (self.values[first + at], self.values[second + at]);
            (self.values[first + at], self.values[second + at]) =
                (cos * a - sin * b, sin * a + cos * b);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_second_difference_matrix_has_its_known_eigenvalues_and_inverse() {
        let matrix = Dense::symmetric(5, |i, j| [2.0, -1.0, 0.0][(i - j).min(2)]);
        for (k, (value, vector)) in matrix.clone().eigen().into_iter().enumerate() {
            let known = 2.0 + 2.0 * (std::f64::consts::PI * (k + 1) as f64 / 6.0).cos();
            assert!((value - known).abs() < 1e-13);
            assert!((0..5).all(|i| (dot(matrix.row(i), &vector) - value * vector[i]).abs() < 1e-13));
        }
        let (root, mut x) = (matrix.cholesky(), [6.0, 0.0, 0.0, 0.0, 0.0]);
        root.solve(&mut x);
        assert!(x
            .iter()
            .zip([5.0, 4.0, 3.0, 2.0, 1.0])
            .all(|(x, known)| (x - known).abs() < 1e-13));
    }
}
