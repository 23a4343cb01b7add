//! The 95% limits of a two-level trial's fitted correlation.

use super::data::Data;
use crate::claim::analysis::Model;
use crate::fit::{block::Moments, limits::Evidence};
use crate::trial::{link::LOGISTIC_VARIANCE, outcome::Outcome};

/// The chances that the true one exceeds each.
const CHANCES: [f64; 2] = [0.975, 0.025];

/// The squared skewness of one person's outcome at a risk of 0.15, or at 0.25 events each.
const RARE: f64 = 4.0;

/// `None` if there is nothing to go on between clusters, or within them.
pub fn limits(data: &Data, model: Model, rho: f64) -> Option<[f64; 2]> {
    let (mut people, mut squared_sizes, mut scatter, mut events) = (0.0, 0.0, 0.0, 0.0);
    for cluster in &data.blocks.clusters {
        let own = &data.blocks.blocks[cluster.blocks.clone()];
        let mut all = Moments::default();
        own.iter().for_each(|block| all.add(&block.moments));
        events += all.total;
        let size: f64 = own.iter().map(|block| block.count).sum();
        (people, squared_sizes, scatter) =
            (people + size, squared_sizes + size * size, scatter + all.scatter);
    }
    let clusters = data.blocks.clusters.len() as f64;
    let (between_df, within_df) = (clusters - data.between as f64, people - clusters);
    (between_df > 0.0 && within_df > 0.0 && scatter > 0.0).then_some(())?;
    let size = Evidence::typical_size(clusters, people, squared_sizes);
    // On the latent scale, a cluster's log odds are as precise as its events vary within it.
    let precision =
        if model == Model::Logistic { LOGISTIC_VARIANCE * scatter / within_df } else { 1.0 };
    let searle = Evidence { noise: 1.0 / (size * precision), between_df, within_df };
    let mean = events / people;
    let skewness = match data.outcome {
        Outcome::Binary { .. } | Outcome::Time(_) if model != Model::Logistic => {
            (1.0 - 2.0 * mean).powi(2) / (mean * (1.0 - mean))
        }
        Outcome::Count(counts) => 1.0 / (mean * counts.follow_up),
        _ => 0.0,
    };
    Some(CHANCES.map(|chance| with_long_tail(&searle, (skewness - RARE).max(0.0), rho, chance)))
}

/// Rare events give the clusters' means a long tail, which costs degrees of freedom. Those that
/// would hold at the limit are found in turns. `skewness` is the square of one person's.
fn with_long_tail(searle: &Evidence, skewness: f64, rho: f64, chance: f64) -> f64 {
    (0..if skewness > 0.0 { 20 } else { 1 }).fold(rho, |limit, _| {
        let ratio = limit / (1.0 - limit);
        let kurtosis = skewness * limit * (2.0 + ratio / (ratio + searle.noise));
        let between_df = (searle.between_df / (1.0 + 0.5 * kurtosis)).max(1.0);
        Evidence { between_df, ..*searle }.limit(rho, chance)
    })
}
