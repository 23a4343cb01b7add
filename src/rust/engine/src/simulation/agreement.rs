//! The simulator's own fits against the general ones, which R's tests set beside other software.

use super::draw::{counts::CountsDraw, deviations::DeviationsDraw, events::EventsDraw};
use super::draw::{means::tests::clustering, totals::TotalsDraw, Draw};
use crate::claim::analysis::{Covariance, Degrees, Method, Model};
use crate::fit::estimates::{Coding, Estimates};
use crate::fit::two_level::{self, cells::CellData, cells::ClusterCells, summary::Summary};
use crate::fit::{block::Block, blocks::Blocks, general, rows::Rows, Fit};
use crate::numeric::{dense::Dense, symmetric::sum};
use crate::trial::{allocation::Allocation, average::Average, counts::Counts, fixed::FixedEffects};
use crate::trial::{groups::Groups, link::Link, outcome::Outcome, terms::Place, Trial};

fn trial<const L: usize>(outcome: Outcome, average: Average) -> Trial<'static> {
    let means = (0..2 * L).map(|group| outcome.link().of(0.3 + 0.03 * group as f64)).collect();
    let groups = Groups::randomised(L, means, vec![1.0 / L as f64; 2 * L]);
    let mut clustering = clustering(30.0, 0.8, 0.1);
    clustering.average = average;
    Trial { groups, allocation: Allocation::Treated(0.4), clustering, outcome }
}

/// Each arm's clusters, with the scatter within the cells of each of its slots.
fn blocks<const L: usize>(trial: &Trial, arms: &[(Vec<ClusterCells<L>>, [f64; L])]) -> Blocks {
    let rows = Rows::of_occasions(&FixedEffects::of(&trial.groups, &trial.clustering), L);
    let mut data = Blocks::new(trial.clustering.layers.terms(), rows);
    for (arm, (clusters, mut scatter)) in arms.iter().cloned().enumerate() {
        if trial.outcome.is_shiftable() {
            data.scatter += sum(std::mem::replace(&mut scatter, [0.0; L]));
        }
        for ClusterCells { people, totals } in clusters {
            for slot in (0..L).filter(|&slot| people[slot] > 0.0) {
                let (row, own) = ((arm * L + slot) as u32, std::mem::take(&mut scatter[slot]));
                data.blocks.push(Block::new(
                    Place::default(),
                    row,
                    people[slot],
                    totals[slot],
                    own,
                ));
            }
            data.close_cluster(data.blocks.len(), 0.0);
        }
    }
    data
}

fn of_cells<const L: usize>(trial: &Trial, drawn: &CellData<L>) -> Blocks {
    let arms = drawn.arms.iter().map(|arm| {
        let between = |slot: usize| {
            let each = arm.clusters.iter().map(|of| of.totals[slot].powi(2) / of.people[slot]);
            each.filter(|own| own.is_finite()).sum::<f64>()
        };
        (arm.clusters.clone(), std::array::from_fn(|slot| arm.squares[slot] - between(slot)))
    });
    blocks(trial, &Vec::from_iter(arms))
}

fn of_summary<const L: usize>(trial: &Trial, drawn: &Summary<L>) -> Blocks {
    let arms = drawn.arms.iter().map(|arm| {
        let cells = arm.clusters.iter().zip(&arm.deviations).map(|(cluster, within)| {
            let about = |slot| if slot == 0 { -sum(within.totals) } else { within.totals[slot] };
            let totals = std::array::from_fn(|i| within.people[i] * cluster.mean + about(i));
            ClusterCells { totals, ..*within }
        });
        (cells.collect(), [0.0; L])
    });
    let mut data = blocks(trial, &Vec::from_iter(arms));
    data.scatter = drawn.scatter;
    data
}

/// The estimates of three contrasts in their standard errors, the logarithms of those, and those of
/// any degrees of freedom, each alone and for the three together.
fn figures(fit: &Estimates, coding: &Coding, method: Method, levels: usize) -> Vec<f64> {
    let against_first = |other: usize| {
        let weights = (0..2 * levels).map(|at| f64::from(at == other) - f64::from(at == 0));
        coding.contrast(&Vec::from_iter(weights))
    };
    let (all, mut found) = ([1, levels, 2 * levels - 1].map(against_first), Vec::new());
    for contrasts in [&all[..1], &all[1..2], &all[2..], &all[..]] {
        let (first, mut covariance) = (&contrasts[0], Dense::default());
        let variance = match fit.contributions.as_ref().filter(|_| method.is_assessed()) {
            Some(each) => {
                let weights = Vec::from_iter(contrasts.iter().map(|own| own.dense()));
                found.push(each.assess(&weights, &mut covariance).unwrap().ln());
                covariance.at(0, 0)
            }
            None => first.covariance(first, &fit.covariance),
        };
        found.extend([first.of(&fit.coefficients) / variance.sqrt(), variance.sqrt().ln()]);
    }
    found
}

fn assert_agreement<Data, const L: usize>(
    (trial, method): (&Trial, Method),
    (mut draw, mut fast): (impl Draw<Data = Data>, Box<dyn Fit<Data>>),
    as_blocks: fn(&Trial, &Data) -> Blocks,
) {
    let fixed = FixedEffects::of(&trial.groups, &trial.clustering);
    let mut general = general::of(&fixed, trial.outcome, method, None);
    for number in 0..40 {
        let (drawn, by_arm) = (draw.draw(number), Coding::by_arm(&trial.groups, L));
        let ours = figures(fast.fit(drawn).unwrap(), &by_arm, method, L);
        let theirs = general.fit(&as_blocks(trial, drawn)).unwrap();
        let theirs = figures(theirs, &Coding::of(&fixed), method, L);
        let is_close = ours.iter().zip(&theirs).all(|(a, b)| (a - b).abs() < 1e-4);
        assert!(is_close, "{method:?}, {:?}: {ours:?} and {theirs:?}", trial.outcome);
    }
}

fn in_slots<const L: usize>(outcome: Outcome, method: Method) {
    let trial = &trial::<L>(outcome, method.average);
    let (arms, both) = (&trial.analysed(20), (trial, method));
    let fit = || two_level::of_cells::<L>(outcome, method);
    match outcome {
        _ if method.model == Model::Linear => {
            let pair =
                (DeviationsDraw::new(trial, arms, 1).unwrap(), two_level::of_summary(method));
            assert_agreement::<_, L>(both, pair, of_summary::<L>)
        }
        Outcome::Continuous { .. } => {
            let pair = (TotalsDraw::new(trial, arms, 1).unwrap(), fit());
            assert_agreement::<_, L>(both, pair, of_cells)
        }
        Outcome::Binary { .. } | Outcome::Time(_) => {
            let pair = (EventsDraw::new(trial, arms, 1).unwrap(), fit());
            assert_agreement::<_, L>(both, pair, of_cells)
        }
        Outcome::Count(counts) => {
            let pair = (CountsDraw::new(trial, counts, arms, 1).unwrap(), fit());
            assert_agreement::<_, L>(both, pair, of_cells)
        }
    }
}

#[test]
fn the_fast_fits_agree_with_the_general_ones() {
    use Covariance::{Cr2, Sandwich};
    use Degrees::{BellMcCaffrey, Counted};
    let check = |outcome, model, (covariance, degrees), average| {
        in_slots::<2>(outcome, Method { model, covariance, degrees, average });
        in_slots::<3>(outcome, Method { model, covariance, degrees, average });
        in_slots::<4>(outcome, Method { model, covariance, degrees, average });
    };
    let (measured, binary) = (Outcome::Continuous { sd: 1.0 }, |link| Outcome::Binary { link });
    let counts = Counts { link: Link::Log, follow_up: 1.0, cv_rate: 0.3, dispersion: 0.5 };
    let (usual, risks) = (Average::Model, [Link::Identity, Link::Log, Link::Logit].map(binary));
    for test in [(Covariance::Model, Counted), (Cr2, BellMcCaffrey)] {
        check(measured, Model::Linear, test, usual);
    }
    check(binary(Link::Logit), Model::Logistic, (Covariance::Model, Counted), usual);
    for outcome in risks.into_iter().chain([measured, Outcome::Count(counts)]) {
        for test in [(Sandwich, Counted), (Cr2, Counted), (Cr2, BellMcCaffrey)] {
            check(outcome, Model::Marginal, test, usual);
        }
        for average in [Average::People, Average::Clusters] {
            check(outcome, Model::Marginal, (Cr2, BellMcCaffrey), average);
        }
    }
}
