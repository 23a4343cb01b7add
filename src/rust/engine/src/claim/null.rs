//! The tables in which claims are at their null hypothesis.

use super::{Claim, Form, Part};
use crate::numeric::dense::{dot, Dense};

#[derive(Clone, Debug)]
pub struct Null {
    /// On the link's scale.
    pub means: Vec<f64>,
    /// The one part of the claim that is at its null, if not all are.
    pub only_part: Option<usize>,
}

/// The least move of the means that takes all these parts to their margins. `None` if they
/// contradict each other.
pub fn move_to_margins(parts: &[&Part]) -> Option<Vec<f64>> {
    let gram = Dense::symmetric(parts.len(), |i, j| dot(&parts[i].weights, &parts[j].weights));
    let (root, mut amounts) =
        (gram.cholesky(), Vec::from_iter(parts.iter().map(|p| -p.distance())));
    root.solve(&mut amounts);
    let of_group = |g: usize| parts.iter().zip(&amounts).map(|(p, by)| by * p.weights[g]).sum();
    let moves: Vec<f64> = (0..parts[0].weights.len()).map(of_group).collect();
    let size = parts.iter().map(|part| part.value.abs() + part.margin.abs()).fold(0.0, f64::max);
    let arrives =
        |part: &&Part| (part.distance() + dot(&part.weights, &moves)).abs() <= 1e-8 * size;
    parts.iter().all(arrives).then_some(moves)
}

/// The nearest table in which all these parts are at their margins.
pub fn nearest(means: &[f64], parts: &[&Part]) -> Option<Vec<f64>> {
    Some(means.iter().zip(move_to_margins(parts)?).map(|(mean, by)| mean + by).collect())
}

impl Claim<'_> {
    /// A test of both parts has a null for each, and its type I error is the worse.
    pub fn null_parts(&self) -> Vec<Option<usize>> {
        match self.form {
            Form::Both => vec![Some(0), Some(1)],
            _ => vec![None],
        }
    }

    pub fn nearest_nulls(&self, means: &[f64]) -> Vec<Null> {
        let null = |only_part: Option<usize>| {
            let parts = only_part.map_or(&self.parts[..], |part| &self.parts[part..=part]);
            Some(Null { means: nearest(means, &Vec::from_iter(parts))?, only_part })
        };
        self.null_parts().into_iter().filter_map(null).collect()
    }
}
