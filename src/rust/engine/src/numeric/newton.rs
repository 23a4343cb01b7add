//! The least value of a deviance in a few parameters, each at least 0.
//!
//! A variance's deviance is near `a x + b exp(-x)` in its logarithm `x`. Steps are bent to be exact
//! for that shape, so a few are enough from any start.

use super::symmetric::{dot, vector, Symmetric};

/// The most parameters.
pub const N: usize = 6;

/// So many or fewer, as is usual, take their steps in a smaller matrix.
const FEW: usize = 3;

pub type Point = [f64; N];

/// Of the differences that stand in for derivatives. `f` must be defined this far below 0.
const STEP: f64 = 1e-3;
const MAX_STEPS: u32 = 100;

#[derive(Clone, Copy, Debug)]
pub struct Minimum {
    pub at: Point,
    pub value: f64,
    /// The least second derivative along a parameter.
    pub curvature: f64,
}

/// Only the parameters that are `used` move. `None` if `f` is ever undefined near its way.
pub fn minimise(
    f: &mut impl FnMut(Point) -> Option<f64>,
    mut at: Point,
    used: [bool; N],
) -> Option<Minimum> {
    let mut value = f(at)?;
    for _ in 0..MAX_STEPS {
        let (slopes, curves) = derivatives(f, (at, value), used)?;
        let curvature =
            (0..N).filter(|&i| used[i]).map(|i| curves.0[i][i]).fold(f64::MAX, f64::min);
        let step = match used[FEW..].contains(&true) {
            true => direction::<N>(at, slopes, &curves, used),
            false => direction::<FEW>(at, slopes, &curves, used),
        };
        let moved = |step: Point| vector(|i| (at[i] + step[i]).max(0.0));
        let gain = -dot(step, slopes);
        if gain < 1e-6 {
            return Some(Minimum { at: moved(step), value: value - 0.5 * gain, curvature });
        }
        let bent = vector(|i| -(-step[i].min(0.95)).ln_1p());
        let scale = 1.0 / step.iter().fold(1f64, |longest, x| longest.max(x.abs()));
        let halved = (0..12).map(|k| vector(|i| step[i] * scale * 0.5f64.powi(k)));
        let mut tries = [bent].into_iter().chain(halved).map(moved);
        let better = tries.find_map(|next| Some((next, f(next)?)).filter(|next| next.1 < value));
        match better {
            Some(next) => (at, value) = next,
            None => return Some(Minimum { at, value, curvature }),
        }
    }
    None
}

fn derivatives(
    f: &mut impl FnMut(Point) -> Option<f64>,
    (at, value): (Point, f64),
    used: [bool; N],
) -> Option<(Point, Symmetric<N>)> {
    let (mut slopes, mut curves, mut above) = ([0.0; N], [[0.0; N]; N], [0.0; N]);
    let mut beside =
        |a: usize, b: usize, by: f64| f(vector(|i| at[i] + by * f64::from(i == a || i == b)));
    for i in (0..N).filter(|&i| used[i]) {
        let below = beside(i, i, -STEP)? - value;
        above[i] = beside(i, i, STEP)? - value;
        (slopes[i], curves[i][i]) =
            ((above[i] - below) / (2.0 * STEP), (above[i] + below) / STEP.powi(2));
        let may_move = |k: usize| used[k] && (at[k] > 0.0 || slopes[k] < 0.0);
        for j in (0..i).filter(|&j| may_move(i) && may_move(j)) {
            curves[j][i] = (beside(i, j, STEP)? - value - above[i] - above[j]) / STEP.powi(2);
        }
    }
    Some((slopes, Symmetric::from_fn(|i, j| curves[i][j])))
}

/// Newton's step in the parameters that are not held at 0, damped if there is no valley.
fn direction<const K: usize>(
    at: Point,
    slopes: Point,
    curves: &Symmetric<N>,
    used: [bool; N],
) -> Point {
    let mut is_free: [bool; K] =
        std::array::from_fn(|i| used[i] && (at[i] > 0.0 || slopes[i] < 0.0));
    let mut damping = 1e-6;
    while damping < 1e30 {
        let damped = Symmetric::<K>::from_fn(|i, j| match (is_free[i] && is_free[j], i == j) {
            (true, _) => curves.0[i][j] + damping * f64::from(i == j),
            (false, is_diagonal) => f64::from(is_diagonal),
        });
        let Some(inverse) = damped.inverse() else {
            damping *= 10.0;
            continue;
        };
        let step = inverse.times(vector(|i| if is_free[i] { -slopes[i] } else { 0.0 }));
        match (0..K).find(|&i| is_free[i] && at[i] == 0.0 && step[i] < 0.0) {
            Some(held) => is_free[held] = false,
            None => return vector(|i| step.get(i).copied().unwrap_or(0.0)),
        }
    }
    [0.0; N]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_the_logarithms_of_nested_mean_squares_and_stops_at_0() {
        for (squares, expected) in
            [([30.0, 4.0], [7.5f64.ln(), 4f64.ln()]), ([2.0, 5.0], [0.0, 4.25f64.ln()])]
        {
            let term = |df: f64, square: f64, x: f64| df * (x + square * (-x).exp());
            let mut f =
                |[a, b, ..]: Point| Some(term(10.0, squares[0], a + b) + term(30.0, squares[1], b));
            let found = minimise(
                &mut f,
                vector(|i| 0.7 * f64::from(i < 2)),
                std::array::from_fn(|i| i < 2),
            )
            .unwrap()
            .at;
            assert!((0..2).all(|i| (found[i] - expected[i]).abs() < 1e-5), "{found:?}");
        }
    }
}
