//! Draws the events in each cluster's cells, with exactly their risks and ICC.

use super::batch::{self, BATCH};
use super::layout::Layout;
use super::scales::with_drawn_icc;
use super::Draw;
use crate::distribution::normal::{self, CdfTable};
use crate::fit::two_level::cells::{CellData, ClusterCells};
use crate::numeric::count;
use crate::numeric::quadrature::{integrate, integrate_once};
use crate::numeric::root::narrow;
use crate::numeric::symmetric::{sum, vector};
use crate::processor::accelerated;
use crate::trial::allocation::Arms;
use crate::trial::clustering::Clustering;
use crate::trial::layers::Components;
use crate::trial::Trial;
use crate::Result;
use rand_distr::{Distribution, StandardNormal};
use std::f64::consts::{FRAC_PI_2, TAU};

/// A person has an event if a standard normal of their own is below a threshold, which moves with
/// their cluster's standard normal, and with any that their unit has.
#[derive(Clone, Copy, Debug, Default)]
pub struct Threshold {
    intercept: f64,
    slope: f64,
    unit_slope: f64,
}

impl Threshold {
    pub fn new(risk: f64, rho: f64) -> Self {
        let r = latent_correlation(risk, rho).min(1.0 - f64::EPSILON);
        let slope = (r / (1.0 - r)).sqrt();
        Self { intercept: normal::quantile(risk) / (1.0 - r).sqrt(), slope, unit_slope: 0.0 }
    }

    /// People in one unit, and in two, each have their correlation at this risk.
    pub fn nested(risk: f64, v: Components) -> Self {
        let whole = Self::new(risk, v.cluster + v.unit);
        let apart = latent_correlation(risk, v.cluster) * (1.0 + whole.slope.powi(2));
        let unit_slope = (whole.slope.powi(2) - apart).max(0.0).sqrt();
        Self { slope: apart.sqrt().min(whole.slope), unit_slope, ..whole }
    }

    pub fn in_unit(&self, shared: f64, unit: f64) -> f64 {
        self.at(shared) + self.unit_slope * unit
    }

    pub fn at(&self, shared: f64) -> f64 {
        self.intercept + self.slope * shared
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

/// The same for events of two risks. It is 1 if theirs is out of reach.
pub fn latent_between([risk, other, rho]: [f64; 3]) -> f64 {
    if risk == other || rho == 0.0 || rho >= 1.0 {
        return if rho < 1.0 - 1e-12 { latent_correlation(risk, rho) } else { 1.0 };
    }
    let surplus = |angle: f64| correlation_between([risk, other, angle.sin()]) - rho;
    match surplus(FRAC_PI_2) {
        most if most > 0.0 => narrow(surplus, (0.0, -rho), (FRAC_PI_2, most), 1e-9).sin(),
        _ => 1.0,
    }
}

/// The other way: that of the events, from that of their normals.
pub fn correlation_between([risk, other, latent]: [f64; 3]) -> f64 {
    let (h, k) = (normal::quantile(risk), normal::quantile(other));
    let spread = (risk * (1.0 - risk) * other * (1.0 - other)).sqrt();
    let rate = |angle: f64| {
        let apart = 0.5 * ((h - k) / angle.cos()).powi(2);
        (-apart - h * k / (1.0 + angle.sin())).exp() / (TAU * spread)
    };
    integrate(&rate, 0.0, latent.clamp(0.0, 1.0).asin(), 1e-10)
}

/// The clusters whose cells are drawn together.
const AT_ONCE: usize = 4;

#[derive(Clone, Debug)]
pub struct EventsDraw<'a, const L: usize> {
    clustering: Clustering<'a>,
    layout: Layout<L>,
    /// By arm and slot.
    risks: Vec<[f64; L]>,
    thresholds: Vec<[Threshold; L]>,
    data: CellData<L>,
}

impl<'a, const L: usize> EventsDraw<'a, L> {
    pub fn new(trial: &Trial<'a>, arms: &Arms, seed: i64) -> Result<Self> {
        let (layout, risks) = (Layout::new(trial, arms, seed)?, trial.responses()?);
        let risks: Vec<_> =
            (0..arms.len()).map(|arm| trial.groups.by_slot(arm, &risks, 0.0)).collect();
        Ok(Self {
            clustering: trial.clustering,
            thresholds: thresholds(&risks, trial.clustering.rho),
            risks,
            data: CellData::new(layout.used()),
            layout,
        })
    }
}

fn thresholds<const L: usize>(risks: &[[f64; L]], rho: f64) -> Vec<[Threshold; L]> {
    let of = |risk: f64| if risk > 0.0 { Threshold::new(risk, rho) } else { Threshold::default() };
    risks.iter().map(|arm| arm.map(of)).collect()
}

impl<const L: usize> Draw for EventsDraw<'_, L> {
    type Data = CellData<L>;

    fn draw(&mut self, number: u64) -> &CellData<L> {
        let (groups, rng) = self.layout.draw(number);
        if let Some(drawn) = with_drawn_icc(&self.clustering, rng) {
            self.thresholds = thresholds(&self.risks, drawn.rho);
        }
        let normal = CdfTable::shared();
        for ((arm, groups), thresholds) in
            self.data.arms.iter_mut().zip(groups).zip(&self.thresholds)
        {
            arm.clusters.clear();
            for groups in groups.chunks(AT_ONCE) {
                let (mut cells, mut scores) = ([ClusterCells::EMPTY; AT_ONCE], [[0.0; L]; AT_ONCE]);
                for ((cells, scores), group) in cells.iter_mut().zip(&mut scores).zip(groups) {
                    let shared = StandardNormal.sample(rng);
                    cells.people = vector(|slot| count(group[slot]));
                    *scores = vector(|slot| thresholds[slot].at(shared));
                }
                // Slot by slot within each cluster, and nobody after the last.
                for start in (0..AT_ONCE * L).step_by(BATCH) {
                    let place = |i: usize| {
                        Some(((start + i) / L, (start + i) % L)).filter(|at| at.0 < AT_ONCE)
                    };
                    let people =
                        vector(|i| place(i).map_or(0.0, |(k, slot)| cells[k].people[slot]));
                    let mut risks = vector(|i| place(i).map_or(0.0, |(k, slot)| scores[k][slot]));
                    accelerated!(for risk in &mut risks {
                        *risk = normal.at(*risk);
                    });
                    for (i, events) in batch::draw(&people, &risks, rng).into_iter().enumerate() {
                        if let Some((k, slot)) = place(i) {
                            cells[k].totals[slot] = events;
                        }
                    }
                }
                for cells in cells.iter().filter(|cells| sum(cells.people) > 0.0) {
                    arm.clusters.push(*cells);
                }
            }
            arm.squares = arm.pooled().totals;
        }
        &self.data
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cells_risks_have_its_mean_and_icc() {
        for (risk, rho) in [(0.5, 0.0), (0.3, 0.04), (1e-4, 0.01), (0.01, 0.5), (0.97, 0.9)] {
            let latent = Threshold::new(risk, rho);
            let moment = |power: i32| {
                let weighted = |u| normal::density(u) * normal::cdf(latent.at(u)).powi(power);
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
