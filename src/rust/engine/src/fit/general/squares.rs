//! Sums of squares of rows of `[X y]`, in tiles that the processor takes a line at a time.
//!
//! A *line* is a row of `X` in so many pieces, its width, and then a piece that starts with `y`.

use crate::fit::rows::Piece;
use crate::numeric::lanes::{add_to, Lanes, WIDTH};

/// The lower triangle of `X' X`, tile by tile, and then the line of products with `y`.
#[derive(Clone, Debug, Default)]
pub struct Squares {
    values: Vec<Lanes>,
    width: usize,
}

/// Of the tiles in this row of them.
#[inline(always)]
const fn start(row: usize) -> usize {
    WIDTH * row * (row + 1) / 2
}

#[inline(always)]
pub const fn length_of(width: usize) -> usize {
    start(width) + width + 1
}

#[inline(always)]
pub fn add_pieces(line: &mut [Lanes], multiple: f64, row: &[Piece]) {
    for piece in row {
        line[piece.at] = line[piece.at] + Lanes(piece.values) * multiple;
    }
}

#[inline(always)]
fn add_tile(tile: &mut [Lanes], rows: Lanes, columns: Lanes) {
    for (i, sum) in tile[..WIDTH].iter_mut().enumerate() {
        *sum = *sum + columns * rows.0[i];
    }
}

#[inline(always)]
pub fn add_square(values: &mut [Lanes], multiple: f64, line: &[Lanes]) {
    add_product(values, multiple, line, line);
}

/// The lower triangle of one `line` times an `other`.
#[inline(always)]
fn add_product(values: &mut [Lanes], multiple: f64, line: &[Lanes], other: &[Lanes]) {
    let width = line.len() - 1;
    let mut rest = &mut values[..length_of(width)];
    for (row, &own) in line[..width].iter().enumerate() {
        let (tiles, later) = rest.split_at_mut(WIDTH * (row + 1));
        rest = later;
        // In a wide model, most are 0.
        if row < 3 || own.0 != [0.0; WIDTH] {
            let own = own * multiple;
            for (at, &x) in other[..=row].iter().enumerate() {
                add_tile(&mut tiles[WIDTH * at..], own, x);
            }
        }
    }
    add_to(rest, multiple * line[width].0[0], other);
}

impl Squares {
    #[inline(always)]
    pub fn reset(&mut self, width: usize) {
        self.width = width;
        self.values.clear();
        self.values.resize(length_of(width), Lanes::ZERO);
    }

    #[inline(always)]
    pub fn copy_from(&mut self, other: &Self) {
        self.width = other.width;
        self.values.clone_from(&other.values);
    }

    /// Two at once, which halves the traffic with memory.
    #[inline(always)]
    pub fn add(&mut self, (a, first): (f64, &Self), (b, second): (f64, &Self)) {
        for ((sum, &first), &second) in
            self.values.iter_mut().zip(&first.values).zip(&second.values)
        {
            *sum = *sum + (first * a + second * b);
        }
    }

    #[inline(always)]
    pub fn add_square(&mut self, multiple: f64, line: &[Lanes]) {
        add_square(&mut self.values, multiple, line);
    }

    /// Each of the `others` times its own among the `lines`. Their sum must be symmetric.
    #[inline(always)]
    pub fn add_products(&mut self, others: &[Lanes], lines: &[Lanes]) {
        let length = self.width + 1;
        for (line, other) in lines.chunks_exact(length).zip(others.chunks_exact(length)) {
            add_product(&mut self.values, 1.0, line, other);
        }
    }

    pub fn add_outcome_square(&mut self, square: f64) {
        self.values[start(self.width) + self.width].0[0] += square;
    }

    /// From values that `add_square` has summed elsewhere.
    #[inline(always)]
    pub fn add_sum(&mut self, multiple: f64, values: &[Lanes]) {
        add_to(&mut self.values[..values.len()], multiple, values);
    }

    /// The `square` of one row of `X` times that, and its `product` with `y`.
    #[inline(always)]
    pub fn add_row(&mut self, square: f64, product: f64, row: &[Piece]) {
        for own in row {
            for other in row.iter().filter(|other| other.at <= own.at) {
                let tile = &mut self.values[start(own.at) + WIDTH * other.at..];
                add_tile(tile, Lanes(own.values) * square, Lanes(other.values));
            }
        }
        add_pieces(&mut self.values[start(self.width)..], product, row);
    }

    /// Writes the lower triangle for so many `columns` of `X`, and `y` as one more, row by row.
    #[inline(always)]
    pub fn unpack(&self, columns: usize, triangle: &mut Vec<f64>) {
        // Whole pieces are written, and the next row then overwrites what lies beyond the diagonal.
        triangle.resize((columns + 1) * (columns + 2) / 2 + WIDTH, 0.0);
        let mut write = |at: usize, piece: Lanes| triangle[at..][..WIDTH].copy_from_slice(&piece.0);
        for row in 0..columns {
            for at in 0..=row / WIDTH {
                write(
                    row * (row + 1) / 2 + WIDTH * at,
                    self.values[start(row / WIDTH) + WIDTH * at + row % WIDTH],
                );
            }
        }
        let (last, with_y) = (columns * (columns + 1) / 2, &self.values[start(self.width)..]);
        (0..self.width).for_each(|at| write(last + WIDTH * at, with_y[at]));
        write(last + columns, with_y[self.width]);
    }
}
