//! `[X y]' V^-1 [X y]` for any rows, with random intercepts for clusters, units and people.
//!
//! The innermost of those are a cluster's *members*, which share no rows, so that all of one size
//! are taken out together. Its *shared* effects follow one by one: any units that people cross, and
//! then its own.

use super::Place;
use crate::simulation::fit::estimates::Ratios;
use crate::simulation::fit::products::Products;
use std::collections::BTreeMap;

/// For each shared effect, its products with all of those and then with `[X y]`.
struct Cluster {
    shared: usize,
    products: Vec<f64>,
    /// The same of its members' sums, by their size.
    members: BTreeMap<u64, Vec<f64>>,
}

pub struct Stack {
    has_people: bool,
    pub plain: Products,
    /// The number of members of each size, and the products of their sums.
    members: BTreeMap<u64, (f64, Products)>,
    clusters: Vec<Cluster>,
}

/// The stretches of `rows` that have one key.
pub fn runs<'r>(
    mut rows: &'r [usize],
    key: impl Fn(usize) -> u64 + 'r,
) -> impl Iterator<Item = &'r [usize]> + 'r {
    std::iter::from_fn(move || {
        let first = key(*rows.first()?);
        let (run, rest) = rows.split_at(rows.iter().take_while(|&&row| key(row) == first).count());
        rows = rest;
        Some(run)
    })
}

fn member(place: &Place, has_people: bool) -> u64 {
    if has_people {
        place.person
    } else {
        place.unit
    }
}

/// The rows by cluster, and by member within it.
pub fn sorted(places: &[Place], has_people: bool) -> Vec<usize> {
    let mut rows: Vec<usize> = (0..places.len()).collect();
    rows.sort_by_key(|&row| (places[row].cluster, member(&places[row], has_people)));
    rows
}

fn add_to(sums: &mut [f64], multiple: f64, values: &[f64]) {
    if multiple != 0.0 {
        sums.iter_mut().zip(values).for_each(|(sum, value)| *sum += multiple * value);
    }
}

/// Adds the first rows of `multiple x x'`.
fn add_leading(sums: &mut [f64], multiple: f64, x: &[f64]) {
    sums.chunks_mut(x.len()).zip(x).for_each(|(sums, own)| add_to(sums, multiple * own, x));
}

impl Stack {
    /// `rows` are [`sorted`]. `fill` writes one of `[X y]` over zeros.
    pub fn of(
        (places, rows): (&[Place], &[usize]),
        terms: usize,
        [_, has_units, has_people]: [bool; 3],
        fill: impl Fn(usize, &mut [f64]),
    ) -> Self {
        let (mut plain, mut members, mut clusters) =
            (Products::new(terms), BTreeMap::new(), Vec::new());
        for rows in runs(rows, |row| places[row].cluster) {
            let crossed = rows.iter().filter(|_| has_units && has_people);
            let mut units: Vec<u64> = crossed.map(|&row| places[row].unit).collect();
            units.sort_unstable();
            units.dedup();
            let (shared, width) = (units.len() + 1, units.len() + terms + 2);
            let (mut x, mut sum) = (vec![0.0; width], vec![0.0; width]);
            let zeros = || vec![0.0; shared * width];
            let mut cluster = Cluster { shared, products: zeros(), members: BTreeMap::new() };
            for rows in runs(rows, |row| member(&places[row], has_people)) {
                sum.fill(0.0);
                for &row in rows {
                    let Place { unit, count, .. } = places[row];
                    x.fill(0.0);
                    x[shared - 1] = 1.0;
                    x[units.binary_search(&unit).unwrap_or(shared - 1)] = 1.0;
                    fill(row, &mut x[shared..]);
                    plain.add_square(count, &x[shared..]);
                    add_leading(&mut cluster.products, count, &x);
                    add_to(&mut sum, count, &x);
                }
                if has_units || has_people {
                    let size = sum[shared - 1] as u64;
                    let pooled = members.entry(size).or_insert_with(|| (0.0, Products::new(terms)));
                    pooled.0 += 1.0;
                    pooled.1.add_square(1.0, &sum[shared..]);
                    add_leading(cluster.members.entry(size).or_insert_with(zeros), 1.0, &sum);
                }
            }
            clusters.push(cluster);
        }
        Self { has_people, plain, members, clusters }
    }

    /// With the logarithm of the determinant of `V`.
    pub fn products(&self, ratios: Ratios) -> (Products, f64) {
        let innermost = if self.has_people { ratios.person } else { ratios.unit };
        let pull = |ratio: f64, size: f64| -ratio / (1.0 + ratio * size);
        let (mut all, mut determinant, mut work) = (self.plain.clone(), 0.0, Vec::new());
        for (&size, (count, products)) in &self.members {
            add_to(&mut all.values, pull(innermost, size as f64), &products.values);
            determinant += count * (innermost * size as f64).ln_1p();
        }
        for Cluster { shared, products, members } in &self.clusters {
            let width = products.len() / shared;
            work.clone_from(products);
            for (&size, products) in members {
                add_to(&mut work, pull(innermost, size as f64), products);
            }
            for effect in 0..*shared {
                let ratio = if effect + 1 == *shared { ratios.cluster } else { ratios.unit };
                let (own, later) = work[effect * width..].split_at_mut(width);
                let multiple = pull(ratio, own[effect]);
                for (sums, product) in later.chunks_mut(width).zip(&own[effect + 1..]) {
                    add_to(sums, multiple * product, own);
                }
                all.add_square(multiple, &own[*shared..]);
                determinant += (ratio * own[effect]).ln_1p();
            }
        }
        (all, determinant)
    }
}
