//! `[X y]' V^-1 [X y]` at any variance ratios, from one pass over the blocks.
//!
//! `V^-1` is the identity, less a multiple of the square of each level's summed rows. Members share
//! no observations, so each is taken out alone. In an even cluster so is every other level. In any
//! other, the shared effects are eliminated one by one from what the members leave.

use super::pairs::Pairs;
use super::pools::{Pools, Shape};
use super::products::{add_to, LogProduct, Products};
use crate::fit::blocks::{Block, Blocks, Cluster, Moments};
use crate::fit::rows::Entry;
use crate::trial::terms::{ByTerm, MAX_TERMS};
use std::ops::Range;

/// How a row of `X` and its outcomes enter: times a `slope`, and as Pearson residuals.
#[derive(Clone, Copy, Debug)]
pub struct Weight {
    pub slope: f64,
    pub mean: f64,
    pub inverse_sd: f64,
}

impl Weight {
    pub const PLAIN: Self = Self { slope: 1.0, mean: 0.0, inverse_sd: 1.0 };
}

/// Its matrices have a row for each shared effect: its products with `[X y]`, then with them all.
/// The first is of the observations, and the others of the members of each of its `sizes`.
#[derive(Clone, Debug)]
struct Uneven {
    shared: usize,
    effect_ends: [usize; MAX_TERMS],
    start: usize,
    sizes: Range<usize>,
}

#[derive(Clone, Debug, Default)]
pub struct Stack {
    /// As if all observations were independent. The outcome's own square is left at 0.
    plain: Products,
    pools: Pools,
    uneven: Vec<Uneven>,
    matrices: Vec<f64>,
    sizes: Vec<f64>,
    last_term: usize,
    pub pairs: Pairs,
    /// The member at hand's summed rows: by column, and as entries.
    sum: Vec<f64>,
    entries: Vec<Entry>,
    work: Vec<f64>,
}

impl Stack {
    #[inline(always)]
    pub fn clear(&mut self, data: &Blocks) {
        self.plain.reset(data.rows.columns);
        self.sum.resize(data.rows.columns, 0.0);
        self.pools.clear();
        self.uneven.clear();
        self.matrices.clear();
        self.sizes.clear();
        (self.last_term, self.pairs) = (data.terms.len() - 1, Pairs::default());
    }

    /// Every observation must come once through here, and once through `add_cluster`.
    #[inline(always)]
    pub fn add_plain(&mut self, row: &[Entry], moments: &Moments, weight: &Weight) {
        let residual = (moments.total - moments.precision * weight.mean) * weight.inverse_sd;
        self.plain.add_sparse_square(moments.precision * weight.slope * weight.slope, row);
        add_entries(self.plain.score_mut(), weight.slope * residual, row);
    }

    #[inline(always)]
    pub fn add_cluster(&mut self, data: &Blocks, cluster: &Cluster, weights: &[Weight]) {
        let (columns, shared, last) =
            (data.rows.columns, data.shared_effects(cluster), self.last_term);
        let (length, start, first_size) =
            (columns + 1 + shared, self.matrices.len(), self.sizes.len());
        self.matrices.resize(start + shared * length, 0.0);
        // In an even cluster, one level of each term is the cluster's mean.
        let mut spare = f64::from(cluster.even_sizes.is_some());
        for member in data.members(cluster) {
            let (count, residual) = self.sum_member(data, member, weights, (start, length));
            let copies = data.copies(member);
            let size = count / copies;
            if last > 0 {
                let shape = Shape::of_level(last, size);
                self.pools.add(shape, copies - spare, 1.0 / copies, &self.entries, columns);
                self.pairs.add(last, residual * residual / copies, size, copies);
                spare = 0.0;
            }
            self.entries.push((length as u32 - 1, count));
            for block in member.iter().filter(|_| shared > 1) {
                let effects = block.effects[..last - 1].iter();
                self.entries.extend(effects.map(|at| (columns as u32 + 1 + at, block.count)));
            }
            add_entries(&mut self.matrices[start + (shared - 1) * length..], 1.0, &self.entries);
            if cluster.even_sizes.is_none() {
                let place = self.matrix_for(size, first_size, shared * length);
                let matrix = &mut self.matrices[start + place * shared * length..];
                for &(at, count) in self.entries.iter().filter(|entry| entry.0 as usize > columns) {
                    let row = &mut matrix[(at as usize - columns - 1) * length..];
                    add_entries(row, count / copies, &self.entries);
                }
            }
        }
        self.add_person_scatter(data, cluster);
        let effect_ends = cluster.effect_ends;
        for (effect, row) in self.matrices[start..].chunks(length).take(shared).enumerate() {
            let (term, size) = (term_of(effect, &effect_ends), row[columns + 1 + effect]);
            self.pairs.add(term, row[columns] * row[columns], size, 1.0);
            if let Some(sizes) = cluster.even_sizes {
                let shape =
                    if term == 0 { Shape { term, sizes } } else { Shape::of_level(term, size) };
                self.pools.add_dense(shape, f64::from(term == 0 || effect > 0), &row[..=columns]);
            }
        }
        if cluster.even_sizes.is_some() {
            self.matrices.truncate(start);
        } else {
            self.uneven.push(Uneven {
                shared,
                effect_ends,
                start,
                sizes: first_size..self.sizes.len(),
            });
        }
    }

    /// Leaves its sum of `[X y]` in `entries`, and gives its count and residual. Adds its blocks to
    /// the effects that they cross, in the matrix at `start` whose rows have this `length`.
    #[inline(always)]
    fn sum_member(
        &mut self,
        data: &Blocks,
        member: &[Block],
        weights: &[Weight],
        (start, length): (usize, usize),
    ) -> (f64, f64) {
        let (columns, mut count, mut residual) = (self.sum.len(), 0.0, 0.0);
        self.entries.clear();
        for block in member {
            let (row, weight) = (data.rows.at(block.row as usize), &weights[block.row as usize]);
            let x = block.roots * weight.slope;
            let y = (block.rooted_total - block.roots * weight.mean) * weight.inverse_sd;
            (count, residual) = (count + block.count, residual + y);
            for &(column, value) in row {
                let sum = &mut self.sum[column as usize];
                if *sum == 0.0 {
                    self.entries.push((column, 0.0));
                }
                *sum += x * value;
            }
            let effects = &block.effects[..self.last_term.saturating_sub(1)];
            for &effect in effects {
                let sums = &mut self.matrices[start + effect as usize * length..][..length];
                add_entries(sums, x, row);
                sums[columns] += y;
                sums[length - 1] += block.count;
                effects.iter().for_each(|&at| sums[columns + 1 + at as usize] += block.count);
            }
        }
        for (column, value) in &mut self.entries {
            *value = std::mem::take(&mut self.sum[*column as usize]);
        }
        self.entries.push((columns as u32, residual));
        (count, residual)
    }

    /// Its place among those of the cluster at hand.
    #[inline(always)]
    fn matrix_for(&mut self, size: f64, first_size: usize, values: usize) -> usize {
        1 + self.sizes[first_size..].iter().position(|&own| own == size).unwrap_or_else(|| {
            self.sizes.push(size);
            self.matrices.resize(self.matrices.len() + values, 0.0);
            self.sizes.len() - 1 - first_size
        })
    }

    /// People who are in the same blocks differ only in their outcomes.
    #[inline(always)]
    fn add_person_scatter(&mut self, data: &Blocks, cluster: &Cluster) {
        if let Some(sizes) = cluster.even_sizes.filter(|_| cluster.person_scatter > 0.0) {
            let (term, columns) = (self.last_term, data.rows.columns);
            let squares = sizes[term] * cluster.person_scatter;
            let shape = Shape::of_level(term, sizes[term]);
            self.pools.add(shape, 0.0, squares, &[(columns as u32, 1.0)], columns);
            self.pairs.add(term, squares, sizes[term], 0.0);
        }
    }

    /// Puts them in `products`, and gives the uneven clusters' part in the determinant of `V`.
    #[inline(always)]
    pub fn products(&mut self, ratios: &ByTerm, products: &mut Products) -> LogProduct {
        products.copy_from(&self.plain);
        self.pools.take_from(products, ratios);
        let (width, mut determinant) = (self.sum.len() + 1, LogProduct::default());
        let pull = |ratio: f64, size: f64| -ratio / (1.0 + ratio * size);
        for Uneven { shared, effect_ends, start, sizes } in &self.uneven {
            let length = width + shared;
            let (whole, mut rest) = self.matrices[*start..].split_at(shared * length);
            self.work.clear();
            self.work.extend_from_slice(whole);
            for &size in &self.sizes[sizes.clone()] {
                add_to(&mut self.work, pull(ratios[self.last_term], size), rest);
                rest = &rest[whole.len()..];
            }
            for effect in 0..*shared {
                let (own, later) = self.work[effect * length..].split_at_mut(length);
                let (ratio, size) = (ratios[term_of(effect, effect_ends)], own[width + effect]);
                let multiple = pull(ratio, size);
                for (i, product) in own[width + effect + 1..].iter().enumerate() {
                    add_to(&mut later[i * length..], multiple * product, own);
                }
                products.add_square(multiple, &own[..width]);
                determinant.times(1.0 + ratio * size);
            }
        }
        determinant
    }

    /// That of the determinant of `V`, from what `products` gave.
    #[inline(always)]
    pub fn ln_determinant(&self, ratios: &ByTerm, mut of_uneven: LogProduct) -> f64 {
        self.pools.multiply_determinant(&mut of_uneven, ratios);
        of_uneven.ln()
    }
}

#[inline(always)]
fn term_of(effect: usize, ends: &[usize; MAX_TERMS]) -> usize {
    ends.iter().position(|&end| effect < end).unwrap_or(0)
}

#[inline(always)]
fn add_entries(sums: &mut [f64], multiple: f64, entries: &[Entry]) {
    entries.iter().for_each(|&(column, value)| sums[column as usize] += multiple * value);
}
