//! Person-level data: drawn for `h2x2_data()`, and fitted for the tests against other software.
//!
//! `x` and `z` count arms and levels from 0, and `period` periods. A baseline has an `x` of -1.

use crate::columns::Columns;
use crate::job::run;
use crate::reply::{column, Reply};
use extendr_api::prelude::*;
use h2x2_engine::claim::rule::Model;
use h2x2_engine::claim::test::Test;
use h2x2_engine::simulation::data::units::UnitData;
use h2x2_engine::simulation::data::{cells::CellData, summary::Summary, Person};
use h2x2_engine::simulation::draw::people;
use h2x2_engine::simulation::fit::estimates::Estimates;
use h2x2_engine::simulation::fit::layered::{gee::LayeredGee, reml::LayeredReml};
use h2x2_engine::simulation::fit::{
    gee::Gee, glmm::Glmm, reml::Reml, satterthwaite::Satterthwaite, Fit,
};
use h2x2_engine::simulation::wald::WaldTest;
use h2x2_engine::trial::groups::Groups;
use h2x2_engine::trial::layers::{schedule::BASELINE, terms::Terms};
use h2x2_engine::trial::Trial;
use h2x2_engine::with_slots;

#[extendr]
fn engine_data(columns: List, lists: List, poll: Function) -> List {
    run(columns, lists, poll, |job| {
        let trial = job.scenarios.trial(0);
        let arms = trial.analysed(job.columns.get("n")?.count(0));
        let people = people::draw(&trial, &arms, job.columns.scalar("seed")? as i64)?;
        let arm = |person: &Person| if person.arm == BASELINE { 0 } else { person.arm };
        let group = |person: &Person| trial.groups.slots(arm(person)).nth(person.slot);
        let layered = if trial.clustering.is_layered() { &people[..] } else { &[] };
        Ok(list!(
            cluster = column(&people, |person| person.cluster as f64),
            x = column(&people, |person| if person.arm == BASELINE {
                -1.0
            } else {
                person.arm as f64
            }),
            z = column(&people, |person| group(person).map(|at| (at % trial.groups.levels) as f64)),
            y = column(&people, |person| person.y),
            subcluster = column(layered, |person| person.subcluster as f64),
            period = column(layered, |person| person.period as f64),
            person = column(layered, |person| person.number as f64)
        ))
    })
}

/// Less any who are in none of the trial's groups.
fn people_of(data: &Columns, groups: &Groups) -> Vec<Person> {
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
    (0..data.rows()).filter_map(person).collect()
}

/// The estimates, and the variance ratio of a linear mixed model.
fn fit<const L: usize>(test: &Test, data: &Columns) -> Option<(Estimates<L>, Option<f64>)> {
    let groups = &test.trial.groups;
    let (people, used) =
        (people_of(data, groups), || (0..groups.arms()).map(|arm| groups.slots(arm).count()));
    if test.trial.clustering.is_layered() {
        let Trial { clustering, .. } = &test.trial;
        let data =
            UnitData::of_people(&people, &Terms::of(groups, clustering), clustering.is_cohort());
        let estimates = match test.analysis.model {
            Model::Gee => {
                LayeredGee::new(&test.trial, test.analysis.correction).fit(&data).cloned()
            }
            _ => LayeredReml::new(&test.trial).fit(&data).cloned(),
        };
        return Some((estimates?, None));
    }
    let (summary, cells) =
        (Summary::of_people(&people, used()), CellData::of_people(&people, used()));
    let lambda = Reml::<L>::default().maximise(&summary).map(|best| best.lambda);
    let estimates = match test.analysis.model {
        Model::Lmm => Reml::default().fit(&summary).cloned(),
        Model::Satterthwaite => Satterthwaite::default().fit(&summary).cloned(),
        Model::Gee => Gee::new(test.trial.outcome, test.analysis.correction).fit(&cells).cloned(),
        Model::Glmm => Glmm::default().fit(&cells).cloned(),
    };
    Some((estimates?, lambda))
}

fn fit_list<const L: usize>(tests: &[Test], n: u64, data: &Columns) -> Reply<List> {
    let Some((fit, lambda)) = fit::<L>(&tests[0], data) else { return Ok(list!(failed = true)) };
    let mut figures = Vec::new();
    for test in tests {
        let mut wald = WaldTest::<L>::new(test, &test.trial.analysed(n), &[1.0])?;
        wald.read(&fit);
        figures.push(wald.figures());
    }
    let used = |arm: usize| tests[0].trial.groups.slots(arm).count();
    let terms: Vec<_> =
        (0..fit.arms.len()).flat_map(|arm| (0..used(arm)).map(move |i| (arm, i))).collect();
    let covariance = |&(a, i): &(usize, usize), &(b, j): &(usize, usize)| {
        let own = if a == b { fit.arms[a].covariance.0[i][j] } else { 0.0 };
        fit.dispersion * (own + fit.arms[a].shared_error[i] * fit.arms[b].shared_error[j])
    };
    let covariances =
        terms.iter().flat_map(|first| terms.iter().map(move |second| covariance(first, second)));
    Ok(list!(
        coefficients = column(&terms, |&(arm, i)| fit.arms[arm].coefficients[i]),
        covariance = covariances.collect::<Vec<f64>>(),
        dispersion = fit.dispersion,
        singular = fit.singular,
        lambda = column(&[lambda], |&lambda| lambda),
        estimate = column(&figures, |figures| figures.0),
        se = column(&figures, |figures| figures.1),
        df = column(&figures, |figures| figures.2)
    ))
}

// The first row's fit: each arm's mean at its first level, and its other levels' differences from
// that. Then each row's test of it.
#[extendr]
fn engine_fit(columns: List, lists: List, data: List, poll: Function) -> List {
    run(columns, lists, poll, |job| {
        let tests = job.scenarios.tests(&Vec::from_iter(0..job.columns.rows()));
        let (n, data) = (job.columns.get("n")?.count(0), Columns::new(&data));
        with_slots!(tests[0].trial.groups.most_slots(), fit_list(&tests, n, &data))
    })
}

extendr_module! {
    mod people;
    fn engine_data;
    fn engine_fit;
}
