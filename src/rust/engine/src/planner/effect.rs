//! The effect nearest to the null hypothesis that reaches a target power.

use super::clusters::closed_form;
use crate::claim::rule::Test;
use crate::claim::test::{Claim, Trial};
use crate::numeric::minimum::golden_section;
use crate::numeric::root::{narrow, RootSearch};
use crate::trial::clustering::{Design, Effects};
use crate::trial::icc::Variations;
use crate::trial::outcome::Cells;
use crate::{Problem, Result};

/// The effects along a line from the null hypothesis. Those that the test does not use stay put.
struct Ray<'a> {
    trial: Trial<'a>,
    origin: Effects,
    /// The given distances' signs and ratio, with the largest at one unit of the outcome.
    direction: Effects,
}

impl<'a> Ray<'a> {
    fn of(trial: &Trial<'a>) -> Result<Self> {
        let (design, test) = (&trial.design, trial.analysis.test);
        let used = test.uses();
        let given = design.distances().with(used, |distance, used| distance * used);
        let largest = given.x.abs().max(given.z.abs()).max(given.xz.abs());
        let shape = if largest > 0.0 && !trial.analysis.directional {
            given.map(|distance| distance / largest)
        } else {
            used.map(|used| used * trial.analysis.side)
        };
        // In a more extreme ratio, the smaller effect could underflow to 0.
        let needs_both = test == Test::IntersectionUnion || given.x != 0.0 && given.z != 0.0;
        if needs_both && (shape.x * shape.z).abs() < 1e-100 {
            return Err(Problem::Overflow);
        }
        Ok(Self {
            trial: *trial,
            origin: design.effects_at_null(used),
            direction: shape.map(|share| share * design.outcome.unit()),
        })
    }

    fn at(&self, length: f64) -> Trial<'a> {
        let effects = self.origin.with(self.direction, |origin, step| origin + step * length);
        Trial { design: Design { effects, ..self.trial.design }, ..self.trial }
    }

    /// The lengths at which every cell's mean is possible, or `None` if all are.
    fn possible_lengths(&self) -> Option<(f64, f64)> {
        let (least, greatest) = self.trial.design.outcome.bounds()?;
        let [start, next] = [0.0, 1.0].map(|length| self.at(length).design.linear_means());
        let (mut from, mut to) = (0f64, f64::INFINITY);
        for (start, next) in start.iter().flatten().zip(next.iter().flatten()) {
            if (next - start).abs() > 1e-12 {
                let [a, b] = [least, greatest].map(|bound| (bound - start) / (next - start));
                (from, to) = (from.max(a.min(b)), to.min(a.max(b)));
            }
        }
        Some((from, to))
    }
}

/// `None` if no effect crosses the target: the null hypothesis already has that power, or no
/// possible effect does.
pub fn effect(claim: &Claim, n: u64) -> Result<Option<Effects>> {
    let ray = Ray::of(&claim.trial)?;
    let arms = claim.trial.analysed(n);
    let (rule, variations) = (claim.trial.rule(arms)?, Variations::of(&claim.trial.design)?);
    // The excess keeps the power at the target through rounding, a CSV file's included.
    let target = claim.target * (1.0 + 1e-12);
    let power_at = |length: f64| ray.at(length).power_from(&rule, &variations, arms);
    let length = match ray.possible_lengths() {
        Some(span) => first_crossing(|length| power_at(length).unwrap_or(0.0) - target, span),
        None if power_at(0.0)? >= target => None,
        None => {
            let analysis = &claim.trial.analysis;
            let unit = ray.at(1.0);
            let signal = unit.signal(&Cells::of(&unit.design)?, &variations.at_median, arms)?;
            let unit_mu = analysis.leading_mu(&signal);
            let guess = closed_form(analysis.two_sided_alpha(), target, unit_mu).sqrt();
            Some(only_crossing(|length| power_at(length).unwrap_or(1.0) - target, guess)?)
        }
    };
    match length {
        Some(length) if !(length * claim.trial.design.outcome.unit()).is_normal() => {
            Err(Problem::Overflow)
        }
        _ => Ok(length.map(|length| ray.at(length).design.effects)),
    }
}

fn only_crossing(surplus: impl Fn(f64) -> f64, guess: f64) -> Result<f64> {
    let search = RootSearch {
        guess: guess.max(1e-10).ln(),
        step: 0.1,
        range: (-300.0, 300.0),
        tolerance: 1e-12,
    };
    search.solve(|ln_length| surplus(ln_length.exp())).map(f64::exp).map_err(|_| Problem::Overflow)
}

/// Power rises with a ratio and then falls, as the variance grows, so this walks out from the null.
fn first_crossing(surplus: impl Fn(f64) -> f64, (from, to): (f64, f64)) -> Option<f64> {
    const STEPS: i32 = 64;
    // The ends are moved in, so that rounding cannot make them impossible.
    let (from, to) = (from * (1.0 + 1e-9), to * (1.0 - 1e-9));
    let length = |step: i32| {
        from + (to - from) * (f64::from(step.clamp(0, STEPS)) / f64::from(STEPS)).powi(2)
    };
    let point = |step: i32| (length(step), surplus(length(step)));
    let root =
        |below: (f64, f64), above: (f64, f64)| narrow(&surplus, below, above, 1e-14 * above.0);
    let mut below = point(0);
    if to <= from || below.1 >= 0.0 {
        return None;
    }
    let mut best = (0, below.1);
    for step in 1..=STEPS {
        let next = point(step);
        if next.1 >= 0.0 {
            return Some(root(below, next));
        }
        best = if next.1 > best.1 { (step, next.1) } else { best };
        below = next;
    }
    // A peak between two steps may still reach the target.
    let (peak, lack) =
        golden_section(|x| -surplus(x), length(best.0 - 1), length(best.0 + 1), 1e-9 * to);
    (lack <= 0.0).then(|| root(point(best.0 - 1), (peak, -lack)))
}
