//! Drawn trials as blocks, for the general fits.

use super::{layered::LayeredDraw, means::MeansDraw, Draw};
use crate::fit::rows::Rows;
use crate::fit::{block::Block, blocks::Blocks};
use crate::numeric::symmetric::{dot, sum, vector};
use crate::trial::{allocation::Arms, fixed::FixedEffects, outcome::Outcome, terms::Place, Trial};
use crate::Result;

/// A trial with subclusters or periods.
pub struct LayeredBlocks<'a, const L: usize> {
    draw: LayeredDraw<'a, L>,
    slots: usize,
    /// By occasion. Empty for subclusters.
    periods: Vec<u32>,
    is_binary: bool,
    is_cohort: bool,
    data: Blocks,
}

impl<'a, const L: usize> LayeredBlocks<'a, L> {
    pub fn new(
        trial: &Trial<'a>,
        fixed: &FixedEffects,
        clusters: &Arms,
        seed: i64,
    ) -> Result<Self> {
        let (clustering, slots) = (&trial.clustering, trial.groups.most_slots());
        let occasions = fixed.occasions.iter().filter(|_| clustering.periods().is_some());
        Ok(Self {
            draw: LayeredDraw::new(trial, clusters, seed)?,
            slots,
            periods: occasions.map(|occasion| occasion.period as u32).collect(),
            is_binary: matches!(trial.outcome, Outcome::Binary { .. }),
            is_cohort: clustering.is_cohort(),
            data: Blocks::new(clustering.layers.terms(), Rows::of_occasions(fixed, slots)),
        })
    }
}

impl<const L: usize> Draw for LayeredBlocks<'_, L> {
    type Data = Blocks;

    fn draw(&mut self, number: u64) -> &Blocks {
        let (drawn, data) = (self.draw.draw(number), &mut self.data);
        data.clear();
        (data.scatter, data.unit) = (drawn.scatter, drawn.unit);
        for cluster in &drawn.clusters {
            let units = &drawn.units[cluster.units.clone()];
            let mut push = |number: usize, slot: usize| {
                let unit = &units[number];
                let (count, total) = (unit.people[slot], unit.totals[slot]);
                if count > 0.0 {
                    let person = if self.is_cohort { slot as u32 } else { 0 };
                    let place = match self.periods.get(unit.occasion) {
                        Some(&period) => Place { period, person, ..Place::default() },
                        None => Place { subcluster: number as u32, ..Place::default() },
                    };
                    let scatter = if self.is_binary { total - total * total / count } else { 0.0 };
                    let row = (unit.occasion * self.slots + slot) as u32;
                    data.blocks.push(Block::new(place, row, count, total, scatter));
                }
            };
            // The people of a cohort who have one level are alike, and make one member.
            match self.is_cohort {
                true => (0..L).for_each(|slot| (0..units.len()).for_each(|unit| push(unit, slot))),
                false => (0..units.len()).for_each(|unit| (0..L).for_each(|slot| push(unit, slot))),
            }
            data.close_cluster(data.blocks.len(), cluster.person_scatter);
        }
        data
    }
}

/// A trial of two levels with cluster-level covariates, whose columns follow the groups'.
pub struct AdjustedBlocks<'a, const L: usize> {
    draw: MeansDraw<'a, L>,
    fixed: FixedEffects,
    data: Blocks,
}

impl<'a, const L: usize> AdjustedBlocks<'a, L> {
    pub fn new(trial: &Trial<'a>, fixed: &FixedEffects, arms: &Arms, seed: i64) -> Result<Self> {
        let rows = Rows::new(fixed.count + trial.clustering.covariates() as usize);
        let data = Blocks::new(trial.clustering.layers.terms(), rows);
        Ok(Self { draw: MeansDraw::new(trial, arms, seed)?, fixed: fixed.clone(), data })
    }
}

impl<const L: usize> Draw for AdjustedBlocks<'_, L> {
    type Data = Blocks;

    /// The cells get their arm's slopes exactly, which gives them the sufficient statistics drawn.
    fn draw(&mut self, number: u64) -> &Blocks {
        let (drawn, data, groups) = (self.draw.draw(number), &mut self.data, self.fixed.count);
        data.clear();
        data.rows.clear();
        (data.scatter, data.unit) = (drawn.residual, drawn.unit);
        // With nothing left to estimate the clusters' variance from, no data make the fit fail.
        if drawn.sizes.clusters + drawn.sizes.slopes <= data.rows.columns as u64 {
            return data;
        }
        let mut covariates = drawn.covariates.chunks(data.rows.columns - groups);
        for (arm, occasion) in drawn.arms.iter().zip(&self.fixed.occasions) {
            for (cluster, covariates) in arm.clusters.iter().zip(&mut covariates) {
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
                        let total = count * (first_mean + arm.slopes[slot]);
                        data.blocks.push(Block::new(Place::default(), row, count, total, 0.0));
                    }
                }
                data.close_cluster(data.blocks.len(), 0.0);
            }
        }
        data
    }
}
