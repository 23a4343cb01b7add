//! Undoes the pull of one cluster on its own residuals, in the columns that it has.

use crate::numeric::dense::{dot, Dense};
use crate::numeric::symmetric::{self, vector};

/// Enough for any leverage up to 0.6.
pub const TERMS: u32 = 40;
/// With less left of a cluster's residuals than this, they say nothing.
pub const SINGULAR: f64 = 1e-9;

#[derive(Default)]
pub struct Leverage {
    /// Of the whole trial's information, `M`.
    pub inverse: Dense,
    /// The cluster's own, `J`.
    pub information: Dense,
    /// What `unshrink` finds: `(I - M J)^(-1/2) x` is `x + M extra`.
    pub extra: Vec<f64>,
    /// How far `x` lay along each leverage of 1, in standard errors. That part is left out.
    pub lost: Vec<f64>,
    /// Those two matrices again, if they are narrow.
    narrow: [[[f64; NARROW]; NARROW]; 2],
    term: Vec<f64>,
    pulled: Vec<f64>,
}

/// The processor can keep a vector of so many columns in its registers.
const NARROW: usize = 8;

#[inline(always)]
fn padded(values: &[f64]) -> [f64; NARROW] {
    vector(|i| values.get(i).copied().unwrap_or(0.0))
}

/// For a symmetric matrix, by columns, which leaves no sum waiting for the one before.
#[inline(always)]
pub fn multiply(matrix: &Dense, x: &[f64], scale: f64, product: &mut Vec<f64>) {
    product.clear();
    product.resize(matrix.size, 0.0);
    for (row, &x) in x.iter().enumerate().filter(|(_, &x)| x != 0.0) {
        product.iter_mut().zip(matrix.row(row)).for_each(|(sum, value)| *sum += scale * x * value);
    }
}

impl Leverage {
    /// Takes up the clusters that have these `columns`.
    pub fn open(&mut self, inverse: &Dense, columns: &[usize]) {
        self.inverse.reset(columns.len());
        self.information.reset(columns.len());
        for (i, &column) in columns.iter().enumerate() {
            let own = self.inverse.row_mut(i).iter_mut().zip(columns);
            own.for_each(|(value, &other)| *value = inverse.at(column, other));
        }
        self.narrow = Default::default();
        (0..columns.len().min(NARROW))
            .for_each(|i| self.narrow[0][i] = padded(self.inverse.row(i)));
    }

    /// Takes up one of them, from the lower triangle of its information.
    #[inline(always)]
    pub fn set(&mut self, triangle: &[f64]) {
        for i in 0..self.information.size {
            for (j, &value) in triangle[i * (i + 1) / 2..][..=i].iter().enumerate() {
                self.information.row_mut(i)[j] = value;
                self.information.row_mut(j)[i] = value;
                if i < NARROW {
                    (self.narrow[1][i][j], self.narrow[1][j][i]) = (value, value);
                }
            }
        }
    }

    /// `size` is the square of `x`, in standard errors.
    #[inline(always)]
    pub fn unshrink(&mut self, x: &[f64], size: f64) {
        self.lost.clear();
        let is_narrow = x.len() <= NARROW;
        let sum = if is_narrow { self.by_narrow_series(x, size) } else { self.by_series(x, size) };
        if sum.is_none() {
            self.by_eigenvalues(x);
        }
    }

    /// The binomial series, if that is quick.
    #[inline(always)]
    fn by_series(&mut self, x: &[f64], size: f64) -> Option<()> {
        self.extra.clear();
        self.extra.resize(x.len(), 0.0);
        x.clone_into(&mut self.term);
        for k in 1..TERMS {
            multiply(&self.information, &self.term, 1.0 - 0.5 / f64::from(k), &mut self.pulled);
            multiply(&self.inverse, &self.pulled, 1.0, &mut self.term);
            self.extra.iter_mut().zip(&self.pulled).for_each(|(sum, more)| *sum += more);
            let step = dot(&self.pulled, &self.term);
            if step <= 1e-18 * size {
                return Some(());
            }
        }
        None
    }

    #[inline(always)]
    fn by_narrow_series(&mut self, x: &[f64], size: f64) -> Option<()> {
        let times = |rows: &[[f64; NARROW]], x: [f64; NARROW], scale: f64| {
            let add = |sum: [f64; NARROW], (row, x): (&[f64; NARROW], f64)| {
                vector(|i| sum[i] + scale * x * row[i])
            };
            rows.iter().zip(x).fold([0.0; NARROW], add)
        };
        let [inverse, information] = [0, 1].map(|which| &self.narrow[which][..x.len()]);
        let (mut term, mut extra) = (padded(x), [0.0; NARROW]);
        for k in 1..TERMS {
            let pulled = times(information, term, 1.0 - 0.5 / f64::from(k));
            (term, extra) = (times(inverse, pulled, 1.0), vector(|i| extra[i] + pulled[i]));
            if symmetric::dot(pulled, term) <= 1e-18 * size {
                extra[..x.len()].clone_into(&mut self.extra);
                return Some(());
            }
        }
        self.extra.resize(x.len(), 0.0);
        None
    }

    /// The same at any leverage.
    #[inline(never)]
    fn by_eigenvalues(&mut self, x: &[f64]) {
        let root = self.inverse.clone().cholesky();
        let leverages = root.transposed().times(&self.information).times(&root);
        let mut whitened = x.to_vec();
        root.solve_lower(&mut whitened);
        self.extra.fill(0.0);
        for (leverage, direction) in leverages.eigen() {
            let along = dot(&direction, &whitened);
            let growth = if 1.0 - leverage > SINGULAR {
                1.0 / (1.0 - leverage).sqrt()
            } else {
                self.lost.push(along);
                0.0
            };
            let sums = self.extra.iter_mut().zip(direction);
            sums.for_each(|(sum, x)| *sum += (growth - 1.0) * along * x);
        }
        root.solve_upper(&mut self.extra);
    }
}
