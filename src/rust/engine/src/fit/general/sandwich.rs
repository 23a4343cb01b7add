//! The step after a working model: each cluster's information and score, and their sandwich.

use super::products::Products;
use super::stack::Stack;
use crate::claim::analysis::{Covariance, Method};
use crate::fit::block::Weight;
use crate::fit::blocks::Blocks;
use crate::fit::estimates::Estimates;
use crate::schedule::Monitor;

#[derive(Clone)]
pub struct Sandwich<'m> {
    pub method: Method,
    /// The columns of the groups' means.
    pub groups: Vec<usize>,
    pub monitor: Option<Monitor<'m>>,
}

impl Sandwich<'_> {
    /// Replaces the covariance of a `fit`, whose rows have these `weights`. The `products` come
    /// factorised, as the whole trial's.
    pub fn apply(
        &self,
        (data, weights): (&Blocks, &[Weight]),
        (stack, products): (&mut Stack, &mut Products),
        fit: &mut Estimates,
    ) -> Option<()> {
        let all = fit.contributions.get_or_insert_with(Default::default);
        all.clear();
        (all.inverse, stack.is_searched) = (products.inverse(1.0), false);
        let may_go_on = || self.monitor.map_or(true, |monitor| monitor.check().is_ok());
        for cluster in &data.clusters {
            stack.refill(data, std::slice::from_ref(cluster), None, weights);
            stack.products(&fit.ratios, products);
            let weight = data.weight_of(cluster, self.method.average);
            let score = |at: usize| weight * products.score()[at];
            all.push((data.rows.columns, 1.0), |i, j| weight * products.at(i, j), score).ok()?;
            may_go_on().then_some(())?;
        }
        // Such a test takes what it needs from the contributions, and knows if they are too few.
        let is_assessed = self.method.is_assessed();
        all.is_rough = self.monitor.is_none();
        if is_assessed && all.is_rough {
            return Some(());
        }
        // One cluster that holds all that is known of a group leaves its spread unknown.
        (is_assessed || self.groups.iter().all(|&own| all.count_with(own) > 1)).then_some(())?;
        // A simulated trial whose score is not whole counts as failed, as its seed was released with.
        let goes_on = |is_whole: bool| may_go_on() && (is_whole || self.monitor.is_some());
        fit.covariance = all.covariance(self.method.covariance == Covariance::Cr2, &goes_on)?;
        Some(())
    }
}
