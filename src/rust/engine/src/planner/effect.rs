//! The effect nearest to the null hypothesis that reaches a target power.

use super::trial::{Claim, Trial};
use crate::factorial::analysis::Test;
use crate::factorial::clusters::closed_form;
use crate::factorial::design::{Design, Effects};
use crate::factorial::variation::Variation;
use crate::numeric::root::RootSearch;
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
        let shape = if largest > 0.0 { given.map(|distance| distance / largest) } else { used };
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
}

/// `None` if the test has the target power even under its null hypothesis.
pub fn effect(claim: &Claim, n: u64) -> Result<Option<Effects>> {
    let ray = Ray::of(&claim.trial)?;
    let (rule, variation) = (claim.trial.rule(n)?, Variation::of(&claim.trial.design)?);
    // The excess keeps the power at the target through rounding, a CSV file's included.
    let target = claim.target * (1.0 + 1e-12);
    let power_at = |length: f64| ray.at(length).power_from(&rule, &variation, n);
    if power_at(0.0)? >= target {
        return Ok(None);
    }
    let analysis = &claim.trial.analysis;
    let unit_mu = analysis.leading_mu(&ray.at(1.0).signal(&variation, n)?);
    let guess = closed_form(analysis.two_sided_alpha(), target, unit_mu);
    let search = RootSearch {
        guess: 0.5 * guess.max(1e-20).ln(),
        step: 0.1,
        range: (-300.0, 300.0),
        tolerance: 1e-12,
    };
    let ln_length = search
        .solve(|ln_length| power_at(ln_length.exp()).unwrap_or(1.0) - target)
        .map_err(|_| Problem::Overflow)?;
    match (ln_length.exp() * claim.trial.design.outcome.unit()).is_normal() {
        true => Ok(Some(ray.at(ln_length.exp()).design.effects)),
        false => Err(Problem::Overflow),
    }
}
