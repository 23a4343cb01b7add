//! REML with random intercepts for clusters, and for any units and people.

use super::pools::Pools;
use crate::processor::accelerated;
use crate::simulation::data::units::UnitData;
use crate::simulation::fit::estimates::{Estimates, Ratios};
use crate::simulation::fit::products::{Products, Rows};
use crate::simulation::fit::{search::Scale, Fit, Model};
use crate::trial::Trial;

#[derive(Clone, Debug)]
pub struct LayeredReml<const L: usize> {
    model: Model,
    ones: Vec<[f64; L]>,
    pools: Pools,
    work: Products,
    estimates: Estimates<L>,
}

/// Of one trial.
#[derive(Clone, Copy)]
struct Shape {
    scale: Scale,
    df: f64,
}

impl Shape {
    fn of<const L: usize>(data: &UnitData<L>, terms: usize) -> Option<Self> {
        let people: f64 = data.units.iter().map(|unit| unit.size).sum();
        let largest = data.units.iter().map(|unit| unit.size).fold(0.0, f64::max);
        let longest = data.clusters.iter().map(|cluster| cluster.units.len()).max()? as f64;
        let shape = Self {
            scale: Scale::new(
                [people, data.units.len() as f64, data.clusters.len() as f64],
                [largest, longest],
            ),
            df: people - terms as f64,
        };
        (shape.df > 0.0).then_some(shape)
    }
}

impl<const L: usize> LayeredReml<L> {
    pub fn new(trial: &Trial) -> Self {
        let model = Model::of(trial);
        Self {
            ones: vec![[1.0; L]; model.terms.occasions.len()],
            pools: Pools::new(model.terms.count),
            work: Products::new(model.terms.count),
            model,
            estimates: Estimates::default(),
        }
    }

    /// Leaves the factorised products in `work`. Gives the deviance and the residual variance.
    #[inline(always)]
    fn evaluate(&mut self, data: &UnitData<L>, shape: Shape, ratios: Ratios) -> Option<(f64, f64)> {
        let rows = Rows { terms: &self.model.terms, slopes: &self.ones };
        let mut determinant = self.pools.products_at(rows, data, ratios, &mut self.work);
        determinant += self.work.factorise()?;
        let mut rest = *self.work.values.last()?;
        for cluster in data.clusters.iter().filter(|_| self.model.has_people) {
            let explained = cluster.units.len() as f64 * ratios.person;
            rest -= cluster.person_scatter * explained / (1.0 + explained);
        }
        // The scatter of many people would swamp the digits that change.
        let ln_squares = if data.scatter > 0.0 { (rest / data.scatter).ln_1p() } else { rest.ln() };
        let deviance = shape.df * ln_squares + determinant;
        deviance.is_finite().then_some((deviance, (data.scatter + rest) / shape.df))
    }
}

impl<const L: usize> Fit<UnitData<L>, L> for LayeredReml<L> {
    fn fit(&mut self, data: &UnitData<L>) -> Option<&Estimates<L>> {
        let shape = Shape::of(data, self.model.terms.count)?;
        let rows = Rows { terms: &self.model.terms, slopes: &self.ones };
        accelerated!(self.pools.fill(rows, data, self.model.has_people));
        let used = self.model.intercepts();
        let deviance = |ratios: Ratios| Some(accelerated!(self.evaluate(data, shape, ratios))?.0);
        let (ratios, singular) = shape.scale.best_ratios(used, deviance)?;
        let (_, residual) = self.evaluate(data, shape, ratios)?;
        self.estimates.joint = Some(self.model.joint_of(&self.work, residual));
        Some(self.estimates.finish(ratios, singular, data.unit))
    }
}
