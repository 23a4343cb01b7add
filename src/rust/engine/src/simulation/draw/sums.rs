//! Fills a trial's blocks with the sums of outcomes that `Timed` draws.

use super::scales::chi_square;
use super::stream::Stream;
use super::timed::Timed;
use crate::fit::block::{runs_by, Block};
use crate::fit::blocks::{Blocks, Repeats};
use crate::numeric::dense::Dense;
use crate::trial::outcome::Outcome;
use crate::trial::terms::{By, Term};
use rand::Rng;
use rand_distr::StandardNormal;
use std::ops::Range;

/// Blocks whose outcomes are yet to be drawn. Their rows have so many `slots` for each occasion.
pub struct Unfilled<'d> {
    pub data: &'d mut Blocks,
    pub slots: usize,
    /// Each cluster's.
    pub sequences: &'d [usize],
}

/// People who are alike: one block of new ones, or a cohort's in all its periods.
pub struct Alike {
    pub blocks: Range<usize>,
    pub cluster: usize,
    pub slot: usize,
}

/// What is left of measurements about their blocks' means, on one occasion or in a cohort's sequence.
#[derive(Clone)]
struct Spare {
    blocks: Range<usize>,
    sequence: usize,
    df: f64,
}

impl Unfilled<'_> {
    /// Visits each in turn, once its cluster's deviations and its subcluster's are drawn.
    pub fn for_each(
        &mut self,
        timed: &mut Timed,
        rng: &mut Stream,
        mut visit: impl FnMut(&mut Blocks, Alike, &mut Timed, &mut Stream),
    ) {
        let [is_nested, is_cohort] =
            [Term::SUBCLUSTER, Term::PERSON].map(|term| self.data.terms.contains(&term));
        for (cluster, &sequence) in self.sequences.iter().enumerate() {
            timed.enter_cluster(sequence, rng);
            let (Range { mut start, end }, mut latest) =
                (self.data.clusters[cluster].blocks.clone(), None);
            while start < end {
                let rest = &self.data.blocks[start..end];
                if is_nested && latest.replace(rest[0].place.subcluster) != latest {
                    timed.enter_subcluster(rng);
                }
                let own =
                    is_cohort.then(|| runs_by(rest, |place| place.of(By::Person)).next()).flatten();
                let (blocks, slot) = (
                    start..start + own.map_or(1, <[Block]>::len),
                    rest[0].row as usize % self.slots,
                );
                start = blocks.end;
                visit(self.data, Alike { blocks, cluster, slot }, timed, rng);
            }
        }
    }

    pub fn fill(mut self, timed: &mut Timed, rng: &mut Stream) {
        match timed.outcome {
            Outcome::Continuous { .. } => self.measure(timed, rng),
            Outcome::Binary { .. } | Outcome::Time(_) => self.count(timed, 1.0, rng),
            Outcome::Count(counts) => self.count(timed, 1.0 / counts.follow_up, rng),
        }
    }

    /// Only means are drawn. The scatter about them is then one Wishart variate for many blocks.
    fn measure(&mut self, timed: &mut Timed, rng: &mut Stream) {
        let (is_cohort, sequences) = (self.data.terms.contains(&Term::PERSON), self.sequences);
        let places = self.data.rows.count().max(sequences.last().map_or(0, |last| last + 1));
        let (mut spares, mut means) = (vec![None::<Spare>; places], Vec::new());
        self.for_each(timed, rng, |data, Alike { blocks, cluster, slot }, timed, rng| {
            let (own, sequence) = (&mut data.blocks[blocks.clone()], sequences[cluster]);
            let Block { place, row, count, .. } = own[0];
            if is_cohort {
                timed.person(slot, count, &mut means, rng);
                own.iter_mut().zip(&means).for_each(|(block, mean)| block.set(count * mean, 0.0));
            } else {
                own[0].set(timed.cell(place.period as usize, slot, count, rng)[0], 0.0);
            }
            let at = if is_cohort { sequence } else { row as usize - slot };
            spares[at].get_or_insert(Spare { blocks, sequence, df: 0.0 }).df += count - 1.0;
        });
        for Spare { blocks, sequence, df } in spares.into_iter().flatten() {
            let (mut products, normals) = (Dense::zeros(blocks.len()), timed.normals_of(sequence));
            // Bartlett's decomposition.
            for i in 0..blocks.len().min(df as usize) {
                let mut normal = |j: usize| match j.cmp(&i) {
                    std::cmp::Ordering::Less => 0.0,
                    std::cmp::Ordering::Equal => chi_square(df - i as f64, rng).sqrt(),
                    std::cmp::Ordering::Greater => rng.sample(StandardNormal),
                };
                let mut column = vec![0.0; blocks.len()];
                normals.add(
                    By::Person,
                    &Vec::from_iter((0..blocks.len()).map(&mut normal)),
                    &mut column,
                );
                products.add_product(1.0, &column, &column);
            }
            for (i, block) in self.data.blocks[blocks.clone()].iter_mut().enumerate() {
                block.moments.scatter = products.at(i, i);
            }
            self.data.repeats.extend(is_cohort.then_some(Repeats { blocks, products }));
        }
    }

    /// Events, each with this `weight`. A cohort's are drawn person by person.
    fn count(&mut self, timed: &mut Timed, weight: f64, rng: &mut Stream) {
        let (is_cohort, sequences, slots) =
            (self.data.terms.contains(&Term::PERSON), self.sequences, self.slots);
        let mut places = vec![None; slots * sequences.last().map_or(0, |last| last + 1)];
        let (mut outcomes, mut totals, mut products) = (Vec::new(), Vec::new(), Dense::default());
        self.for_each(timed, rng, |data, Alike { blocks, cluster, slot }, timed, rng| {
            let own = &mut data.blocks[blocks.clone()];
            let Block { place, count, .. } = own[0];
            if !is_cohort {
                let [sum, squares] = timed.cell(place.period as usize, slot, count, rng);
                return own[0].set(weight * sum, weight * weight * (squares - sum * sum / count));
            }
            products.reset(own.len());
            totals.clear();
            totals.resize(own.len(), 0.0);
            for _ in 0..count as u64 {
                timed.person(slot, 1.0, &mut outcomes, rng);
                totals.iter_mut().zip(&outcomes).for_each(|(sum, y)| *sum += y);
                products.add_product(weight * weight, &outcomes, &outcomes);
            }
            products.add_product(-weight * weight / count, &totals, &totals);
            own.iter_mut()
                .enumerate()
                .for_each(|(i, block)| block.set(weight * totals[i], products.at(i, i)));
            let place = *places[sequences[cluster] * slots + slot].get_or_insert_with(|| {
                data.repeats.push(Repeats { blocks, products: Dense::zeros(products.size) });
                data.repeats.len() - 1
            });
            data.repeats[place].products.add(1.0, &products);
        });
    }
}
