//! REML and GEE, for any fixed effects and any list of terms.

mod gee;
mod pairs;
mod pools;
mod products;
mod reml;
mod sandwich;
mod search;
mod squares;
mod stack;

pub use gee::Gee;
pub use reml::Reml;

use super::{blocks::Blocks, Fit};
use crate::claim::rule::{Analysis, Model};
use crate::schedule::Monitor;
use crate::trial::{fixed::FixedEffects, outcome::Outcome};

/// The analysis's. With a `monitor` it is for one real trial, and can be stopped.
pub fn of<'m>(
    fixed: &FixedEffects,
    outcome: Outcome,
    analysis: &Analysis,
    monitor: Option<Monitor<'m>>,
) -> Box<dyn Fit<Blocks> + 'm> {
    let groups = fixed.columns.iter().flatten().copied().collect();
    match analysis.model {
        Model::Gee => Box::new(Gee::new(outcome, groups, analysis.correction, monitor)),
        _ => Box::new(Reml::new(monitor)),
    }
}
