//! The expected information of generalised least squares in a layered trial, and its inverse.

mod directions;
mod layout;
mod modes;
mod rates;
pub mod sizes;
mod weights;

use crate::numeric::dense::{dot, Dense};
use crate::trial::clustering::Clustering;
use crate::trial::counts::Counts;
use crate::trial::fixed::{FixedEffects, Occasion};
use crate::trial::groups::Groups;
use crate::trial::schedule::BASELINE;
use crate::trial::terms::Decay;
use directions::Direction;
use layout::Layout;
use modes::{Basis, Mode};
use rates::People;
use sizes::whole_sizes;
use std::sync::Arc;

/// What does not depend on the ICC.
pub struct Moments {
    layout: Arc<Layout>,
    bases: Vec<Arc<Basis>>,
    sizes: Vec<(f64, f64)>,
}

/// One cluster's in each sequence, apart from the groups' spreads.
#[derive(Debug)]
pub struct Information {
    layout: Arc<Layout>,
    sequences: Vec<Arc<Vec<Mode>>>,
}

/// What `make` gives for each place, made once for all that have one key.
fn shared<K: PartialEq, T>(keys: &[K], make: impl Fn(usize) -> T) -> Vec<Arc<T>> {
    let mut all: Vec<Arc<T>> = Vec::new();
    for (place, key) in keys.iter().enumerate() {
        let known = keys[..place].iter().position(|other| other == key);
        all.push(known.map_or_else(|| make(place).into(), |known| all[known].clone()));
    }
    all
}

impl Moments {
    /// Counts come with their groups' rates.
    pub fn of(
        groups: &Groups,
        clustering: &Clustering,
        counted: Option<(Counts, Vec<f64>)>,
    ) -> Self {
        let (counts, rates) = counted.unzip();
        let (counts, rates) = (counts.as_ref(), rates.unwrap_or_default());
        let fixed = FixedEffects::of(groups, clustering);
        let (mut shares, mut variances) = (vec![groups.shares.clone()], Vec::new());
        if let Some(counts) = counts.filter(|_| !clustering.is_cohort()) {
            let before = Vec::from_iter((0..rates.len()).map(|at| rates[groups.at_baseline(at)]));
            let has_baseline = fixed.occasions.iter().any(|at| at.arm == BASELINE);
            let each = [&rates, &before].into_iter().take(1 + usize::from(has_baseline));
            let by_arm: Vec<_>;
            (shares, by_arm) = each.map(|own| counts.shares_of_precision(groups, own, 0.0)).unzip();
            variances = by_arm.concat();
        }
        let of_arms = |all: &Vec<f64>| {
            let own = |arm: usize| Vec::from_iter(groups.slots(arm).map(|group| all[group]));
            Vec::from_iter((0..groups.arms()).map(own))
        };
        let layout = Layout {
            fixed,
            baselines: groups.arms() * (shares.len() - 1),
            shares: shares.iter().flat_map(of_arms).collect(),
            keeps_levels: clustering.keeps_levels(),
        };
        let basis = |sequence: usize| {
            let Some(periods) = clustering.periods() else { return Basis::of(Direction::only()) };
            let occasions = Vec::from_iter(layout.occasions(sequence));
            let times = Vec::from_iter(occasions.iter().map(|at| at.period));
            let Some(counts) = counts else { return Basis::of(Direction::all(&periods, &times)) };
            let rate = |slot: usize, at: usize| rates[occasions[at].group(slot)];
            let variance = |at: &&Occasion| variances[layout.mix(at)];
            let shares = &layout.shares[occasions[0].levels_from];
            let people = match clustering.is_cohort() {
                true => People::of_cohort((counts, &periods), &times, shares, &rate),
                false => People::new_each_period(&Vec::from_iter(occasions.iter().map(variance))),
            };
            Basis::of_counts(counts, &periods, &times, &people)
        };
        let decays = clustering.periods().is_some_and(|of| of.decay != Decay::None);
        let key = |sequence: usize| {
            let own = |at: &Occasion| {
                (at.period * usize::from(decays), counts.map(|_| (at.arm, at.levels_from)))
            };
            Vec::from_iter(layout.occasions(sequence).map(own))
        };
        Self {
            bases: shared(&Vec::from_iter((0..layout.fixed.sequences.len()).map(key)), basis),
            sizes: whole_sizes(&Clustering { m_bar: clustering.m_bar.min(1e15), ..*clustering }),
            layout: layout.into(),
        }
    }

    pub fn information(&self, clustering: &Clustering) -> Information {
        self.information_over(clustering, &self.sizes)
    }

    /// The same over other whole `sizes`.
    pub fn information_over(&self, clustering: &Clustering, sizes: &[(f64, f64)]) -> Information {
        let has_slope = clustering.periods().is_some_and(|of| of.sd_x > 0.0);
        let key = |(sequence, basis): (usize, &Arc<Basis>)| {
            let sloped = self.layout.occasions(sequence).map(|at| f64::from(at.arm == 1));
            (Arc::as_ptr(basis), Vec::from_iter(sloped.filter(|_| has_slope)))
        };
        let keys = Vec::from_iter(self.bases.iter().enumerate().map(key));
        let modes =
            |at: usize| self.bases[at].modes(clustering, sizes, &keys[at].1, &self.layout.shares);
        Information { layout: self.layout.clone(), sequences: shared(&keys, modes) }
    }
}

impl Information {
    /// Of one cluster, in an arm of one level and with no schedule.
    pub fn variance_of_mean(&self) -> f64 {
        1.0 / self.sequences[0][0].own
    }

    /// Of contrasts with these weights, one after another, given each sequence's clusters. NaN if
    /// the information has no inverse.
    pub fn covariance(&self, weights: &[f64], spreads: &[f64], clusters: &[f64]) -> Dense {
        let mut total = Dense::zeros(self.layout.fixed.count);
        for (sequence, &clusters) in clusters.iter().enumerate().take(self.sequences.len()) {
            self.add_periods(&mut total, sequence, spreads, clusters);
            self.add_combinations(&mut total, sequence, spreads, clusters);
        }
        let root = total.cholesky();
        let whiten = |weights: &[f64]| {
            let mut x = self.in_columns(weights);
            root.solve_lower(&mut x);
            x
        };
        let whitened: Vec<_> = weights.chunks(spreads.len()).map(whiten).collect();
        let scale = if root.has_rank() { 1.0 } else { f64::NAN };
        Dense::symmetric(whitened.len(), |i, j| scale * dot(&whitened[i], &whitened[j]))
    }

    /// A contrast's weights on the model's columns, from those on the groups.
    pub fn in_columns(&self, weights: &[f64]) -> Vec<f64> {
        let mut own = vec![0.0; self.layout.fixed.count];
        for (column, &weight) in self.layout.fixed.columns.iter().zip(weights) {
            column.iter().for_each(|&column| own[column] = weight);
        }
        own
    }

    /// That of one cluster in a sequence.
    pub fn of_cluster(&self, sequence: usize, spreads: &[f64]) -> Dense {
        let mut lower = Dense::zeros(self.layout.fixed.count);
        self.add_periods(&mut lower, sequence, spreads, 1.0);
        self.add_combinations(&mut lower, sequence, spreads, 1.0);
        Dense::symmetric(lower.size, |i, j| lower.at(i, j))
    }

    /// What each period tells on its own. Levels that are allocated anew tell only there.
    fn add_periods(&self, total: &mut Dense, sequence: usize, spreads: &[f64], clusters: f64) {
        let (layout, modes) = (&self.layout, &self.sequences[sequence]);
        let own: f64 = modes.iter().filter(|of| of.loadings.is_none()).map(|of| of.own).sum();
        let mut levels = Dense::default();
        for (place, occasion) in layout.occasions(sequence).enumerate() {
            let (arm, scale) = (layout.mix(occasion), |slot| 1.0 / spreads[occasion.group(slot)]);
            levels.reset(layout.shares[arm].len());
            for mode in modes.iter() {
                match &mode.loadings {
                    None => levels.add(1.0, mode.levels(arm)),
                    Some(_) if layout.keeps_levels => {}
                    Some(loadings) => levels.add(loadings[place].powi(2), mode.levels(arm)),
                }
            }
            for (slot, share) in layout.shares[arm].iter().enumerate() {
                for (other, theirs) in layout.shares[arm].iter().enumerate() {
                    let pair = own * share * theirs + levels.at(slot, other);
                    let value = clusters * pair * scale(slot) * scale(other);
                    for row in occasion.columns(slot) {
                        let sums = total.row_mut(row);
                        occasion.columns(other).for_each(|column| sums[column] += value);
                    }
                }
            }
        }
    }

    /// What the combinations of periods add.
    fn add_combinations(&self, total: &mut Dense, sequence: usize, spreads: &[f64], clusters: f64) {
        let (layout, modes, size) = (&self.layout, &self.sequences[sequence], total.size);
        if modes.iter().all(|mode| mode.loadings.is_none()) {
            return;
        }
        let cells = layout.cells(sequence, spreads);
        let first = layout.occasions(sequence).next().map_or(0, |at| at.levels_from);
        let shares = &layout.shares[first][..];
        for mode in modes.iter() {
            let Some(loadings) = &mode.loadings else { continue };
            let blended = |row: usize| {
                let blend = mode.blend.as_ref()?;
                Some(cells.combine(|of| blend[row][of.slot][of.place]))
            };
            let mean =
                blended(0).unwrap_or_else(|| cells.combine(|of| loadings[of.place] * of.share));
            total.add_lower_product(clusters * mode.own, &mean, &mean);
            if !layout.keeps_levels || shares.len() == 1 {
                continue;
            }
            let of_level = |own: usize| {
                blended(1 + own).unwrap_or_else(|| {
                    cells.combine(|of| loadings[of.place] * f64::from(of.slot == own))
                })
            };
            let by_level = Vec::from_iter((0..shares.len()).map(of_level));
            let sum = |weights: &[f64]| {
                let at = |column: usize| {
                    weights.iter().zip(&by_level).map(move |(w, of)| w * of[column])
                };
                Vec::from_iter((0..size).map(|column| at(column).sum::<f64>()))
            };
            for (slot, own) in by_level.iter().enumerate() {
                total.add_lower_product(clusters, own, &sum(mode.levels(first).row(slot)));
            }
            // Blended levels are centred already, which the matrix would do again.
            if mode.blend.is_some() {
                total.add_lower_product(clusters * mode.spread, &sum(shares), &sum(shares));
            }
        }
    }
}
