//! The analysis of a real trial. Its data are coded as `people` gives them, with any `count`.
//! Where a row has a `cell`, that is its place in all but `y`, `count` and `exposure`.

use crate::columns::Columns;
use crate::job::run;
use crate::reply::{column, wide_column};
use extendr_api::prelude::*;
use h2x2_engine::analysis::data::{Data, Observation};
use h2x2_engine::analysis::{analyse, Finding, Fitted, Interval};
use h2x2_engine::schedule::Monitor;
use h2x2_engine::trial::{outcome::Outcome, schedule::BASELINE, Trial};

fn read(data: &Columns, trial: &Trial, monitor: &Monitor) -> h2x2_engine::Result<Data> {
    let [x, z, y] = ["x", "z", "y"].map(|name| data.or_zero(name));
    let [cells, count, exposure] = ["cell", "count", "exposure"].map(|name| data.or_na(name));
    let place = data.places();
    let follow_up = if let Outcome::Count(counts) = trial.outcome { counts.follow_up } else { 1.0 };
    let observation = |row: usize| {
        let cell = cells.given(row).map_or(row, |cell| cell as usize - 1);
        let (groups, arm) = (&trial.groups, x.count(cell) as usize);
        let group = arm * groups.levels + z.count(cell) as usize;
        Observation {
            place: place(cell),
            arm: if x.at(cell) < 0.0 { BASELINE } else { arm },
            slot: groups.slots(arm).take_while(|&other| other < group).count(),
            count: count.given(row).unwrap_or(1.0),
            y: y.at(row),
            exposure: exposure.given(row).unwrap_or(follow_up),
        }
    };
    Data::read(trial, y.values().len(), &observation, monitor)
}

// The rows of one trial share a fit. All is `NA` where it fails.
#[extendr]
fn engine_analyse(columns: List, lists: List, data: List, poll: Function) -> List {
    run(columns, lists, poll, |job| {
        let (scenarios, trial) = (job.scenarios, job.scenarios.trial(0));
        let data = read(&Columns::new(&data), &trial, &job.scheduler.monitor())?;
        let found: Vec<(Fitted, Option<Finding>)> = job.by_slow_trial(|rows, monitor| {
            let found = analyse(&scenarios.tests(rows), scenarios.family(rows[0]), &data, monitor)?;
            Ok(found.map_or(vec![Default::default(); rows.len()], |(fitted, findings)| {
                findings.into_iter().map(|own| (fitted.clone(), Some(own))).collect()
            }))
        })?;
        let of = |figure: &dyn Fn(Finding) -> Option<f64>| column(&found, |row| figure(row.1?));
        let measured = |side: f64| {
            let at = |own: Interval| scenarios.link(0).measured(own.centre + side * own.half_width);
            of(&|found| found.estimate.map(at))
        };
        let mut correlations = wide_column(&found, |row| &row.0.correlations);
        let names = trial.clustering.layers.terms().iter().map(|term| term.name);
        let names =
            names.take(found.iter().map(|row| row.0.correlations.len()).fold(1, usize::max));
        correlations.set_attrib("dimnames", list!((), Vec::from_iter(names))).ok();
        Ok(list!(
            estimate = measured(0.0),
            lower = measured(-1.0),
            upper = measured(1.0),
            se = of(&|found| found.estimate.map(|own| own.se)),
            df = of(&|found| Some(found.df)),
            p = of(&|found| Some(found.p)),
            p_adjusted = of(&|found| Some(found.p_adjusted)),
            correlations = correlations,
            means = wide_column(&found, |row| &row.0.means),
            covariance = wide_column(&found, |row| &row.0.covariance),
            residual = column(&found, |row| row.0.residual),
            singular = column(&found, |row| f64::from(row.0.singular))
        ))
    })
}

extendr_module! {
    mod analysis;
    fn engine_analyse;
}
