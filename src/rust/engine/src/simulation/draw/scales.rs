//! How large each random part of a continuous outcome is, in one simulated trial.

use super::stream::Stream;
use crate::trial::clustering::Clustering;
use crate::trial::icc::IccDistribution;
use rand::Rng;
use rand_distr::{ChiSquared, StandardNormal};

pub fn chi_square(df: f64, rng: &mut Stream) -> f64 {
    ChiSquared::new(df).map_or(0.0, |squares| rng.sample(squares))
}

/// The design with this trial's own ICC, or `None` if the ICC is certain.
#[inline]
pub fn with_drawn_icc<'a>(clustering: &Clustering<'a>, rng: &mut Stream) -> Option<Clustering<'a>> {
    let icc = IccDistribution::of(clustering)?;
    Some(Clustering { rho: icc.at(rng.sample(StandardNormal)), ..*clustering })
}

/// In units of the standard deviation within clusters.
#[derive(Clone, Copy, Debug)]
pub struct Scales {
    /// The variance between clusters.
    pub variance_ratio: f64,
    /// The outcome's standard deviation.
    pub unit: f64,
}

impl Scales {
    #[inline]
    pub fn draw(clustering: &Clustering, rng: &mut Stream) -> Self {
        let drawn = with_drawn_icc(clustering, rng);
        let (cluster_share, residual_share) =
            drawn.as_ref().unwrap_or(clustering).variance_shares();
        Self { variance_ratio: cluster_share / residual_share, unit: 1.0 / residual_share.sqrt() }
    }
}
