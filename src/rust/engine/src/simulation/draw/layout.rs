//! Who is in a simulated trial: sizes, allocation and attrition.

use super::binomial::Binomial;
use super::sizes::{round_at_random, Sizes};
use super::stream::{Stream, Streams};
use crate::processor::accelerated;
use crate::simulation::data::summary::count;
use crate::trial::allocation::Arms;
use crate::trial::clustering::{Design, Within};
use crate::Result;

#[derive(Clone, Debug)]
pub struct Layout {
    streams: Streams,
    size_model: Sizes,
    sizes: Vec<f64>,
    /// In each cluster, the people on Z and off it.
    people: Vec<[u64; 2]>,
    controls: usize,
    within: Within,
    pi_z: f64,
    on_z: Binomial,
    lost: Option<Binomial>,
}

impl Layout {
    pub fn new(design: &Design, arms: Arms, seed: i64) -> Result<Self> {
        Ok(Self {
            streams: Streams::new(seed),
            size_model: Sizes::of(design)?,
            sizes: vec![0.0; arms.total() as usize],
            people: vec![[0; 2]; arms.total() as usize],
            controls: arms.control as usize,
            within: design.within,
            pi_z: design.pi_z,
            on_z: Binomial::new(design.pi_z),
            lost: (design.attrition > 0.0).then(|| Binomial::new(design.attrition)),
        })
    }

    /// The people on Z and off it in each arm's clusters, and the rest of this trial's stream.
    pub fn draw(&mut self, trial: u64) -> ([&[[u64; 2]]; 2], &mut Stream) {
        let rng = self.streams.start(trial);
        self.size_model.draw(&mut self.sizes, rng);
        // A loop for each step, with its choices made outside, lets the processor overlap clusters.
        for (people, &size) in self.people.iter_mut().zip(&self.sizes) {
            *people = [0, round_at_random(size, rng)];
        }
        let people = &mut self.people;
        match self.within {
            Within::Simple => accelerated!(for group in people.iter_mut() {
                allocate(group, self.on_z.draw(group[1], rng));
            }),
            Within::Blocked => people.iter_mut().for_each(|group| {
                allocate(group, round_at_random(count(group[1]) * self.pi_z, rng));
            }),
        }
        if let Some(lost) = self.lost {
            accelerated!(for group in people.iter_mut().flatten() {
                *group -= lost.draw(*group, rng);
            });
        }
        let (control, treated) = people.split_at(self.controls);
        ([control, treated], rng)
    }
}

fn allocate([on_z, off_z]: &mut [u64; 2], chosen: u64) {
    (*on_z, *off_z) = (chosen, *off_z - chosen);
}
