//! A trial's rows, as the fits take them.

use super::layout::Layout;
use crate::fit::block::{Block, Moments};
use crate::fit::blocks::{check_room, Blocks};
use crate::fit::covariates::{rows_of, Covariate};
use crate::fit::cox::stays::{Stay, Stays};
use crate::fit::general::Rank;
use crate::schedule::Monitor;
use crate::trial::{outcome::Outcome, terms::Place, Trial};
use crate::Result;

/// One row of real data. The caller makes sure that it fits the trial's table and schedule.
#[derive(Clone, Copy, Debug)]
pub struct Observation {
    pub place: Place,
    pub arm: usize,
    pub level: usize,
    pub subgroup: usize,
    /// The people that it stands for, who each have this outcome and exposure.
    pub count: f64,
    pub y: f64,
    pub exposure: f64,
}

pub struct Data {
    pub(super) layout: Layout,
    /// Of times to an event, these have only whether there was one.
    pub(super) blocks: Blocks,
    pub(super) stays: Option<Stays>,
    /// With the data's mean exposure as any follow-up.
    pub(super) outcome: Outcome,
    /// For each covariate, the columns that the earlier ones leave it.
    pub kept: Vec<usize>,
    /// Each other column's covariate, and the multiples of the layout's columns that go into it.
    pub(super) dropped: Vec<(usize, Vec<f64>)>,
    /// The columns that never vary within a cluster, and those of them that the plan lacks.
    pub(super) between: usize,
    pub spent: usize,
    /// A measurement is held less its `centre`, and over its `scale`.
    pub centre: f64,
    pub scale: f64,
}

impl Data {
    pub fn read(
        trial: &Trial,
        (rows, at): (usize, &dyn Fn(usize) -> Observation),
        covariates: &[Covariate],
        (subgroups, by_period): (usize, bool),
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
        let layout = Layout::of(trial, (subgroups, by_period));
        let row_of = |own: &Observation| {
            layout.row_at(own.subgroup, (own.place.period as usize, own.arm), own.level)
        };
        let (mut order, mut x, mut numbers) = (Vec::new(), layout.rows(), Vec::new());
        if !covariates.is_empty() {
            order = by_cluster(rows, &|row| {
                let own = at(row);
                (own.place.cluster, row_of(&own) as u32)
            })?;
            let mut order = order.iter().map(|&(row, base)| (row as usize, base as usize));
            (x, numbers) = rows_of(&x, covariates, &mut order)?;
        }
        let in_turn = |turn: usize| {
            let own = at(order.get(turn).map_or(turn, |&(row, _)| row as usize));
            (own, numbers.get(turn).copied().unwrap_or_else(|| row_of(&own) as u32))
        };
        let is_timed = matches!(outcome, Outcome::Time(_));
        let block = |turn: usize| {
            let (Observation { place, count, y, exposure, .. }, row) = in_turn(turn);
            let (exposure, follow_up) = if is_timed { (1.0, 1.0) } else { (exposure, follow_up) };
            let total = count * (y - centre) / (scale * exposure);
            Block::new(place, row, count, total, 0.0).with_precision(exposure / follow_up)
        };
        let terms = trial.clustering.layers.terms();
        let mut blocks = Blocks::gather(terms, x, &mut (0..rows).map(block), monitor)?;
        blocks.sloped = layout.fixed.second_arm();
        let rank = Rank::of(&blocks, &|_| true)?;
        let (mut kept, mut dropped, leading) = (Vec::new(), Vec::new(), layout.means().end);
        let mut columns = Vec::from_iter(0..leading);
        let mut next = leading..;
        for (i, covariate) in covariates.iter().enumerate() {
            let before = columns.len();
            for column in next.by_ref().take(covariate.width()) {
                match rank.kept.binary_search(&column) {
                    Ok(_) => columns.push(column),
                    Err(_) => dropped.push((i, rank.recipe(column)[..leading].to_vec())),
                }
            }
            kept.push(columns.len() - before);
        }
        blocks.rows.keep_only(&columns)?;
        let group_of = |row: usize| {
            layout.subgroup_of(&blocks.rows, row) * leading + blocks.rows.leads[row] as usize
        };
        let stay = |turn: usize| {
            let (own, row) = in_turn(turn);
            Stay::new((own.exposure, own.y > 0.0), own.place.cluster, row)
        };
        let stays =
            is_timed.then(|| Stays::gather(&blocks.rows, leading, (rows, &stay))).transpose()?;
        if !is_timed {
            blocks.floor = blocks.least_mean(outcome, (subgroups * leading, &group_of));
        }
        Ok(Self {
            spent: rank.between.iter().filter(|&&column| column >= layout.fixed.count).count(),
            between: rank.between.len(),
            layout,
            blocks,
            stays,
            outcome,
            kept,
            dropped,
            centre,
            scale,
        })
    }

    pub fn with_sure_strata(mut self, has_any: bool) -> Self {
        self.blocks.has_sure_strata = has_any;
        self.stays.iter_mut().for_each(|own| own.has_sure_strata = has_any);
        self
    }

    /// Whether the columns leave something to estimate the variance between clusters from, and that
    /// within them. With one observation to a cluster, the two need not be told apart.
    pub(super) fn has_both_variances(&self) -> bool {
        let (clusters, observations) = (self.blocks.clusters.len(), self.blocks.observations());
        let spent = (clusters + self.blocks.rows.columns - self.between) as f64;
        self.blocks.terms.len() > 1
            || observations == clusters as f64
            || clusters > self.between && observations > spent
    }

    pub(super) fn is_adjusted(&self) -> bool {
        self.kept.iter().any(|&columns| columns > 0)
    }
}

/// Each row's place and what goes with it, by the cluster that `at` gives. Every step of a fit reads
/// `X` in this order, which is then one sweep of memory.
fn by_cluster(rows: usize, at: &dyn Fn(usize) -> (u32, u32)) -> Result<Vec<(u32, u32)>> {
    check_room(20 * rows)?;
    let all = Vec::from_iter((0..rows).map(at));
    let mut next = vec![0u32; 2 + all.iter().map(|own| own.0).max().unwrap_or(0) as usize];
    all.iter().for_each(|&(cluster, _)| next[cluster as usize + 1] += 1);
    (1..next.len()).for_each(|cluster| next[cluster] += next[cluster - 1]);
    let mut order = vec![(0, 0); rows];
    for (row, &(cluster, other)) in (0..).zip(&all) {
        order[next[cluster as usize] as usize] = (row, other);
        next[cluster as usize] += 1;
    }
    Ok(order)
}
