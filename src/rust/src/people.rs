//! Person-level data: drawn for `h2x2_data()`, and fitted for the tests against other software.

use crate::columns::Columns;
use crate::reply::{column, reply};
use crate::scenario::Scenarios;
use extendr_api::prelude::*;
use h2x2_engine::claim::rule::Model;
use h2x2_engine::simulation::data::cells::CellData;
use h2x2_engine::simulation::data::summary::Summary;
use h2x2_engine::simulation::draw::people::{self, Person};
use h2x2_engine::simulation::fit::estimates::ArmFit;
use h2x2_engine::simulation::{
    fit::{gee::Gee, glmm::Glmm, reml, satterthwaite::Satterthwaite},
    wald::WaldTest,
    Fit,
};
use h2x2_engine::trial::outcome::Outcome;

#[extendr]
fn engine_data(columns: List, size_lists: List, _poll: Function) -> List {
    reply(|| {
        let columns = Columns::new(&columns);
        let scenarios = Scenarios::with_sizes(&columns, &size_lists)?;
        let trial = scenarios.trial(0);
        let arms = trial.analysed(columns.get("n")?.count(0));
        let people = people::draw(&trial.design, arms, columns.scalar("seed")? as i64)?;
        Ok(list!(
            cluster = column(&people, |person| person.cluster as f64),
            x = column(&people, |person| f64::from(person.x)),
            z = column(&people, |person| f64::from(person.z)),
            y = column(&people, |person| person.y)
        ))
    })
}

fn people_of(columns: &Columns) -> Vec<Person> {
    let [cluster, x, z, y] = ["cluster", "x", "z", "y"].map(|name| columns.or_zero(name));
    let person = |row: usize| Person {
        cluster: cluster.count(row),
        x: x.flag(row),
        z: z.flag(row),
        y: y.at(row),
    };
    (0..columns.rows()).map(person).collect()
}

fn arm_list(arms: &[ArmFit; 2]) -> List {
    list!(
        intercept = column(arms, |arm| arm.intercept),
        slope = column(arms, |arm| arm.slope),
        intercept_variance = column(arms, |arm| arm.intercept_variance),
        slope_variance = column(arms, |arm| arm.slope_variance),
        covariance = column(arms, |arm| arm.covariance)
    )
}

// The linear mixed model.
#[extendr]
fn engine_fit(columns: List) -> List {
    let data = Summary::of_people(&people_of(&Columns::new(&columns)));
    reml::fit(&data).map_or(list!(failed = true), |fit| {
        list!(
            arms = arm_list(&fit.arms),
            lambda = fit.lambda,
            dispersion = fit.residual_variance(&data)
        )
    })
}

// Satterthwaite's degrees of freedom, for each row's test on the same data.
#[extendr]
fn engine_fit_df(columns: List, data: List) -> List {
    reply(|| {
        let columns = Columns::new(&columns);
        let (scenarios, n) = (Scenarios::new(&columns)?, columns.get("n")?);
        let fit = Satterthwaite.fit(&Summary::of_people(&people_of(&Columns::new(&data))));
        let df = |row: usize| {
            let trial = scenarios.trial(row);
            let test = WaldTest::new(&trial, n.count(row), &trial.design).ok()?;
            Some(test.degrees_of_freedom(&fit?, &fit?.nearby?))
        };
        Ok(list!(df = column(&(0..columns.rows()).collect::<Vec<_>>(), |&row| df(row))))
    })
}

// The fits of cell counts. An outcome is binary if it has a `measure`.
#[extendr]
fn engine_fit_cells(columns: List) -> List {
    let columns = Columns::new(&columns);
    let data = CellData::of_people(&people_of(&columns));
    let outcome = match columns.optional("measure") {
        Some(measure) => Outcome::Binary { p0: 0.5, link: measure.choice(0) },
        None => Outcome::Continuous { sd: 1.0 },
    };
    let fit = match columns.or_zero("analysis").choice(0) {
        Model::Glmm => Glmm::default().fit(&data),
        _ => Gee::new(outcome, columns.or_zero("correction").flag(0)).fit(&data),
    };
    fit.map_or(list!(failed = true), |fit| {
        let shared_error = [0, 1].map(|term| fit.shared_error.map(|arm| arm[term])).concat();
        list!(
            arms = arm_list(&fit.arms),
            singular = fit.singular,
            dispersion = fit.dispersion,
            shared_error = shared_error
        )
    })
}

extendr_module! {
    mod people;
    fn engine_data;
    fn engine_fit;
    fn engine_fit_df;
    fn engine_fit_cells;
}
