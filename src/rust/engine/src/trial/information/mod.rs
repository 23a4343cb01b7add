//! The expected information of generalised least squares in a layered trial, and its inverse.

pub mod sizes;
mod weights;

use crate::numeric::dense::{dot, Dense};
use crate::trial::clustering::{Clustering, Within};
use crate::trial::fixed::FixedEffects;
use crate::trial::groups::{Groups, MAX_LEVELS};
use sizes::whole_sizes;
use std::sync::Arc;
use weights::{Contrasts, Weights};

/// Beyond this many times a cluster's information on its mean, that on its contrasts would take the
/// digits of the rest. Such sizes are taken as smaller.
const WIDEST_RANGE: f64 = 1e10;
const LEAST_RESIDUAL: f64 = 1e-7;

/// What does not depend on the ICC.
pub struct Moments {
    terms: Arc<FixedEffects>,
    /// By arm and slot.
    shares: Arc<[Vec<f64>]>,
    sizes: Vec<(f64, f64)>,
}

/// One cluster's, apart from the groups' spreads.
#[derive(Debug)]
pub struct Information {
    terms: Arc<FixedEffects>,
    shares: Arc<[Vec<f64>]>,
    by_length: Vec<Cluster>,
}

/// [`Weights`] for a sequence of this many periods, with their matrices for each arm.
#[derive(Debug)]
struct Cluster {
    length: usize,
    own: f64,
    shared: f64,
    levels: Vec<Dense>,
    people: Option<Dense>,
}

impl Moments {
    pub fn of(groups: &Groups, clustering: &Clustering) -> Self {
        let shares = |arm: usize| groups.slots(arm).map(|group| groups.shares[group]).collect();
        Self {
            terms: FixedEffects::of(groups, clustering).into(),
            shares: (0..groups.arms()).map(shares).collect(),
            sizes: whole_sizes(&Clustering { m_bar: clustering.m_bar.min(1e15), ..*clustering }),
        }
    }

    pub fn information(&self, clustering: &Clustering) -> Information {
        let mut v = clustering.components();
        v.residual = v.residual.max(LEAST_RESIDUAL);
        let largest = (WIDEST_RANGE * v.residual / (v.cluster + v.unit)).floor();
        let largest = largest.max(clustering.size_step() as f64);
        let mut lengths: Vec<usize> = self.terms.sequences.iter().map(Vec::len).collect();
        lengths.sort_unstable();
        lengths.dedup();
        let cluster = |length: usize| {
            let mut weights = Weights::default();
            for &(size, chance) in &self.sizes {
                weights.add(clustering, v, length as f64, (size.min(largest), chance));
            }
            let matrix = |of: &Contrasts, shares: &[f64]| matrix(of, shares, clustering.within);
            Cluster {
                length,
                own: weights.own,
                shared: weights.shared,
                levels: self.shares.iter().map(|shares| matrix(&weights.levels, shares)).collect(),
                people: clustering.is_cohort().then(|| matrix(&weights.people, &self.shares[0])),
            }
        };
        let by_length = lengths.into_iter().map(cluster).collect();
        Information { terms: self.terms.clone(), shares: self.shares.clone(), by_length }
    }
}

/// A block's running totals are all rounded by one uniform, as in the simulator.
fn matrix(contrasts: &Contrasts, shares: &[f64], within: Within) -> Dense {
    let (mut spread, mut totals) = (contrasts.spread, [[0.0; MAX_LEVELS + 1]; MAX_LEVELS + 1]);
    for &(block, multiple) in &contrasts.imbalances {
        if within == Within::Simple {
            spread -= multiple * block;
            continue;
        }
        let mut fractions = [0.0; MAX_LEVELS];
        for slot in 1..shares.len() {
            let fraction = (block * shares[slot..].iter().sum::<f64>()).fract();
            fractions[slot] = if fraction.min(1.0 - fraction) < 1e-9 { 0.0 } else { fraction };
            for other in 1..=slot {
                let (a, b) = (fractions[slot], fractions[other]);
                totals[slot][other] += multiple * (a.min(b) - a * b);
                totals[other][slot] = totals[slot][other];
            }
        }
    }
    Dense::symmetric(shares.len(), |i, j| {
        let imbalance = totals[i][j] - totals[i + 1][j] - totals[i][j + 1] + totals[i + 1][j + 1];
        spread * shares[i] * (f64::from(i == j) - shares[j]) - imbalance
    })
}

impl Information {
    /// Of one cluster, in an arm of one level and with no schedule.
    pub fn variance_of_mean(&self) -> f64 {
        1.0 / self.by_length[0].own
    }

    /// Of contrasts with these weights, one after another, given each sequence's clusters. NaN if
    /// the information has no inverse.
    pub fn covariance(&self, weights: &[f64], spreads: &[f64], clusters: &[f64]) -> Dense {
        let mut total = Dense::zeros(self.terms.count);
        for (sequence, &clusters) in self.terms.sequences.iter().zip(clusters) {
            self.add_sequence(&mut total, sequence, spreads, clusters);
        }
        let root = total.cholesky();
        let whiten = |weights: &[f64]| {
            let mut x = vec![0.0; root.size];
            for (column, &weight) in self.terms.columns.iter().zip(weights) {
                column.iter().for_each(|&column| x[column] = weight);
            }
            root.solve_lower(&mut x);
            x
        };
        let whitened: Vec<_> = weights.chunks(spreads.len()).map(whiten).collect();
        let scale = if (0..root.size).all(|i| root.at(i, i) > 0.0) { 1.0 } else { f64::NAN };
        Dense::symmetric(whitened.len(), |i, j| scale * dot(&whitened[i], &whitened[j]))
    }

    fn add_sequence(&self, total: &mut Dense, sequence: &[usize], spreads: &[f64], clusters: f64) {
        let cluster =
            &self.by_length[self.by_length.partition_point(|at| at.length < sequence.len())];
        let mut mean = vec![0.0; total.size];
        let mut by_level = vec![mean.clone(); cluster.people.as_ref().map_or(0, |of| of.size)];
        for occasion in sequence.iter().map(|&at| &self.terms.occasions[at]) {
            let (shares, levels) =
                (&self.shares[occasion.levels_from()], &cluster.levels[occasion.levels_from()]);
            let columns = |slot: usize| {
                occasion.shift.into_iter().chain([occasion.first + occasion.place(slot)])
            };
            let scale = |slot: usize| 1.0 / spreads[occasion.groups[occasion.place(slot)]];
            for (slot, share) in shares.iter().enumerate() {
                for row in columns(slot) {
                    mean[row] += share * scale(slot);
                    by_level.get_mut(slot).into_iter().for_each(|sum| sum[row] += scale(slot));
                    for (other, theirs) in shares.iter().enumerate() {
                        let pair = cluster.own * share * theirs + levels.at(slot, other);
                        let value = clusters * pair * scale(slot) * scale(other);
                        let sums = total.row_mut(row);
                        occasion.shift.into_iter().for_each(|shift| sums[shift] += value);
                        sums[occasion.first + occasion.place(other)] += value;
                    }
                }
            }
        }
        total.add_product(-clusters * cluster.shared, &mean, &mean);
        for (slot, own) in by_level.iter().enumerate() {
            let people = cluster.people.as_ref().map_or(&[][..], |of| of.row(slot));
            let at =
                |column: usize| people.iter().zip(&by_level).map(|(w, of)| w * of[column]).sum();
            total.add_product(-clusters, own, &(0..own.len()).map(at).collect::<Vec<f64>>());
        }
    }
}
