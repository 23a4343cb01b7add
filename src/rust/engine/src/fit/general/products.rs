//! The normal equations of generalised least squares: `[X y]' V^-1 [X y]`.

use crate::fit::rows::Entry;
use crate::numeric::dense::Dense;

/// A symmetric matrix as its lower triangle, row by row. The last row is the outcome's.
#[derive(Clone, Debug, Default)]
pub struct Products {
    values: Vec<f64>,
    columns: usize,
    row: Vec<f64>,
}

#[inline(always)]
fn start(row: usize) -> usize {
    row * (row + 1) / 2
}

#[inline(always)]
pub fn add_to(sums: &mut [f64], multiple: f64, values: &[f64]) {
    sums.iter_mut().zip(values).for_each(|(sum, value)| *sum += multiple * value);
}

impl Products {
    /// Zeros, for so many columns of `X`.
    #[inline(always)]
    pub fn reset(&mut self, columns: usize) {
        self.columns = columns;
        self.values.clear();
        self.values.resize(start(columns + 1), 0.0);
    }

    #[inline(always)]
    pub fn copy_from(&mut self, other: &Self) {
        self.columns = other.columns;
        self.values.clone_from(&other.values);
    }

    #[inline(always)]
    pub fn add(&mut self, multiple: f64, other: &Self) {
        add_to(&mut self.values, multiple, &other.values);
    }

    /// Of a row of `[X y]`.
    #[inline(always)]
    pub fn add_square(&mut self, multiple: f64, x: &[f64]) {
        for (row, &own) in x.iter().enumerate().filter(|(_, &own)| own != 0.0) {
            add_to(&mut self.values[start(row)..][..=row], multiple * own, x);
        }
    }

    /// The same, with its entries in any order.
    #[inline(always)]
    pub fn add_sparse_square(&mut self, multiple: f64, x: &[Entry]) {
        for (i, &(row, own)) in x.iter().enumerate() {
            for &(column, other) in &x[..=i] {
                let at = start(row.max(column) as usize) + row.min(column) as usize;
                self.values[at] += multiple * own * other;
            }
        }
    }

    /// For `column <= row`.
    #[inline(always)]
    pub fn at(&self, row: usize, column: usize) -> f64 {
        self.values[start(row) + column]
    }

    /// `X' V^-1 y`.
    pub fn score(&self) -> &[f64] {
        &self.values[start(self.columns)..][..self.columns]
    }

    #[inline(always)]
    pub fn score_mut(&mut self) -> &mut [f64] {
        &mut self.values[start(self.columns)..][..self.columns]
    }

    pub fn outcome_square(&self) -> f64 {
        self.at(self.columns, self.columns)
    }

    /// Replaces the products by `L` and `D` of their `L D L'`, in which the outcome's pivot is its
    /// residual sum of squares. Gives the logarithm of the determinant of `X' V^-1 X`, if it has one.
    #[inline(always)]
    pub fn factorise(&mut self) -> Option<f64> {
        let mut determinant = LogProduct::default();
        self.row.resize(self.columns, 0.0);
        for i in 0..=self.columns {
            let (earlier, own) = self.values[..start(i + 1)].split_at_mut(start(i));
            let diagonal = own[i];
            for j in 0..i {
                let theirs = &earlier[start(j)..][..=j];
                // `row` holds this row of `L D`.
                let rest =
                    own[j] - theirs[..j].iter().zip(&self.row).map(|(l, ld)| l * ld).sum::<f64>();
                (self.row[j], own[j]) = (rest, rest / theirs[j]);
                own[i] -= rest * own[j];
            }
            if i < self.columns {
                (own[i] > 1e-13 * diagonal).then(|| determinant.times(own[i]))?;
            }
        }
        Some(determinant.ln())
    }

    /// Once factorised: the estimates.
    pub fn solution(&self) -> Vec<f64> {
        let mut x = self.score().to_vec();
        self.substitute_back(&mut x);
        x
    }

    /// Once factorised: the inverse of `X' V^-1 X`, times a `multiple`.
    pub fn inverse(&self, multiple: f64) -> Dense {
        let (mut inverse, mut x) = (Dense::zeros(self.columns), vec![0.0; self.columns]);
        for i in 0..self.columns {
            x.fill(0.0);
            x[i] = 1.0;
            self.substitute_back(&mut x[..=i]);
            inverse.add_product(multiple / self.at(i, i), &x[..=i], &x[..=i]);
        }
        inverse
    }

    fn substitute_back(&self, x: &mut [f64]) {
        for i in (1..x.len()).rev() {
            let (earlier, own) = (&self.values[start(i)..][..i], x[i]);
            x.iter_mut().zip(earlier).for_each(|(x, l)| *x -= l * own);
        }
    }
}

/// A product that takes few logarithms, and cannot overflow.
pub struct LogProduct {
    ln: f64,
    rest: f64,
}

impl Default for LogProduct {
    fn default() -> Self {
        Self { ln: 0.0, rest: 1.0 }
    }
}

impl LogProduct {
    #[inline(always)]
    pub fn times(&mut self, factor: f64) {
        self.rest *= factor;
        if !(1e-100..1e100).contains(&self.rest) {
            *self = Self { ln: self.ln(), rest: 1.0 };
        }
    }

    #[inline(always)]
    pub fn times_power(&mut self, factor: f64, power: f64) {
        if power > 4.0 {
            self.ln += power * factor.ln();
        } else {
            (0..power as u32).for_each(|_| self.times(factor));
        }
    }

    #[inline(always)]
    pub fn ln(&self) -> f64 {
        self.ln + self.rest.ln()
    }
}
