//! Ways to fit a trial.

pub mod adjusted;
pub mod estimates;
mod gee;
mod glmm;
mod laplace;
mod layered;
mod leverage;
mod likelihood;
mod model;
mod pairs;
mod products;
mod reml;
pub mod rows;
mod sandwich;
mod satterthwaite;
mod search;

use super::data::{cells::CellData, summary::Summary, units::UnitData};
use crate::claim::rule::{self, Analysis};
use crate::trial::Trial;
use estimates::Estimates;
use model::Model;

pub trait Fit<Data, const L: usize> {
    /// `None` if the data cannot identify the model.
    fn fit(&mut self, data: &Data) -> Option<&Estimates<L>>;
}

/// The analysis's fit of subclusters or periods.
pub fn of_units<const L: usize>(
    trial: &Trial,
    analysis: &Analysis,
) -> Box<dyn Fit<UnitData<L>, L>> {
    match analysis.model {
        rule::Model::Gee => Box::new(layered::gee::LayeredGee::new(trial, analysis.correction)),
        _ => Box::new(layered::reml::LayeredReml::new(trial)),
    }
}

/// That of a linear mixed model of two levels.
pub fn of_summary<const L: usize>(analysis: &Analysis) -> Box<dyn Fit<Summary<L>, L>> {
    match analysis.model {
        rule::Model::Satterthwaite => Box::<satterthwaite::Satterthwaite<L>>::default(),
        _ => Box::<reml::Reml<L>>::default(),
    }
}

/// That of any other model of two levels.
pub fn of_cells<const L: usize>(
    trial: &Trial,
    analysis: &Analysis,
) -> Box<dyn Fit<CellData<L>, L>> {
    match analysis.model {
        rule::Model::Glmm => Box::<glmm::Glmm<L>>::default(),
        _ => Box::new(gee::Gee::new(trial.outcome, analysis.correction)),
    }
}
