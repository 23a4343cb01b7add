//! The effect nearest to the null hypothesis that reaches a target power.

use super::clusters::closed_form;
use crate::claim::null::move_to_margins;
use crate::claim::test::Test;
use crate::claim::{Form, Part};
use crate::numeric::dense::dot;
use crate::numeric::minimum::golden_section;
use crate::numeric::root::{narrow, RootSearch};
use crate::trial::{icc::Variations, outcome::Outcome};
use crate::{Problem, Result};

/// How the means move with each unit of a part.
pub type Moves = Vec<Vec<f64>>;

/// A lone comparison moves its first-named groups together. Otherwise each part makes the least
/// move that leaves the others as they are.
pub fn usual_moves(test: &Test) -> Moves {
    let (parts, groups) = (&test.claim.parts, test.trial.groups.means.len());
    if let [part] = &parts[..] {
        let terms = &part.comparison.0;
        let first = terms.iter().take_while(|term| term.coefficient == terms[0].coefficient);
        let is_moved = |group: usize| {
            first.clone().any(|term| term.groups.contains(&group)) && part.weights[group] != 0.0
        };
        let moves: Vec<f64> = (0..groups).map(|group| f64::from(is_moved(group))).collect();
        let gain = dot(&part.weights, &moves);
        if gain > 1e-9 {
            return vec![moves.iter().map(|by| by / gain).collect()];
        }
    }
    let least_move = |moved: usize| {
        let aims: Vec<Part> = parts
            .iter()
            .enumerate()
            .map(|(i, part)| Part { value: 0.0, margin: f64::from(i == moved), ..part.clone() })
            .collect();
        move_to_margins(&Vec::from_iter(&aims)).unwrap_or_else(|| vec![0.0; groups])
    };
    (0..parts.len()).map(least_move).collect()
}

/// Whether the effect is too small beside its groups' means for their digits to hold it.
pub fn is_lost_in_means(test: &Test) -> bool {
    test.claim.parts.iter().all(|part| {
        let terms = part.weights.iter().zip(&test.trial.groups.means);
        part.distance().abs()
            < 1e-9 * terms.map(|(weight, mean)| (weight * mean).abs()).sum::<f64>()
    })
}

/// The tables along a line from the null hypothesis.
struct Ray<'t, 'a> {
    test: &'t Test<'a>,
    moves: Moves,
    /// The parts' given signs and ratio, with the largest at one unit of the outcome.
    direction: Vec<f64>,
}

impl<'t, 'a> Ray<'t, 'a> {
    fn of(test: &'t Test<'a>, moves: Moves) -> Result<Self> {
        let claim = &test.claim;
        let largest = claim.parts.iter().fold(0f64, |largest, p| largest.max(p.distance().abs()));
        let is_given = largest > 0.0 && !claim.directional;
        let share = |part: &Part| if is_given { part.distance() / largest } else { claim.side };
        // In a more extreme ratio, the smaller effect could underflow to 0.
        let is_needed = |part: &&Part| claim.form == Form::Both || part.distance() != 0.0;
        if claim.parts.iter().filter(is_needed).any(|part| share(part).abs() < 1e-100) {
            return Err(Problem::Overflow);
        }
        let direction = claim.parts.iter().map(|part| share(part) * test.trial.outcome.unit());
        Ok(Self { test, moves, direction: direction.collect() })
    }

    fn at(&self, length: f64) -> Test<'a> {
        let mut test = self.test.clone();
        for ((part, moves), step) in
            test.claim.parts.iter_mut().zip(&self.moves).zip(&self.direction)
        {
            let change = step * length - part.distance();
            part.value = part.margin + step * length;
            let means = test.trial.groups.means.iter_mut().zip(moves);
            means.filter(|(_, &by)| by != 0.0).for_each(|(mean, by)| *mean += by * change);
        }
        test
    }

    /// The lengths at which every group's mean is possible, or `None` if all are.
    fn possible_lengths(&self) -> Option<(f64, f64)> {
        let outcome = self.test.trial.outcome;
        let bounds = <[f64; 2]>::from(outcome.range()?).map(|mean| outcome.link().of(mean));
        let [start, next] = [0.0, 1.0].map(|length| self.at(length).trial.groups.means);
        let (mut from, mut to) = (0f64, f64::INFINITY);
        for (start, next) in start.iter().zip(next) {
            if (next - start).abs() > 1e-12 {
                let [a, b] = bounds.map(|bound| (bound - start) / (next - start));
                (from, to) = (from.max(a.min(b)), to.min(a.max(b)));
            }
        }
        Some((from, to))
    }
}

/// The test with its table moved until its first part has this value, and any others in proportion.
pub fn moved_to<'a>(test: &Test<'a>, moves: Moves, value: f64) -> Result<Test<'a>> {
    let ray = Ray::of(test, moves)?;
    Ok(ray.at((value - test.claim.parts[0].margin) / ray.direction[0]))
}

/// The test with its table moved. `None` if no effect crosses the target: the null hypothesis
/// already has that power, or no possible effect does.
pub fn effect<'a>(test: &Test<'a>, moves: Moves, target: f64, n: u64) -> Result<Option<Test<'a>>> {
    let (ray, arms) = (Ray::of(test, moves)?, test.trial.analysed(n));
    let variations = Variations::of(&test.trial)?;
    let rule = test.rule(&variations, &arms)?;
    let has_one_rule = test.trial.outcome.is_shiftable() || !test.analysis.method.is_assessed();
    // The excess keeps the power at the target through rounding, a CSV file's included.
    let target = target * (1.0 + 1e-12);
    let power_at = |length: f64| {
        let moved = ray.at(length);
        match test.trial.outcome {
            _ if test.trial.varies_with_means() => moved.power(n),
            _ if has_one_rule => moved.power_bound(&rule, &variations, &arms, 1.0),
            Outcome::Count(_) => moved.power(n),
            _ => moved.power_bound(&moved.rule(&variations, &arms)?, &variations, &arms, 1.0),
        }
    };
    let length = match ray.possible_lengths() {
        Some(span) => first_crossing(|length| power_at(length).unwrap_or(0.0) - target, span),
        None if power_at(0.0)? >= target => None,
        None => {
            let unit = ray.at(1.0);
            let signal = unit.signal(&unit.loadings(&arms.counts())?, &variations.at_median)?;
            let alpha = test.analysis.two_sided_alpha();
            let guess = closed_form(alpha, target, rule.leading_mu(&signal)).sqrt();
            Some(only_crossing(|length| power_at(length).unwrap_or(1.0) - target, guess)?)
        }
    };
    match length {
        Some(length) if !(length * test.trial.outcome.unit()).is_normal() => Err(Problem::Overflow),
        _ => Ok(length.map(|length| ray.at(length))),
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
    let root = |below: (f64, f64), mut above: (f64, f64)| {
        // A rate has so far to rise that the first step can be many times the answer.
        while above.0 > 1e3 * below.0 && above.0 > 1e-20 && surplus(1e-3 * above.0) >= 0.0 {
            above = (1e-3 * above.0, surplus(1e-3 * above.0));
        }
        narrow(&surplus, below, above, 1e-14 * above.0)
    };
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
