//! Real data, for `h2x2_analyse()` and `h2x2_pilot()`. Columns are coded as `people` gives them.

use crate::columns::Columns;
use crate::host::{host, scheduler};
use crate::job::run;
use crate::raw::elements;
use crate::reply::{column, reply};
use extendr_api::prelude::*;
use h2x2_engine::analysis::{analyse, data::Data, plain, Finding, Interval};
use h2x2_engine::simulation::data::Person;
use h2x2_engine::simulation::fit::rows::{reml::variances, Place};
use h2x2_engine::trial::groups::Groups;
use h2x2_engine::trial::schedule::BASELINE;

/// Less any who are in none of the trial's groups.
fn data_of(data: &Columns, groups: &Groups) -> Data {
    let [cluster, x, z, y, subcluster, period, number] =
        ["cluster", "x", "z", "y", "subcluster", "period", "person"].map(|name| data.or_zero(name));
    let person = |row: usize| {
        let arm = Some(x.count(row) as usize).filter(|&arm| arm < groups.arms())?;
        Some(Person {
            cluster: cluster.count(row),
            arm: if x.at(row) < 0.0 { BASELINE } else { arm },
            slot: groups
                .slots(arm)
                .position(|group| (group % groups.levels) as u64 == z.count(row))?,
            y: y.at(row),
            subcluster: subcluster.count(row),
            period: period.count(row) as usize,
            number: number.count(row),
        })
    };
    let exposure = data.or_na("exposure");
    let with_precision = |row: usize| Some((person(row)?, exposure.given(row).unwrap_or(1.0)));
    let (people, precisions) = (0..data.rows()).filter_map(with_precision).unzip();
    Data { people, precisions }
}

// The rows of one trial share a fit. The outcome is in units of `scale`.
#[extendr]
fn engine_analyse(columns: List, lists: List, data: List, scale: f64, poll: Function) -> List {
    run(columns, lists, poll, |job| {
        let scenarios = job.scenarios;
        let data = data_of(&Columns::new(&data), &scenarios.trial(0).groups);
        let found: Vec<Option<Finding>> = job.by_slow_trial(|rows, monitor| {
            let (tests, family) = (scenarios.tests(rows), scenarios.family(rows[0]));
            let found = analyse((&tests, family), (&data, scale), monitor)?;
            Ok(found.map_or(vec![None; rows.len()], |all| all.into_iter().map(Some).collect()))
        })?;
        let of = |figure: fn(Finding) -> f64| column(&found, |found| found.map(figure));
        let measured = |side: f64| {
            let at = |own: Interval| scenarios.link(0).measured(own.centre + side * own.half_width);
            column(&found, |found| found.and_then(|found| found.estimate).map(at))
        };
        Ok(list!(
            estimate = measured(0.0),
            lower = measured(-1.0),
            upper = measured(1.0),
            se = column(&found, |found| found.and_then(|found| found.estimate).map(|own| own.se)),
            df = of(|found| found.df),
            p = of(|found| found.p),
            p_adjusted = of(|found| found.p_adjusted),
            cluster = of(|found| found.ratios.cluster),
            unit = of(|found| found.ratios.unit),
            person = of(|found| found.ratios.person)
        ))
    })
}

// By REML, with a random intercept for `cluster` and for any `unit` and `person`. `terms` are the
// columns of the fixed effects, and then the outcome. Nothing comes back if the fit fails.
#[extendr]
fn engine_variances(columns: List, terms: List, poll: Function) -> List {
    reply(|| {
        let columns = Columns::new(&columns);
        let terms: Vec<&[f64]> = elements(&terms).filter_map(|term| term.doubles()).collect();
        let kinds = ["cluster", "unit", "person"];
        let ([cluster, unit, person], count) =
            (kinds.map(|name| columns.or_zero(name)), columns.get("count")?);
        let place = |row: usize| Place {
            cluster: cluster.count(row),
            unit: unit.count(row),
            person: person.count(row),
            count: count.at(row),
        };
        let places: Vec<Place> =
            (0..terms.iter().map(|term| term.len()).min().unwrap_or(0)).map(place).collect();
        let model =
            (terms.len().saturating_sub(1), kinds.map(|name| columns.optional(name).is_some()));
        let fill = |row: usize, x: &mut [f64]| {
            x.iter_mut().zip(&terms).for_each(|(x, term)| *x = term[row])
        };
        let host = host(&poll);
        let scheduler = scheduler(&columns, &host);
        let found = variances(&places, model, &fill, &scheduler.monitor());
        scheduler.monitor().check()?;
        Ok(found.map_or(list!(), |found| {
            list!(
                cluster = found.ratios.cluster * found.residual,
                unit = found.ratios.unit * found.residual,
                person = found.ratios.person * found.residual,
                residual = found.residual
            )
        }))
    })
}

// For tests against other software: the first row's fit, and each row's test of it.
#[extendr]
fn engine_fit(columns: List, lists: List, data: List, poll: Function) -> List {
    run(columns, lists, poll, |job| {
        let tests = job.scenarios.tests(&Vec::from_iter(0..job.columns.rows()));
        let (n, data) =
            (job.columns.get("n")?.count(0), data_of(&Columns::new(&data), &tests[0].trial.groups));
        let Some(fit) = plain::fit(&tests, n, &data, &job.scheduler.monitor())? else {
            return Ok(list!(failed = true));
        };
        Ok(list!(
            coefficients = fit.coefficients,
            covariance = fit.covariance,
            dispersion = fit.dispersion,
            singular = fit.singular,
            lambda = fit.ratios.cluster,
            estimate = column(&fit.figures, |figures| figures.0),
            se = column(&fit.figures, |figures| figures.1),
            df = column(&fit.figures, |figures| figures.2)
        ))
    })
}

extendr_module! {
    mod analysis;
    fn engine_analyse;
    fn engine_variances;
    fn engine_fit;
}
