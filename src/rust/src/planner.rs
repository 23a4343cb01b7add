//! The engine behind the planner's verbs. A row without a solution comes back as `NA`.

use crate::columns::Columns;
use crate::host::{host, scheduler};
use crate::reply::{column, reply, Reply};
use crate::scenario::Scenarios;
use extendr_api::prelude::*;
use h2x2_engine::planner::cheapest::{least_cost, most_power, Costs};
use h2x2_engine::planner::trial::{allowed_steps, treated_clusters, Trial};
use h2x2_engine::planner::{solve, MAX_CLUSTERS};

fn solve_rows<T: Clone + Default + Send>(
    columns: &Columns,
    size_lists: &List,
    poll: &Function,
    solve: impl Fn(&Trial, usize) -> h2x2_engine::Result<T> + Sync,
) -> Reply<Vec<T>> {
    let scenarios = Scenarios::with_sizes(columns, size_lists)?;
    let solve = |row: usize| solve(&scenarios.trial(row), row);
    Ok(scheduler(columns, &host(poll)).quick_rows(columns.rows(), solve)?)
}

fn whole_column(values: &[Option<u64>]) -> Robj {
    column(values, |value| value.map(|value| value as f64))
}

#[extendr]
fn engine_treated_clusters(columns: List, _poll: Function) -> List {
    reply(|| {
        let columns = Columns::new(&columns);
        let (n, pi_x) = (columns.get("n")?, columns.get("pi_x")?);
        let treated = |row: usize| n.given(row).map(|n| treated_clusters(n as u64, pi_x.at(row)));
        let treated: Vec<_> = (0..columns.rows()).map(treated).collect();
        Ok(list!(n_treated = whole_column(&treated)))
    })
}

#[extendr]
fn engine_fewest_clusters(columns: List, _poll: Function) -> List {
    reply(|| {
        let columns = Columns::new(&columns);
        let (step, pi_x) = (columns.get(".step")?, columns.get("pi_x")?);
        let fewest = |row: usize| {
            let step = step.count(row).max(1);
            (allowed_steps(pi_x.at(row), step, MAX_CLUSTERS).0 * step) as f64
        };
        Ok(list!(fewest = (0..columns.rows()).map(fewest).collect::<Vec<f64>>()))
    })
}

#[extendr]
fn engine_power(columns: List, size_lists: List, poll: Function) -> List {
    reply(|| {
        let columns = Columns::new(&columns);
        let n = columns.get("n")?;
        let power =
            solve_rows(&columns, &size_lists, &poll, |trial, row| trial.power(n.count(row)))?;
        Ok(list!(power = power))
    })
}

#[extendr]
fn engine_clusters(columns: List, size_lists: List, poll: Function) -> List {
    reply(|| {
        let columns = Columns::new(&columns);
        let (target, step) = (columns.get("target_power")?, columns.get(".step")?);
        let n = solve_rows(&columns, &size_lists, &poll, |trial, row| {
            solve::clusters(trial, target.at(row), step.count(row).max(1))
        })?;
        Ok(list!(n = whole_column(&n)))
    })
}

#[extendr]
fn engine_cluster_size(columns: List, size_lists: List, poll: Function) -> List {
    reply(|| {
        let columns = Columns::new(&columns);
        let (target, n) = (columns.get("target_power")?, columns.get("n")?);
        let m_bar = solve_rows(&columns, &size_lists, &poll, |trial, row| {
            solve::cluster_size(trial, n.count(row), target.at(row))
        })?;
        Ok(list!(m_bar = whole_column(&m_bar)))
    })
}

#[extendr]
fn engine_effect(columns: List, size_lists: List, poll: Function) -> List {
    reply(|| {
        let columns = Columns::new(&columns);
        let (target, n) = (columns.get("target_power")?, columns.get("n")?);
        let effects = solve_rows(&columns, &size_lists, &poll, |trial, row| {
            solve::effect(trial, n.count(row), target.at(row))
        })?;
        Ok(list!(
            delta_x = column(&effects, |found| found.map(|effects| effects.x)),
            delta_z = column(&effects, |found| found.map(|effects| effects.z)),
            delta_xz = column(&effects, |found| found.map(|effects| effects.xz))
        ))
    })
}

fn costs_by_row<'a>(columns: &Columns<'a>) -> Reply<impl Fn(usize) -> Costs + Sync + 'a> {
    let cluster = [columns.get("cost_cluster_control")?, columns.get("cost_cluster_treated")?];
    let person = [columns.get("cost_person_control")?, columns.get("cost_person_treated")?];
    Ok(move |row: usize| Costs {
        cluster: cluster.map(|cost| cost.at(row)),
        person: person.map(|cost| cost.at(row)),
    })
}

#[extendr]
fn engine_cost(columns: List, size_lists: List, poll: Function) -> List {
    reply(|| {
        let columns = Columns::new(&columns);
        let (costs, n) = (costs_by_row(&columns)?, columns.get("n")?);
        let cost = solve_rows(&columns, &size_lists, &poll, |trial, row| {
            Ok(costs(row).total(trial, n.count(row), trial.design.m_bar))
        })?;
        Ok(list!(cost = cost))
    })
}

// The most power within `budget` where that is given, and otherwise the least cost.
#[extendr]
fn engine_cheapest(columns: List, size_lists: List, poll: Function) -> List {
    reply(|| {
        let columns = Columns::new(&columns);
        let scenarios = Scenarios::with_sizes(&columns, &size_lists)?;
        let (costs, step) = (costs_by_row(&columns)?, columns.get(".step")?);
        let (target, budget) = (columns.get("target_power")?, columns.get("budget")?);
        let rows = columns.rows();
        let found = scheduler(&columns, &host(&poll)).slow_rows(rows, |row, monitor| {
            let (trial, step) = (scenarios.trial(row), step.count(row).max(1));
            let found = match budget.given(row) {
                Some(budget) => most_power(&trial, &costs(row), (budget, step), monitor),
                None => least_cost(&trial, &costs(row), (target.at(row), step), monitor),
            };
            monitor.advance(1.0 / rows as f64);
            found
        })?;
        Ok(list!(
            n = column(&found, |found| found.map(|at| at.n as f64)),
            m_bar = column(&found, |found| found.map(|at| at.m_bar as f64))
        ))
    })
}

extendr_module! {
    mod planner;
    fn engine_treated_clusters;
    fn engine_fewest_clusters;
    fn engine_power;
    fn engine_clusters;
    fn engine_cluster_size;
    fn engine_effect;
    fn engine_cost;
    fn engine_cheapest;
}
