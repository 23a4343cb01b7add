//! Data as the general fits take them.

use super::block::{runs_by, Block};
use super::rows::Rows;
use crate::numeric::dense::Dense;
use crate::schedule::Monitor;
use crate::trial::terms::{By, ByCrossed, Term, Terms, MAX_CROSSED};
use crate::trial::{average::Average, link::Link, outcome::Outcome};
use crate::{Problem, Result};
use std::ops::Range;

/// Where terms are crossed, its *members* are the levels of the last, which share no observations.
/// Its other random effects are *shared*, and its own is the last of those.
#[derive(Clone, Debug)]
pub struct Cluster {
    pub blocks: Range<usize>,
    /// Its places in `Blocks::member_starts`.
    pub(super) members: Range<usize>,
    /// For each term, where its shared effects end.
    pub(super) effect_ends: [usize; MAX_CROSSED],
    /// Those of each term's levels, if all have one size and any two terms cross in full.
    pub(super) even_sizes: Option<ByCrossed>,
    /// In a cohort, the scatter between the means of people who are in the same blocks.
    pub(super) person_scatter: f64,
}

/// Of the people in a cohort who have the periods and rows of these `blocks`, in any cluster: the
/// summed products of their outcomes in two periods, each about its own block's mean.
#[derive(Clone, Debug)]
pub struct Repeats {
    pub blocks: Range<usize>,
    pub products: Dense,
}

#[derive(Clone, Debug)]
pub struct Blocks {
    pub terms: Terms,
    pub rows: Rows,
    /// Cluster by cluster, and member by member.
    pub blocks: Vec<Block>,
    pub clusters: Vec<Cluster>,
    pub repeats: Vec<Repeats>,
    /// The columns that lead the rows of the second arm.
    pub sloped: Range<usize>,
    /// Any within blocks that is known only as a sum over them all.
    pub scatter: f64,
    /// The outcome's unit, in the units of these data.
    pub unit: f64,
    /// Whether some strata have no events or only events, which GEE is then to predict exactly.
    pub has_sure_strata: bool,
    /// Any that `least_mean` has found.
    pub floor: Option<f64>,
    /// And then where the last one ends.
    member_starts: Vec<usize>,
    levels: Vec<u64>,
}

impl Blocks {
    pub fn new(terms: Terms, rows: Rows) -> Self {
        let (blocks, clusters, levels) = (Vec::new(), Vec::new(), Vec::new());
        Self {
            terms,
            rows,
            blocks,
            clusters,
            repeats: Vec::new(),
            sloped: 0..0,
            scatter: 0.0,
            unit: 1.0,
            has_sure_strata: false,
            floor: None,
            member_starts: vec![0],
            levels,
        }
    }

    /// From observations in any order. They are merged as they come, so few are ever held.
    pub fn gather(
        terms: Terms,
        rows: Rows,
        observations: &mut dyn ExactSizeIterator<Item = Block>,
        monitor: &Monitor,
    ) -> Result<Self> {
        let (mut data, mut blocks) = (Self::new(terms, rows), Vec::new());
        while let Some(block) = observations.next() {
            if blocks.last_mut().is_some_and(|last: &mut Block| last.absorb(&block)) {
                continue;
            }
            if blocks.len() == blocks.capacity() {
                monitor.check()?;
                merge(&mut blocks);
                let more = (3 * blocks.len()).max(1 << 16).min(observations.len() + 1);
                blocks.try_reserve_exact(more).map_err(|_| Problem::NoResources)?;
            }
            blocks.push(block);
        }
        merge(&mut blocks);
        blocks.shrink_to_fit();
        data.blocks = blocks;
        let ends = || {
            let cluster = |i: usize| data.blocks.get(i).map(|block| block.place.cluster);
            Vec::from_iter((1..=data.blocks.len()).filter(|&i| cluster(i) != cluster(i - 1)))
        };
        check_room(16 * data.blocks.len())?;
        let ends = ends();
        check_room(16 * data.blocks.len() + 200 * ends.len())?;
        ends.into_iter().for_each(|end| data.close_cluster(end, 0.0));
        check_room(data.bytes_to_fit())?;
        Ok(data)
    }

    pub fn clear(&mut self) {
        self.blocks.clear();
        self.clusters.clear();
        self.repeats.clear();
        self.member_starts.truncate(1);
    }

    /// Makes a cluster of the blocks since the last one, up to `end`.
    #[inline]
    pub fn close_cluster(&mut self, end: usize, person_scatter: f64) {
        let start = self.clusters.last().map_or(0, |cluster| cluster.blocks.end);
        let (last, first_member) = (self.terms.len() - 1, self.member_starts.len() - 1);
        let (innermost, mut effect_ends) = (self.terms[last], [0; MAX_CROSSED]);
        if !self.terms.are_crossed() {
            let (blocks, members, even_sizes) = (start..end, 0..0, None);
            return self.clusters.push(Cluster {
                blocks,
                members,
                effect_ends,
                even_sizes,
                person_scatter,
            });
        }
        if last == 1 && innermost.by != By::Person {
            return self.close_units(start..end, innermost);
        }
        let own = &mut self.blocks[start..end];
        for term in 1..last {
            self.levels.clear();
            for block in own.iter_mut() {
                let place = place_among(&mut self.levels, self.terms[term].level_at(block.place));
                block.effects[term - 1] = (effect_ends[term - 1] + place) as u32;
            }
            effect_ends[term] = effect_ends[term - 1] + self.levels.len();
        }
        for (i, pair) in (start + 1..).zip(own.windows(2)) {
            if innermost.level_at(pair[0].place) != innermost.level_at(pair[1].place) {
                self.member_starts.push(i);
            }
        }
        self.member_starts.push(end);
        let members = first_member..self.member_starts.len() - 1;
        let mut cluster =
            Cluster { blocks: start..end, members, effect_ends, even_sizes: None, person_scatter };
        cluster.even_sizes = self.even_sizes(&cluster);
        self.clusters.push(cluster);
    }

    /// The same in one pass, for the usual cluster, whose members are units that nothing crosses.
    #[inline(always)]
    fn close_units(&mut self, blocks: Range<usize>, unit: Term) {
        let (own, first) = (&self.blocks[blocks.clone()], self.member_starts.len() - 1);
        let (mut end, mut sizes, mut is_even) = (blocks.start, ByCrossed::default(), true);
        for member in runs_by(own, |place| unit.level_at(place)) {
            let count = count_in(member);
            is_even &= sizes[0] == 0.0 || sizes[1] == count;
            (end, sizes[0], sizes[1]) = (end + member.len(), sizes[0] + count, count);
            self.member_starts.push(end);
        }
        self.clusters.push(Cluster {
            blocks,
            members: first..self.member_starts.len() - 1,
            effect_ends: [0; MAX_CROSSED],
            even_sizes: is_even.then_some(sizes),
            person_scatter: 0.0,
        });
    }

    #[inline(always)]
    pub(super) fn members(&self, cluster: &Cluster) -> impl ExactSizeIterator<Item = &[Block]> {
        let starts = &self.member_starts[cluster.members.start..=cluster.members.end];
        starts.windows(2).map(|ends| &self.blocks[ends[0]..ends[1]])
    }

    /// The levels that a member stands for.
    #[inline(always)]
    pub(super) fn copies(&self, member: &[Block]) -> f64 {
        if self.terms[self.terms.len() - 1].by == By::Person {
            member[0].count
        } else {
            1.0
        }
    }

    pub(super) fn shared_effects(&self, cluster: &Cluster) -> usize {
        1 + cluster.effect_ends[self.terms.len().saturating_sub(2)]
    }

    #[inline(always)]
    fn even_sizes(&self, cluster: &Cluster) -> Option<ByCrossed> {
        let (last, crossed) = (self.terms.len() - 1, self.shared_effects(cluster) - 1);
        let mut sizes = ByCrossed::default();
        for member in self.members(cluster) {
            let (count, copies) = (count_in(member), self.copies(member));
            let is_once_in =
                |(i, block): (u32, &Block)| block.effects[0] == i && block.count == copies;
            let crosses_all =
                || last == 2 && member.len() == crossed && (0..).zip(member).all(is_once_in);
            let is_like_others = sizes[0] == 0.0 || sizes[last] * copies == count;
            (is_like_others && (crossed == 0 || crosses_all())).then_some(())?;
            sizes[0] += count;
            sizes[last] = count / copies;
        }
        if crossed > 0 {
            sizes[1] = sizes[0] / crossed as f64;
        }
        Some(sizes)
    }

    pub fn is_sloped(&self, block: &Block) -> bool {
        self.sloped.contains(&(self.rows.leads[block.row as usize] as usize))
    }

    /// Those in all the clusters.
    pub fn count_of(&self, by: By) -> usize {
        let own =
            |of: &Cluster| runs_by(&self.blocks[of.blocks.clone()], |place| place.of(by)).count();
        self.clusters.iter().map(own).sum()
    }

    /// That of each of a cluster's observations, beyond its own precision.
    pub fn weight_of(&self, cluster: &Cluster, average: Average) -> f64 {
        let precisions =
            self.blocks[cluster.blocks.clone()].iter().map(|own| own.moments.precision);
        if average == Average::Clusters {
            1.0 / precisions.sum::<f64>()
        } else {
            1.0
        }
    }

    /// Each block, with that weight.
    pub fn weighted(&self, average: Average) -> impl Iterator<Item = (&Block, f64)> {
        self.clusters.iter().flat_map(move |cluster| {
            let weight = self.weight_of(cluster, average);
            self.blocks[cluster.blocks.clone()].iter().map(move |block| (block, weight))
        })
    }

    /// On the identity link, if some group has no events or only events: the mean below which the
    /// working variance is held. `group_of` gives a row's, among so many.
    pub fn least_mean(
        &self,
        outcome: Outcome,
        (groups, group_of): (usize, &dyn Fn(usize) -> usize),
    ) -> Option<f64> {
        outcome.range().filter(|_| outcome.link() == Link::Identity)?;
        let mut sums = vec![(0.0, 0.0); groups];
        for Block { row, moments, .. } in &self.blocks {
            let (total, precision) = &mut sums[group_of(*row as usize)];
            (*total, *precision) = (*total + moments.total, *precision + moments.precision);
        }
        outcome.least_mean(sums.into_iter())
    }

    pub fn observations(&self) -> f64 {
        count_in(&self.blocks)
    }

    /// The people in a cluster, its units, and those in the largest. Units are its subclusters in each
    /// period, as far as the terms tell those apart.
    #[inline]
    pub fn unit_sizes(
        &self,
        cluster: &Cluster,
        (units, sizes): (&mut Vec<u64>, &mut Vec<f64>),
    ) -> [f64; 3] {
        let has_units = self.terms.get(1).is_some_and(|term| term.by != By::Person);
        if let Some(even) = cluster.even_sizes.filter(|_| has_units) {
            return [even[0], even[0] / even[1], even[1]];
        }
        units.clear();
        sizes.clear();
        let is_timed = u32::from(*self.terms != [Term::CLUSTER, Term::SUBCLUSTER]);
        for Block { place, count, .. } in &self.blocks[cluster.blocks.clone()] {
            let unit = place_among(
                units,
                u64::from(place.subcluster) << 32 | u64::from(place.period * is_timed),
            );
            match sizes.get_mut(unit) {
                Some(size) => *size += count,
                None => sizes.push(*count),
            }
        }
        [sizes.iter().sum(), sizes.len() as f64, sizes.iter().copied().fold(0.0, f64::max)]
    }

    /// Roughly the most that a fit of these adds.
    fn bytes_to_fit(&self) -> usize {
        let of_cluster = |cluster: &Cluster| {
            if !self.terms.are_crossed() {
                let own = &self.blocks[cluster.blocks.clone()];
                let periods =
                    1 + own.iter().map(|block| block.place.period).max().unwrap_or(0) as usize;
                let runs = |by: By| runs_by(own, |place| place.of(by)).count();
                let all: usize = self.terms.depths().map(runs).sum();
                return 8 * all * periods * (2 * self.rows.columns + 4 * periods + 16);
            }
            let shared = self.shared_effects(cluster);
            let sizes = cluster.members.len().min(if shared > 1 { shared } else { usize::MAX });
            let matrices = if cluster.even_sizes.is_some() { 2 } else { 1 + sizes };
            16 * matrices * shared * (shared + self.rows.columns + 8)
        };
        self.clusters.iter().map(of_cluster).sum::<usize>() + 50 * self.rows.count()
    }
}

#[inline(always)]
fn count_in(blocks: &[Block]) -> f64 {
    blocks.iter().map(|block| block.count).sum()
}

/// Adds a new `level` at the end. Subclusters are many, and come in order; periods are few.
#[inline(always)]
fn place_among(levels: &mut Vec<u64>, level: u64) -> usize {
    let mut own = levels.iter().enumerate().rev().take_while(|(_, &at)| at >> 32 == level >> 32);
    own.find(|(_, &at)| at == level).map(|(place, _)| place).unwrap_or_else(|| {
        levels.push(level);
        levels.len() - 1
    })
}

fn merge(blocks: &mut Vec<Block>) {
    blocks.sort_unstable_by_key(|block| (block.place, block.row));
    blocks.dedup_by(|later, kept| kept.absorb(later));
}

/// An allocation that fails would abort the process, so large ones are tried first.
pub fn check_room(bytes: usize) -> Result<()> {
    let mut trial = Vec::<u8>::new();
    trial.try_reserve_exact(bytes).map_err(|_| Problem::NoResources)?;
    std::hint::black_box(&mut trial);
    Ok(())
}
