//! Who is in each unit of a simulated trial with layers.

use super::binomial::Binomial;
use super::levels::{lose, Levels};
use super::sizes::{round_at_random, Sizes};
use super::stream::{Stream, Streams};
use crate::numeric::count;
use crate::numeric::symmetric::{sum, vector};
use crate::trial::allocation::Arms;
use crate::trial::clustering::{Clustering, Within};
use crate::trial::fixed::FixedEffects;
use crate::trial::layers::Subclusters;
use crate::trial::schedule::BASELINE;
use crate::trial::Trial;
use crate::Result;
use rand::Rng;
use std::ops::Range;

/// One that has people in it.
#[derive(Clone, Copy, Debug)]
pub struct Unit<const L: usize> {
    pub occasion: usize,
    /// Within its cluster.
    pub subcluster: usize,
    pub size: f64,
    pub people: [f64; L],
    /// The sum of their outcomes.
    pub totals: [f64; L],
}

#[derive(Clone, Debug)]
pub struct Cluster {
    pub units: Range<usize>,
    /// In a cohort, the part of the scatter that lies between its people's means.
    pub person_scatter: f64,
}

#[derive(Clone, Debug, Default)]
pub struct UnitData<const L: usize> {
    pub units: Vec<Unit<L>>,
    pub clusters: Vec<Cluster>,
    /// Each cluster's.
    pub sequences: Vec<usize>,
    /// The sum of squares about the cells' means, if the outcome is continuous.
    pub scatter: f64,
    /// The outcome's unit, in the units of these data.
    pub unit: f64,
}

#[derive(Clone, Debug)]
pub struct UnitLayout<'a, const L: usize> {
    pub fixed: FixedEffects,
    clustering: Clustering<'a>,
    /// By sequence.
    clusters: Arms,
    streams: Streams,
    size_model: Sizes,
    sizes: Vec<f64>,
    levels: Vec<Levels<L>>,
    /// The people in each unit of the cluster at hand.
    blocks: Vec<[u64; L]>,
}

fn in_slot<const L: usize>(slot: usize, people: u64) -> [u64; L] {
    std::array::from_fn(|other| if other == slot { people } else { 0 })
}

impl<'a, const L: usize> UnitLayout<'a, L> {
    pub fn new(trial: &Trial<'a>, clusters: &Arms, seed: i64) -> Result<Self> {
        let groups = &trial.groups;
        Ok(Self {
            fixed: FixedEffects::of(groups, &trial.clustering),
            clustering: trial.clustering,
            clusters: clusters.clone(),
            streams: Streams::new(seed),
            size_model: Sizes::of(&trial.clustering)?,
            sizes: vec![0.0; clusters.total() as usize],
            levels: (0..groups.arms()).map(|arm| Levels::new(groups, arm, true)).collect(),
            blocks: Vec::new(),
        })
    }

    /// Fills in the people, with totals of 0, and gives the rest of this trial's stream.
    pub fn draw(&mut self, number: u64, data: &mut UnitData<L>) -> (&FixedEffects, &mut Stream) {
        let Self { fixed, clustering, levels, blocks, .. } = self;
        let rng = self.streams.start(number);
        self.size_model.draw(&mut self.sizes, rng);
        data.units.clear();
        data.clusters.clear();
        let lost = (clustering.attrition > 0.0).then(|| Binomial::new(clustering.attrition));
        let mut sizes = self.sizes.iter();
        let is_cohort = clustering.is_cohort();
        data.sequences.clear();
        for (number, (sequence, &clusters)) in
            fixed.sequences.iter().zip(self.clusters.iter()).enumerate()
        {
            let occasion = |place: usize| &fixed.occasions[sequence[place]];
            let first = &levels[occasion(0).levels_from];
            for &size in sizes.by_ref().take(clusters as usize) {
                let size = round_at_random(size, rng);
                blocks.clear();
                match clustering.subclusters() {
                    Some(of) => fill_subclusters(blocks, size, of, (first, clustering.within), rng),
                    None => blocks.push(in_slot(0, size)),
                }
                // A cohort's blocks serve for all its periods. Others follow period by period.
                let (each, rounds) = (blocks.len(), if is_cohort { 1 } else { sequence.len() });
                (1..rounds).for_each(|_| blocks.extend_from_within(..each));
                for place in (0..rounds).filter(|_| !clustering.randomises_subclusters()) {
                    let at = occasion(place);
                    // New people at a baseline have no level yet, unless it is observed.
                    if is_cohort || at.arm != BASELINE || at.groups.len() > 1 {
                        let own = &mut blocks[place * each..][..each];
                        levels[at.levels_from].allocate(own, clustering.within, rng);
                    }
                }
                lost.into_iter().for_each(|lost| lose(blocks, lost, rng));
                let start = data.units.len();
                for subcluster in 0..each {
                    for (place, &occasion) in sequence.iter().enumerate() {
                        let block = &blocks[subcluster + place.min(rounds - 1) * each];
                        let people = vector(|slot| count(block[slot]));
                        let (size, totals) = (sum(people), [0.0; L]);
                        if size > 0.0 {
                            data.units.push(Unit { occasion, subcluster, size, people, totals });
                        }
                    }
                }
                if data.units.len() > start {
                    data.clusters
                        .push(Cluster { units: start..data.units.len(), person_scatter: 0.0 });
                    data.sequences.push(number);
                }
            }
        }
        (fixed, rng)
    }
}

/// Those that are randomised also get their levels.
fn fill_subclusters<const L: usize>(
    blocks: &mut Vec<[u64; L]>,
    people: u64,
    subclusters: Subclusters,
    (levels, within): (&Levels<L>, Within),
    rng: &mut Stream,
) {
    blocks.resize((people / subclusters.size) as usize, in_slot(0, subclusters.size));
    blocks.extend(
        Some(people % subclusters.size).filter(|&rest| rest > 0).map(|rest| in_slot(0, rest)),
    );
    if !subclusters.are_randomised {
        return;
    }
    let mut urn = [in_slot::<L>(0, blocks.len() as u64)];
    levels.allocate(&mut urn, within, rng);
    for (left, block) in (1..=blocks.len() as u64).rev().zip(blocks) {
        let (mut pick, mut slot) = (rng.random_range(0..left), 0);
        while pick >= urn[0][slot] {
            (pick, slot) = (pick - urn[0][slot], slot + 1);
        }
        urn[0][slot] -= 1;
        *block = in_slot(slot, block[0]);
    }
}
