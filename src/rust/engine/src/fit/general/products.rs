//! The normal equations of generalised least squares: `[X y]' V^-1 [X y]`.

use super::squares::Squares;
use crate::numeric::dense::Dense;
use crate::processor::accelerated;

/// A symmetric matrix as its lower triangle, row by row. The last row is the outcome's.
#[derive(Clone, Debug, Default)]
pub struct Products {
    values: Vec<f64>,
    columns: usize,
    /// While factorising: the row at hand of `L D`, and the inverses of `D`.
    row: Vec<f64>,
    inverses: Vec<f64>,
}

#[inline(always)]
fn start(row: usize) -> usize {
    row * (row + 1) / 2
}

/// Factorises row `i`, after those before it. `None` if the columns so far have no inverse.
#[inline(always)]
fn reduce(
    i: usize,
    values: &mut [f64],
    (row, inverses): (&mut [f64], &mut [f64]),
    determinant: &mut LogProduct,
) -> Option<()> {
    let (earlier, own) = values[..start(i + 1)].split_at_mut(start(i));
    let diagonal = own[i];
    for j in 0..i {
        let theirs = &earlier[start(j)..][..=j];
        let rest = own[j] - theirs[..j].iter().zip(&*row).map(|(l, ld)| l * ld).sum::<f64>();
        (row[j], own[j]) = (rest, rest * inverses[j]);
        own[i] -= rest * own[j];
    }
    if i < inverses.len() {
        (own[i] > 1e-13 * diagonal).then(|| determinant.times(own[i]))?;
        inverses[i] = 1.0 / own[i];
    }
    Some(())
}

impl Products {
    #[inline(always)]
    pub fn set(&mut self, squares: &Squares, columns: usize) {
        self.columns = columns;
        squares.unpack(columns, &mut self.values);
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

    pub fn outcome_square(&self) -> f64 {
        self.at(self.columns, self.columns)
    }

    /// Replaces the products by `L` and `D` of their `L D L'`, in which the outcome's pivot is its
    /// residual sum of squares. Gives the logarithm of the determinant of `X' V^-1 X`, if it has one.
    pub fn factorise(&mut self) -> Option<f64> {
        self.row.resize(self.columns, 0.0);
        self.inverses.resize(self.columns, 0.0);
        match self.columns {
            4 => self.unrolled::<4>(),
            5 => self.unrolled::<5>(),
            6 => self.unrolled::<6>(),
            7 => self.unrolled::<7>(),
            8 => self.unrolled::<8>(),
            columns => accelerated!({
                let (mut determinant, Self { values, row, inverses, .. }) =
                    (LogProduct::default(), self);
                (0..=columns)
                    .try_for_each(|i| reduce(i, values, (row, inverses), &mut determinant))?;
                Some(determinant.ln())
            }),
        }
    }

    /// With every index a constant, the usual sizes take half the time.
    #[inline(never)]
    fn unrolled<const COLUMNS: usize>(&mut self) -> Option<f64> {
        let (values, inverses) =
            (&mut self.values[..start(COLUMNS + 1)], &mut self.inverses[..COLUMNS]);
        let (mut row, mut determinant) = ([0.0; COLUMNS], LogProduct::default());
        macro_rules! rows {
            ($($i:literal)*) => {
                $(if (0..=COLUMNS).contains(&$i) { reduce($i, values, (&mut row, inverses), &mut determinant)? })*
            };
        }
        rows!(0 1 2 3 4 5 6 7 8);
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
            inverse.add_product(multiple * self.inverses[i], &x[..=i], &x[..=i]);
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
    pub fn times_exp(&mut self, ln_factor: f64) {
        self.ln += ln_factor;
    }

    #[inline(always)]
    pub fn times_power(&mut self, factor: f64, power: f64) {
        if power > 8.0 || factor > 1e20 {
            self.ln += power * factor.ln();
        } else {
            self.times((0..power as u32).fold(1.0, |product, _| product * factor));
        }
    }

    #[inline(always)]
    pub fn ln(&self) -> f64 {
        self.ln + self.rest.ln()
    }
}
