//! The clusters, subclusters or people that `V^-1` treats alike: those with the same periods, and
//! the same counts in them. Each kind's matrices have a row for each of its cluster's periods.

use super::matrix::Matrix;
use super::means::Means;
use super::squares::Squares;
use crate::numeric::lanes::{add_to, Lanes};
use crate::trial::terms::Terms;
use std::collections::BTreeMap;

/// Pieces in all the kinds' summed squares. Beyond that, lines are kept as they are.
const ROOM: usize = 1 << 22;

/// A cluster's periods, and those of them that have the slope, each as a bit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Calendar {
    pub periods: u64,
    pub sloped: u64,
}

impl Calendar {
    pub fn count(self) -> usize {
        self.periods.count_ones() as usize
    }

    #[inline(always)]
    pub fn place_of(self, period: u32) -> usize {
        (self.periods & ((1 << period) - 1)).count_ones() as usize
    }

    pub fn times(self) -> impl Iterator<Item = usize> {
        let rest = |&bits: &u64| Some(bits & (bits - 1)).filter(|&rest| rest != 0);
        std::iter::successors(Some(self.periods), rest).map(|bits| bits.trailing_zeros() as usize)
    }

    pub fn is_sloped(self, period: usize) -> bool {
        self.sloped >> period & 1 == 1
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Key {
    /// 0 for a cluster, and one more for each step within it.
    pub depth: usize,
    pub calendar: Calendar,
    /// The kinds within it, with how many of each. Innermost, its count in each period. Each
    /// number is held as its bits.
    pub parts: Vec<(usize, u64)>,
}

#[derive(Clone, Debug, Default)]
pub struct Kind {
    pub key: Key,
    /// Whether all within it are alike at every depth, so that its plain means are all it tells.
    pub is_even: bool,
    pub count: f64,
    /// Innermost, its count in each period.
    counts: Matrix,
    /// The precision of its periods' means, once its own deviation is added.
    pub outer: Matrix,
    /// If it is not even, what takes the precision before that to the one after.
    pub pass: Matrix,
    /// What `V^-1` takes away: on its means if it is even, and otherwise on its weighted sums.
    pub form: Matrix,
    means: Means,
}

#[derive(Clone, Debug, Default)]
pub struct Kinds {
    /// Each follows those within it. Those past `used` are kept for their memory.
    all: Vec<Kind>,
    used: usize,
    places: BTreeMap<Key, usize>,
    /// By depth.
    latest: [usize; 3],
    room: usize,
    innermost: usize,
    are_intercepts: bool,
    /// By depth, that of the kind at hand.
    covariances: [Matrix; 3],
    identity: Matrix,
    work: [Matrix; 2],
    line: Vec<Lanes>,
}

impl std::ops::Index<usize> for Kinds {
    type Output = Kind;

    fn index(&self, place: usize) -> &Kind {
        &self.all[place]
    }
}

impl Kinds {
    /// Squares are worth summing only if the same data are to be `searched` at many ratios.
    pub fn clear(&mut self, terms: &Terms, is_searched: bool) {
        (self.innermost, self.are_intercepts) =
            (terms.depths().count() - 1, terms.are_intercepts());
        (self.used, self.room) = (0, if is_searched { ROOM } else { 0 });
        self.places.clear();
    }

    /// Counts so many more of a kind, and gives its place.
    pub fn add(&mut self, key: &Key, is_even: bool, copies: f64) -> usize {
        let mut place = self.latest[key.depth];
        if !self.all[..self.used].get(place).is_some_and(|kind| kind.key == *key) {
            place = self.places.get(key).copied().unwrap_or_else(|| self.open(key, is_even));
        }
        self.all[place].count += copies;
        self.latest[key.depth] = place;
        place
    }

    fn open(&mut self, key: &Key, is_even: bool) -> usize {
        self.all.resize_with(self.all.len().max(self.used + 1), Kind::default);
        let kind = &mut self.all[self.used];
        (kind.key, kind.is_even, kind.count) = (key.clone(), is_even, 0.0);
        kind.counts.reset(key.calendar.count());
        for &(at, count) in key.parts.iter().filter(|_| key.depth == self.innermost) {
            kind.counts.set(at, at, f64::from_bits(count));
        }
        let is_exchangeable = match key.parts[..] {
            _ if !is_even || !self.are_intercepts => false,
            [(part, _)] if key.depth < self.innermost => self.all[part].means.are_exchangeable,
            _ => {
                key.parts.len() == key.calendar.count()
                    && key.parts.iter().all(|own| own.1 == key.parts[0].1)
            }
        };
        self.all[self.used].means.clear(is_exchangeable);
        self.places.insert(key.clone(), self.used);
        self.used += 1;
        self.used - 1
    }

    /// Keeps an even one's `means`, which are a line of this `length` for each period.
    pub fn keep(&mut self, place: usize, means: &[Lanes], length: usize, copies: f64) {
        self.all[place].means.add((means, length), copies, &mut self.room, &mut self.line);
    }

    /// Finds every kind's matrices, given the covariance of its own deviation in two periods. Gives
    /// the logarithm of the determinant of `V`.
    #[inline(always)]
    pub fn solve(&mut self, own: impl Fn(&Key, usize, usize) -> f64) -> f64 {
        let ([inner, sum], mut determinant) = (&mut self.work, 0.0);
        let mut calendars = [None; 3];
        for place in 0..self.used {
            let (within, kind) = self.all.split_at_mut(place);
            let Kind { key, is_even, count, counts, outer, pass, form, means } = &mut kind[0];
            let (size, covariance) = (key.calendar.count(), &mut self.covariances[key.depth]);
            if calendars[key.depth].replace(key.calendar) != Some(key.calendar) {
                covariance.reset(size);
                for (i, s) in key.calendar.times().enumerate() {
                    for (j, t) in key.calendar.times().enumerate() {
                        covariance.set(i, j, own(key, s, t));
                    }
                }
            }
            inner.copy_from(counts);
            for &(part, copies) in key.parts.iter().filter(|_| key.depth < self.innermost) {
                add_to(&mut inner.pieces, f64::from_bits(copies), &within[part].outer.pieces);
            }
            if self.identity.size != size {
                self.identity.reset(size);
                (0..size).for_each(|i| self.identity.set(i, i, 1.0));
            }
            if !means.are_exchangeable {
                sum.copy_from(&self.identity);
                inner.add_times(1.0, &covariance.pieces, &mut sum.pieces);
            }
            if *is_even {
                outer.copy_from(inner);
                determinant += *count
                    * match means.are_exchangeable {
                        true => outer.add_exchangeable(covariance, &self.identity),
                        false => sum.divide(outer),
                    };
                form.copy_from(inner);
                add_to(&mut form.pieces, -1.0, &outer.pieces);
                continue;
            }
            pass.copy_from(&self.identity);
            determinant += *count * sum.divide(pass);
            form.reset(size);
            covariance.add_times(1.0, &pass.pieces, &mut form.pieces);
            if key.depth > 0 {
                outer.reset(size);
                pass.add_times(1.0, &inner.pieces, &mut outer.pieces);
            }
        }
        determinant
    }

    /// Once solved: takes away what the even ones' deviations do. Lines have this `length`.
    #[inline(always)]
    pub fn take_from(&mut self, total: &mut Squares, length: usize) {
        for Kind { form, means, .. } in &self.all[..self.used] {
            means.take_from(total, form, length, &mut self.line);
        }
    }
}
