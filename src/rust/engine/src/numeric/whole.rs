//! Searches over whole numbers.

use crate::Result;

/// The smallest number in `lowest..=highest` that passes, if passing is monotone.
///
/// Strides out from `guess` and then bisects, so a guess that is off by `k` costs about `2 log2 k`
/// evaluations. Whatever the shape of `passes`, the answer passes and its predecessor does not.
/// `passes` returns `Some` of a by-product, such as the power, which comes back with the answer.
pub fn first_passing<T>(
    guess: u64,
    (lowest, highest): (u64, u64),
    mut passes: impl FnMut(u64) -> Result<Option<T>>,
) -> Result<Option<(u64, T)>> {
    // Every number still in doubt lies in `floor..ceiling`.
    let (mut floor, mut ceiling) = (lowest, highest + 1);
    let mut best = None;
    let mut probe = guess;
    let mut stride = 1;
    while floor < ceiling {
        probe = probe.clamp(floor, ceiling - 1);
        match passes(probe)? {
            Some(value) => (ceiling, best) = (probe, Some((probe, value))),
            None => floor = probe + 1,
        }
        probe = match (best.is_some(), floor > lowest) {
            (true, true) => floor + (ceiling - floor) / 2,
            (true, false) => probe.saturating_sub(stride),
            (false, _) => probe.saturating_add(stride),
        };
        stride = stride.saturating_mul(2);
    }
    Ok(best)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_every_threshold_from_every_guess() {
        for threshold in 0..25 {
            for guess in 0..25 {
                let found = first_passing(guess, (3, 20), |n| Ok((n >= threshold).then_some(n)));
                let expected = (3..=20).find(|&n| n >= threshold).map(|n| (n, n));
                assert_eq!(found, Ok(expected));
            }
        }
    }

    #[test]
    fn a_right_guess_costs_two_evaluations_at_any_size() {
        let mut calls = 0;
        let found = first_passing(10_000_000, (2, 1 << 50), |n| {
            calls += 1;
            Ok((n >= 10_000_000).then_some(()))
        });
        assert_eq!((found, calls), (Ok(Some((10_000_000, ()))), 2));
    }
}
