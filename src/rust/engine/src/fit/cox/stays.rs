//! People's times at risk, in order, as Cox's model takes them.

use crate::fit::blocks::check_room;
use crate::fit::rows::Rows;
use crate::numeric::lanes::{Lanes, WIDTH};
use crate::Result;

/// Times that differ by less than this share of their mean differ by rounding, as in `coxph()`.
const ROUNDING: f64 = 1.4901161193847656e-8;

/// The time at risk of one person, or of some alike who had no event.
#[derive(Clone, Copy, Debug, Default)]
pub struct Stay {
    /// The bits of the time, and then one that puts an event before a censoring.
    order: u64,
    pub cluster: u32,
    pub row: u32,
    pub people: f64,
}

impl Stay {
    #[inline(always)]
    pub fn new((time, has_event): (f64, bool), cluster: u32, row: u32) -> Self {
        Self { order: time.to_bits() << 1 | u64::from(!has_event), cluster, row, people: 1.0 }
    }

    #[inline(always)]
    pub fn of_people(self, people: f64) -> Self {
        Self { people, ..self }
    }

    #[inline(always)]
    pub fn time(&self) -> f64 {
        f64::from_bits(self.order >> 1)
    }

    #[inline(always)]
    pub fn has_event(&self) -> bool {
        self.order & 1 == 0
    }
}

#[derive(Clone, Debug, Default)]
pub struct Stays {
    /// From the shortest.
    pub all: Vec<Stay>,
    /// The distinct rows of `X` in full, each of `width()` lanes.
    pub rows: Vec<Lanes>,
    pub columns: usize,
    /// The columns before any covariates'. Those of the groups sum to 1.
    pub leading: usize,
    /// Each cluster's people.
    pub sizes: Vec<f64>,
    /// The coefficients from which a fit sets out.
    pub start: Vec<f64>,
    /// Whether some strata have no events, so that their coefficients fall without end.
    pub has_sure_strata: bool,
}

impl Stays {
    /// With a row for each group, and nobody yet.
    pub fn of_groups(start: Vec<f64>, clusters: usize) -> Self {
        let (columns, sizes) = (start.len(), vec![0.0; clusters]);
        let mut own = Self { columns, leading: columns, sizes, start, ..Self::default() };
        let width = own.width();
        own.rows = vec![Lanes::ZERO; columns * width];
        (0..columns).for_each(|at| own.rows[at * width + at / WIDTH].0[at % WIDTH] = 1.0);
        own
    }

    /// With so many people, in any order.
    pub fn with_people(mut self, count: usize, at: &dyn Fn(usize) -> Stay) -> Result<Self> {
        check_room(count * (80 + 32 * self.width()))?;
        self.all = (0..count).map(at).collect();
        for stay in &self.all {
            self.sizes.resize(self.sizes.len().max(stay.cluster as usize + 1), 0.0);
            self.sizes[stay.cluster as usize] += 1.0;
        }
        sort(&mut self.all);
        if join_rounded_times(&mut self.all) {
            sort(&mut self.all);
        }
        Ok(self)
    }

    /// The same for any rows, which are laid out in the order in which a fit will come to them.
    pub fn gather(
        x: &Rows,
        leading: usize,
        (count, at): (usize, &dyn Fn(usize) -> Stay),
    ) -> Result<Self> {
        let (columns, width) = (x.columns, x.width());
        check_room(32 * (width * (x.count() + count) + x.count()) + 80 * count)?;
        let empty = Self { columns, leading, start: vec![0.0; columns], ..Self::default() };
        let (mut own, mut places) = (empty.with_people(count, at)?, vec![u32::MAX; x.count()]);
        own.rows.reserve_exact(x.count() * width);
        for stay in &mut own.all {
            let (row, first) = (stay.row as usize, own.rows.len());
            if places[row] == u32::MAX {
                places[row] = (first / width) as u32;
                own.rows.resize(first + width, Lanes::ZERO);
                x.at(row).iter().for_each(|piece| own.rows[first + piece.at].0 = piece.values);
            }
            stay.row = places[row];
        }
        Ok(own)
    }

    #[inline(always)]
    pub fn width(&self) -> usize {
        (self.columns + WIDTH - 1) / WIDTH
    }

    /// Puts these people in order, by sharing them among `counts` of stretches of time up to the
    /// `end`. That is quicker than comparing them, where they are spread out.
    pub fn refill(&mut self, unsorted: &[Stay], end: f64, counts: &mut Vec<u32>) {
        let stretches = 2 * unsorted.len();
        let stretch =
            |stay: &Stay| ((stay.time() * (stretches as f64 / end)) as u32 as usize).min(stretches);
        counts.clear();
        counts.resize(stretches + 1, 0);
        unsorted.iter().for_each(|stay| counts[stretch(stay)] += 1);
        let is_crowded = counts[..stretches].iter().fold(0, |most, &count| count.max(most)) > 24;
        counts.iter_mut().fold(0, |before, count| before + std::mem::replace(count, before));
        self.all.resize(unsorted.len(), Stay::default());
        for stay in unsorted {
            let next = &mut counts[stretch(stay)];
            (self.all[*next as usize], *next) = (*stay, *next + 1);
        }
        if is_crowded {
            sort(&mut self.all);
        }
        for mut place in 1..self.all.len() {
            while place > 0 && self.all[place - 1].order > self.all[place].order {
                self.all.swap(place - 1, place);
                place -= 1;
            }
        }
    }
}

#[inline(never)]
fn sort(all: &mut [Stay]) {
    all.sort_unstable_by_key(|stay| stay.order);
}

/// Gives each run of nearly equal times its first. `true` if any has changed.
fn join_rounded_times(all: &mut [Stay]) -> bool {
    let is_new = |i: &usize| *i == 0 || all[*i].time() > all[i - 1].time();
    let distinct = (0..all.len()).filter(is_new).count() as f64;
    let mean: f64 = (0..all.len()).filter(is_new).map(|i| all[i].time() / distinct).sum();
    let (mut first, mut latest, mut has_changed) = (0.0, f64::MIN, false);
    for stay in all {
        if stay.time() - latest > ROUNDING * mean {
            first = stay.time();
        }
        latest = stay.time();
        has_changed |= first != latest;
        stay.order = Stay::new((first, stay.has_event()), 0, 0).order;
    }
    has_changed
}
