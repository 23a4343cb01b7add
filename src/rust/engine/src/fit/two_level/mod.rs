//! The simulator's fits of people in clusters, with a mean for each group, from sufficient statistics.
//!
//! The slots of an arm, `L`, are a constant parameter, so that the compiler unrolls what is done for
//! each. [`with_slots`] picks the least that will do, and any spare ones stay empty.

mod arms;
pub mod cells;
mod contribute;
mod gee;
mod glmm;
mod laplace;
mod leverage;
mod likelihood;
mod reml;
mod robust;
mod satterthwaite;
pub mod summary;

use super::Fit;
use crate::claim::analysis::{Degrees, Method, Model};
use crate::trial::outcome::Outcome;
use cells::CellData;
use summary::Summary;

/// The method's fit, if that is a linear mixed model.
pub fn of_summary<const L: usize>(method: Method) -> Box<dyn Fit<Summary<L>>> {
    let reml = reml::Reml::default();
    match method.degrees {
        Degrees::Satterthwaite => Box::new(satterthwaite::Satterthwaite(reml)),
        Degrees::BellMcCaffrey => Box::new(robust::WithScores(reml)),
        Degrees::Counted => Box::new(reml),
    }
}

/// That of any other.
pub fn of_cells<const L: usize>(outcome: Outcome, method: Method) -> Box<dyn Fit<CellData<L>>> {
    match method.model {
        Model::Logistic => Box::<glmm::Glmm<L>>::default(),
        _ => Box::new(gee::Gee::new(outcome, method)),
    }
}

/// Calls a function whose one generic parameter is a number of slots, with at least `$needed`.
macro_rules! with_slots {
    ($needed:expr, $function:ident($($argument:expr),*)) => {
        match $needed {
            0..=2 => $function::<2>($($argument),*),
            3 => $function::<3>($($argument),*),
            4 => $function::<4>($($argument),*),
            _ => $function::<{ $crate::trial::groups::MAX_LEVELS }>($($argument),*),
        }
    };
}
pub(crate) use with_slots;
