//! Each group's mean over the people who could have been in it, from a fit with covariates.

use super::layout::Layout;
use crate::fit::blocks::Blocks;
use crate::fit::estimates::{Coding, Estimates};
use crate::numeric::dense::{dot, Dense};
use crate::trial::{average::Average, groups::Groups, link::Link};

/// For each group, those in which its people could have been: all of its class.
pub fn alternatives(layout: &Layout, groups: &Groups) -> Vec<Vec<usize>> {
    let columns = &layout.fixed.columns;
    let of = |own: usize| {
        (0..columns.len())
            .filter(|&g| columns[g].is_some() && groups.class(g) == groups.class(own))
            .collect()
    };
    (0..columns.len()).map(of).collect()
}

/// From a `fit` on the first link to the means on the second, subgroup by subgroup, with their
/// covariance by the delta method. People count by their precision: for rates, their person-time.
/// The `average` weighs them as it does in the fit.
pub fn standardise(
    mut fit: Estimates,
    (data, layout, average): (&Blocks, &Layout, Average),
    alternatives: &[Vec<usize>],
    (fitted, wanted): (Link, Link),
) -> (Estimates, Vec<Coding>) {
    let (groups, beta, means) = (alternatives.len(), &fit.coefficients, layout.means());
    let columns =
        |at: usize| layout.columns_of(layout.fixed.columns[at % groups].unwrap_or(0), at / groups);
    let count = groups * layout.subgroups;
    let own_parts = Vec::from_iter((0..count).map(|at| columns(at).map(|i| beta[i]).sum::<f64>()));
    let (mut sums, mut slopes) = (vec![[0.0; 3]; count], vec![vec![0.0; beta.len()]; count]);
    let mut others = Vec::new();
    for (block, weight) in data.weighted(average) {
        let (row, people) = (block.row as usize, weight * block.moments.precision);
        let Some(own) = layout.group_of(&data.rows, row) else { continue };
        others.clear();
        others.extend(data.rows.entries(row).filter(|entry| !means.contains(&(entry.0 as usize))));
        let rest: f64 = others.iter().map(|&(column, x)| x * beta[column as usize]).sum();
        let first = groups * layout.subgroup_of(&data.rows, row);
        for at in alternatives[own].iter().map(|group| first + group) {
            let mean = fitted.inverse(rest + own_parts[at]);
            let slope = people * fitted.slope(mean);
            sums[at] = [sums[at][0] + people, sums[at][1] + people * mean, sums[at][2] + slope];
            others.iter().for_each(|&(column, x)| slopes[at][column as usize] += slope * x);
        }
    }
    let mut coefficients = vec![0.0; count];
    for (at, &[people, total, slope]) in sums.iter().enumerate().filter(|(_, sum)| sum[0] > 0.0) {
        columns(at).for_each(|column| slopes[at][column] = slope);
        slopes[at].iter_mut().for_each(|own| *own /= people * wanted.slope(total / people));
        coefficients[at] = wanted.of(total / people);
    }
    let carried =
        |own: &Vec<f64>| Vec::from_iter((0..beta.len()).map(|i| dot(own, fit.covariance.row(i))));
    let halfway = Vec::from_iter(slopes.iter().map(carried));
    let covariance = Dense::symmetric(count, |i, j| dot(&slopes[i], &halfway[j]));
    let coding = |first: usize| Coding((first..first + groups).map(|at| vec![at]).collect());
    let codings = (0..count).step_by(groups).map(coding).collect();
    fit.contributions.iter_mut().for_each(|all| all.gradients.clone_from(&slopes));
    (Estimates { coefficients, covariance, ..fit }, codings)
}
