//! The engine behind `h2x2_simulate()` and sizing by simulation.

use crate::columns::Columns;
use crate::host::{host, scheduler};
use crate::reply::{column, reply, Reply};
use crate::scenario::Scenarios;
use crate::trials::Trials;
use extendr_api::prelude::*;
use h2x2_engine::simulation::rates::{simulate, Rates, Run};
use h2x2_engine::simulation::sizing;

fn runs<'a>(columns: &Columns, scenarios: &'a Scenarios) -> Reply<Vec<Run<'a>>> {
    let (n, nsim, seed) = (columns.get("n")?, columns.get("nsim")?, columns.get("seed")?);
    let run = |row: usize| Run {
        trial: scenarios.trial(row),
        n: n.count(row),
        nsim: nsim.count(row),
        seed: seed.at(row) as i64,
    };
    Ok((0..columns.rows()).map(run).collect())
}

fn rate_list(found: &[Option<(u64, Rates)>]) -> List {
    let rate = |field: fn(Rates) -> f64| column(found, |row| row.map(|(_, rates)| field(rates)));
    list!(
        n = column(found, |row| row.map(|(n, _)| n as f64)),
        sim_power = rate(|rates| rates.power),
        sim_se = rate(|rates| rates.power_se),
        sim_type1 = column(found, |row| row.and_then(|(_, rates)| rates.type1)),
        singular = rate(|rates| rates.singular),
        failed = rate(|rates| rates.failed)
    )
}

#[extendr]
fn engine_simulate(columns: List, size_lists: List, poll: Function) -> List {
    reply(|| {
        let columns = Columns::new(&columns);
        let scenarios = Scenarios::with_sizes(&columns, &size_lists)?;
        let runs = runs(&columns, &scenarios)?;
        let rates = simulate(&runs, &mut scheduler(&columns, &host(&poll)))?;
        let found: Vec<_> =
            runs.iter().zip(rates).map(|(run, rates)| Some((run.n, rates))).collect();
        Ok(rate_list(&found))
    })
}

// Searches from the `n` column.
#[extendr]
fn engine_simulated_clusters(columns: List, size_lists: List, poll: Function) -> List {
    reply(|| {
        let columns = Columns::new(&columns);
        let scenarios = Scenarios::with_sizes(&columns, &size_lists)?;
        let runs = runs(&columns, &scenarios)?;
        let (target, step) = (columns.get("target_power")?, columns.get(".step")?);
        let trials = Trials::of(&columns);
        let found =
            scheduler(&columns, &host(&poll)).slow_rows(trials.count(), |trial, monitor| {
                let rows = trials.rows(trial);
                let claims: Vec<_> = rows.iter().map(|&row| (runs[row], target.at(row))).collect();
                sizing::clusters(
                    &claims,
                    step.count(rows[0]).max(1),
                    monitor,
                    1.0 / trials.count() as f64,
                )
            });
        let by_row = trials
            .by_row(found, |found, place| found.as_ref().map(|(n, rates)| (*n, rates[place])));
        Ok(rate_list(&by_row?))
    })
}

extendr_module! {
    mod simulation;
    fn engine_simulate;
    fn engine_simulated_clusters;
}
