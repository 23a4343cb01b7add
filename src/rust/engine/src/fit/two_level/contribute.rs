//! The clusters' information and scores, arm by arm, in the arms' coefficients.

use super::arms::{write_covariance, ArmFit};
use crate::claim::sandwich::Contributions;
use crate::numeric::symmetric::Symmetric;

/// The arms' covariances are the inverses of their information.
#[inline]
pub fn start<const L: usize>(all: &mut Contributions, arms: &[ArmFit<L>]) {
    all.clear();
    (all.are_apart, all.is_rough) = (true, true);
    write_covariance(arms, 1.0, &mut all.inverse);
}

/// Adds the `clusters` of the arm at this `place`, which has so many slots in use.
#[inline(always)]
pub fn arm<const L: usize>(
    all: &mut Contributions,
    (place, used): (usize, usize),
    clusters: impl ExactSizeIterator<Item = (Symmetric<L>, [f64; L])>,
) -> Option<()> {
    let size = if L == 2 { L } else { used };
    let room = all.extend(place * L..place * L + size, (clusters.len(), 1.0)).ok()?;
    for (values, (information, score)) in room.chunks_exact_mut(size * (size + 3) / 2).zip(clusters)
    {
        for i in 0..size {
            values[i * (i + 1) / 2..][..=i].copy_from_slice(&information.0[i][..=i]);
        }
        values[size * (size + 1) / 2..].copy_from_slice(&score[..size]);
    }
    Some(())
}
