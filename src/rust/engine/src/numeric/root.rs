//! Roots of increasing functions.

/// The side of the allowed range on which a root lies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outside {
    Below,
    Above,
}

/// Where to look for a root, and how closely.
#[derive(Clone, Copy)]
pub struct RootSearch {
    pub guess: f64,
    /// The first step from the guess. Steps double until the root is bracketed.
    pub step: f64,
    pub range: (f64, f64),
    pub tolerance: f64,
}

/// A point and the function's value there.
pub type Point = (f64, f64);

impl RootSearch {
    /// A point within the tolerance above the root of the increasing `f`, so that `f >= 0` there.
    pub fn solve(&self, mut f: impl FnMut(f64) -> f64) -> Result<f64, Outside> {
        let (lowest, highest) = self.range;
        let start = self.guess.max(lowest).min(highest);
        let mut near = (start, f(start));
        let too_high = near.1 >= 0.0;
        let mut step = if too_high { -self.step } else { self.step };
        loop {
            let x = (near.0 + step).max(lowest).min(highest);
            if x == near.0 {
                return match too_high {
                    true if near.1 == 0.0 => Ok(x),
                    true => Err(Outside::Below),
                    false => Err(Outside::Above),
                };
            }
            let far = (x, f(x));
            if (far.1 >= 0.0) != too_high {
                return Ok(narrow(f, near, far, self.tolerance));
            }
            near = far;
            step *= 2.0;
        }
    }
}

/// Narrows a sign change to `tolerance` and returns the end at which `f >= 0`.
///
/// Interpolates an inverse quadratic where that is monotone, and bisects elsewhere.
pub fn narrow(
    mut f: impl FnMut(f64) -> f64,
    mut new: Point,
    mut far: Point,
    tolerance: f64,
) -> f64 {
    let secant = new.1 / (new.1 - far.1);
    let mut share = if secant > 0.0 && secant < 1.0 { secant } else { 0.5 };
    // Bisection alone would exhaust a double's digits well within this count.
    for _ in 0..200 {
        let margin = 0.5 * tolerance / (far.0 - new.0).abs();
        if margin >= 0.5 || new.1 == 0.0 {
            break;
        }
        let x = new.0 + share.max(margin).min(1.0 - margin) * (far.0 - new.0);
        let value = f(x);
        let old =
            if (value >= 0.0) == (new.1 >= 0.0) { new } else { std::mem::replace(&mut far, new) };
        new = (x, value);
        let position = (new.0 - far.0) / (old.0 - far.0);
        let level = (new.1 - far.1) / (old.1 - far.1);
        share = if level * level < position && (1.0 - level).powi(2) < 1.0 - position {
            new.1 / (far.1 - new.1) * old.1 / (far.1 - old.1)
                + (old.0 - new.0) / (far.0 - new.0) * new.1 / (old.1 - new.1) * far.1
                    / (old.1 - far.1)
        } else {
            0.5
        };
    }
    if new.1 >= 0.0 {
        new.0
    } else {
        far.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SEARCH: RootSearch =
        RootSearch { guess: 0.0, step: 0.1, range: (-5.0, 50.0), tolerance: 1e-12 };

    #[test]
    fn finds_a_logarithm_from_above() {
        let root = SEARCH.solve(|x| x.exp() - 1e6).unwrap();
        assert!(root.exp() >= 1e6 && (root - 1e6f64.ln()).abs() < 2e-12);
    }

    #[test]
    fn survives_a_jump_to_infinity() {
        let root = SEARCH.solve(|x| if x < 3.0 { f64::NEG_INFINITY } else { 1.0 }).unwrap();
        assert!((root - 3.0).abs() < 2e-12);
    }

    #[test]
    fn names_the_side_of_a_root_out_of_range() {
        assert_eq!(SEARCH.solve(|x| x + 6.0), Err(Outside::Below));
        assert_eq!(SEARCH.solve(|x| x - 51.0), Err(Outside::Above));
    }
}
