//! A trial's rows, and the fit that its analysis makes of them.

use crate::claim::rule::{Analysis, Model};
use crate::fit::blocks::{Block, Blocks, Moments};
use crate::fit::estimates::{Coding, Estimates};
use crate::fit::two_level::{self, cells::CellData, summary::Summary, with_slots};
use crate::fit::{general, rows::Rows};
use crate::schedule::Monitor;
use crate::trial::{allocation::Arms, fixed::FixedEffects, outcome::Outcome, terms::Place, Trial};
use crate::Result;

/// One row of real data. The caller makes sure that it fits the trial's table and schedule.
#[derive(Clone, Copy, Debug)]
pub struct Observation {
    pub place: Place,
    pub arm: usize,
    /// The place of its level among those that its arm has.
    pub slot: usize,
    /// The people that it stands for, who each have this outcome and exposure.
    pub count: f64,
    pub y: f64,
    pub exposure: f64,
}

pub struct Data {
    fixed: FixedEffects,
    slots: usize,
    blocks: Blocks,
    /// With the data's mean exposure as any follow-up.
    outcome: Outcome,
    has_one_exposure: bool,
    /// A measurement is held less its `centre`, and over its `scale`.
    pub centre: f64,
    pub scale: f64,
}

impl Data {
    pub fn read(
        trial: &Trial,
        rows: usize,
        at: &dyn Fn(usize) -> Observation,
        monitor: &Monitor,
    ) -> Result<Self> {
        let (mut all, mut time, mut has_one_exposure) = (Moments::default(), 0.0, true);
        let first = at(0);
        // In this unit, no square can overflow or vanish.
        let reach =
            (0..rows).map(|row| (at(row).y - first.y).abs()).fold(f64::MIN_POSITIVE, f64::max);
        for Observation { count, y, exposure, .. } in (0..rows).map(at) {
            all.add(&Moments {
                precision: count,
                total: count * (y - first.y) / reach,
                scatter: 0.0,
            });
            time += count * exposure;
            has_one_exposure &= exposure == first.exposure;
        }
        let follow_up = if has_one_exposure { first.exposure } else { time / all.precision };
        let (mut outcome, mut centre, mut scale) = (trial.outcome, 0.0, 1.0);
        match &mut outcome {
            Outcome::Count(counts) => counts.follow_up = follow_up,
            Outcome::Continuous { .. } if all.scatter > 0.0 => {
                centre = first.y + reach * all.total / all.precision;
                scale = reach * (all.scatter / (all.precision - 1.0)).sqrt();
            }
            _ => {}
        }
        let fixed = FixedEffects::of(&trial.groups, &trial.clustering);
        let slots = trial.groups.most_slots();
        let block = |Observation { place, arm, slot, count, y, exposure }| {
            let row = fixed.occasion_of(place.period as usize, arm) * slots + slot;
            let total = count * (y - centre) / (scale * exposure);
            Block::new(place, row as u32, count, total, 0.0).with_precision(exposure / follow_up)
        };
        let (terms, x) = (trial.clustering.layers.terms(), Rows::of_occasions(&fixed, slots));
        let blocks = Blocks::gather(terms, x, &mut (0..rows).map(at).map(block), monitor)?;
        Ok(Self { fixed, slots, blocks, outcome, has_one_exposure, centre, scale })
    }

    /// The clusters in each arm or, with a schedule, in all.
    pub fn clusters(&self, trial: &Trial) -> Arms {
        let mut clusters: Arms = (0..trial.groups.arms()).map(|_| 0).collect();
        for cluster in &self.blocks.clusters {
            let occasion = self.blocks.blocks[cluster.blocks.start].row as usize / self.slots;
            clusters[if trial.clustering.periods().is_some() { 0 } else { occasion }] += 1;
        }
        clusters
    }

    pub fn subclusters(&self) -> usize {
        self.blocks.clusters.iter().map(|cluster| self.blocks.members(cluster).count()).sum()
    }

    /// By a fast path, where the simulator would take one and the data allow it.
    pub(super) fn fit(
        &self,
        trial: &Trial,
        analysis: &Analysis,
        monitor: &Monitor,
    ) -> Option<(Estimates, Coding)> {
        if self.has_one_exposure && !trial.clustering.is_layered() {
            return with_slots!(self.slots, fit_two_levels(self, trial, analysis));
        }
        let mut fit = general::of(&self.fixed, self.outcome, analysis, Some(*monitor));
        Some((fit.fit(&self.blocks)?.clone(), Coding::of(&self.fixed)))
    }
}

fn fit_two_levels<const L: usize>(
    data: &Data,
    trial: &Trial,
    analysis: &Analysis,
) -> Option<(Estimates, Coding)> {
    let used = (0..trial.groups.arms()).map(|arm| trial.groups.slots(arm).count());
    let cells = CellData::<L>::of_blocks(&data.blocks, data.slots, used);
    let estimates = match analysis.model {
        Model::Lmm | Model::Satterthwaite => {
            let scatter = data.blocks.blocks.iter().map(|block| block.moments.scatter).sum();
            two_level::of_summary(analysis, true).fit(&Summary::of_cells(&cells, scatter))?.clone()
        }
        _ => two_level::of_cells(data.outcome, analysis).fit(&cells)?.clone(),
    };
    Some((estimates, Coding::by_arm(&trial.groups, L)))
}
