//! The smallest number of clusters, cluster size or effect that reaches a target power.
//!
//! Each solver gives `None` when no allowed value does.

use super::trial::{if_approximable, Trial};
use super::CLUSTER_SIZES;
use crate::factorial::analysis::Test;
use crate::factorial::clusters::{closed_form, first_guess, smallest_reaching};
use crate::factorial::design::{Design, Effects};
use crate::factorial::variation::Variation;
use crate::numeric::root::RootSearch;
use crate::{Problem, Result};

/// The smallest multiple of `step`.
pub fn clusters(trial: &Trial, target: f64, step: u64) -> Result<Option<u64>> {
    let variation = Variation::of(&trial.design)?;
    let unit = trial.unit_signal(&variation, trial.design.pi_x)?;
    let guess = first_guess(&trial.analysis, trial.design.estimand, &unit, target)? / step as f64;
    let found =
        smallest_reaching((target, trial.analysis.alpha), guess, trial.steps(step), |steps| {
            let n = steps * step;
            Ok(trial.rule(n)?.power(&trial.signal(&variation, n)?))
        })?;
    Ok(found.map(|(steps, _)| steps * step))
}

/// The smallest whole mean size. Power must rise with size, which the second-order
/// approximation does only for `CV <= sqrt(3)`.
pub fn cluster_size(trial: &Trial, n: u64, target: f64) -> Result<Option<u64>> {
    let rule = trial.rule(n)?;
    let power_at = |m_bar: u64| {
        let variation = Variation::of(&trial.with_cluster_size(m_bar as f64).design);
        match if_approximable(variation)? {
            Some(variation) => Ok(rule.power(&trial.signal(&variation, n)?)),
            None => Ok(0.0),
        }
    };
    if power_at(CLUSTER_SIZES.1)? < target {
        return Ok(None);
    }
    let found = smallest_reaching((target, trial.analysis.alpha), 16.0, CLUSTER_SIZES, power_at)?;
    Ok(found.map(|(m_bar, _)| m_bar))
}

/// The design's effects, with those that the test uses scaled by the smallest factor that works.
pub fn effect(trial: &Trial, n: u64, target: f64) -> Result<Option<Effects>> {
    let shape = effect_shape(trial.analysis.test, trial.design.effects);
    // In a more extreme ratio, the smaller effect could underflow to 0.
    if matches!(trial.analysis.test, Test::Joint | Test::IntersectionUnion)
        && (shape.x * shape.z).abs() < 1e-100
    {
        return Err(Problem::Overflow);
    }
    let design = Design {
        effects: shape.map(|effect| effect * trial.design.outcome.unit()),
        ..trial.design
    };
    let unit = Trial { design, ..*trial }.signal(&Variation::of(&design)?, n)?;
    let rule = trial.rule(n)?;
    // The margin keeps the power at the target through rounding, a CSV file's included.
    let target = target * (1.0 + 1e-12);
    if rule.power(&unit.scaled(0.0)) >= target {
        return Ok(None);
    }
    let guess = closed_form(trial.analysis.alpha, target, trial.analysis.leading_mu(&unit));
    let search = RootSearch {
        guess: 0.5 * guess.max(1e-20).ln(),
        step: 0.1,
        range: (-300.0, 300.0),
        tolerance: 1e-12,
    };
    let ln_factor = search
        .solve(|ln_factor| rule.power(&unit.scaled(ln_factor.exp())) - target)
        .map_err(|_| Problem::Overflow)?;
    let factor = ln_factor.exp() * trial.design.outcome.unit();
    match factor.is_normal() {
        true => Ok(Some(shape.map(|effect| effect * factor))),
        false => Err(Problem::Overflow),
    }
}

/// The effects that the test uses, with their signs and ratio and the largest at 1. Others are 0.
fn effect_shape(test: Test, given: Effects) -> Effects {
    let none = Effects { x: 0.0, z: 0.0, xz: 0.0 };
    match test {
        Test::Cluster => Effects { x: given.x.signum(), ..none },
        Test::Individual => Effects { z: given.z.signum(), ..none },
        Test::Interaction => Effects { xz: given.xz.signum(), ..none },
        Test::Joint | Test::IntersectionUnion => {
            let largest = given.x.abs().max(given.z.abs());
            Effects { x: given.x / largest, z: given.z / largest, ..none }
        }
    }
}
