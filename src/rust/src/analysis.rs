//! The analysis of a real trial. Its data are coded as `people` gives them, with any `count`, and
//! any `subgroup` from 0. Where a row has a `cell`, that is its place in all but `y`, `count`,
//! `exposure` and the covariates. They also say if the fit is `conditional` or has
//! `sure_strata`, and if its subgroups are `by_period`.

use crate::columns::{covariates_in, Columns};
use crate::job::{run, Job};
use crate::reply::{column, wide_column, Failure, Reply};
use extendr_api::prelude::*;
use h2x2_engine::analysis::data::{Data, Observation};
use h2x2_engine::analysis::fitted::{Figures, Fitted};
use h2x2_engine::analysis::imputations::{pool, pool_figures};
use h2x2_engine::analysis::{analyse, Claimed, Finding, Interval};
use h2x2_engine::schedule::Monitor;
use h2x2_engine::trial::{outcome::Outcome, schedule::BASELINE, Trial};

pub fn read(
    (data, covariates): (&Columns, &List),
    trial: &Trial,
    monitor: &Monitor,
) -> h2x2_engine::Result<Data> {
    let [x, z, y, subgroup] = ["x", "z", "y", "subgroup"].map(|name| data.or_zero(name));
    let [cells, count, exposure] = ["cell", "count", "exposure"].map(|name| data.or_na(name));
    let place = data.places();
    let follow_up = if let Outcome::Count(counts) = trial.outcome { counts.follow_up } else { 1.0 };
    let observation = |row: usize| {
        let cell = cells.given(row).map_or(row, |cell| cell as usize - 1);
        Observation {
            place: place(cell),
            arm: if x.at(cell) < 0.0 { BASELINE } else { x.count(cell) as usize },
            level: z.count(cell) as usize,
            subgroup: subgroup.count(cell) as usize,
            count: count.given(row).unwrap_or(1.0),
            y: y.at(row),
            exposure: exposure.given(row).unwrap_or(follow_up),
        }
    };
    let subgroups = 1 + subgroup.values().iter().copied().fold(0.0, f64::max) as usize;
    let subgroups = (subgroups, data.or_zero("by_period").flag(0));
    let covariates = Vec::from_iter(covariates_in(covariates));
    let read = Data::read(trial, (y.values().len(), &observation), &covariates, subgroups, monitor);
    Ok(read?.with_sure_strata(data.or_zero("sure_strata").flag(0)))
}

/// What one data set gives each row.
struct Analysed {
    claimed: Vec<Claimed>,
    figures: Vec<Figures>,
    spent: usize,
    kept: Vec<f64>,
}

/// Rows with one method share a fit.
fn analyse_set(job: &Job, data: &List, covariates: &List) -> Reply<Analysed> {
    let (scenarios, trial) = (job.scenarios, job.scenarios.trial(0));
    let (given, monitor) = (Columns::new(data), job.scheduler.monitor());
    let data = read((&given, covariates), &trial, &monitor)?;
    let how = (given.or_zero("conditional").flag(0), &trial.groups);
    let (mut methods, mut fits, mut fit_of) = (Vec::new(), Vec::new(), Vec::new());
    for (row, method) in (0..job.columns.rows()).map(|row| (row, scenarios.method(row))) {
        fit_of.push(methods.iter().position(|&known| known == method).unwrap_or(methods.len()));
        if !methods.contains(&method) {
            let fitted = Fitted::of(&data, method, how, &monitor);
            // An estimate that goes beside another needs no correlations of its own.
            let refit = (!job.columns.or_zero("is_beside").flag(row)).then_some(&monitor);
            let figures =
                fitted.as_ref().map(|own| own.figures(&trial, &data, method.model, refit));
            monitor.check()?;
            methods.push(method);
            fits.push((fitted, figures.unwrap_or_default()));
        }
    }
    let claimed = job.by_slow_trial(|rows, _| {
        let fitted = fits[fit_of[rows[0]]].0.as_ref();
        analyse(&scenarios.tests(rows), scenarios.family(rows[0]), &data, fitted)
    })?;
    let figures = fit_of.iter().map(|&fit| fits[fit].1.clone()).collect();
    let kept = data.kept.iter().map(|&columns| columns as f64).collect();
    Ok(Analysed { claimed, figures, spent: data.spent, kept })
}

fn pooled(job: &Job, mut each: Vec<Analysed>) -> Reply<Analysed> {
    if each.len() > 1 {
        let figures = |row: usize| Vec::from_iter(each.iter().map(|own| &own.figures[row]));
        let claimed = job.by_slow_trial(|rows, _| {
            let of_row = |&row: &usize| Vec::from_iter(each.iter().map(|own| &own.claimed[row]));
            let (tests, family) = (job.scenarios.tests(rows), job.scenarios.family(rows[0]));
            pool(&tests, family, &Vec::from_iter(rows.iter().map(of_row)), &figures(rows[0]))
        })?;
        let figures = (0..claimed.len()).map(|row| pool_figures(&figures(row))).collect();
        (each[0].claimed, each[0].figures) = (claimed, figures);
    }
    each.into_iter().next().ok_or(Failure::Column("data"))
}

// `data` and `covariates` have a list for each of one or more imputations. A claim's own figures
// have a column for each subgroup, and are `NA` where it cannot be tested.
#[extendr]
fn engine_analyse(
    columns: List,
    lists: List,
    data: List,
    covariates: List,
    poll: Function,
) -> List {
    run(columns, lists, poll, |job| {
        let (scenarios, trial) = (job.scenarios, job.scenarios.trial(0));
        let one = |(data, covariates): (Robj, Robj)| {
            let both = data.as_list().zip(covariates.as_list()).ok_or(Failure::Column("data"))?;
            analyse_set(&job, &both.0, &both.1)
        };
        let each = data.values().zip(covariates.values()).map(one).collect::<Reply<_>>()?;
        let Analysed { claimed: found, figures: models, spent, kept } = pooled(&job, each)?;
        let existing = |row: &Claimed| {
            let own =
                row.parts[0].iter().enumerate().filter(|&(group, _)| trial.groups.exists(group));
            Vec::from_iter(own.map(|(_, &weight)| weight))
        };
        let of = |figure: &dyn Fn(&Finding) -> Option<f64>| {
            let own = |row: &Claimed| Vec::from_iter(row.findings.iter().filter_map(figure));
            wide_column(&Vec::from_iter(found.iter().map(own)), |own| own)
        };
        let measured = |side: f64| {
            let at = |own: Interval| scenarios.link(0).measured(own.centre + side * own.half_width);
            of(&|found| found.estimate.map(at))
        };
        let mut correlations = wide_column(&models, |own| &own.correlations);
        let terms = trial.clustering.layers.terms();
        let names = terms.iter().map(|term| term.name);
        let names = names.take(models.iter().map(|own| own.correlations.len()).fold(1, usize::max));
        correlations.set_attrib("dimnames", list!((), Vec::from_iter(names))).ok();
        Ok(list!(
            estimate = measured(0.0),
            lower = measured(-1.0),
            upper = measured(1.0),
            se = of(&|found| found.estimate.map(|own| own.se)),
            df = of(&|found| Some(found.df)),
            p = of(&|found| Some(found.p)),
            p_adjusted = of(&|found| Some(found.p_adjusted)),
            p_interaction = column(&found, |row| row.interaction.map(|own| own.p)),
            weights = wide_column(&Vec::from_iter(found.iter().map(existing)), |own| own),
            imputation = column(&found, |row| row.imputation as f64 + 1.0),
            determined_by = column(&found, |row| row.determined_by.map(|at| at as f64 + 1.0)),
            overspent = column(&found, |row| f64::from(row.is_overspent)),
            spent = column(&found, |_| spent as f64),
            kept = wide_column(&vec![kept; found.len()], |own| own),
            correlations = correlations,
            over_time = wide_column(&models, |own| &own.over_time),
            working = wide_column(&models, |own| &own.working),
            borrowed = column(&models, |own| f64::from(own.borrows_ratios)),
            floored = column(&models, |own| f64::from(own.is_floored)),
            uninformed = column(&found, |row| f64::from(row.is_uninformed)),
            limits = wide_column(&models, |own| &own.limits),
            means = wide_column(&models, |own| &own.means),
            covariance = wide_column(&models, |own| &own.covariance),
            residual = column(&models, |own| own.residual),
            singular = column(&models, |own| f64::from(own.singular))
        ))
    })
}

extendr_module! {
    mod analysis;
    fn engine_analyse;
}
