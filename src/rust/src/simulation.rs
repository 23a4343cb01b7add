//! The engine behind `h2x2_simulate()` and sizing by simulation.

use crate::job::{run, Job};
use crate::reply::{column, Reply};
use crate::trials::Trials;
use extendr_api::prelude::*;
use h2x2_engine::claim::test::Test;
use h2x2_engine::schedule::RowProblem;
use h2x2_engine::simulation::rates::simulate;
use h2x2_engine::simulation::run::{Rates, Run};
use h2x2_engine::simulation::sizing;

/// Makes the run of a family's rows, or of one row.
fn runs_by_set<'a>(job: &Job<'a>) -> Reply<impl Fn(&[usize]) -> Run<'a> + Sync + 'a> {
    let Job { columns, scenarios, .. } = *job;
    let (n, nsim, seed) = (columns.get("n")?, columns.get("nsim")?, columns.get("seed")?);
    Ok(move |rows: &[usize]| {
        let (tests, first) = (scenarios.tests(rows), rows[0]);
        let nulls = |(test, &row): (&Test, &usize)| match scenarios.has_table(row)
            || !scenarios.is_worded(row)
        {
            true => test.claim.nearest_nulls(&test.trial.groups.means),
            false => scenarios.worded(row).nulls(&test.claim),
        };
        Run {
            nulls: tests.iter().zip(rows).map(nulls).collect(),
            tests,
            family: scenarios.family(first),
            n: n.count(first),
            nsim: nsim.count(first),
            seed: seed.at(first) as i64,
        }
    })
}

const RESULTS: [&str; 9] = [
    "n",
    "sim_power",
    "sim_se",
    "sim_type1",
    "singular",
    "failed",
    "sim_power_all",
    "sim_power_any",
    "sim_type1_any",
];

type Row = [Option<f64>; RESULTS.len()];

fn rows_of<'r>(n: u64, run: &'r Run, rates: &'r Rates) -> impl Iterator<Item = Row> + 'r {
    rates.power.iter().zip(&rates.type1).map(move |(&power, &type1)| {
        let of_family = |rate: f64| run.family.map(|_| rate);
        [
            Some(n as f64),
            Some(power),
            Some((power * (1.0 - power) / run.nsim as f64).sqrt()),
            type1,
            Some(rates.singular),
            Some(rates.failed),
            of_family(rates.all),
            of_family(rates.any),
            rates.type1_any,
        ]
    })
}

fn result_list(rows: &[Row]) -> List {
    let named = |(i, &name): (usize, &&'static str)| (name, column(rows, |row| row[i]));
    List::from_pairs(RESULTS.iter().enumerate().map(named).collect::<Vec<_>>())
}

#[extendr]
fn engine_simulate(columns: List, lists: List, poll: Function) -> List {
    run(columns, lists, poll, |job| {
        let trials = Trials::of(job.columns);
        let sets: Vec<_> =
            (0..trials.count()).flat_map(|i| job.scenarios.sets(trials.rows(i))).collect();
        let runs: Vec<_> = sets.iter().copied().map(runs_by_set(&job)?).collect();
        let rates = job
            .scheduler
            .slow_rows(1, |_, monitor| Ok(simulate(&runs, monitor)))?
            .remove(0)
            .map_err(|failure| RowProblem { row: sets[failure.row][0], ..failure })?;
        let mut rows = vec![Row::default(); job.columns.rows()];
        for ((set, run), rates) in sets.iter().zip(&runs).zip(&rates) {
            set.iter().zip(rows_of(run.n, run, rates)).for_each(|(&row, found)| rows[row] = found);
        }
        Ok(result_list(&rows))
    })
}

// Searches from the `n` column.
#[extendr]
fn engine_simulated_clusters(columns: List, lists: List, poll: Function) -> List {
    run(columns, lists, poll, |job| {
        let (scenarios, run_of) = (job.scenarios, runs_by_set(&job)?);
        let (target, step) = (job.columns.get("target_power")?, job.columns.get("step")?);
        let rows = job.by_slow_trial(|rows, monitor| {
            let (mut runs, targets): (Vec<_>, Vec<_>) =
                scenarios.sets(rows).map(|set| (run_of(set), target.at(set[0]))).unzip();
            let found = sizing::clusters(&mut runs, &targets, step.count(rows[0]).max(1), monitor)?;
            Ok(found.map_or(vec![Row::default(); rows.len()], |(n, rates)| {
                runs.iter().zip(&rates).flat_map(|(run, rates)| rows_of(n, run, rates)).collect()
            }))
        })?;
        Ok(result_list(&rows))
    })
}

extendr_module! {
    mod simulation;
    fn engine_simulate;
    fn engine_simulated_clusters;
}
