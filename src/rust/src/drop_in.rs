//! The engine behind `calc`, `table` and `graph`. Only the clustering differs between rows.

use crate::columns::Columns;
use crate::host::{host, host_between_draws, scheduler, RGenerator};
use crate::lists::Lists;
use crate::raw::double_list;
use crate::reply::{at_row, reply, Reply};
use crate::scenario::Scenarios;
use crate::screen::are_plain;
use extendr_api::prelude::*;
use h2x2_engine::factorial::drop_in::{Answer, OldFaults, PowerCurves};
use h2x2_engine::factorial::seeded::SeededMixed;
use h2x2_engine::schedule::Poller;

#[derive(Clone, Copy)]
enum Question {
    Power { n: f64 },
    Clusters { target: f64, max_n: f64 },
}

fn question(columns: &Columns) -> Reply<Question> {
    Ok(match columns.optional("n_input") {
        Some(n) => Question::Power { n: n.at(0) },
        None => {
            Question::Clusters { target: columns.scalar("power")?, max_n: columns.scalar("max_n")? }
        }
    })
}

fn old_faults(columns: &Columns) -> OldFaults {
    let fault = |name: &str| columns.or_zero(name).flag(0);
    OldFaults { allocation: fault("allocation"), table: fault("table"), sign: fault("sign") }
}

fn answer_list(answers: &[Answer], overstated: &[f64]) -> List {
    let (n, power): (Vec<f64>, Vec<f64>) =
        answers.iter().map(|answer| (answer.n, answer.power)).unzip();
    let capped = answers.iter().filter(|answer| answer.capped).count() as f64;
    double_list(&[("n", &n), ("power", &power), ("capped", &[capped]), ("overstated", overstated)])
}

// The power at `n_input` if that column is given, and otherwise the clusters that reach `power`.
// If the z test's power is `overstated` in the row with the fewest, that has its clusters, its power,
// the t test's, and any clusters that the t test needs.
#[extendr]
fn engine_drop_in(columns: List, poll: Function) -> List {
    solve(&columns, &host(&poll))
}

// The same for one row without a correction, which is too quick to need a poll. NULL unless its
// numbers pass `engine_screen()`.
#[extendr]
fn engine_uncorrected(columns: List, limits: &[f64]) -> Nullable<List> {
    are_plain(&columns, limits).then(|| solve(&columns, &|_, _| true)).into()
}

fn solve(columns: &List, host: &dyn Fn(f64, f64) -> bool) -> List {
    reply(|| {
        let columns = Columns::new(columns);
        let lists = Lists::default();
        let scenarios = Scenarios::new(&columns, &lists)?;
        let question = question(&columns)?;
        let curves =
            PowerCurves::new(scenarios.test(0), &scenarios.worded(0), old_faults(&columns))?;
        let answers = scheduler(&columns, host).quick_rows(columns.rows(), |row, _| {
            let curve = curves.at(&scenarios.clustering(row))?;
            match question {
                Question::Power { n } => Ok(Answer { n, power: curve.power(n)?, capped: false }),
                Question::Clusters { target, max_n } => curve.clusters(target, max_n),
            }
        })?;
        let fewest = answers.iter().enumerate().min_by(|a, b| a.1.n.total_cmp(&b.1.n));
        let overstated = fewest.and_then(|(row, answer)| {
            let target = columns.optional("power").map(|target| target.at(0));
            let curve = curves.at(&scenarios.clustering(row)).ok()?;
            let (power, needed) = curve.overstated(answer, target)?;
            Some(Vec::from_iter([answer.n, answer.power, power].into_iter().chain(needed)))
        });
        Ok(answer_list(&answers, &overstated.unwrap_or_default()))
    })
}

// The same for the mixed test, estimated from `size_mix` draws of R's generator.
#[extendr]
fn engine_seeded(columns: List, reseed: Function, poll: Function) -> List {
    reply(|| {
        let columns = Columns::new(&columns);
        let lists = Lists::default();
        let scenarios = Scenarios::new(&columns, &lists)?;
        let question = question(&columns)?;
        let all = PowerCurves::new(scenarios.test(0), &scenarios.worded(0), OldFaults::default())?;
        let curves = (0..columns.rows()).map(|row| at_row(row, all.at(&scenarios.clustering(row))));
        // A bad row is reported before the slow work starts.
        curves.clone().try_for_each(|curve| curve.map(drop))?;

        let host = host_between_draws(&poll);
        let size = (columns.scalar("size_mix")? as usize).max(1);
        let mut mixed = SeededMixed::new(RGenerator { reseed }, size, Poller::new(&host))?;
        let answers = curves.enumerate().map(|(row, curve)| {
            let curve = curve?;
            mixed.done = row as f64 / columns.rows() as f64;
            let answer = match question {
                Question::Power { n } => {
                    mixed.power(&curve, n).map(|power| Answer { n, power, capped: false })
                }
                Question::Clusters { target, max_n } => mixed.clusters(&curve, target, max_n),
            };
            at_row(row, answer)
        });
        Ok(answer_list(&answers.collect::<Reply<Vec<_>>>()?, &[]))
    })
}

extendr_module! {
    mod drop_in;
    fn engine_drop_in;
    fn engine_uncorrected;
    fn engine_seeded;
}
