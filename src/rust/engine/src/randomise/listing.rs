//! Every possible allocation, with none of them held. Those that have the same totals come together,
//! in lexicographic order.
//!
//! The ways to allocate the last few clusters are tabled with their arms' totals, so each way to
//! allocate the others scores a whole run of allocations at once.

use super::balance::Balance;
use super::quotas::Quotas;
use crate::numeric::lanes::{Lanes, WIDTH};
use crate::processor::accelerated;
use crate::schedule::Monitor;
use crate::Result;
use std::collections::BTreeMap;

/// The most totals in the tables, roughly.
const TABLED: usize = 1 << 17;

/// Where the allocation of the earlier clusters has left the quotas.
#[derive(Default)]
struct Node {
    /// The arms that the next cluster can have, and the nodes that they lead to.
    steps: Vec<(u8, usize)>,
    /// At the depth of the tables: each ending's arms, and its totals beside three others'.
    endings: Vec<u8>,
    totals: Vec<Lanes>,
}

pub struct Listing<'a>(Vec<Tree<'a>>);

/// The allocations that have one set of totals.
struct Tree<'a> {
    /// The root of each arm's clusters, with any that were placed before.
    roots: Vec<f64>,
    clusters: usize,
    balance: &'a Balance,
    /// The first cluster of the tables.
    split: usize,
    nodes: Vec<Node>,
    root: usize,
}

/// A part of an allocation, and each arm's totals over the root of its clusters.
struct Path {
    arms: Vec<u8>,
    totals: Vec<f64>,
    /// What each cluster's arm had without it. To subtract it again would leave rounding behind.
    before: Vec<f64>,
}

/// Takes some scores, the `arms` that those allocations start with, and their endings.
type Run<'r> = dyn FnMut(&[f64], &mut [u8], &[u8]) + 'r;

impl<'a> Tree<'a> {
    /// `None` if there are none.
    fn new(quotas: &Quotas, balance: &'a Balance) -> Option<Self> {
        let (arms, mut split) = (quotas.arms.len(), quotas.clusters - 1);
        let mut tabled = arms * arms * balance.columns.max(4);
        while 2 * split > quotas.clusters && tabled * arms <= TABLED {
            (split, tabled) = (split - 1, tabled * arms);
        }
        let spare = quotas.spare.iter().map(|&left| left as u32);
        let state = Vec::from_iter(vec![0; arms + 1].into_iter().chain(spare));
        let sizes = quotas.arms.iter().zip(&balance.placed).map(|(own, placed)| own + placed);
        let (roots, clusters) =
            (sizes.map(|own| (own.max(1) as f64).sqrt()).collect(), quotas.clusters);
        let mut own = Self { roots, clusters, balance, split, nodes: Vec::new(), root: 0 };
        own.root = own.node_of((quotas, 0), state, &mut BTreeMap::new())?;
        Some(own)
    }

    /// A `state` has the stratum's clusters in each arm so far, the stratum, and the spare clusters
    /// that each arm has yet to get. `None` if no allocation goes on from it.
    fn node_of(
        &mut self,
        (quotas, cluster): (&Quotas, usize),
        state: Vec<u32>,
        known: &mut BTreeMap<Vec<u32>, u32>,
    ) -> Option<usize> {
        if let Some(&node) = known.get(&state) {
            return (node as usize).checked_sub(1);
        }
        let (arms, mut steps) = (quotas.arms.len(), Vec::new());
        let stratum = quotas.strata.get(state[arms] as usize);
        for (arm, own) in stratum.iter().flat_map(|own| (0..arms).map(move |arm| (arm, own))) {
            let is_over = |arm: usize, state: &[u32]| state[arm] as usize > own.floors[arm];
            let mut next = state.clone();
            next[arm] += 1;
            if is_over(arm, &next) {
                let has_room = (0..arms).filter(|&arm| is_over(arm, &next)).count() <= own.spare;
                let may_take = own.open.contains(&arm) && state[arms + 1 + arm] > 0;
                if is_over(arm, &state) || !has_room || !may_take {
                    continue;
                }
                next[arms + 1 + arm] -= 1;
            }
            if cluster + 1 == own.start + own.size {
                next[..arms].fill(0);
                next[arms] += 1;
            }
            steps.extend(
                self.node_of((quotas, cluster + 1), next, known).map(|node| (arm as u8, node)),
            );
        }
        let node = (stratum.is_none() || !steps.is_empty()).then_some(self.nodes.len());
        known.insert(state, node.map_or(0, |node| node as u32 + 1));
        self.nodes.extend(node.map(|_| Node { steps, ..Node::default() }));
        if cluster == self.split {
            self.tabulate(node?);
        }
        node
    }

    fn tabulate(&mut self, node: usize) {
        let (mut endings, mut totals, mut count) = (Vec::new(), Vec::new(), 0);
        _ = self.walk(node, (self.split, self.clusters), &mut self.path(), &mut |_, path| {
            let first = count / WIDTH * path.totals.len();
            totals.resize(first + path.totals.len(), Lanes::ZERO);
            for (lanes, &total) in totals[first..].iter_mut().zip(&path.totals) {
                lanes.0[count % WIDTH] = total;
            }
            endings.extend_from_slice(&path.arms[self.split..]);
            count += 1;
            Ok(())
        });
        (self.nodes[node].endings, self.nodes[node].totals) = (endings, totals);
    }

    fn path(&self) -> Path {
        let zeros = |count: usize| vec![0.0; count * self.balance.columns];
        let (arms, clusters) = (self.roots.len(), self.clusters);
        Path { arms: vec![0; clusters], totals: zeros(arms), before: zeros(clusters) }
    }

    /// Visits each way to allocate the clusters from `cluster` up to `end`.
    fn walk(
        &self,
        node: usize,
        (cluster, end): (usize, usize),
        path: &mut Path,
        visit: &mut dyn FnMut(&Node, &mut Path) -> Result<()>,
    ) -> Result<()> {
        if cluster == end {
            return visit(&self.nodes[node], path);
        }
        let columns = self.balance.columns;
        for &(arm, next) in &self.nodes[node].steps {
            let (first, root) = (usize::from(arm) * columns, self.roots[usize::from(arm)]);
            for column in 0..columns {
                path.before[cluster * columns + column] = path.totals[first + column];
                path.totals[first + column] += self.balance.at(cluster, column) / root;
            }
            path.arms[cluster] = arm;
            self.walk(next, (cluster + 1, end), path, visit)?;
            for column in 0..columns {
                path.totals[first + column] = path.before[cluster * columns + column];
            }
        }
        Ok(())
    }

    fn runs(&self, (count, monitor): (f64, &Monitor), visit: &mut Run) -> Result<()> {
        let (mut scores, mut unreported) = (Vec::new(), 0);
        let (mut path, columns) = (self.path(), self.balance.columns);
        for (at, total) in path.totals.iter_mut().enumerate() {
            *total =
                self.balance.placed_total(at / columns, at % columns) / self.roots[at / columns];
        }
        self.walk(self.root, (0, self.split), &mut path, &mut |node, path| {
            let endings = node.endings.len() / (self.clusters - self.split);
            scores.clear();
            scores.resize(endings + WIDTH, 0.0);
            let (tabled, start) = (node.totals.chunks(path.totals.len().max(1)), &path.totals[..]);
            accelerated!(for (own, totals) in scores.chunks_exact_mut(WIDTH).zip(tabled) {
                let whole = totals.iter().zip(start).map(|(&end, &start)| end + start);
                own.copy_from_slice(&whole.fold(Lanes::ZERO, |sum, total| sum + total * total).0);
            });
            visit(&scores[..endings], &mut path.arms, &node.endings);
            unreported += endings;
            if unreported > 256 {
                monitor.advance(std::mem::take(&mut unreported) as f64 / count);
                monitor.check()?;
            }
            Ok(())
        })
    }
}

impl<'a> Listing<'a> {
    pub fn new(quotas: &Quotas, balance: &'a Balance) -> Self {
        Self(quotas.by_totals().iter().filter_map(|own| Tree::new(own, balance)).collect())
    }

    fn runs(&self, progress: (f64, &Monitor), visit: &mut Run) -> Result<()> {
        self.0.iter().try_for_each(|tree| tree.runs(progress, visit))
    }

    /// `progress` has the number of allocations.
    pub fn scores(&self, progress: (f64, &Monitor), visit: &mut dyn FnMut(&[f64])) -> Result<()> {
        self.runs(progress, &mut |scores, _, _| visit(scores))
    }

    /// Visits the arms and score of each allocation whose score is at most `limit`.
    pub fn up_to(
        &self,
        limit: f64,
        progress: (f64, &Monitor),
        visit: &mut dyn FnMut(&[u8], f64),
    ) -> Result<()> {
        self.runs(progress, &mut |scores, arms, endings| {
            let length = endings.len() / scores.len();
            for (&score, ending) in scores.iter().zip(endings.chunks(length)) {
                if score <= limit {
                    let split = arms.len() - length;
                    arms[split..].copy_from_slice(ending);
                    visit(arms, score);
                }
            }
        })
    }
}
