//! REML with any fixed effects.

use super::stack::{runs, sorted, Stack};
use super::Place;
use crate::schedule::Monitor;
use crate::simulation::data::Person;
use crate::simulation::fit::estimates::{Estimates, Ratios};
use crate::simulation::fit::{products::Products, search::Scale, Model};
use crate::trial::Trial;
use std::collections::BTreeMap;

pub struct Variances {
    pub ratios: Ratios,
    pub residual: f64,
    singular: bool,
    /// Factorised.
    products: Products,
}

fn scale_of(places: &[Place], rows: &[usize]) -> (Scale, f64) {
    let (mut totals, mut largest, mut longest) = ([0.0; 3], 0f64, 0f64);
    for rows in runs(rows, |row| places[row].cluster) {
        let mut units = BTreeMap::<u64, f64>::new();
        rows.iter()
            .for_each(|&row| *units.entry(places[row].unit).or_default() += places[row].count);
        let own = [units.values().sum(), units.len() as f64, 1.0];
        totals = std::array::from_fn(|i| totals[i] + own[i]);
        (largest, longest) = (units.into_values().fold(largest, f64::max), longest.max(own[1]));
    }
    (Scale::new(totals, [largest, longest]), totals[0])
}

/// `intercepts` says whether clusters, units and people have one. `fill` writes a row of `[X y]`.
pub fn variances(
    places: &[Place],
    (terms, intercepts): (usize, [bool; 3]),
    fill: &dyn Fn(usize, &mut [f64]),
    monitor: &Monitor,
) -> Option<Variances> {
    let rows = sorted(places, intercepts[2]);
    let (stack, (scale, people)) =
        (Stack::of((places, &rows), terms, intercepts, fill), scale_of(places, &rows));
    let df = Some(people - terms as f64).filter(|&df| df > 0.0)?;
    let evaluate = |ratios: Ratios| {
        monitor.check().ok()?;
        let (mut products, of_covariance) = stack.products(ratios);
        let determinant = of_covariance + products.factorise()?;
        let deviance =
            df * (products.at(terms, terms) / stack.plain.at(terms, terms)).ln() + determinant;
        deviance.is_finite().then_some((deviance, products))
    };
    let (ratios, singular) = scale.best_ratios(intercepts, |ratios| Some(evaluate(ratios)?.0))?;
    let products = evaluate(ratios)?.1;
    Some(Variances { ratios, residual: products.at(terms, terms) / df, singular, products })
}

pub fn fit<const L: usize>(
    trial: &Trial,
    people: &[Person],
    monitor: &Monitor,
) -> Option<Estimates<L>> {
    let (model, places) = (Model::of(trial), Vec::from_iter(people.iter().map(Place::of)));
    let fill = |row: usize, x: &mut [f64]| {
        model.terms_of(&people[row]).for_each(|term| x[term] = 1.0);
        x[model.terms.count] = people[row].y;
    };
    let found = variances(&places, (model.terms.count, model.intercepts()), &fill, monitor)?;
    let joint = Some(model.joint_of(&found.products, found.residual));
    Some(
        Estimates { joint, ..Estimates::default() }
            .finish(found.ratios, found.singular, 1.0)
            .clone(),
    )
}
