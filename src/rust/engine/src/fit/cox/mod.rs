//! Cox's marginal model, with each cluster's information and score for a sandwich.

mod few_groups;
mod newton;
mod risk_sets;
pub mod stays;

use super::blocks::check_room;
use super::estimates::Estimates;
use super::Fit;
use crate::claim::analysis::{Covariance, Method};
use crate::claim::sandwich::Contributions;
use crate::numeric::dense::Dense;
use crate::numeric::lanes::{Lanes, WIDTH};
use crate::processor::accelerated;
use crate::schedule::Monitor;
use crate::trial::average::Average;
use few_groups::FewGroups;
use newton::{element, maximise};
use risk_sets::{add_product, length_of, ByCluster, Cumulative, RiskSets};
use stays::{Stay, Stays};

pub struct Cox<'m> {
    method: Method,
    /// With one it is for a real trial, and can be stopped.
    monitor: Option<Monitor<'m>>,
    sets: RiskSets,
    few_groups: FewGroups,
    by_cluster: Vec<Lanes>,
    estimates: Estimates,
}

/// Each stay's, under the model. A group without events has none.
pub fn cumulative_hazards(data: &Stays, monitor: &Monitor) -> Option<Vec<f64>> {
    let mut sets = RiskSets::default();
    sets.weights = vec![1.0; data.sizes.len()];
    maximise(&mut sets, data, 0, Some(monitor))?;
    Some(expected(&sets, data))
}

fn expected(sets: &RiskSets, data: &Stays) -> Vec<f64> {
    let mut all = Vec::with_capacity(data.all.len());
    let keep = |stay: &Stay, hazard: f64| all.push(hazard * sets.risks[stay.row as usize]);
    sets.go_forward(data, &mut Cumulative(0.0, keep));
    all
}

fn contribute(all: &mut Contributions, sums: &[Lanes], data: &Stays) -> Option<()> {
    let width = data.width();
    all.clear();
    sums.chunks_exact(length_of(width)).try_for_each(|own| {
        let at = |row: usize, column: usize| element(own, width, row, column);
        all.push((data.columns, 1.0), at, |column| at(WIDTH * width, column)).ok()
    })
}

impl<'m> Cox<'m> {
    pub fn new(method: Method, monitor: Option<Monitor<'m>>) -> Self {
        let estimates = Estimates { residual: 1.0, unit: 1.0, ..Estimates::default() };
        Self {
            method,
            monitor,
            sets: RiskSets::default(),
            few_groups: FewGroups::default(),
            by_cluster: Vec::new(),
            estimates,
        }
    }

    /// The coefficients and the root of their information, with each cluster's own in `by_cluster`.
    fn in_general(&mut self, data: &Stays) -> Option<(Vec<f64>, Dense)> {
        let finite = if data.has_sure_strata { data.leading } else { data.columns };
        let found = maximise(&mut self.sets, data, finite, self.monitor.as_ref())?;
        let mut by_cluster = ByCluster::new(&self.sets, data, &mut self.by_cluster);
        accelerated!(self.sets.go_forward(data, &mut by_cluster));
        Some(found)
    }

    /// The contributions under a baseline hazard that is known but for its level.
    fn guard(&mut self, data: &Stays) -> Option<Contributions> {
        let (width, mut all) = (data.width(), Contributions::default());
        self.by_cluster.fill(Lanes::ZERO);
        for (stay, hazard) in data.all.iter().zip(expected(&self.sets, data)) {
            let x = &data.rows[stay.row as usize * width..][..width];
            let own = &mut self.by_cluster[stay.cluster as usize * length_of(width)..];
            add_product(own, hazard * self.sets.weight(stay), x, x);
        }
        contribute(&mut all, &self.by_cluster, data)?;
        let each = || self.by_cluster.chunks_exact(length_of(width));
        let total = |i: usize, j: usize| each().map(|own| element(own, width, i, j)).sum();
        all.inverse = Dense::symmetric(data.columns, total).cholesky().inverse_of_square();
        all.is_rough = true;
        Some(all)
    }
}

impl Fit<Stays> for Cox<'_> {
    fn fit(&mut self, data: &Stays) -> Option<&Estimates> {
        let by_cluster = self.method.average == Average::Clusters;
        let mean_size = data.sizes.iter().sum::<f64>() / data.sizes.len() as f64;
        let weight = |size: &f64| if by_cluster { mean_size / size.max(1.0) } else { 1.0 };
        self.sets.weights.clear();
        self.sets.weights.extend(data.sizes.iter().map(weight));
        let lanes = data.sizes.len() * length_of(data.width());
        if self.by_cluster.len() != lanes {
            check_room(100 * lanes).ok()?;
        }
        self.by_cluster.clear();
        self.by_cluster.resize(lanes, Lanes::ZERO);
        let is_few = self.monitor.is_none() && data.width() == 1;
        let quick =
            is_few.then(|| self.few_groups.fit(data, &self.sets.weights, &mut self.by_cluster));
        let (beta, root) = quick.flatten().or_else(|| self.in_general(data))?;
        let mut all = self.estimates.contributions.take().unwrap_or_default();
        contribute(&mut all, &self.by_cluster, data)?;
        (all.inverse, all.is_rough) = (root.inverse_of_square(), self.monitor.is_none());
        if !all.is_rough {
            all.guard = Some(self.guard(data)?.into());
        }
        if !all.is_rough || !self.method.is_assessed() {
            let goes_on = |_| self.monitor.map_or(true, |monitor| monitor.check().is_ok());
            self.estimates.covariance =
                all.covariance(self.method.covariance == Covariance::Cr2, &goes_on)?;
        }
        (self.estimates.coefficients, self.estimates.contributions) = (beta, Some(all));
        Some(&self.estimates)
    }
}
