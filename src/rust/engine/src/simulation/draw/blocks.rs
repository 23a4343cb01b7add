//! Drawn trials as blocks, for the general fits.

use super::units::{Unit, UnitData, UnitLayout};
use super::Draw;
use super::{intercepts::Intercepts, scales::with_drawn_icc, sums::Unfilled, timed::Timed};
use crate::fit::block::Block;
use crate::fit::blocks::Blocks;
use crate::fit::rows::Rows;
use crate::fit::two_level::summary::Summary;
use crate::numeric::symmetric::{dot, sum, vector};
use crate::trial::clustering::Clustering;
use crate::trial::terms::{Place, Term};
use crate::trial::{allocation::Arms, fixed::FixedEffects, outcome::Outcome, Trial};
use crate::Result;

enum Outcomes<'a> {
    Intercepts(Intercepts),
    Timed(Box<Timed<'a>>),
}

/// A trial with subclusters or periods.
pub struct LayeredBlocks<'a, const L: usize> {
    clustering: Clustering<'a>,
    layout: UnitLayout<'a, L>,
    outcomes: Outcomes<'a>,
    units: UnitData<L>,
    slots: usize,
    is_binary: bool,
    data: Blocks,
}

impl<'a, const L: usize> LayeredBlocks<'a, L> {
    pub fn new(trial: &Trial<'a>, clusters: &Arms, seed: i64) -> Result<Self> {
        let (layout, slots) = (UnitLayout::new(trial, clusters, seed)?, trial.groups.most_slots());
        Ok(Self {
            clustering: trial.clustering,
            outcomes: match Timed::of(trial, &layout.fixed)? {
                Some(timed) => Outcomes::Timed(timed.into()),
                None => Outcomes::Intercepts(Intercepts::of(trial)?),
            },
            units: UnitData { unit: 1.0, ..UnitData::default() },
            slots,
            is_binary: matches!(trial.outcome, Outcome::Binary { .. }),
            data: blocks_for(trial, &layout.fixed),
            layout,
        })
    }
}

impl<const L: usize> Draw for LayeredBlocks<'_, L> {
    type Data = Blocks;

    fn draw(&mut self, number: u64) -> &Blocks {
        let (fixed, rng) = self.layout.draw(number, &mut self.units);
        let drawn = with_drawn_icc(&self.clustering, rng);
        if let Outcomes::Intercepts(intercepts) = &mut self.outcomes {
            drawn.iter().for_each(|of| intercepts.set_variances(of));
            intercepts.fill(&mut self.units, fixed, rng);
        }
        let data = &mut self.data;
        copy_units(&self.units, (fixed, self.slots), self.is_binary, data);
        if let Outcomes::Timed(timed) = &mut self.outcomes {
            drawn.iter().for_each(|of| timed.set_variances(of));
            Unfilled { data, slots: self.slots, sequences: &self.units.sequences }.fill(timed, rng);
        }
        &self.data
    }
}

/// None yet, with the terms and rows of a layered trial.
pub fn blocks_for(trial: &Trial, fixed: &FixedEffects) -> Blocks {
    let rows = Rows::of_occasions(fixed, trial.groups.most_slots());
    let mut data = Blocks::new(trial.clustering.layers.terms(), rows);
    data.sloped = fixed.second_arm();
    data
}

pub fn copy_units<const L: usize>(
    drawn: &UnitData<L>,
    (fixed, slots): (&FixedEffects, usize),
    is_binary: bool,
    data: &mut Blocks,
) {
    let is_cohort = data.terms.contains(&Term::PERSON);
    data.clear();
    (data.scatter, data.unit) = (drawn.scatter, drawn.unit);
    for cluster in &drawn.clusters {
        let mut push = |unit: &Unit<L>, slot: usize| {
            let (count, total) = (unit.people[slot], unit.totals[slot]);
            if count > 0.0 {
                let place = Place {
                    cluster: 0,
                    subcluster: unit.subcluster as u32,
                    person: if is_cohort { slot as u32 } else { 0 },
                    period: fixed.occasions[unit.occasion].period as u32,
                };
                let scatter = if is_binary { total - total * total / count } else { 0.0 };
                let row = (unit.occasion * slots + slot) as u32;
                data.blocks.push(Block::new(place, row, count, total, scatter));
            }
        };
        // The people of a cohort who have one level are alike, and follow each other over periods.
        let mut units = &drawn.units[cluster.units.clone()];
        if !is_cohort {
            std::mem::take(&mut units)
                .iter()
                .for_each(|unit| (0..L).for_each(|slot| push(unit, slot)));
        }
        while let Some(first) = units.first() {
            let later = units[1..].iter().take_while(|own| own.subcluster == first.subcluster);
            let own;
            (own, units) = units.split_at(1 + later.count());
            (0..L).for_each(|slot| own.iter().for_each(|unit| push(unit, slot)));
        }
        data.close_cluster(data.blocks.len(), cluster.person_scatter);
    }
}

/// A trial of two levels with cluster-level covariates, whose columns follow the groups'.
pub struct AdjustedBlocks<'a, const L: usize> {
    draw: Box<dyn Draw<Data = Summary<L>> + 'a>,
    fixed: FixedEffects,
    data: Blocks,
}

impl<'a, const L: usize> AdjustedBlocks<'a, L> {
    pub fn new(
        trial: &Trial,
        fixed: &FixedEffects,
        draw: Box<dyn Draw<Data = Summary<L>> + 'a>,
    ) -> Self {
        let rows = Rows::new(fixed.count + trial.clustering.covariates() as usize);
        let data = Blocks::new(trial.clustering.layers.terms(), rows);
        Self { draw, fixed: fixed.clone(), data }
    }
}

impl<const L: usize> Draw for AdjustedBlocks<'_, L> {
    type Data = Blocks;

    /// Without deviations of their own, the cells get their arm's slopes exactly, which gives them
    /// the sufficient statistics drawn.
    fn draw(&mut self, number: u64) -> &Blocks {
        let (drawn, data, groups) = (self.draw.draw(number), &mut self.data, self.fixed.count);
        data.clear();
        data.rows.clear();
        let has_deviations = !drawn.arms[0].deviations.is_empty();
        (data.scatter, data.unit) =
            (if has_deviations { drawn.scatter } else { drawn.residual }, drawn.unit);
        // With nothing left to estimate the clusters' variance from, no data make the fit fail.
        if drawn.sizes.clusters + drawn.sizes.slopes <= data.rows.columns as u64 {
            return data;
        }
        let mut covariates = drawn.covariates.chunks(data.rows.columns - groups);
        for (arm, occasion) in drawn.arms.iter().zip(&self.fixed.occasions) {
            for ((place, cluster), covariates) in
                arm.clusters.iter().enumerate().zip(&mut covariates)
            {
                let size = 1.0 / cluster.inverse_size();
                let mut shares: [f64; L] =
                    vector(|i| if i == 0 { 0.0 } else { cluster.make_up[i] });
                let first_mean = cluster.mean - dot(shares, arm.slopes);
                shares[0] = 1.0 - sum(shares);
                for (slot, share) in shares.iter().enumerate() {
                    let count = (share * size + 0.5) as i64 as f64;
                    if count > 0.0 {
                        let own = [((occasion.first + slot) as u32, 1.0)].into_iter();
                        let row = data
                            .rows
                            .push(own.chain((groups as u32..).zip(covariates.iter().copied())));
                        let total = match arm.deviations.get(place) {
                            Some(within) if slot == 0 => count * cluster.mean - sum(within.totals),
                            Some(within) => count * cluster.mean + within.totals[slot],
                            None => count * (first_mean + arm.slopes[slot]),
                        };
                        data.blocks.push(Block::new(Place::default(), row, count, total, 0.0));
                    }
                }
                data.close_cluster(data.blocks.len(), 0.0);
            }
        }
        data
    }
}
