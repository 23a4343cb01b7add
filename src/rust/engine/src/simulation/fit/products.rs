//! The normal equations of generalised least squares: `[X y]' V^-1 [X y]`, less the scatter of `y`
//! within cells.
//!
//! `V^-1` is the identity, less what each unit's effect takes, less the cluster's, less any people's.
//! Each of those is a sum of squares of rows, so the four are added one by one.

use super::estimates::Ratios;
use crate::numeric::dense::Dense;
use crate::numeric::symmetric::{sum, vector};
use crate::simulation::data::units::Unit;
use crate::trial::fixed::FixedEffects;

/// A symmetric matrix as its lower triangle, row by row. The last row is the outcome's.
#[derive(Clone, Debug, Default)]
pub struct Products {
    pub values: Vec<f64>,
    terms: usize,
    row: Vec<f64>,
}

/// How the rows of `X` are made.
#[derive(Clone, Copy)]
pub struct Rows<'r, const L: usize> {
    pub terms: &'r FixedEffects,
    /// What multiplies each occasion's rows, by slot.
    pub slopes: &'r [[f64; L]],
}

#[inline(always)]
fn start(row: usize) -> usize {
    row * (row + 1) / 2
}

#[inline(always)]
fn add_square(values: &mut [f64], multiple: f64, x: &[f64]) {
    for (row, &own) in x.iter().enumerate().filter(|(_, &own)| own != 0.0) {
        let products = &mut values[start(row)..][..=row];
        products.iter_mut().zip(x).for_each(|(sum, x)| *sum += multiple * own * x);
    }
}

impl Products {
    pub fn new(terms: usize) -> Self {
        Self { values: vec![0.0; start(terms + 1)], terms, row: vec![0.0; terms + 1] }
    }

    pub fn terms(&self) -> usize {
        self.terms
    }

    /// Of a row of `[X y]`.
    #[inline(always)]
    pub fn add_square(&mut self, multiple: f64, row: &[f64]) {
        add_square(&mut self.values, multiple, row);
    }

    /// For `column <= row`.
    #[inline(always)]
    pub fn at(&self, row: usize, column: usize) -> f64 {
        self.values[start(row) + column]
    }

    /// `X' V^-1 y`.
    pub fn score(&self) -> &[f64] {
        &self.values[start(self.terms)..][..self.terms]
    }

    /// The products as if all people were independent.
    #[inline(always)]
    pub fn add_cells<const L: usize>(&mut self, rows: Rows<L>, units: &[Unit<L>]) {
        let last = start(self.terms);
        for unit in units {
            let (occasion, slopes) =
                (&rows.terms.occasions[unit.occasion], rows.slopes[unit.occasion]);
            for slot in (0..L).filter(|&slot| unit.people[slot] > 0.0) {
                let (people, total) = (unit.people[slot], unit.totals[slot]);
                let (square, product) =
                    (people * slopes[slot] * slopes[slot], total * slopes[slot]);
                let column = occasion.first + occasion.place(slot);
                self.values[start(column) + column] += square;
                self.values[last + column] += product;
                self.values[last + self.terms] += total * total / people;
                if let Some(shift) = occasion.shift {
                    self.values[start(shift) + shift] += square;
                    self.values[start(column) + shift] += square;
                    self.values[last + shift] += product;
                }
            }
        }
    }

    /// The square of each unit's summed rows, times a `multiple` of its size.
    #[inline(always)]
    pub fn add_units<const L: usize>(
        &mut self,
        rows: Rows<L>,
        units: &[Unit<L>],
        multiple: impl Fn(f64) -> f64,
    ) {
        let last = start(self.terms);
        for unit in units {
            let (occasion, slopes) =
                (&rows.terms.occasions[unit.occasion], rows.slopes[unit.occasion]);
            let mut x: [f64; L] = vector(|slot| unit.people[slot] * slopes[slot]);
            let (all, y, by, width) =
                (sum(x), sum(unit.totals), multiple(unit.size), occasion.groups.len());
            x[0] = if width == 1 { all } else { x[0] };
            for slot in (0..L).take(width) {
                let (column, own) = (occasion.first + slot, by * x[slot]);
                let products = &mut self.values[start(column) + occasion.first..][..=slot];
                products.iter_mut().zip(x).for_each(|(sum, x)| *sum += own * x);
                self.values[last + column] += own * y;
                if let Some(shift) = occasion.shift {
                    self.values[start(column) + shift] += own * all;
                }
            }
            if let Some(shift) = occasion.shift {
                self.values[start(shift) + shift] += by * all * all;
                self.values[last + shift] += by * all * y;
            }
            self.values[last + self.terms] += by * y * y;
        }
    }

    /// The square of a cluster's sum of rows, in which each cell has this `weight`.
    #[inline(always)]
    pub fn add_sum<const L: usize>(
        &mut self,
        rows: Rows<L>,
        units: &[Unit<L>],
        multiple: f64,
        weight: impl Fn(&Unit<L>) -> [f64; L],
    ) {
        self.row.fill(0.0);
        for unit in units {
            let (occasion, slopes) =
                (&rows.terms.occasions[unit.occasion], rows.slopes[unit.occasion]);
            let weights = weight(unit);
            let x: [f64; L] = vector(|slot| weights[slot] * unit.people[slot] * slopes[slot]);
            (0..L).for_each(|slot| self.row[occasion.first + occasion.place(slot)] += x[slot]);
            occasion.shift.into_iter().for_each(|shift| self.row[shift] += sum(x));
            self.row[self.terms] += sum::<L>(vector(|slot| weights[slot] * unit.totals[slot]));
        }
        add_square(&mut self.values, multiple, &self.row);
    }

    /// The squares of a cohort's people's summed rows, about those of its mean person.
    #[inline(always)]
    pub fn add_people<const L: usize>(&mut self, rows: Rows<L>, units: &[Unit<L>], multiple: f64) {
        let Unit { people, size, .. } = units[0];
        for slot in (0..L).filter(|&slot| people[slot] > 0.0 && people[slot] < size) {
            let weights = vector(|other| f64::from(other == slot) / people[slot] - 1.0 / size);
            self.add_sum(rows, units, multiple * people[slot], |_| weights);
        }
    }

    /// Takes away all that a cluster's random effects do. Gives what they add to the logarithm of
    /// its covariance's determinant.
    #[inline(always)]
    pub fn absorb<const L: usize>(
        &mut self,
        rows: Rows<L>,
        units: &[Unit<L>],
        ratios: Ratios,
    ) -> f64 {
        let kept = |size: f64| 1.0 / (1.0 + size * ratios.unit);
        let (mut determinant, mut precision) = (LogProduct::default(), 0.0);
        for unit in units {
            determinant.times(1.0 + unit.size * ratios.unit);
            precision += unit.size * kept(unit.size);
        }
        if ratios.unit != 0.0 {
            self.add_units(rows, units, |size| -ratios.unit * kept(size));
        }
        let shared = ratios.cluster + ratios.person / units[0].size;
        determinant.times(1.0 + shared * precision);
        self.add_sum(rows, units, -shared / (1.0 + shared * precision), |unit| {
            [kept(unit.size); L]
        });
        if ratios.person == 0.0 {
            return determinant.ln();
        }
        let periods = units.len() as f64;
        self.add_people(rows, units, -ratios.person / (1.0 + periods * ratios.person));
        determinant.ln() + (units[0].size - 1.0) * (periods * ratios.person).ln_1p()
    }

    /// Replaces the products by `L` and `D` of their `L D L'`, in which the outcome's pivot is its
    /// residual sum of squares. Gives the logarithm of the determinant of `X' V^-1 X`, if it has one.
    #[inline(always)]
    pub fn factorise(&mut self) -> Option<f64> {
        let mut determinant = LogProduct::default();
        for i in 0..=self.terms {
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
            if i < self.terms {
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

    /// Once factorised: the inverse of `X' V^-1 X`.
    pub fn inverse(&self) -> Dense {
        let (mut inverse, mut x) = (Dense::zeros(self.terms), vec![0.0; self.terms]);
        for i in 0..self.terms {
            x.fill(0.0);
            x[i] = 1.0;
            self.substitute_back(&mut x[..=i]);
            inverse.add_product(1.0 / self.at(i, i), &x[..=i], &x[..=i]);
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
    pub fn ln(&self) -> f64 {
        self.ln + self.rest.ln()
    }
}
