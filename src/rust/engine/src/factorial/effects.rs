//! The three effects of a 2 by 2, as one way to fill its table.

use crate::choice::choice;
use crate::trial::{groups::Groups, link::Link};

choice! {
    /// A treatment's effect in the absence of the other, or averaged over the other's arms.
    Estimand { Controlled = "controlled", Natural = "natural" }
}

/// The effects of X, of Z, and their interaction, on the link's scale.
pub type Effects = [f64; 3];

/// What the effects of a 2 by 2 mean. Its groups are neither, Z alone, X alone and both.
#[derive(Clone, Copy, Debug)]
pub struct Factorial {
    pub estimand: Estimand,
    pub pi_x: f64,
    pub pi_z: f64,
}

impl Factorial {
    /// The shares of the other treatment over which the effects of X and of Z are averaged.
    fn averaged_over(&self) -> (f64, f64) {
        match self.estimand {
            Estimand::Controlled => (0.0, 0.0),
            Estimand::Natural => (self.pi_z, self.pi_x),
        }
    }

    pub fn means(&self, neither: f64, [x, z, xz]: Effects) -> Vec<f64> {
        let (on_z, on_x) = self.averaged_over();
        let (x, z) = (x - on_z * xz, z - on_x * xz);
        vec![neither, neither + z, neither + x, neither + x + z + xz]
    }

    pub fn effects(&self, [neither, z, x, both]: [f64; 4]) -> Effects {
        let (on_z, on_x) = self.averaged_over();
        let xz = (both - x) - (z - neither);
        [x - neither + on_z * xz, z - neither + on_x * xz, xz]
    }

    pub fn groups(&self, neither: f64, effects: Effects) -> Groups {
        let shares = [1.0 - self.pi_z, self.pi_z].repeat(2);
        Groups::randomised(2, self.means(neither, effects), shares)
    }
}

/// A natural effect, as users give it, once so much `more` of a share has the other treatment.
pub fn natural_at(link: Link, effect: f64, interaction: f64, more: f64) -> f64 {
    link.measured(link.effect_of(effect) + more * link.effect_of(interaction))
}
