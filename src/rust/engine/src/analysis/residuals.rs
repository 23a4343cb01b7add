//! What a randomisation test compares: the residuals of a fit without arms.

use super::data::Data;
use crate::fit::block::{runs_by, Block};
use crate::fit::blocks::Blocks;
use crate::fit::cox::{cumulative_hazards, stays::Stays};
use crate::fit::general::{scores_by_period, Gee};
use crate::schedule::Monitor;
use crate::trial::layers::{Layers, Periods};
use crate::trial::schedule::Schedule;
use crate::trial::terms::{Decay, Place};
use crate::trial::{counts::Counts, groups::Groups, link::Link, outcome::Outcome, Trial};

/// The trial as if all its clusters had one arm, of so many `levels`, and one `sequence`. Unless the
/// statistic `is_weighted`, it has no terms but the clusters'.
pub fn without_arms<'a>(
    trial: &Trial<'a>,
    (levels, sequence): (usize, &'a [f64]),
    is_weighted: bool,
) -> Trial<'a> {
    let (means, shares) = (vec![0.0; levels], vec![1.0 / levels as f64; levels]);
    let (schedule, layers) = (Schedule(sequence), trial.clustering.layers);
    let periods = layers.periods.map(|own| match is_weighted {
        true => Periods { schedule, sd_x: 0.0, ..own },
        false => Periods { schedule, cac: 1.0, iac: None, decay: Decay::None, sd_x: 0.0 },
    });
    let mut own = Trial { groups: Groups::randomised(levels, means, shares), ..*trial };
    own.clustering.layers =
        Layers { subclusters: layers.subclusters.filter(|_| is_weighted), periods };
    own
}

/// Cluster by cluster, what each of so many `clusters` would add to the statistic in each of so many
/// `sequences`, which are `exposed` where that has a 1 for their period. The `data` are those of
/// `without_arms`, and number the clusters from 0. One that they lack adds nothing. `None` if the
/// fit fails.
pub fn statistic_parts(
    (data, is_weighted): (Data, bool),
    (clusters, sequences): (usize, usize),
    exposed: &[f64],
    monitor: &Monitor,
) -> Option<Vec<f64>> {
    let outcome = match data.outcome {
        Outcome::Binary { .. } => Outcome::Binary { link: Link::Logit },
        Outcome::Count(own) => Outcome::Count(Counts { link: Link::Log, ..own }),
        outcome => outcome,
    };
    let periods = exposed.len() / sequences;
    let residuals = match &data.stays {
        Some(stays) => mean_martingales(stays, monitor)?,
        None if is_weighted => scores_by_period(data.blocks, outcome, periods, monitor)?,
        None => mean_residuals(&data.blocks, outcome, monitor)?,
    };
    let mut by_period = vec![(0.0, 0.0); periods];
    for (place, residual) in &residuals {
        let (total, count) = &mut by_period[place.period as usize];
        (*total, *count) = (*total + residual, *count + 1.0);
    }
    let mut parts = vec![0.0; clusters * sequences];
    for (place, residual) in residuals {
        // To centre a period's residuals is the same as to centre its arms.
        let (total, count) = by_period[place.period as usize];
        let own = parts[place.cluster as usize * sequences..].iter_mut();
        for (part, exposed) in own.zip(exposed.chunks(periods)) {
            *part += (residual - total / count) * exposed[place.period as usize];
        }
    }
    Some(parts)
}

/// Of each cluster in each period, from a fit without clustering.
fn mean_residuals(data: &Blocks, outcome: Outcome, monitor: &Monitor) -> Option<Vec<(Place, f64)>> {
    let means = Gee::new(outcome, None, Some(*monitor)).plain_means(data)?;
    let unit = if let Outcome::Count(own) = outcome { own.follow_up } else { 1.0 };
    let gap = |of: &Block| of.moments.total - of.moments.precision * means[of.row as usize];
    let mean = |own: &[Block]| {
        let people: f64 = own.iter().map(|block| block.count).sum();
        (own[0].place, unit * own.iter().map(gap).sum::<f64>() / people)
    };
    Some(runs_by(&data.blocks, |place| (place.cluster, place.period)).map(mean).collect())
}

/// The same for times to an event: a cluster's events less those expected, for each of its people.
fn mean_martingales(data: &Stays, monitor: &Monitor) -> Option<Vec<(Place, f64)>> {
    let mut sums = vec![0.0; data.sizes.len()];
    for (stay, expected) in data.all.iter().zip(cumulative_hazards(data, monitor)?) {
        sums[stay.cluster as usize] += f64::from(stay.has_event()) - expected;
    }
    let clusters = (0..).zip(sums.iter().zip(&data.sizes)).filter(|(_, (_, &size))| size > 0.0);
    Some(
        clusters
            .map(|(cluster, (sum, size))| (Place { cluster, ..Place::default() }, sum / size))
            .collect(),
    )
}
