//! The means of all the even clusters, subclusters or people of one kind: a line for each period.

use super::matrix::Matrix;
use super::squares::{add_square, length_of, Squares};
use crate::numeric::lanes::{add_to, Lanes};
use crate::processor::accelerated;

#[derive(Clone, Debug, Default)]
pub struct Means {
    /// Whether `V^-1` treats all their periods alike.
    pub are_exchangeable: bool,
    lines: Vec<Lanes>,
    copies: Vec<f64>,
    /// In place of those, the summed squares of each period's line and of each sum of two. Of
    /// exchangeable periods, only those of all the lines and of their total.
    squares: Vec<Lanes>,
}

impl Means {
    pub fn clear(&mut self, are_exchangeable: bool) {
        self.are_exchangeable = are_exchangeable;
        self.lines.clear();
        self.copies.clear();
        self.squares.clear();
    }

    /// So many `copies` of one, whose lines have this `length`. Once they are many, they are squared
    /// if there is `room`.
    pub fn add(
        &mut self,
        (means, length): (&[Lanes], usize),
        copies: f64,
        room: &mut usize,
        sum: &mut Vec<Lanes>,
    ) {
        let (periods, each) = (means.len() / length, length_of(length - 1));
        self.lines.extend_from_slice(means);
        self.copies.push(copies);
        let count = if self.are_exchangeable { 2 } else { periods * (periods + 1) / 2 };
        if self.squares.is_empty() && self.copies.len() * periods >= count && count * each <= *room
        {
            self.squares.resize(count * each, Lanes::ZERO);
            *room -= count * each;
        }
        if self.squares.is_empty() {
            return;
        }
        accelerated!(for (lines, &copies) in self.lines.chunks(means.len()).zip(&self.copies) {
            sum.clear();
            sum.resize(length, Lanes::ZERO);
            let mut squares = &mut self.squares[..];
            for (i, own) in lines.chunks_exact(length).enumerate() {
                if self.are_exchangeable {
                    add_to(sum, 1.0, own);
                    add_square(squares, copies, own);
                    continue;
                }
                for (j, other) in lines.chunks_exact(length).enumerate().take(i + 1) {
                    sum.copy_from_slice(own);
                    add_to(sum, f64::from(j < i), other);
                    add_square(squares, copies, sum);
                    squares = &mut squares[each..];
                }
            }
            if self.are_exchangeable {
                add_square(&mut squares[each..], copies, sum);
            }
        });
        self.lines.clear();
        self.copies.clear();
    }

    /// Takes away their squares in this `form`.
    #[inline(always)]
    pub fn take_from(
        &self,
        total: &mut Squares,
        form: &Matrix,
        length: usize,
        pulled: &mut Vec<Lanes>,
    ) {
        for (lines, &copies) in self.lines.chunks(form.size * length).zip(&self.copies) {
            pulled.clear();
            pulled.resize(lines.len(), Lanes::ZERO);
            form.add_times(-copies, lines, pulled);
            total.add_products(pulled, lines);
        }
        let mut squares = self.squares.chunks_exact(length_of(length - 1));
        if self.are_exchangeable {
            for (multiple, sum) in form.exchangeable_parts().into_iter().zip(&mut squares) {
                total.add_sum(-multiple, sum);
            }
        }
        for i in 0..form.size.min(squares.len()) {
            let own = 2.0 * form.at(i, i) - (0..form.size).map(|j| form.at(i, j)).sum::<f64>();
            for (j, sum) in (0..=i).zip(&mut squares) {
                total.add_sum(-if j < i { form.at(i, j) } else { own }, sum);
            }
        }
    }
}
