//! Newton's method on the partial likelihood.

use super::risk_sets::RiskSets;
use super::stays::Stays;
use crate::numeric::dense::{dot, Dense};
use crate::numeric::lanes::{Lanes, WIDTH};
use crate::processor::accelerated;
use crate::schedule::Monitor;

/// A coefficient that has no limit falls by 1 in each, and must be left with no information.
const MOST_STEPS: usize = 100;

/// The squared length of a last step in standard errors, and the most that it may move a
/// coefficient: for a real trial, and for a simulated one.
const EXACT: (f64, f64) = (1e-13, 1e-4);
pub const ROUGH: (f64, f64) = (1e-3, 5e-3);

/// Of a matrix and a vector, as `length_of` lays them out.
pub fn element(sums: &[Lanes], width: usize, row: usize, column: usize) -> f64 {
    sums[row * width + column / WIDTH].0[column % WIDTH]
}

/// From the information and score in these `sums`: the step, the root of that information, and the
/// step's squared length in standard errors.
pub fn newton_step(sums: &[Lanes], data: &Stays) -> (Vec<f64>, Dense, f64) {
    let (size, width) = (data.columns, data.width());
    let root = Dense::symmetric(size, |i, j| element(sums, width, i, j)).cholesky();
    let score = Vec::from_iter((0..size).map(|at| element(sums, width, WIDTH * width, at)));
    let mut step = score.clone();
    root.solve(&mut step);
    let gain = dot(&step, &score);
    (step, root, gain)
}

/// The coefficients, and the root of their information. Only the first so many must be `finite`.
pub fn maximise(
    sets: &mut RiskSets,
    data: &Stays,
    finite: usize,
    monitor: Option<&Monitor>,
) -> Option<(Vec<f64>, Dense)> {
    let (size, width) = (data.columns, data.width());
    let (least_gain, least_move) = if monitor.is_some() { EXACT } else { ROUGH };
    let (mut beta, mut step, mut best) = (data.start.clone(), vec![0.0; size], f64::MIN);
    let mut lanes = vec![Lanes::ZERO; width];
    sets.find_ties(data);
    for _ in 0..MOST_STEPS {
        monitor.map_or(Ok(()), Monitor::check).ok()?;
        (0..size).for_each(|at| lanes[at / WIDTH].0[at % WIDTH] = beta[at] + step[at]);
        accelerated!(sets.set(data, &lanes));
        if !(sets.ln_likelihood.is_finite() && sets.ln_likelihood + 1e-9 * best.abs() >= best) {
            // Halving would take too long after a step from where there was little information.
            let scale = 5.0 / step.iter().fold(10f64, |most, own| most.max(own.abs()));
            step.iter_mut().for_each(|own| *own *= scale);
            continue;
        }
        best = sets.ln_likelihood;
        beta.iter_mut().zip(&step).for_each(|(own, by)| *own += by);
        let (root, gain);
        (step, root, gain) = newton_step(&sets.sums, data);
        (0..finite).all(|at| root.at(at, at) > 0.0).then_some(())?;
        if gain < least_gain && step[..finite].iter().all(|own| own.abs() < least_move) {
            beta.iter_mut().zip(&step).for_each(|(own, by)| *own += by);
            return Some((beta, root));
        }
    }
    None
}
