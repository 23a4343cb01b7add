//! One contrast's CR2 variance and `eta`, where each arm has a few columns of its own, for several
//! clusters at a time. It is the simulator's usual case.

use super::leverage::TERMS;
use super::{length_of, Contributions, Run};
use crate::numeric::lanes::{Lanes, WIDTH};
use crate::numeric::symmetric::{dot, vector};
use crate::processor::accelerated;
use std::array::from_fn;

const LENGTH: usize = length_of(2);

/// A leverage near 1 is left to the general way.
const LEAST_LEFT: f64 = 1e-4;

/// An arm's parts of the variance, of its expected value, and of the denominator of `eta`.
type Parts = [f64; 3];

/// `None` for what only the general way can do.
pub fn assess(all: &Contributions, contrast: &[f64]) -> Option<(f64, f64)> {
    let mut sums = Parts::default();
    for run in &all.runs {
        let own = match all.columns_of(run) {
            own if own.iter().all(|&at| contrast.get(at).map_or(true, |&x| x == 0.0)) => continue,
            [_, _] => accelerated!(of_two(all, run, contrast)),
            [_] | [_, _, _] => accelerated!(by_series::<3>(all, run, contrast)),
            [_, _, _, _] => accelerated!(by_series::<4>(all, run, contrast)),
            _ => None,
        }?;
        sums = vector(|i| sums[i] + own[i]);
    }
    let [variance, expected, spread] = sums;
    Some((variance, expected * expected / spread))
}

/// The inverse root of a 2 by 2 `I - H` is `((1 - tr H + s) I + H) / (s t)`, where `s^2` is its
/// determinant and `t^2 = 2 - tr H + 2 s`. Here `H = M J`.
#[inline(always)]
fn of_two(all: &Contributions, run: &Run, contrast: &[f64]) -> Option<Parts> {
    let (i, j) = (all.columns[run.columns.start], all.columns[run.columns.start + 1]);
    let [m00, m01, m11] = [(i, i), (i, j), (j, j)].map(|(i, j)| all.inverse.at(i, j));
    let [c0, c1] = [i, j].map(|at| contrast.get(at).copied().unwrap_or(0.0));
    let (x0, x1, determinant) = (m00 * c0 + m01 * c1, m01 * c0 + m11 * c1, m00 * m11 - m01 * m01);
    let [mut errors, mut alone, mut t00, mut t01, mut t11] = [Lanes::ZERO; 5];
    let mut is_low = false;
    let values = all.values[run.values.clone()].chunks_exact(WIDTH * LENGTH);
    let mut last = [0.0; WIDTH * LENGTH];
    last[..values.remainder().len()].copy_from_slice(values.remainder());
    let rest = (!values.remainder().is_empty()).then_some(&last[..]);
    for values in values.chain(rest) {
        let values = &values[..WIDTH * LENGTH];
        let of = |at: usize| Lanes([0, 1, 2, 3].map(|lane| values[lane * LENGTH + at]));
        let (j00, j01, j11) = (of(0), of(1), of(2));
        let rest = j00 * -m00 - j01 * (2.0 * m01) - j11 * m11 + 1.0;
        let left = rest + (j00 * j11 - j01 * j01) * determinant;
        is_low |= left.0.iter().fold(false, |low, &own| low | (own < LEAST_LEFT));
        let s = Lanes(from_fn(|lane| left.0[lane].sqrt()));
        let scale = Lanes([1.0; WIDTH]) / (left * (rest + s * 2.0 + 1.0));
        let (k0, k1) = (j00 * x0 + j01 * x1, j01 * x0 + j11 * x1);
        let (a0, a1) =
            ((rest + s) * x0 + k0 * m00 + k1 * m01, (rest + s) * x1 + k0 * m01 + k1 * m11);
        let (b0, b1, error) = (j00 * a0 + j01 * a1, j01 * a0 + j11 * a1, a0 * of(3) + a1 * of(4));
        let (b00, b01, b11) = (b0 * b0 * scale, b0 * b1 * scale, b1 * b1 * scale);
        let (g, own) = (k0 * x0 + k1 * x1, b00 * m00 + b01 * (2.0 * m01) + b11 * m11);
        errors = errors + error * error * scale;
        alone = alone + (g - own) * (g + own);
        (t00, t01, t11) = (t00 + b00, t01 + b01, t11 + b11);
    }
    if is_low {
        return None;
    }
    let (t00, t01, t11) = (t00.sum(), t01.sum(), t11.sum());
    let trace = m00 * t00 + 2.0 * m01 * t01 + m11 * t11;
    let spread = alone.sum() + trace * trace - 2.0 * determinant * (t00 * t11 - t01 * t01);
    Some([errors.sum(), c0 * x0 + c1 * x1, spread])
}

#[inline(always)]
fn sum_of<const K: usize>(term: impl Fn(usize) -> Lanes) -> Lanes {
    (1..K).fold(term(0), |sum, i| sum + term(i))
}

/// By the binomial series of that root, for up to `K` columns.
#[inline(always)]
fn by_series<const K: usize>(all: &Contributions, run: &Run, contrast: &[f64]) -> Option<Parts> {
    let (columns, length) = (all.columns_of(run), length_of(run.columns.len()));
    let size = columns.len();
    let inverse = |i: usize, j: usize| Some(all.inverse.at(*columns.get(i)?, *columns.get(j)?));
    let m: [[f64; K]; K] = from_fn(|i| vector(|j| inverse(i, j).unwrap_or(0.0)));
    let c = vector(|i| *columns.get(i).and_then(|&at| contrast.get(at)).unwrap_or(&0.0));
    let x: [f64; K] = vector(|i| dot(m[i], c));
    let (mut errors, mut alone, mut products) = (Lanes::ZERO, Lanes::ZERO, [[Lanes::ZERO; K]; K]);
    let [mut pulled, mut own] = [[Lanes::ZERO; K]; 2];
    for values in all.values[run.values.clone()].chunks(WIDTH * length) {
        let (mut j, mut score) = ([[Lanes::ZERO; K]; K], [Lanes::ZERO; K]);
        for (lane, values) in values.chunks_exact(length).enumerate() {
            for row in 0..size.min(K) {
                for (at, &value) in values[row * (row + 1) / 2..][..=row].iter().enumerate() {
                    (j[row][at].0[lane], j[at][row].0[lane]) = (value, value);
                }
                score[row].0[lane] = values[length - size + row];
            }
        }
        let mut term = x.map(|x| Lanes([x; WIDTH]));
        let (mut a, g) = (term, sum_of::<K>(|i| sum_of::<K>(|at| j[i][at] * x[at]) * x[i]));
        for k in 1.. {
            (k < TERMS).then_some(())?;
            let scale = 1.0 - 0.5 / f64::from(k);
            (0..K).for_each(|i| pulled[i] = sum_of::<K>(|at| j[i][at] * term[at]) * scale);
            (0..K).for_each(|i| term[i] = sum_of::<K>(|at| pulled[at] * m[i][at]));
            (0..K).for_each(|i| a[i] = a[i] + term[i]);
            if sum_of::<K>(|i| pulled[i] * term[i]).sum() <= 1e-12 * g.sum() {
                break;
            }
        }
        (0..K).for_each(|i| pulled[i] = sum_of::<K>(|at| j[i][at] * a[at]));
        (0..K).for_each(|i| own[i] = sum_of::<K>(|at| pulled[at] * m[i][at]));
        let (error, own) = (sum_of::<K>(|i| a[i] * score[i]), sum_of::<K>(|i| pulled[i] * own[i]));
        (errors, alone) = (errors + error * error, alone + (g - own) * (g + own));
        for (row, &first) in products.iter_mut().zip(&pulled) {
            (0..K).for_each(|at| row[at] = row[at] + first * pulled[at]);
        }
    }
    let sums = products.map(|row| row.map(Lanes::sum));
    let both: [[f64; K]; K] = from_fn(|i| vector(|at| dot(m[i], sums[at])));
    let pairs = (0..K).map(|i| dot(both[i], vector(|at| both[at][i]))).sum::<f64>();
    Some([errors.sum(), dot(c, x), alone.sum() + pairs])
}
