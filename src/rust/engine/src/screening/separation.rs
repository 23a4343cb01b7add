//! A number to adjust for, `x`, that leaves nothing of the outcome `y` to estimate.

pub type Range = [f64; 2];

fn range(values: impl Iterator<Item = f64>) -> Range {
    values.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], x| [low.min(x), high.max(x)])
}

/// Not if either never varies.
pub fn lie_on_a_line(x: &[f64], y: &[f64]) -> bool {
    // Squares of values in any unit must not overflow.
    let standardiser = |values: &[f64]| {
        let largest = values.iter().fold(0.0, |largest, value| value.abs().max(largest));
        let mean = values.iter().map(|value| value / largest).sum::<f64>() / values.len() as f64;
        move |value: f64| value / largest - mean
    };
    let (of_x, of_y) = (standardiser(x), standardiser(y));
    let [xx, xy, yy] = x.iter().zip(y).fold([0.0; 3], |[xx, xy, yy], (&x, &y)| {
        let (x, y) = (of_x(x), of_y(y));
        [xx + x * x, xy + x * y, yy + y * y]
    });
    xy.abs() / (xx * yy).sqrt() >= 1.0 - 1e-10
}

/// Those of `x` with an event, and in the others or for counts in all, if the slope is infinite.
pub fn separate_ranges(x: &[f64], y: &[f64], is_risk: bool) -> Option<[Range; 2]> {
    let rows = || x.iter().copied().zip(y.iter().copied());
    let with = range(rows().filter(|row| row.1 > 0.0).map(|row| row.0));
    let others = range(rows().filter(|row| row.1 == 0.0 || !is_risk).map(|row| row.0));
    let is_apart = if is_risk {
        with[0] >= others[1] || with[1] <= others[0]
    } else {
        with[0] == with[1] && others.contains(&with[0])
    };
    is_apart.then_some([with, others])
}
