//! The 95% limits of a two-level trial's fitted correlation.

use super::data::Data;
use crate::claim::analysis::Model;
use crate::fit::{block::Moments, limits::Evidence};
use crate::trial::{link::LOGISTIC_VARIANCE, outcome::Outcome};

/// The chances that the true one exceeds each.
const CHANCES: [f64; 2] = [0.975, 0.025];

/// `None` if there is nothing to go on between clusters, or within them.
pub fn limits(data: &Data, model: Model, rho: f64) -> Option<[f64; 2]> {
    let (mut sizes, mut events, mut scatter) = (Vec::new(), 0.0, 0.0);
    for cluster in &data.blocks.clusters {
        let own = &data.blocks.blocks[cluster.blocks.clone()];
        let mut all = Moments::default();
        own.iter().for_each(|block| all.add(&block.moments));
        sizes.push(own.iter().map(|block| block.count).sum::<f64>());
        (events, scatter) = (events + all.total, scatter + all.scatter);
    }
    let (clusters, people) = (sizes.len() as f64, sizes.iter().sum::<f64>());
    let (between_df, within_df) = (clusters - data.between as f64, people - clusters);
    (between_df > 0.0 && within_df > 0.0 && scatter > 0.0).then_some(())?;
    let size = Evidence::typical_size(clusters, people, sizes.iter().map(|m| m * m).sum());
    // On the latent scale, a cluster's log odds are as precise as its events vary within it.
    let precision =
        if model == Model::Logistic { LOGISTIC_VARIANCE * scatter / within_df } else { 1.0 };
    let searle = Evidence { noise: 1.0 / (size * precision), between_df, within_df };
    let mean = events / people;
    let skewness = match data.outcome {
        Outcome::Continuous { .. } => 0.0,
        Outcome::Binary { .. } => (1.0 - 2.0 * mean).powi(2) / (mean * (1.0 - mean)),
        Outcome::Count(counts) => 1.0 / (mean * counts.follow_up),
    };
    Some(CHANCES.map(|chance| match model {
        Model::Marginal => limit_by_pairs(&searle, (&sizes, skewness), rho, chance),
        _ => searle.limit(rho, chance),
    }))
}

/// GEE weighs clusters by their pairs, which wastes the small ones, and spends nothing on its
/// coefficients. `skewness` is the square of one person's, which gives clusters a long tail too.
fn limit_by_pairs(
    searle: &Evidence,
    (sizes, skewness): (&[f64], f64),
    rho: f64,
    chance: f64,
) -> f64 {
    let sum = |of: &dyn Fn(f64) -> f64| sizes.iter().map(|&m| of(m)).sum::<f64>();
    let noise = sum(&|m| m - 1.0) / sum(&|m| m * (m - 1.0));
    let left = searle.between_df / sizes.len() as f64;
    let found = (rho / (1.0 - rho) + noise) / left - noise;
    // The degrees of freedom are those that would hold at the limit, so it is found in turns.
    (0..20).fold(rho, |limit, _| {
        let ratio = limit / (1.0 - limit);
        let weight = |m: f64| (m - 1.0) * (m * ratio + 1.0);
        let clusters = sum(&weight).powi(2) / sum(&|m| weight(m).powi(2));
        let kurtosis = skewness * limit * (2.0 + ratio / (ratio + noise));
        let between_df = (left * clusters / (1.0 + 0.5 * kurtosis)).max(1.0);
        Evidence { noise, between_df, ..*searle }.limit(found / (1.0 + found), chance)
    })
}
