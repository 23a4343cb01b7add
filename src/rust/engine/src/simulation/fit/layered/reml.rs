//! REML with random intercepts for clusters, and for any units and people.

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
    /// The products of cells and, if all clusters have one shape, of units, clusters and people.
    parts: [Products; 4],
    work: Products,
    estimates: Estimates<L>,
}

/// Of one trial.
#[derive(Clone, Copy)]
struct Shape {
    is_even: bool,
    scale: Scale,
    df: f64,
}

impl Shape {
    fn of<const L: usize>(data: &UnitData<L>, terms: usize) -> Option<Self> {
        let (first, length) = (data.units.first()?.size, data.clusters[0].units.len());
        let people: f64 = data.units.iter().map(|unit| unit.size).sum();
        let sizes = || data.units.iter().map(|unit| unit.size);
        let largest = sizes().fold(0.0, f64::max);
        let longest = data.clusters.iter().map(|cluster| cluster.units.len()).max()? as f64;
        let shape = Self {
            is_even: sizes().all(|size| size == first)
                && data.clusters.iter().all(|cluster| cluster.units.len() == length),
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
        let work = Products::new(model.terms.count);
        Self {
            ones: vec![[1.0; L]; model.terms.occasions.len()],
            parts: std::array::from_fn(|_| work.clone()),
            work,
            model,
            estimates: Estimates::default(),
        }
    }

    #[inline(always)]
    fn prepare(&mut self, data: &UnitData<L>, shape: Shape) {
        let rows = Rows { terms: &self.model.terms, slopes: &self.ones };
        self.parts.iter_mut().for_each(|part| part.values.fill(0.0));
        let [cells, units, clusters, people] = &mut self.parts;
        cells.add_cells(rows, &data.units);
        if shape.is_even {
            units.add_units(rows, &data.units, |_| 1.0);
            for own in data.clusters.iter().map(|cluster| &data.units[cluster.units.clone()]) {
                clusters.add_sum(rows, own, 1.0, |_| [1.0; L]);
                if self.model.has_people {
                    people.add_people(rows, own, 1.0);
                }
            }
        }
    }

    /// Leaves the factorised products in `work`. Gives the deviance and the residual variance.
    #[inline(always)]
    fn evaluate(&mut self, data: &UnitData<L>, shape: Shape, ratios: Ratios) -> Option<(f64, f64)> {
        let [cells, units, clusters, people] =
            [0, 1, 2, 3].map(|i| &self.parts[i].values[..self.work.values.len()]);
        let mut determinant = 0.0;
        if shape.is_even {
            let Scale { size, units: length } = shape.scale;
            let (unit, person) = (1.0 + size * ratios.unit, 1.0 + length * ratios.person);
            let shared = ratios.cluster + ratios.person / size;
            let whole = unit + shared * size * length;
            let pulls = [ratios.unit / unit, shared / (unit * whole), ratios.person / person];
            for (i, value) in self.work.values.iter_mut().enumerate() {
                *value =
                    cells[i] - pulls[0] * units[i] - pulls[1] * clusters[i] - pulls[2] * people[i];
            }
            let of_people = if self.model.has_people { (size - 1.0) * person.ln() } else { 0.0 };
            determinant =
                data.clusters.len() as f64 * ((length - 1.0) * unit.ln() + whole.ln() + of_people);
        } else {
            let rows = Rows { terms: &self.model.terms, slopes: &self.ones };
            self.work.values.copy_from_slice(cells);
            for cluster in &data.clusters {
                determinant += self.work.absorb(rows, &data.units[cluster.units.clone()], ratios);
            }
        }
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
        accelerated!(self.prepare(data, shape));
        let used = self.model.intercepts();
        let deviance = |ratios: Ratios| Some(accelerated!(self.evaluate(data, shape, ratios))?.0);
        let (ratios, singular) = shape.scale.best_ratios(used, deviance)?;
        let (_, residual) = self.evaluate(data, shape, ratios)?;
        self.estimates.joint = Some(self.model.joint_of(&self.work, residual));
        Some(self.estimates.finish(ratios, singular, data.unit))
    }
}
