//! The power of a trial whose arms hold whole clusters.

use super::MAX_CLUSTERS;
use crate::factorial::analysis::{Analysis, Rule};
use crate::factorial::covariance::{Covariance, Signal};
use crate::factorial::design::Design;
use crate::factorial::outcome::Cells;
use crate::factorial::variation::Variation;
use crate::numeric::whole::first_passing;
use crate::{Problem, Result};

pub fn treated_clusters(n: u64, pi_x: f64) -> u64 {
    (n as f64 * pi_x + 0.5).floor() as u64
}

/// The multiples of `step`, up to `most` clusters, that leave two clusters in each arm.
/// The range counts steps, and is empty if there are none.
pub fn allowed_steps(pi_x: f64, step: u64, most: u64) -> (u64, u64) {
    let highest = most / step;
    let guess = 1.5 / pi_x.min(1.0 - pi_x) / step as f64;
    let first = first_passing(guess as u64, (1, highest), |steps| {
        let treated = treated_clusters(steps * step, pi_x);
        Ok((treated >= 2 && steps * step >= treated + 2).then_some(()))
    });
    (first.ok().flatten().map_or(highest + 1, |(steps, ())| steps), highest)
}

/// A design with its analysis.
#[derive(Clone, Copy, Debug)]
pub struct Trial<'a> {
    pub design: Design<'a>,
    pub analysis: Analysis,
}

impl Trial<'_> {
    pub fn with_cluster_size(&self, m_bar: f64) -> Self {
        Self { design: Design { m_bar, ..self.design }, ..*self }
    }

    pub fn steps(&self, step: u64) -> (u64, u64) {
        allowed_steps(self.design.pi_x, step, MAX_CLUSTERS)
    }

    /// The share of `n` clusters that is treated, once the arms are whole.
    pub fn treated_share(&self, n: u64) -> f64 {
        treated_clusters(n, self.design.pi_x) as f64 / n as f64
    }

    pub fn rule(&self, n: u64) -> Result<Rule> {
        self.analysis.rule(self.design.estimand, n as f64 - self.design.cluster_parameters() as f64)
    }

    /// The signal of one cluster, in a trial with this share treated.
    pub fn unit_signal(&self, variation: &Variation, pi_x: f64) -> Result<Signal> {
        let cells = Cells::of(&self.design)?;
        Covariance::of(&self.design, &cells, variation, pi_x).signal(cells.effects)
    }

    pub fn signal(&self, variation: &Variation, n: u64) -> Result<Signal> {
        Ok(self.unit_signal(variation, self.treated_share(n))?.scaled((n as f64).sqrt()))
    }

    pub fn power(&self, n: u64) -> Result<f64> {
        Ok(self.rule(n)?.power(&self.signal(&Variation::of(&self.design)?, n)?))
    }
}

/// For searches over cluster size: `None` at a size that attrition leaves too small to approximate.
pub fn if_approximable<T>(result: Result<T>) -> Result<Option<T>> {
    match result {
        Err(Problem::UnevenSizes) => Ok(None),
        other => other.map(Some),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_allowed_step_leaves_two_clusters_in_each_arm() {
        assert_eq!(allowed_steps(0.5, 2, 100), (2, 50));
        assert_eq!(allowed_steps(0.1, 1, 100).0, 15);
        assert_eq!(allowed_steps(0.9, 1, 100).0, 16);
        assert_eq!(allowed_steps(0.001, 1, 100), (101, 100));
    }
}
