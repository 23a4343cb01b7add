//! `[X y]' V^-1 [X y]` at any variance ratios, from one pass over the blocks.
//!
//! `V^-1` is the identity, less a multiple of the square of each level's summed rows. Members share
//! no observations, so each is taken out alone. In an even cluster so is every other level. In any
//! other, the shared effects are eliminated one by one from what the members leave. Terms that are
//! not crossed go to `nest` instead.

use super::nest::Nest;
use super::pairs::Pairs;
use super::pools::{Pools, Shape};
use super::products::{LogProduct, Products};
use super::squares::{add_pieces, add_square, length_of, Squares};
use crate::fit::block::{Block, Moments, Weight};
use crate::fit::blocks::{Blocks, Cluster};
use crate::fit::rows::Piece;
use crate::numeric::lanes::{add_to, Lanes, WIDTH};
use crate::processor::accelerated;
use crate::trial::terms::{By, ByCrossed, ByTerm, MAX_CROSSED};
use std::ops::Range;

/// Where a cluster's matrices lie. Each has a line for each `shared` effect: the sum of its
/// observations' rows, whose `y` is followed by their count in the cluster and then in each other
/// shared effect. The cluster's own line is the last.
#[derive(Clone, Copy, Debug)]
struct Layout {
    start: usize,
    shared: usize,
    width: usize,
    length: usize,
}

impl Layout {
    /// The piece and lane of the count in an effect.
    #[inline(always)]
    fn count_of(&self, effect: usize) -> (usize, usize) {
        let place = if effect + 1 == self.shared { 1 } else { 2 + effect };
        (self.width + place / WIDTH, place % WIDTH)
    }

    #[inline(always)]
    fn count_in(&self, line: &[Lanes], effect: usize) -> f64 {
        let (at, lane) = self.count_of(effect);
        line[at].0[lane]
    }
}

/// Its first matrix is of its observations, and the others of its members of each of its `sizes`.
#[derive(Clone, Debug)]
struct Uneven {
    layout: Layout,
    effect_ends: [usize; MAX_CROSSED],
    sizes: Range<usize>,
}

#[derive(Clone, Debug, Default)]
pub struct Stack {
    columns: usize,
    last_term: usize,
    /// As if all observations were independent. The outcome's own square is left at 0.
    plain: Squares,
    pools: Pools,
    uneven: Vec<Uneven>,
    matrices: Vec<Lanes>,
    sizes: Vec<f64>,
    pub pairs: Pairs,
    nest: Option<Nest>,
    /// Whether it will be asked at many ratios.
    pub is_searched: bool,
    /// The line of the member at hand, and otherwise zeros.
    member: Vec<Lanes>,
    work: (Squares, Vec<Lanes>),
}

impl Stack {
    /// Takes up some `clusters`. Their observations may come summed `by_row`.
    #[inline(never)]
    pub fn refill(
        &mut self,
        data: &Blocks,
        clusters: &[Cluster],
        by_row: Option<&[Moments]>,
        weights: &[Weight],
    ) {
        (self.columns, self.last_term) = (data.rows.columns, data.terms.len() - 1);
        self.pairs = Pairs::default();
        self.pools.clear(data.rows.width());
        self.uneven.clear();
        self.matrices.clear();
        self.sizes.clear();
        let are_crossed = data.terms.are_crossed();
        if !are_crossed {
            self.nest.get_or_insert_with(Nest::default).refill(
                data,
                clusters,
                weights,
                self.is_searched,
            );
        }
        accelerated!({
            self.plain.reset(data.rows.width());
            for (row, moments) in by_row.unwrap_or_default().iter().enumerate() {
                self.add_plain(data.rows.at(row), moments, &weights[row]);
            }
            for cluster in clusters {
                for block in
                    &data.blocks[if by_row.is_some() { 0..0 } else { cluster.blocks.clone() }]
                {
                    let row = block.row as usize;
                    self.add_plain(data.rows.at(row), &block.moments, &weights[row]);
                }
                let is_added = match data.rows.width() {
                    _ if !are_crossed => continue,
                    1 => self.add_narrow::<2>(data, cluster, weights),
                    2 => self.add_narrow::<3>(data, cluster, weights),
                    3 => self.add_narrow::<4>(data, cluster, weights),
                    _ => None,
                };
                if is_added.is_none() {
                    self.add_cluster(data, cluster, weights);
                }
            }
        });
    }

    #[inline(always)]
    fn add_plain(&mut self, row: &[Piece], moments: &Moments, weight: &Weight) {
        let residual = (moments.total - moments.precision * weight.mean) * weight.inverse_sd;
        self.plain.add_row(moments.precision * weight.slope.powi(2), weight.slope * residual, row);
    }

    /// As `add_cluster`, for the usual one: of even units, with lines of only `N` pieces, which the
    /// processor can then keep in its registers. `None` for any other.
    #[inline(always)]
    fn add_narrow<const N: usize>(
        &mut self,
        data: &Blocks,
        cluster: &Cluster,
        weights: &[Weight],
    ) -> Option<()> {
        let sizes = cluster
            .even_sizes
            .filter(|_| matches!(*data.terms, [_, unit] if unit.by != By::Person))?;
        let units = data.members(cluster);
        let count = units.len() as f64;
        let pool = self.pools.sum_for(Shape::of_level(1, sizes[1]), count - 1.0)?;
        let (mut squares, mut whole) = ([Lanes::ZERO; length_of(3)], [Lanes::ZERO; N]);
        let squares = &mut squares[..length_of(N - 1)];
        for unit in units {
            let (mut line, mut residual) = ([Lanes::ZERO; N], 0.0);
            for block in unit {
                let (x, y) = weights[block.row as usize].of(block);
                residual += y;
                for piece in data.rows.at(block.row as usize) {
                    for (at, sum) in line[..N - 1].iter_mut().enumerate() {
                        *sum = *sum
                            + Lanes(piece.values) * if N == 2 || piece.at == at { x } else { 0.0 };
                    }
                }
            }
            line[N - 1] = Lanes([residual, 0.0, 0.0, 0.0]);
            add_square(squares, 1.0, &line);
            add_to(&mut whole, 1.0, &line);
        }
        pool.add_sum(1.0, squares);
        self.pairs.add(1, squares[squares.len() - 1].0[0], sizes[1], count);
        self.pairs.add(0, whole[N - 1].0[0].powi(2), sizes[0], 1.0);
        self.pools.add(Shape { term: 0, sizes }, 1.0, 1.0, &whole);
        Some(())
    }

    #[inline(always)]
    fn add_cluster(&mut self, data: &Blocks, cluster: &Cluster, weights: &[Weight]) {
        let (width, shared, last) =
            (data.rows.width(), data.shared_effects(cluster), self.last_term);
        let (start, length) = (self.matrices.len(), width + shared / WIDTH + 1);
        let (layout, first_size) = (Layout { start, shared, width, length }, self.sizes.len());
        self.matrices.resize(start + shared * length, Lanes::ZERO);
        self.member.resize(length, Lanes::ZERO);
        // In an even cluster, one level of each term is the cluster's mean.
        let mut spare = f64::from(cluster.even_sizes.is_some());
        for member in data.members(cluster) {
            let (count, residual) = self.sum_member(data, member, weights, &layout);
            let copies = data.copies(member);
            let each = if copies == 1.0 { 1.0 } else { 1.0 / copies };
            let size = if copies == 1.0 { count } else { count / copies };
            if last > 0 {
                self.pools.add(
                    Shape::of_level(last, size),
                    copies - spare,
                    each,
                    &self.member[..=width],
                );
                self.pairs.add(last, residual * residual * each, size, copies);
                spare = 0.0;
            }
            if cluster.even_sizes.is_none() {
                let place = self.matrix_for(size, first_size, shared * length);
                let lines = self.matrices[start + place * shared * length..].chunks_mut(length);
                for (effect, line) in lines.take(shared).enumerate() {
                    add_to(line, layout.count_in(&self.member, effect) * each, &self.member);
                }
            }
            let whole = &mut self.matrices[start + (shared - 1) * length..][..length];
            for (sum, own) in whole.iter_mut().zip(&mut self.member[..length]) {
                *sum = *sum + std::mem::take(own);
            }
        }
        let effect_ends = cluster.effect_ends;
        for effect in 0..shared {
            let line = &self.matrices[start + effect * length..][..length];
            let (term, size) = (term_of(effect, &effect_ends), layout.count_in(line, effect));
            self.pairs.add(term, line[width].0[0].powi(2), size, 1.0);
            match cluster.even_sizes {
                Some(sizes) if term == 0 => {
                    self.pools.add(Shape { term, sizes }, 1.0, 1.0, &line[..=width])
                }
                Some(_) => self.pools.add(
                    Shape::of_level(term, size),
                    f64::from(effect > 0),
                    1.0,
                    &line[..=width],
                ),
                None => {}
            }
        }
        let Some(sizes) = cluster.even_sizes else {
            return self.uneven.push(Uneven {
                layout,
                effect_ends,
                sizes: first_size..self.sizes.len(),
            });
        };
        self.matrices.truncate(start);
        // People who are in the same blocks differ only in their outcomes.
        if cluster.person_scatter > 0.0 {
            self.member[width].0[0] = 1.0;
            self.pools.add(
                Shape::of_level(last, sizes[last]),
                0.0,
                sizes[last] * cluster.person_scatter,
                &self.member[..=width],
            );
            self.pairs.add(last, sizes[last] * cluster.person_scatter, sizes[last], 0.0);
            self.member[width] = Lanes::ZERO;
        }
    }

    /// Leaves its line in `member`, and gives its count and residual. Adds its blocks to the lines
    /// of the effects that they cross.
    #[inline(always)]
    fn sum_member(
        &mut self,
        data: &Blocks,
        member: &[Block],
        weights: &[Weight],
        layout: &Layout,
    ) -> (f64, f64) {
        let (Layout { start, width, length, .. }, mut count, mut residual) = (*layout, 0.0, 0.0);
        for block in member {
            let (row, (x, y)) =
                (data.rows.at(block.row as usize), weights[block.row as usize].of(block));
            (count, residual) = (count + block.count, residual + y);
            add_pieces(&mut self.member, x, row);
            let effects = &block.effects[..self.last_term.saturating_sub(1)];
            for &effect in effects {
                let line = &mut self.matrices[start + effect as usize * length..][..length];
                add_pieces(line, x, row);
                line[width] = line[width] + Lanes([y, block.count, 0.0, 0.0]);
                for (at, lane) in effects.iter().map(|&other| layout.count_of(other as usize)) {
                    line[at].0[lane] += block.count;
                }
                let (at, lane) = layout.count_of(effect as usize);
                self.member[at].0[lane] += block.count;
            }
        }
        self.member[width] = self.member[width] + Lanes([residual, count, 0.0, 0.0]);
        (count, residual)
    }

    /// Its place among those of the cluster at hand.
    #[inline(always)]
    fn matrix_for(&mut self, size: f64, first_size: usize, pieces: usize) -> usize {
        1 + self.sizes[first_size..].iter().position(|&own| own == size).unwrap_or_else(|| {
            self.sizes.push(size);
            self.matrices.resize(self.matrices.len() + pieces, Lanes::ZERO);
            self.sizes.len() - 1 - first_size
        })
    }

    /// Puts them in `products`, and gives the uneven clusters' part in the determinant of `V`.
    #[inline(never)]
    pub fn products(&mut self, ratios: &ByTerm, products: &mut Products) -> LogProduct {
        let ((squares, work), mut determinant) = (&mut self.work, LogProduct::default());
        let pull = |ratio: f64, size: f64| -ratio / (1.0 + ratio * size);
        accelerated!({
            squares.copy_from(&self.plain);
            if let Some(nest) = &mut self.nest {
                determinant.times_exp(nest.take_from(squares, ratios));
            }
            let ratios = &crossed(ratios);
            self.pools.take_from(squares, ratios);
            for Uneven { layout, effect_ends, sizes } in &self.uneven {
                let Layout { start, shared, length, .. } = *layout;
                let (whole, mut rest) = self.matrices[start..].split_at(shared * length);
                work.clear();
                work.extend_from_slice(whole);
                for &size in &self.sizes[sizes.clone()] {
                    add_to(work, pull(ratios[self.last_term], size), rest);
                    rest = &rest[whole.len()..];
                }
                for effect in 0..shared {
                    let (own, later) = work[effect * length..].split_at_mut(length);
                    let (ratio, size) =
                        (ratios[term_of(effect, effect_ends)], layout.count_in(own, effect));
                    let multiple = pull(ratio, size);
                    for other in effect + 1..shared {
                        let line = &mut later[(other - effect - 1) * length..];
                        add_to(line, multiple * layout.count_in(own, other), own);
                    }
                    squares.add_square(multiple, &own[..=layout.width]);
                    determinant.times(1.0 + ratio * size);
                }
            }
            products.set(squares, self.columns);
        });
        determinant
    }

    /// That of the determinant of `V`, from what `products` gave.
    pub fn ln_determinant(&self, ratios: &ByTerm, mut of_uneven: LogProduct) -> f64 {
        self.pools.multiply_determinant(&mut of_uneven, &crossed(ratios));
        of_uneven.ln()
    }
}

#[inline(always)]
fn crossed(&[a, b, c, ..]: &ByTerm) -> ByCrossed {
    [a, b, c]
}

#[inline(always)]
fn term_of(effect: usize, ends: &[usize; MAX_CROSSED]) -> usize {
    ends.iter().position(|&end| effect < end).unwrap_or(0)
}
