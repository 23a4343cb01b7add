//! The limit of the sandwich of Cox's model, after Zhong and Cook (2015).
//!
//! Two people's scores are functions of their times, so Hoeffding's identity gives their covariance
//! from the joint survival. That is bounded, where the density has a ridge that grows with `theta`.

use super::average::Average;
use super::clustering::{Clustering, Within};
use super::groups::Groups;
use super::information::sizes::whole_sizes;
use super::times::{Exposed, Times};
use crate::numeric::dense::{dot, Dense};
use crate::numeric::quadrature::gauss_nodes;

/// One panel of nodes spans at most this cumulative hazard, or as much as all before it.
const PANEL: f64 = 3.0;
/// Hardly anyone is left after this one.
const REACH: f64 = 25.0;

/// The nodes that are summed side by side. A [`Frailty`] ends with as many zeros.
const STRIDE: usize = 12;

/// A time, with its weights in integrals against the chance `C` of being still observed, and `dC`.
struct Node {
    time: f64,
    observed: f64,
    change: f64,
}

/// Each group's, in a follow-up, and 0 for one that does not exist.
fn hazards(groups: &Groups) -> Vec<f64> {
    let of = |group: usize| if groups.exists(group) { groups.means[group].exp() } else { 0.0 };
    (0..groups.means.len()).map(of).collect()
}

fn nodes(times: &Times, hazards: &[f64]) -> Vec<Node> {
    let most = hazards.iter().copied().fold(0.0, f64::max) + times.loss;
    let least = hazards.iter().copied().filter(|&own| own > 0.0).fold(most, f64::min) + times.loss;
    let accrual = if times.accrual > 1e-8 { times.accrual } else { 0.0 };
    let (mut all, mut from, end) = (Vec::new(), 0.0, 1.0 + accrual);
    while from < end.min(REACH / least) {
        let to = (from + (PANEL / most).max(from)).min(if from < 1.0 { 1.0 } else { end });
        all.extend(gauss_nodes(from, to).map(|(time, weight)| {
            let kept = weight * (-times.loss * time).exp();
            let (observed, ending) = match from < 1.0 {
                true => (kept, 0.0),
                false => (kept * (end - time) / accrual, kept / accrual),
            };
            Node { time, observed, change: -times.loss * observed - ending }
        }));
        from = to;
    }
    if accrual == 0.0 {
        all.push(Node { time: 1.0, observed: 0.0, change: -(-times.loss).exp() });
    }
    all
}

/// At one `theta`: for each pair of groups in an arm, the covariance of two people's survival to
/// each pair of nodes.
#[derive(Debug)]
pub struct Frailty(Vec<f64>);

/// Of groups in one arm, of which the second is not the later.
fn pairs(groups: &Groups) -> impl Iterator<Item = (usize, usize)> + '_ {
    let with = |g: usize| groups.slots(g / groups.levels).map(move |h| (g, h));
    (0..groups.means.len()).filter(|&g| groups.exists(g)).flat_map(with).filter(|(g, h)| h <= g)
}

impl Frailty {
    pub const NONE: Self = Self(Vec::new());

    pub fn of(times: &Times, groups: &Groups, theta: f64) -> Self {
        if theta == 0.0 {
            return Self::NONE;
        }
        let hazards = hazards(groups);
        let (nodes, mut all) = (nodes(times, &hazards), Vec::<f64>::new());
        let exposed = |hazard: &f64| {
            Vec::from_iter(nodes.iter().map(|at| Exposed::to(hazard * at.time, theta)))
        };
        let (exposed, count) = (Vec::from_iter(hazards.iter().map(exposed)), nodes.len());
        for (g, h) in pairs(groups) {
            let start = all.len();
            for (i, own) in exposed[g].iter().enumerate() {
                let known = if g == h { i } else { 0 };
                (0..known).for_each(|j| all.push(all[start + j * count + i]));
                all.extend(exposed[h][known..].iter().map(|other| own.covariance(other, theta)));
            }
        }
        all.extend([0.0; STRIDE]);
        Self(all)
    }
}

/// What the covariance of some contrasts of log hazards needs besides the frailty.
#[derive(Clone, Debug)]
pub struct Scores {
    /// That if people were independent.
    alone: Dense,
    /// For each contrast and group, how a person's part in its error changes at each node.
    changes: Vec<Vec<Vec<f64>>>,
    /// Two groups, and half the weight of the pairs of people in them who share a cluster.
    pairs: Vec<(usize, usize, f64)>,
}

/// The means of a cluster's squared total weight, and of the sum of its people's squared weights.
fn squared_weights(of: &Clustering) -> (f64, f64) {
    match of.average {
        Average::Clusters => {
            (1.0, whole_sizes(of).iter().map(|(size, chance)| chance / size).sum())
        }
        _ => (of.size_inflation(), 1.0 / of.m_bar),
    }
}

impl Scores {
    /// `weights` holds each contrast's, one after another, and `clusters` each arm's.
    pub fn of(
        (times, groups, of): (&Times, &Groups, &Clustering),
        weights: &[f64],
        clusters: &[f64],
    ) -> Self {
        let (hazards, count) = (hazards(groups), groups.means.len());
        let (nodes, (whole, person)) = (nodes(times, &hazards), squared_weights(of));
        let people =
            Vec::from_iter((0..count).map(|g| clusters[g / groups.levels] * groups.shares[g]));
        let mut information = Dense::zeros(count);
        // Each group's share of the events at a node.
        let mut shares_at = |at: &Node| {
            let density = |g: usize| people[g] * hazards[g] * (-hazards[g] * at.time).exp();
            let mut shares = Vec::from_iter((0..count).map(density));
            let total = shares.iter().sum::<f64>().max(f64::MIN_POSITIVE);
            shares.iter_mut().for_each(|own| *own /= total);
            information.add_product(-total * at.observed, &shares, &shares);
            shares
        };
        let shares = Vec::from_iter(nodes.iter().map(&mut shares_at));
        // Rows sum to 0, and the last group is the one that the others are measured from.
        for g in 0..count {
            let row = information.row_mut(g);
            row[g] = 0.0;
            row[g] = -row.iter().sum::<f64>();
        }
        let last = (0..count).rfind(|&g| groups.exists(g)).unwrap_or(0);
        information.row_mut(last)[last] = 0.0;
        let root = information.cholesky();
        let contrasts = Vec::from_iter(weights.chunks(count));
        let mut pulls = Vec::from_iter(contrasts.iter().map(|own| own.to_vec()));
        pulls.iter_mut().for_each(|own| root.solve(own));
        let is_whole = (0..last).all(|g| !groups.exists(g) || root.at(g, g) > 0.0);
        let person = if is_whole { person } else { f64::NAN };
        let changes = |pull: &Vec<f64>| {
            let mut all = vec![Vec::with_capacity(nodes.len()); count];
            for (at, shares) in nodes.iter().zip(&shares) {
                let (mean, hazard) = (dot(pull, shares), dot(&hazards, shares));
                let drift: f64 =
                    (0..count).map(|g| pull[g] * shares[g] * (hazards[g] - hazard)).sum();
                for (g, own) in all.iter_mut().enumerate() {
                    own.push(
                        drift * at.observed
                            + (pull[g] - mean) * (at.change - hazards[g] * at.observed),
                    );
                }
            }
            all
        };
        let weight = |(g, h): (usize, usize)| {
            let itself =
                if of.within == Within::Blocked { f64::from(g == h) } else { groups.shares[h] };
            let pairs = people[g] * (whole * groups.shares[h] - person * itself);
            (g, h, if g == h { 0.5 * pairs } else { pairs })
        };
        Self {
            alone: Dense::symmetric(pulls.len(), |i, j| person * dot(contrasts[i], &pulls[j])),
            changes: pulls.iter().map(changes).collect(),
            pairs: pairs(groups).map(weight).collect(),
        }
    }

    pub fn covariance(&self, frailty: &Frailty) -> Dense {
        let (size, nodes) = (self.changes.len(), self.changes[0][0].len());
        let (mut half, mut pulled) = (Dense::zeros(size), vec![0.0; nodes]);
        let starts = (0..frailty.0.len().saturating_sub(STRIDE)).step_by(nodes * nodes);
        for (&(g, h, weight), start) in self.pairs.iter().zip(starts) {
            for (i, own) in self.changes.iter().enumerate() {
                // So few sums at a time stay in the processor's registers.
                for (at, sums) in pulled.chunks_mut(STRIDE).enumerate() {
                    let mut found = [0.0; STRIDE];
                    for (row, by) in own[g].iter().enumerate() {
                        let values = &frailty.0[start + row * nodes + at * STRIDE..][..STRIDE];
                        (0..STRIDE).for_each(|lane| found[lane] += by * values[lane]);
                    }
                    sums.copy_from_slice(&found[..sums.len()]);
                }
                let sums = half.row_mut(i).iter_mut().zip(&self.changes);
                sums.for_each(|(sum, other)| *sum += weight * dot(&pulled, &other[h]));
            }
        }
        Dense::symmetric(size, |i, j| self.alone.at(i, j) + half.at(i, j) + half.at(j, i))
    }
}
