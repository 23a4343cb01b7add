//! What a randomisation test compares: the residuals of a fit without arms or clustering.

use super::data::Data;
use crate::fit::block::{runs_by, Block};
use crate::fit::general::Gee;
use crate::schedule::Monitor;
use crate::trial::layers::{Layers, Periods};
use crate::trial::schedule::Schedule;
use crate::trial::terms::Decay;
use crate::trial::{counts::Counts, groups::Groups, link::Link, outcome::Outcome, Trial};

/// The trial as if all its clusters had the first arm. It has two, with the same shares, and its
/// sequences differ only in which they have. `sequence` is room for the one that is left.
pub fn without_arms<'a>(trial: &Trial<'a>, sequence: &'a mut Vec<f64>) -> Trial<'a> {
    let Groups { levels, means, shares } = &trial.groups;
    let groups = Groups {
        levels: *levels,
        means: means[..*levels].to_vec(),
        shares: shares[..*levels].to_vec(),
    };
    let periods = trial.clustering.periods().map(|Periods { schedule, .. }| {
        sequence.extend(&schedule.0[..=schedule.periods()]);
        sequence[1..].iter_mut().filter(|arm| **arm > 0.0).for_each(|arm| *arm = 0.0);
        Periods { schedule: Schedule(sequence), cac: 1.0, iac: None, decay: Decay::None, sd_x: 0.0 }
    });
    let mut own = Trial { groups, ..*trial };
    own.clustering.layers = Layers { subclusters: None, periods };
    own
}

/// Cluster by cluster, what each of so many `clusters` would add to the statistic in each sequence
/// of the `trial`. The `data` are those of `without_arms`, and number the clusters from 0. One that
/// they lack adds nothing. `None` if the fit fails.
pub fn statistic_parts(
    (trial, data): (&Trial, &Data),
    clusters: usize,
    monitor: &Monitor,
) -> Option<Vec<f64>> {
    let (outcome, unit) = match data.outcome {
        Outcome::Binary { .. } => (Outcome::Binary { link: Link::Logit }, 1.0),
        Outcome::Count(own) => (Outcome::Count(Counts { link: Link::Log, ..own }), own.follow_up),
        outcome => (outcome, 1.0),
    };
    let means = Gee::new(outcome, Vec::new(), false, Some(*monitor)).plain_means(&data.blocks)?;
    let parallel = Schedule(&[1.0, 0.0, 1.0]);
    let schedule = trial.clustering.periods().map_or(parallel, |own| own.schedule);
    let (mut residuals, mut by_period) = (Vec::new(), vec![(0.0, 0.0); schedule.periods()]);
    for own in runs_by(&data.blocks.blocks, |place| (place.cluster, place.period)) {
        let gap = |of: &Block| of.moments.total - of.moments.precision * means[of.row as usize];
        let people: f64 = own.iter().map(|block| block.count).sum();
        let residual = unit * own.iter().map(gap).sum::<f64>() / people;
        let (total, count) = &mut by_period[own[0].place.period as usize];
        (*total, *count) = (*total + residual, *count + 1.0);
        residuals.push((own[0].place, residual));
    }
    let sequences = schedule.0[1..].chunks(schedule.periods());
    let mut parts = vec![0.0; clusters * sequences.len()];
    for (place, residual) in residuals {
        // To centre a period's residuals is the same as to centre its arms.
        let (total, count) = by_period[place.period as usize];
        let own = parts[place.cluster as usize * sequences.len()..].iter_mut();
        for (part, arms) in own.zip(sequences.clone()) {
            *part += (residual - total / count) * f64::from(arms[place.period as usize] == 1.0);
        }
    }
    Some(parts)
}
