//! Draws the events in each cluster's two cells, with exactly their risks and ICC.

use super::batch::{self, BATCH};
use super::layout::Layout;
use super::scales::with_drawn_icc;
use crate::distribution::normal::{self, CdfTable};
use crate::numeric::quadrature::integrate_once;
use crate::processor::accelerated;
use crate::simulation::data::cells::{CellData, ClusterCells};
use crate::simulation::data::summary::count;
use crate::simulation::Draw;
use crate::trial::allocation::Arms;
use crate::trial::clustering::Design;
use crate::trial::outcome::ByCell;
use crate::Result;
use rand_distr::{Distribution, StandardNormal};
use std::f64::consts::{FRAC_PI_2, TAU};

/// A person has an event if a standard normal of their own is below a threshold, which moves with
/// their cluster's standard normal.
#[derive(Clone, Copy, Debug)]
pub struct LatentRisks {
    /// For each cell, the threshold's intercept and slope.
    lines: [[(f64, f64); 2]; 2],
}

impl LatentRisks {
    pub fn new(risks: ByCell, rho: f64) -> Self {
        let line = |risk: f64| {
            let r = latent_correlation(risk, rho).min(1.0 - f64::EPSILON);
            (normal::quantile(risk) / (1.0 - r).sqrt(), (r / (1.0 - r)).sqrt())
        };
        Self { lines: risks.map(|arm| arm.map(line)) }
    }

    pub fn threshold(&self, arm: usize, cell: usize, shared: f64) -> f64 {
        let (intercept, slope) = self.lines[arm][cell];
        intercept + slope * shared
    }
}

/// The correlation of two normals at which their events have the correlation `rho`.
///
/// The events' covariance is an integral over the arcsine of that correlation. It is convex, so
/// Newton's method falls to the root from above.
fn latent_correlation(risk: f64, rho: f64) -> f64 {
    let square = normal::quantile(risk).powi(2);
    let rate = |angle: f64| (-square / (1.0 + angle.sin())).exp() / TAU;
    let covariance = rho * risk * (1.0 - risk);
    let mut angle = (covariance / rate(0.0)).min(FRAC_PI_2);
    for _ in 0..100 {
        let step = (integrate_once(rate, 0.0, angle) - covariance) / rate(angle);
        angle = (angle - step).min(FRAC_PI_2);
        if step <= 1e-6 * angle {
            break;
        }
    }
    angle.sin()
}

#[derive(Clone, Debug)]
pub struct EventsDraw<'a> {
    design: Design<'a>,
    layout: Layout,
    latent: LatentRisks,
    data: CellData,
}

impl<'a> EventsDraw<'a> {
    pub fn new(design: &Design<'a>, arms: Arms, seed: i64) -> Result<Self> {
        Ok(Self {
            design: *design,
            layout: Layout::new(design, arms, seed)?,
            latent: LatentRisks::new(design.risks()?, design.rho),
            data: CellData { unit: 1.0, ..CellData::default() },
        })
    }
}

impl Draw for EventsDraw<'_> {
    type Data = CellData;

    fn draw(&mut self, trial: u64) -> &CellData {
        let (groups, rng) = self.layout.draw(trial);
        if let Some(drawn) = with_drawn_icc(&self.design, rng) {
            self.latent = LatentRisks::new(drawn.means(), drawn.rho);
        }
        let normal = CdfTable::shared();
        for (arm, groups) in groups.into_iter().enumerate() {
            let clusters = &mut self.data.arms[arm];
            clusters.clear();
            for groups in groups.chunks(BATCH / 2) {
                let (mut people, mut risks) = ([0.0; BATCH], [0.0; BATCH]);
                for (off, &[on_z, off_z]) in (0..BATCH).step_by(2).zip(groups) {
                    let shared = StandardNormal.sample(rng);
                    for (cell, size) in [off_z, on_z].into_iter().enumerate() {
                        people[off + cell] = count(size);
                        risks[off + cell] = self.latent.threshold(arm, cell, shared);
                    }
                }
                accelerated!(for risk in &mut risks {
                    *risk = normal.at(*risk);
                });
                let events = batch::draw(&people, &risks, rng);
                for off in (0..BATCH).step_by(2).filter(|&off| people[off] + people[off + 1] > 0.0)
                {
                    let cells = |all: &[f64; BATCH]| [all[off], all[off + 1]];
                    clusters.push(ClusterCells { people: cells(&people), totals: cells(&events) });
                }
            }
            self.data.squares[arm] = self.data.pooled(arm).totals;
        }
        &self.data
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::quadrature::integrate;

    #[test]
    fn a_cells_risks_have_its_mean_and_icc() {
        for (risk, rho) in [(0.5, 0.0), (0.3, 0.04), (1e-4, 0.01), (0.01, 0.5), (0.97, 0.9)] {
            let latent = LatentRisks::new([[risk; 2]; 2], rho);
            let moment = |power: i32| {
                let weighted =
                    |u| normal::density(u) * normal::cdf(latent.threshold(0, 0, u)).powi(power);
                (-10..10)
                    .map(|from| integrate(&weighted, from.into(), (from + 1).into(), 1e-14))
                    .sum::<f64>()
            };
            assert!((moment(1) / risk - 1.0).abs() < 1e-9);
            assert!(
                ((moment(2) - risk * risk) / (risk * (1.0 - risk)) - rho).abs() < 1e-7,
                "{risk}"
            );
        }
    }
}
