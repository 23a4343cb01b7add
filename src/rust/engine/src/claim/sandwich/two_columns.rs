//! One contrast's CR2 variance and `eta` in closed form, where each arm has two columns of its own.
//! It is the simulator's usual case.

use super::{length_of, Contributions};
use crate::numeric::lanes::{Lanes, WIDTH};
use crate::processor::accelerated;
use std::array::from_fn;

const LENGTH: usize = length_of(2);

/// A leverage near 1 is left to the general way.
const LEAST_LEFT: f64 = 1e-4;

/// The inverse root of a 2 by 2 `I - H` is `((1 - tr H + s) I + H) / (s t)`, where `s^2` is its
/// determinant and `t^2 = 2 - tr H + 2 s`. Here `H = M J`.
pub fn assess(all: &Contributions, contrast: &[f64]) -> Option<(f64, f64)> {
    let (mut variance, mut expected, mut spread) = (0.0, 0.0, 0.0);
    accelerated!({
        for run in &all.runs {
            let (i, j) = (all.columns[run.columns.start], all.columns[run.columns.start + 1]);
            let [m00, m01, m11] = [(i, i), (i, j), (j, j)].map(|(i, j)| all.inverse.at(i, j));
            let [c0, c1] = [i, j].map(|at| contrast.get(at).copied().unwrap_or(0.0));
            if c0 == 0.0 && c1 == 0.0 {
                continue;
            }
            let (x0, x1, determinant) =
                (m00 * c0 + m01 * c1, m01 * c0 + m11 * c1, m00 * m11 - m01 * m01);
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
                let (b0, b1, error) =
                    (j00 * a0 + j01 * a1, j01 * a0 + j11 * a1, a0 * of(3) + a1 * of(4));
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
            spread += alone.sum() + trace * trace - 2.0 * determinant * (t00 * t11 - t01 * t01);
            variance += errors.sum();
            expected += c0 * x0 + c1 * x1;
        }
        Some(())
    })?;
    Some((variance, expected * expected / spread))
}
