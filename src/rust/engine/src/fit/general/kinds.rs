//! The clusters, subclusters or people that `V^-1` treats alike: those with the same periods, and
//! the same counts in them. Each kind's matrices have a row for each of its cluster's periods.

use super::squares::{add_square, add_times, length_of, Squares};
use crate::numeric::{dense::Dense, lanes::Lanes};
use crate::processor::accelerated;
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
    /// The kinds within it, with how many of each. Innermost, its count in each period.
    pub parts: Vec<(usize, u64)>,
}

#[derive(Clone, Debug, Default)]
pub struct Kind {
    pub key: Key,
    /// Whether all within it are alike at every depth, so that its plain means are all it tells.
    pub is_even: bool,
    pub count: f64,
    /// The precision of its periods' means before its own deviation is added, and after.
    inner: Dense,
    pub outer: Dense,
    /// Takes the one to the other.
    pub pass: Dense,
    /// What `V^-1` takes away: on its means if it is even, and otherwise on its weighted sums.
    pub form: Dense,
    /// The even ones' means, with the copies of each.
    lines: Vec<Lanes>,
    copies: Vec<f64>,
    /// In place of those, the summed squares of each period's line and of each sum of two.
    squares: Vec<Lanes>,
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
    work: (Dense, Vec<Lanes>),
}

impl std::ops::Index<usize> for Kinds {
    type Output = Kind;

    fn index(&self, place: usize) -> &Kind {
        &self.all[place]
    }
}

impl Kinds {
    /// Squares are worth summing only if the same data are to be `searched` at many ratios.
    pub fn clear(&mut self, is_searched: bool) {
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
        kind.lines.clear();
        kind.copies.clear();
        kind.squares.clear();
        self.places.insert(key.clone(), self.used);
        self.used += 1;
        self.used - 1
    }

    /// Keeps an even one's `means`, which are a line of this `length` for each period.
    pub fn keep(&mut self, place: usize, means: &[Lanes], length: usize, copies: f64) {
        let (kind, periods, each) =
            (&mut self.all[place], means.len() / length, length_of(length - 1));
        kind.lines.extend_from_slice(means);
        kind.copies.push(copies);
        let pieces = periods * (periods + 1) / 2 * each;
        if kind.squares.is_empty() && 2 * kind.copies.len() > periods && pieces <= self.room {
            kind.squares.resize(pieces, Lanes::ZERO);
            self.room -= pieces;
        }
        if kind.squares.is_empty() {
            return;
        }
        let both = &mut self.work.1;
        both.resize(length, Lanes::ZERO);
        accelerated!(for (lines, &copies) in kind.lines.chunks(means.len()).zip(&kind.copies) {
            let mut squares = kind.squares.chunks_exact_mut(each);
            for (i, own) in lines.chunks_exact(length).enumerate() {
                for (other, sum) in lines.chunks_exact(length).take(i).zip(&mut squares) {
                    both.iter_mut().zip(own).zip(other).for_each(|((both, &a), &b)| *both = a + b);
                    add_square(sum, copies, both);
                }
                squares.next().into_iter().for_each(|sum| add_square(sum, copies, own));
            }
        });
        kind.lines.clear();
        kind.copies.clear();
    }

    /// Finds every kind's matrices, given the covariance of its own deviation in two periods. Gives
    /// the logarithm of the determinant of `V`.
    #[inline(always)]
    pub fn solve(&mut self, innermost: usize, own: impl Fn(&Key, usize, usize) -> f64) -> f64 {
        let (covariance, mut determinant) = (&mut self.work.0, 0.0);
        for place in 0..self.used {
            let (within, kind) = self.all.split_at_mut(place);
            let Kind { key, is_even, count, inner, outer, pass, form, .. } = &mut kind[0];
            let size = key.calendar.count();
            inner.reset(size);
            for &(part, count) in &key.parts {
                match key.depth == innermost {
                    true => inner.row_mut(part)[part] = f64::from_bits(count),
                    false => inner.add(f64::from_bits(count), &within[part].outer),
                }
            }
            covariance.reset(size);
            for (i, s) in key.calendar.times().enumerate() {
                let row = covariance.row_mut(i).iter_mut().zip(key.calendar.times());
                row.for_each(|(element, t)| *element = own(key, s, t));
            }
            pass.set_product(inner, covariance);
            (0..size).for_each(|i| pass.row_mut(i)[i] += 1.0);
            let ln_determinant = pass.invert();
            outer.set_product(pass, inner);
            if *is_even {
                form.reset(size);
                form.add(1.0, inner);
                form.add(-1.0, outer);
            } else {
                form.set_product(covariance, pass);
            }
            determinant += *count * ln_determinant;
        }
        determinant
    }

    /// Once solved: takes away what the even ones' deviations do. Lines have this `length`.
    #[inline(always)]
    pub fn take_from(&mut self, total: &mut Squares, length: usize) {
        let pulled = &mut self.work.1;
        for Kind { form, lines, copies, squares, .. } in &self.all[..self.used] {
            for (lines, &copies) in lines.chunks(form.size * length).zip(copies) {
                pulled.clear();
                pulled.resize(lines.len(), Lanes::ZERO);
                add_times(pulled, -copies, form, lines);
                total.add_products(pulled, lines);
            }
            let mut squares = squares.chunks_exact(length_of(length - 1));
            for i in 0..form.size {
                let row = form.row(i);
                let own = 2.0 * row[i] - row.iter().sum::<f64>();
                for (multiple, sum) in row[..i].iter().chain([&own]).zip(&mut squares) {
                    total.add_sum(-multiple, sum);
                }
            }
        }
    }
}
