//! The search of a mixed model for the terms' variance ratios.

use crate::fit::blocks::Blocks;
use crate::numeric::newton::{minimise, Minimum};
use crate::numeric::symmetric::vector;
use crate::trial::terms::{By, ByTerm, Term, Terms};

/// A deviance that is flatter than this may have another valley.
const WELL_CURVED: f64 = 3.0;

/// Shares of the scale on which the clusters' ratio is estimated, for a first derivative and a second.
const SLOPE_STEP: f64 = 1e-5;
const CURVE_STEP: f64 = 1e-3;

/// The terms, and the observations that a level of each typically has.
pub struct Scale {
    terms: Terms,
    sizes: ByTerm,
}

impl Scale {
    pub fn of(data: &Blocks) -> Self {
        let (mut people, mut units, mut largest, mut longest) = (0.0, 0.0, 0f64, 0f64);
        let (mut names, mut sizes) = (Vec::new(), Vec::new());
        for cluster in &data.clusters {
            data.unit_sizes(cluster, (&mut names, &mut sizes));
            people += sizes.iter().sum::<f64>();
            largest = sizes.iter().copied().fold(largest, f64::max);
            (units, longest) = (units + sizes.len() as f64, longest.max(sizes.len() as f64));
        }
        // The search steps a little below 0, which the largest must be able to bear.
        let size = (people / units).max(0.05 * largest);
        let units = (units / data.clusters.len() as f64).max(0.05 * longest);
        let typical = |i: usize| match data.terms.get(i) {
            Some(&Term::CLUSTER) => size * units,
            Some(Term { by: By::Person, .. }) => units,
            _ => size,
        };
        Self { terms: data.terms, sizes: vector(typical) }
    }

    /// A point holds the logarithms of ratios of expected mean squares.
    fn ratios(&self, point: ByTerm) -> ByTerm {
        let mut excess = point.map(|x| if x == 0.0 { 0.0 } else { x.exp() - 1.0 });
        excess[0] *= excess[1..].iter().fold(1.0, |sum, own| sum + own);
        vector(|i| excess[i] / self.sizes[i])
    }

    /// The first is enough where the deviance is well curved.
    fn start(&self, attempt: usize) -> ByTerm {
        vector(|i| match self.terms.get(i) {
            None => 0.0,
            Some(&Term::CLUSTER) => [0.8, 0.0, 4.0, 0.0][attempt],
            Some(Term { by: By::Person, .. }) => [0.8, 0.0, 0.8, 0.8][attempt],
            Some(_) => [0.8, 0.0, 0.0, 3.0][attempt],
        })
    }

    /// Those with the least deviance, and whether any is 0.
    pub fn best_ratios(
        &self,
        mut deviance: impl FnMut(&ByTerm) -> Option<f64>,
    ) -> Option<(ByTerm, bool)> {
        // With one observation to a cluster, every ratio gives the same estimates and errors.
        if self.sizes[0] == 1.0 {
            return Some((ByTerm::default(), true));
        }
        let used = std::array::from_fn(|i| i < self.terms.len());
        let mut at_point = |at: ByTerm| deviance(&self.ratios(at));
        let mut from = |attempt: usize| minimise(&mut at_point, self.start(attempt), used);
        let mut best = from(0)?;
        if best.curvature < WELL_CURVED {
            let better =
                |best: Minimum, at: Minimum| if at.value < best.value - 1e-6 { at } else { best };
            best = (1..4).filter_map(from).fold(best, better);
        }
        Some((self.ratios(best.at), best.at[..self.terms.len()].contains(&0.0)))
    }

    /// The best `ratios` with the clusters' a small step up, and its sampling variance in such
    /// steps. At the boundary it is not estimated, and has none.
    pub fn step_up(
        &self,
        ratios: &ByTerm,
        mut deviance: impl FnMut(&ByTerm) -> Option<f64>,
    ) -> Option<(ByTerm, f64)> {
        let scale = ratios[0] + 1.0 / self.sizes[0];
        let moved = |share: f64| vector(|i| ratios[i] + f64::from(i == 0) * share * scale);
        let mut at = |share: f64| deviance(&moved(share));
        let bend = match ratios[0] > 0.0 {
            true => at(-CURVE_STEP)? - 2.0 * at(0.0)? + at(CURVE_STEP)?,
            false => 0.0,
        };
        let squared_steps = 2.0 * (CURVE_STEP / SLOPE_STEP).powi(2) / bend;
        Some((moved(SLOPE_STEP), if bend > 0.0 { squared_steps } else { 0.0 }))
    }
}
