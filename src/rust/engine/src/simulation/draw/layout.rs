//! Who is in a simulated trial: sizes, allocation and attrition.

use super::binomial::Binomial;
use super::levels::{lose, Levels};
use super::sizes::{round_at_random, Sizes};
use super::stream::{Stream, Streams};
use crate::trial::allocation::Arms;
use crate::trial::clustering::Within;
use crate::trial::Trial;
use crate::Result;
use std::ops::Range;

#[derive(Clone, Debug)]
pub struct Layout<const L: usize> {
    streams: Streams,
    size_model: Sizes,
    sizes: Vec<f64>,
    /// In each cluster, the people in each slot.
    people: Vec<[u64; L]>,
    arms: Vec<(Range<usize>, Levels<L>)>,
    within: Within,
    lost: Option<Binomial>,
}

impl<const L: usize> Layout<L> {
    pub fn new(trial: &Trial, arms: &Arms, seed: i64) -> Result<Self> {
        let (groups, clustering) = (&trial.groups, &trial.clustering);
        let arm = |arm: usize| {
            let start = arms[..arm].iter().sum::<u64>() as usize;
            (start..start + arms[arm] as usize, Levels::new(groups, arm, groups.most_slots() > 2))
        };
        Ok(Self {
            streams: Streams::new(seed),
            size_model: Sizes::of(clustering)?,
            sizes: vec![0.0; arms.total() as usize],
            people: vec![[0; L]; arms.total() as usize],
            arms: (0..arms.len()).map(arm).collect(),
            within: clustering.within,
            lost: (clustering.attrition > 0.0).then(|| Binomial::new(clustering.attrition)),
        })
    }

    /// The slots that each arm uses.
    pub fn used(&self) -> impl Iterator<Item = usize> + '_ {
        self.arms.iter().map(|(_, levels)| levels.used)
    }

    /// The people in each arm's clusters, and the rest of this trial's stream.
    pub fn draw(&mut self, number: u64) -> (impl Iterator<Item = &[[u64; L]]>, &mut Stream) {
        let rng = self.streams.start(number);
        self.size_model.draw(&mut self.sizes, rng);
        // A loop for each step, with its choices made outside, lets the processor overlap clusters.
        for (people, &size) in self.people.iter_mut().zip(&self.sizes) {
            people[0] = round_at_random(size, rng);
        }
        for (clusters, levels) in &self.arms {
            levels.allocate(&mut self.people[clusters.clone()], self.within, rng);
        }
        if let Some(lost) = self.lost {
            lose(&mut self.people, lost, rng);
        }
        let people = &self.people;
        (self.arms.iter().map(|(clusters, _)| &people[clusters.clone()]), rng)
    }
}
