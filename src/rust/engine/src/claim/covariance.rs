//! From the covariance of the four cells to the means and correlation of the Wald statistics.

use crate::trial::clustering::{Design, Effects};
use crate::trial::outcome::{ByCell, Cells};
use crate::trial::variation::Variation;
use crate::{Problem, Result};

/// `n` times the variance of each estimate, and the correlation of the first two.
#[derive(Clone, Copy, Debug)]
pub struct Covariance {
    pub variance: Effects,
    pub correlation: f64,
}

/// The means of the Wald statistics, and the correlation of the first two.
#[derive(Clone, Copy, Debug)]
pub struct Signal {
    pub mu: Effects,
    pub correlation: f64,
}

/// A product in which 0 outweighs infinity: with nobody on Z, the cells off it are still known.
fn times(loading: f64, other: f64) -> f64 {
    if loading == 0.0 {
        0.0
    } else {
        loading * other
    }
}

impl Covariance {
    /// For a trial in which the share `pi_x` of the clusters is treated.
    pub fn of(design: &Design, cells: &Cells, variation: &Variation, pi_x: f64) -> Self {
        let pi_z = design.pi_z;
        let (on_z, on_x) = design.averaged_over(pi_x);
        let contrasts: [ByCell; 3] = [
            [[on_z - 1.0, -on_z], [1.0 - on_z, on_z]],
            [[on_x - 1.0, 1.0 - on_x], [-on_x, on_x]],
            [[1.0, -1.0], [-1.0, 1.0]],
        ];
        // Each arm has two independent errors, between clusters and within them.
        let errors = [1.0 - pi_x, pi_x]
            .map(|share| [variation.between, variation.within].map(|part| (part / share).sqrt()));
        let [x, z, xz] = contrasts.map(|contrast| {
            [0, 1].map(|arm| {
                let [off, on] = [0, 1].map(|cell| contrast[arm][cell] * cells.spreads[arm][cell]);
                let [between, within] = errors[arm];
                [times(off + on, between), times(on * (1.0 - pi_z) - off * pi_z, within)]
            })
        });
        let product = |a: &ByCell, b: &ByCell| -> f64 {
            a.iter().flatten().zip(b.iter().flatten()).map(|(&a, &b)| times(a, b)).sum()
        };
        let variance = Effects { x: product(&x, &x), z: product(&z, &z), xz: product(&xz, &xz) };
        let correlation = product(&x, &z) / variance.x.sqrt() / variance.z.sqrt();
        Self { variance, correlation }
    }

    /// The signal of one cluster.
    pub fn signal(&self, effects: Effects) -> Result<Signal> {
        let mu = Effects {
            x: effects.x / self.variance.x.sqrt(),
            z: effects.z / self.variance.z.sqrt(),
            xz: effects.xz / self.variance.xz.sqrt(),
        };
        if [mu.x, mu.z, mu.xz, self.correlation].iter().any(|value| value.is_nan()) {
            return Err(Problem::Overflow);
        }
        let correlation = self.correlation.clamp(f64::EPSILON - 1.0, 1.0 - f64::EPSILON);
        Ok(Signal { mu, correlation }.scaled(1.0))
    }
}

impl Signal {
    /// Far past every critical value, yet with a finite square.
    const MAX_MU: f64 = 1e130;

    /// The signal with every effect multiplied by `factor`, as `factor^2` clusters also give.
    pub fn scaled(self, factor: f64) -> Self {
        let mu = self.mu.map(|mu| (mu * factor).clamp(-Self::MAX_MU, Self::MAX_MU));
        Self { mu, ..self }
    }

    /// The root of the joint test's noncentrality.
    pub fn joint_mu(&self) -> f64 {
        let r = self.correlation;
        ((self.mu.x - r * self.mu.z) / ((1.0 - r) * (1.0 + r)).sqrt()).hypot(self.mu.z)
    }
}
