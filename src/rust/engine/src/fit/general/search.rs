//! The search of a mixed model for the terms' variance ratios.

use super::nest::calendar_of;
use crate::fit::blocks::Blocks;
use crate::numeric::newton::{minimise, Minimum};
use crate::numeric::symmetric::vector;
use crate::trial::terms::{By, ByTerm, Decay, Term, Terms};
use std::array::from_fn;

/// A deviance that is flatter than this may have another valley.
const WELL_CURVED: f64 = 3.0;

/// Among so few clusters, large and small ones can each have a valley.
const FEW: usize = 100;
const ZOOM: f64 = 10.0;
/// Shares of the scale on which the clusters' ratio is estimated, for a first derivative and a second.
const SLOPE_STEP: f64 = 1e-5;
const CURVE_STEP: f64 = 1e-3;

/// The terms, and the observations that a level of each typically has.
pub struct Scale {
    terms: Terms,
    sizes: ByTerm,
    /// Terms, each with those whose variances add to its levels' mean square, and after them.
    finer: Vec<(usize, Vec<usize>)>,
    /// Whether to try every start, and to search again from the best.
    is_thorough: bool,
}

impl Scale {
    pub fn of(data: &Blocks) -> Self {
        let (mut people, mut units, mut largest, mut longest) = (0.0, 0.0, 0f64, 0f64);
        let (mut names, mut sizes) = (Vec::new(), Vec::new());
        for cluster in &data.clusters {
            let [own, count, most] = data.unit_sizes(cluster, (&mut names, &mut sizes));
            (people, units) = (people + own, units + count);
            (largest, longest) = (largest.max(most), longest.max(count));
        }
        // The search steps a little below 0, which the largest must be able to bear.
        let size = (people / units).max(0.05 * largest);
        let units = (units / data.clusters.len() as f64).max(0.05 * longest);
        let periods = match data.terms.contains(&Term::SUBCLUSTER) {
            true if data.terms.are_crossed() => 1.0,
            true => f64::from(calendar_of(data, &data.blocks).periods.count_ones()).min(units),
            false => units,
        };
        let typical = |i: usize| match data.terms.get(i).copied() {
            Some(Term::CLUSTER) => size * units,
            Some(Term::SLOPE) => 0.25 * size * units,
            Some(Term::PERIOD) => size * (units / periods),
            Some(Term::SUBCLUSTER) => size * periods,
            Some(Term::PERSON) => periods,
            _ => size,
        };
        let terms = data.terms;
        // A slope is on its cluster's scale.
        let is_finer = |own: Term, other: Term| {
            let own = if own == Term::SLOPE { Term::CLUSTER } else { own };
            other != own && other != Term::SLOPE && other.implies(own)
        };
        let intercepts = terms.len() - usize::from(terms.contains(&Term::SLOPE));
        let order = (0..intercepts).rev().chain(intercepts..terms.len());
        let of_term = |i: usize| {
            (i, Vec::from_iter((0..terms.len()).filter(|&j| is_finer(terms[i], terms[j]))))
        };
        let finer = order.map(of_term).filter(|(_, finer)| !finer.is_empty()).collect();
        Self { terms, sizes: vector(typical), finer, is_thorough: false }
    }

    /// A real trial is fitted once, so it can afford more care where that may matter.
    pub fn for_real(self, data: &Blocks, is_real: bool) -> Self {
        Self { is_thorough: is_real && data.terms.len() == 1 && data.clusters.len() <= FEW, ..self }
    }

    /// A point holds the logarithms of ratios of expected mean squares.
    fn ratios(&self, point: ByTerm) -> ByTerm {
        let mut excess = point.map(|x| if x == 0.0 { 0.0 } else { x.exp() - 1.0 });
        for (term, finer) in &self.finer {
            excess[*term] *= finer.iter().fold(1.0, |sum, &own| sum + excess[own]);
        }
        vector(|i| excess[i] / self.sizes[i])
    }

    /// The first is enough where the deviance is well curved.
    fn start(&self, attempt: usize) -> ByTerm {
        vector(|i| match self.terms.get(i) {
            None => 0.0,
            Some(&Term::CLUSTER) => [0.8, 0.0, 4.0, 0.0][attempt],
            Some(Term { by: By::Person, .. }) => [0.8, 0.0, 0.8, 0.8][attempt],
            Some(&Term::UNIT) => [0.2, 0.0, 0.0, 3.0][attempt],
            Some(_) => [0.8, 0.0, 0.0, 3.0][attempt],
        })
    }

    /// Whether a decaying term has no variance. Its rate then has no slope to follow, though
    /// another might have found one.
    fn has_lost_rate(&self, point: &ByTerm) -> bool {
        let is_lost = |(lasting, passing): (Term, Term)| {
            self.terms.contains(&passing)
                && self.terms.value(lasting, point) + self.terms.value(passing, point) == 0.0
        };
        self.terms.decay != Decay::None
            && [(Term::CLUSTER, Term::PERIOD), (Term::SUBCLUSTER, Term::UNIT)]
                .into_iter()
                .any(is_lost)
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
        let used = from_fn(|i| i < self.terms.len());
        let mut at_point = |at: ByTerm| deviance(&self.ratios(at));
        let mut from = |start: ByTerm| minimise(&mut at_point, start, used);
        let better =
            |best: Minimum, at: Minimum| if at.value < best.value - 1e-6 { at } else { best };
        let mut best = from(self.start(0))?;
        if self.is_thorough || best.curvature < WELL_CURVED || self.has_lost_rate(&best.at) {
            best =
                (1..4).map(|attempt| self.start(attempt)).filter_map(&mut from).fold(best, better);
        }
        if self.is_thorough {
            // Shorter differences remove their bias of about 1e-7.
            let mut closely = |at: ByTerm| at_point(at.map(|x| x / ZOOM));
            let closer = minimise(&mut closely, best.at.map(|x| x * ZOOM), used);
            best.at = closer.map_or(best.at, |found| found.at.map(|x| x / ZOOM));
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
