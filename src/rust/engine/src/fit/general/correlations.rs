//! The variances of any outcome, by REML.

use super::reml::Reml;
use super::{products::Products, stack::Stack};
use crate::fit::block::Weight;
use crate::fit::{blocks::check_room, blocks::Blocks, estimates::Estimates, Fit};
use crate::schedule::Monitor;

/// Counts with unequal exposures are first taken from their least squares, and put on one scale.
/// A cluster's effect would otherwise take up how the counts fail to follow the exposures.
pub fn by_reml(data: &Blocks, monitor: Option<Monitor>) -> Option<Estimates> {
    let mut reml = Reml::new(monitor);
    if data.blocks.iter().all(|block| block.moments.precision == block.count) {
        return reml.fit(data).cloned();
    }
    let (mut stack, mut products) = (Stack::default(), Products::default());
    stack.refill(data, &data.clusters, None, &vec![Weight::PLAIN; data.rows.count()]);
    stack.products(&Default::default(), &mut products);
    products.factorise()?;
    let plain = products.solution();
    check_room(200 * data.blocks.len() + 8 * data.rows.count() * data.rows.columns.min(64)).ok()?;
    let mut even = data.clone();
    even.blocks
        .iter_mut()
        .for_each(|block| block.take_residuals(data.rows.times(block.row as usize, &plain)));
    reml.fit(&even).cloned()
}
