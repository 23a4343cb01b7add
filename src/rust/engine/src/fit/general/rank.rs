//! Which columns of `X` follow from the earlier ones, and which lie wholly between clusters.

use super::products::Products;
use super::squares::{add_pieces, Squares};
use crate::fit::blocks::{check_room, Blocks, Cluster};
use crate::numeric::{dense::Dense, lanes::Lanes};
use crate::processor::accelerated;
use crate::Result;

/// A column with less than this share of its squares to itself is taken to follow from the others.
const DEPENDENT: f64 = 1e-10;

pub struct Rank {
    /// The columns that the earlier ones do not determine.
    pub kept: Vec<usize>,
    /// Those of them that, given the earlier ones, never vary within a cluster.
    pub between: Vec<usize>,
    /// Of `X' X`, with each column divided by its length.
    root: Dense,
    lengths: Vec<f64>,
}

impl Rank {
    /// In the clusters that `counts` picks.
    pub fn of(data: &Blocks, counts: &dyn Fn(&Cluster) -> bool) -> Result<Self> {
        let (columns, width) = (data.rows.columns, data.rows.width());
        check_room(40 * columns * columns)?;
        let mut squares = [Squares::default(), Squares::default()];
        squares.iter_mut().for_each(|own| own.reset(width));
        let mut sum = vec![Lanes::ZERO; width + 1];
        accelerated!(for cluster in data.clusters.iter().filter(|cluster| counts(cluster)) {
            sum.fill(Lanes::ZERO);
            for block in &data.blocks[cluster.blocks.clone()] {
                let row = data.rows.at(block.row as usize);
                squares[0].add_row(1.0, 0.0, row);
                add_pieces(&mut sum, 1.0, row);
            }
            squares[1].add_square(1.0 / cluster.blocks.len() as f64, &sum);
        });
        let [all, of_means] = squares.map(|own| {
            let mut products = Products::default();
            products.set(&own, columns);
            products
        });
        let lengths = Vec::from_iter((0..columns).map(|i| all.at(i, i).sqrt().max(1e-100)));
        let root_less = |means: f64| {
            let element = |i: usize, j: usize| {
                (all.at(i, j) - means * of_means.at(i, j)) / (lengths[i] * lengths[j])
            };
            Dense::symmetric(columns, element).cholesky_above(|_| DEPENDENT)
        };
        let (root, within) = (root_less(0.0), root_less(1.0));
        let kept = Vec::from_iter((0..columns).filter(|&i| root.at(i, i) > 0.0));
        let between = kept.iter().copied().filter(|&i| within.at(i, i) == 0.0).collect();
        Ok(Self { kept, between, root, lengths })
    }

    /// The multiples of the kept columns that add up to one that is not.
    pub fn recipe(&self, column: usize) -> Vec<f64> {
        let mut multiples = self.root.row(column).to_vec();
        self.root.solve_upper(&mut multiples);
        multiples
            .iter()
            .zip(&self.lengths)
            .map(|(by, own)| by * self.lengths[column] / own)
            .collect()
    }
}
