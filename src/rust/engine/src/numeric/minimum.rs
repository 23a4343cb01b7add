//! Minima of functions of one variable.

/// The point of least `f` in `[from, to]`, with its value, if `f` has one valley there.
///
/// Golden-section search needs no smoothness, so a kink at the minimum does no harm. An end that is
/// as good as the interior, to rounding, is returned exactly.
pub fn golden_section(
    mut f: impl FnMut(f64) -> f64,
    from: f64,
    to: f64,
    tolerance: f64,
) -> (f64, f64) {
    const SHARE: f64 = 0.381_966_011_250_105_1;
    let mut point = |x: f64| (x, f(x));
    let first = point(from);
    if to <= from {
        return first;
    }
    let (mut near, mut far) = (from, to);
    let mut best = point(near + SHARE * (far - near));
    // `far` is always the end that lies further from the best point.
    while (far - near).abs() > tolerance {
        let probe = point(best.0 + SHARE * (far - best.0));
        if probe.1 < best.1 {
            (near, best) = (best.0, probe);
        } else {
            (near, far) = (probe.0, near);
        }
    }
    let ends = [first, point(to)];
    ends.into_iter().find(|end| end.1 <= best.1 + 1e-14 * best.1.abs()).unwrap_or(best)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_a_kink_and_returns_ends_exactly() {
        let (x, _) = golden_section(|x| (x - 0.7).abs(), -3.0, 9.0, 1e-10);
        assert!((x - 0.7).abs() < 1e-10);
        assert_eq!(golden_section(|x| x, -3.0, 9.0, 1e-10), (-3.0, -3.0));
        assert_eq!(golden_section(|x| -x, -3.0, 9.0, 1e-10), (9.0, -9.0));
    }
}
