//! The search of REML for up to three variance ratios.

use super::estimates::Ratios;
use crate::numeric::newton::{minimise, Minimum, Point};

/// A deviance that is flatter than this may have another valley.
const WELL_CURVED: f64 = 3.0;

/// Typical people in a unit, and units in a cluster.
#[derive(Clone, Copy)]
pub struct Scale {
    pub size: f64,
    pub units: f64,
}

impl Scale {
    /// From a trial's totals, its `largest` unit and the most units in a cluster.
    pub fn new([people, units, clusters]: [f64; 3], [largest, longest]: [f64; 2]) -> Self {
        // The search steps a little below 0, which the largest must be able to bear.
        Self {
            size: (people / units).max(0.05 * largest),
            units: (units / clusters).max(0.05 * longest),
        }
    }

    /// A point holds the logarithms of ratios of expected mean squares.
    fn ratios(&self, point: Point) -> Ratios {
        let [cluster, unit, person] = point.map(|x| if x == 0.0 { 0.0 } else { x.exp() - 1.0 });
        let cluster = cluster * (1.0 + unit + person) / (self.size * self.units);
        Ratios { cluster, unit: unit / self.size, person: person / self.units }
    }

    /// Those with the least deviance, and whether any that is `used` is 0.
    pub fn best_ratios(
        &self,
        used: [bool; 3],
        mut deviance: impl FnMut(Ratios) -> Option<f64>,
    ) -> Option<(Ratios, bool)> {
        let mut at_point = |at: Point| deviance(self.ratios(at));
        let mut from = |start: Point| {
            minimise(&mut at_point, std::array::from_fn(|i| start[i] * f64::from(used[i])), used)
        };
        let mut best = from([0.8; 3])?;
        if best.curvature < WELL_CURVED {
            let others = [[0.0; 3], [4.0, 0.0, 0.8], [0.0, 3.0, 0.8]].into_iter().filter_map(from);
            best = others.fold(
                best,
                |best: Minimum, at| if at.value < best.value - 1e-6 { at } else { best },
            );
        }
        Some((self.ratios(best.at), (0..3).any(|i| used[i] && best.at[i] == 0.0)))
    }
}
