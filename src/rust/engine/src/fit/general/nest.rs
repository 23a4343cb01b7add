//! What `V^-1` takes from `[X y]' [X y]`, where people lie within subclusters and those within
//! clusters, and each has a deviation with any covariance over periods.
//!
//! Deviations are taken out from the inside outwards, so no matrix is larger than the periods.

use super::kinds::{Calendar, Key, Kinds};
use super::squares::{add_pieces, Squares};
use crate::fit::block::{runs_by, Block, Weight};
use crate::fit::blocks::{Blocks, Cluster};
use crate::numeric::dense::Dense;
use crate::numeric::lanes::{add_to, Lanes};
use crate::trial::terms::{By, ByTerm, Term, Terms, MAX_LAGS};

/// For those that are not even, in the order that they are to be taken.
#[derive(Clone, Copy, Debug)]
enum Step {
    /// The summed means of those of a kind within it start at this piece of `lines`.
    Gather {
        kind: usize,
        start: usize,
    },
    Close {
        kind: usize,
    },
}

/// The one at hand, at some depth.
#[derive(Clone, Debug, Default)]
struct Open {
    key: Key,
    /// A line for each period.
    means: Vec<Lanes>,
    /// Each kind within it, its copies, and where their means are in `sums`.
    parts: Vec<(usize, f64, usize)>,
    sums: Vec<Lanes>,
}

#[derive(Clone, Debug, Default)]
pub struct Nest {
    terms: Option<Terms>,
    /// Who is at each depth.
    depths: Vec<By>,
    /// The pieces in a line.
    length: usize,
    lags: usize,
    kinds: Kinds,
    steps: Vec<Step>,
    lines: Vec<Lanes>,
    /// Each of the data's, with its people's kind.
    repeats: Vec<(usize, Dense)>,
    open: [Open; 3],
    pulled: Vec<Lanes>,
}

pub fn calendar_of(data: &Blocks, blocks: &[Block]) -> Calendar {
    let has_slope = data.terms.contains(&Term::SLOPE);
    let bit = |block: &Block| 1u64 << block.place.period;
    let sloped = blocks.iter().take_while(|_| has_slope).filter(|block| data.is_sloped(block));
    Calendar {
        periods: blocks.iter().fold(0, |all, own| all | bit(own)),
        sloped: sloped.fold(0, |all, own| all | bit(own)),
    }
}

impl Nest {
    #[inline(never)]
    pub fn refill(
        &mut self,
        data: &Blocks,
        clusters: &[Cluster],
        weights: &[Weight],
        is_searched: bool,
    ) {
        (self.terms, self.length, self.lags) = (Some(data.terms), data.rows.width() + 1, 0);
        self.depths.clear();
        self.depths.extend(data.terms.depths());
        self.kinds.clear(&data.terms, is_searched);
        self.steps.clear();
        self.lines.clear();
        self.repeats.clear();
        for cluster in clusters {
            let blocks = &data.blocks[cluster.blocks.clone()];
            let calendar = calendar_of(data, blocks);
            self.lags = self.lags.max(1 + calendar.periods.ilog2() as usize);
            self.take_up(0, (data, weights), blocks, calendar);
        }
        for repeats in data.repeats.iter().filter(|_| is_searched) {
            let (blocks, depth) = (&data.blocks[repeats.blocks.clone()], self.depths.len() - 1);
            let calendar = Calendar { sloped: 0, ..calendar_of(data, blocks) };
            self.sum_blocks(depth, (data, weights), blocks, calendar);
            let kind = self.kinds.add(&self.open[depth].key, true, 0.0);
            self.repeats.push((kind, repeats.products.clone()));
        }
    }

    /// One cluster, subcluster or person. Gives its kind and copies, and leaves its `means` open.
    fn take_up(
        &mut self,
        depth: usize,
        data: (&Blocks, &[Weight]),
        blocks: &[Block],
        calendar: Calendar,
    ) -> (usize, f64) {
        let (is_even, copies) = match depth + 1 == self.depths.len() {
            true => (true, self.sum_blocks(depth, data, blocks, calendar)),
            false => (self.sum_parts(depth, data, blocks, calendar), 1.0),
        };
        let kind = self.kinds.add(&self.open[depth].key, is_even, copies);
        match is_even {
            true => self.kinds.keep(kind, &self.open[depth].means, self.length, copies),
            false => self.steps.push(Step::Close { kind }),
        }
        (kind, copies)
    }

    /// Opens an innermost one, and gives its copies.
    fn sum_blocks(
        &mut self,
        depth: usize,
        (data, weights): (&Blocks, &[Weight]),
        blocks: &[Block],
        calendar: Calendar,
    ) -> f64 {
        let (Open { key, means, .. }, length) = (&mut self.open[depth], self.length);
        let copies = if self.depths[depth] == By::Person { blocks[0].count } else { 1.0 };
        (key.depth, key.calendar) = (depth, calendar);
        key.parts.clear();
        means.clear();
        means.resize(calendar.count() * length, Lanes::ZERO);
        for own in runs_by(blocks, |place| place.period) {
            let place = calendar.place_of(own[0].place.period);
            let count: f64 = own.iter().map(|block| block.count).sum();
            let (line, share) = (&mut means[place * length..][..length], 1.0 / count);
            for block in own {
                let (x, y) = weights[block.row as usize].of(block);
                add_pieces(line, x * share, data.rows.at(block.row as usize));
                line[length - 1].0[0] += y * share;
            }
            key.parts.push((place, (count / copies).to_bits()));
        }
        copies
    }

    /// Opens any other, and says whether it is even.
    fn sum_parts(
        &mut self,
        depth: usize,
        data: (&Blocks, &[Weight]),
        blocks: &[Block],
        calendar: Calendar,
    ) -> bool {
        let (by, pieces) = (self.depths[depth + 1], calendar.count() * self.length);
        self.open[depth].parts.clear();
        self.open[depth].sums.clear();
        for part in runs_by(blocks, |place| place.of(by)) {
            let (kind, copies) =
                self.take_up(depth + 1, data, part, Calendar { sloped: 0, ..calendar });
            let (outer, inner) = self.open.split_at_mut(depth + 1);
            let Open { parts, sums, .. } = &mut outer[depth];
            let place = parts.binary_search_by_key(&kind, |part| part.0).unwrap_or_else(|place| {
                parts.insert(place, (kind, 0.0, sums.len()));
                sums.resize(sums.len() + pieces, Lanes::ZERO);
                place
            });
            parts[place].1 += copies;
            add_to(&mut sums[parts[place].2..][..pieces], copies, &inner[0].means);
        }
        let Open { key, means, parts, sums } = &mut self.open[depth];
        (key.depth, key.calendar) = (depth, calendar);
        key.parts.clear();
        key.parts.extend(parts.iter().map(|&(kind, copies, _)| (kind, copies.to_bits())));
        means.clear();
        if parts.len() == 1 && self.kinds[parts[0].0].is_even {
            means.extend(sums.iter().map(|&sum| sum * (1.0 / parts[0].1)));
            return true;
        }
        for &(kind, _, start) in parts.iter().filter(|part| self.kinds[part.0].is_even) {
            self.steps.push(Step::Gather { kind, start: self.lines.len() });
            self.lines.extend_from_slice(&sums[start..][..pieces]);
        }
        false
    }

    /// Gives the logarithm of the determinant of `V`.
    #[inline(always)]
    pub fn take_from(&mut self, total: &mut Squares, ratios: &ByTerm) -> f64 {
        let Some(terms) = &self.terms else { return 0.0 };
        let (mut by_lag, slope) = ([[0.0; MAX_LAGS]; 3], terms.value(Term::SLOPE, ratios));
        for (&by, own) in self.depths.iter().zip(&mut by_lag) {
            terms.covariances(by, ratios, &mut own[..self.lags]);
        }
        let determinant = self.kinds.solve(|key, s, t| {
            let is_sloped = key.calendar.is_sloped(s) & key.calendar.is_sloped(t);
            by_lag[key.depth][s.abs_diff(t)] + if is_sloped { slope } else { 0.0 }
        });
        self.kinds.take_from(total, self.length);
        for (kind, products) in &self.repeats {
            let form = &self.kinds[*kind].form;
            let pairs = (0..form.size).flat_map(|i| (0..form.size).map(move |j| (i, j)));
            total.add_outcome_square(
                -pairs.map(|(i, j)| form.at(i, j) * products.at(i, j)).sum::<f64>(),
            );
        }
        self.open.iter_mut().for_each(|open| open.sums.clear());
        for &step in &self.steps {
            let (Step::Gather { kind, .. } | Step::Close { kind }) = step;
            let kind = &self.kinds[kind];
            let (pieces, depth) = (kind.form.size * self.length, kind.key.depth);
            let (outer, own) = self.open.split_at_mut(depth);
            let (pass, lines) = match step {
                Step::Gather { start, .. } => (&kind.outer, &self.lines[start..][..pieces]),
                Step::Close { .. } => {
                    self.pulled.clear();
                    self.pulled.resize(pieces, Lanes::ZERO);
                    kind.form.add_times(-1.0, &own[0].sums, &mut self.pulled);
                    total.add_products(&self.pulled, &own[0].sums);
                    (&kind.pass, &own[0].sums[..])
                }
            };
            if let Some(Open { sums, .. }) = outer.last_mut() {
                sums.resize(pieces, Lanes::ZERO);
                pass.add_times(1.0, lines, sums);
            }
            if let Step::Close { .. } = step {
                own[0].sums.clear();
            }
        }
        determinant
    }
}
