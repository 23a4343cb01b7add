//! The engine behind the planner's verbs. A row without a solution comes back as `NA`.

use crate::columns::{Column, Columns};
use crate::host::{host, scheduler};
use crate::reply::{column, reply, Reply};
use crate::scenario::Scenarios;
use crate::trials::Trials;
use extendr_api::prelude::*;
use h2x2_engine::claim::test::{Claim, Trial};
use h2x2_engine::planner::purchase::{Allocation, Costs, Purchase, Rules};
use h2x2_engine::planner::{allocation, cheapest, effect, level, solve, MAX_CLUSTERS};
use h2x2_engine::trial::allocation::{allowed_steps, Arms};
use h2x2_engine::trial::variation::{design_effect, Variation};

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

fn claims<'a>(scenarios: &'a Scenarios, target: Column, rows: &[usize]) -> Vec<Claim<'a>> {
    rows.iter().map(|&row| Claim { trial: scenarios.trial(row), target: target.at(row) }).collect()
}

/// `solve` takes the claims of one trial, and the first of their rows.
fn solve_trials(
    columns: &Columns,
    size_lists: &List,
    poll: &Function,
    solve: impl Fn(&[Claim], usize) -> h2x2_engine::Result<Option<u64>> + Sync,
) -> Reply<Robj> {
    let scenarios = Scenarios::with_sizes(columns, size_lists)?;
    let (trials, target) = (Trials::of(columns), columns.get("target_power")?);
    let found = scheduler(columns, &host(poll)).quick_rows(trials.count(), |trial| {
        let rows = trials.rows(trial);
        solve(&claims(&scenarios, target, rows), rows[0])
    });
    Ok(whole_column(&trials.by_row(found, |&answer, _| answer)?))
}

fn whole_column(values: &[Option<u64>]) -> Robj {
    column(values, |value| value.map(|value| value as f64))
}

#[extendr]
fn engine_arms(columns: List, _poll: Function) -> List {
    reply(|| {
        let columns = Columns::new(&columns);
        let (n, pi_x) = (columns.get("n")?, columns.get("pi_x")?);
        let lost = columns.or_zero("cluster_attrition");
        let rows: Vec<usize> = (0..columns.rows()).collect();
        let recruited = |row: usize| n.given(row).map(|n| Arms::of(n as u64, pi_x.at(row)));
        let analysed = |row: usize| recruited(row).map(|arms| arms.after_loss(lost.at(row)));
        Ok(list!(
            n_treated = column(&rows, |&row| recruited(row).map(|arms| arms.treated as f64)),
            control_left = column(&rows, |&row| analysed(row).map(|arms| arms.control as f64)),
            treated_left = column(&rows, |&row| analysed(row).map(|arms| arms.treated as f64))
        ))
    })
}

#[extendr]
fn engine_fewest_clusters(columns: List, _poll: Function) -> List {
    reply(|| {
        let columns = Columns::new(&columns);
        let (step, pi_x) = (columns.get(".step")?, columns.get("pi_x")?);
        let lost = columns.or_zero("cluster_attrition");
        let fewest = |row: usize| {
            let step = step.count(row).max(1);
            (allowed_steps((pi_x.at(row), lost.at(row)), step, MAX_CLUSTERS).0 * step) as f64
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

// The figures that a report quotes. The design effect is NA where the approximation fails.
#[extendr]
fn engine_describe(columns: List, size_lists: List, poll: Function) -> List {
    reply(|| {
        let columns = Columns::new(&columns);
        let n = columns.get("n")?;
        let found = solve_rows(&columns, &size_lists, &poll, |trial, row| {
            let (arms, variation) = (trial.analysed(n.count(row)), Variation::of(&trial.design));
            let satterthwaite_df = variation.and_then(|at| trial.satterthwaite_df(&at, arms, 1.0));
            Ok((
                trial.degrees_of_freedom(arms),
                satterthwaite_df.ok(),
                design_effect(&trial.design).ok(),
            ))
        })?;
        Ok(list!(
            df = column(&found, |row| row.0),
            satterthwaite_df = column(&found, |row| row.1),
            design_effect = column(&found, |row| row.2)
        ))
    })
}

#[extendr]
fn engine_inflation(columns: List, size_lists: List, poll: Function) -> List {
    reply(|| {
        let columns = Columns::new(&columns);
        let n = columns.get("n")?;
        let inflation = solve_rows(&columns, &size_lists, &poll, |trial, row| {
            Ok(level::inflation(trial, trial.analysed(n.count(row))))
        })?;
        Ok(list!(inflation = inflation))
    })
}

#[extendr]
fn engine_clusters(columns: List, size_lists: List, poll: Function) -> List {
    reply(|| {
        let columns = Columns::new(&columns);
        let step = columns.get(".step")?;
        let solve = |claims: &[Claim], row: usize| solve::clusters(claims, step.count(row).max(1));
        Ok(list!(n = solve_trials(&columns, &size_lists, &poll, solve)?))
    })
}

#[extendr]
fn engine_cluster_size(columns: List, size_lists: List, poll: Function) -> List {
    reply(|| {
        let columns = Columns::new(&columns);
        let n = columns.get("n")?;
        let solve = |claims: &[Claim], row: usize| solve::cluster_size(claims, n.count(row));
        Ok(list!(m_bar = solve_trials(&columns, &size_lists, &poll, solve)?))
    })
}

#[extendr]
fn engine_effect(columns: List, size_lists: List, poll: Function) -> List {
    reply(|| {
        let columns = Columns::new(&columns);
        let (target, n) = (columns.get("target_power")?, columns.get("n")?);
        let effects = solve_rows(&columns, &size_lists, &poll, |trial, row| {
            let found =
                effect::effect(&Claim { trial: *trial, target: target.at(row) }, n.count(row))?;
            Ok(found
                .map(|effects| effects.map(|effect| trial.design.outcome.link().measured(effect))))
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
            let design = &trial.design;
            Ok(costs(row).total(Arms::of(n.count(row), design.pi_x), design.m_bar, design.pi_z))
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
        let (trials, chooses_arms) = (Trials::of(&columns), columns.or_zero("choose_pi_x"));
        let found =
            scheduler(&columns, &host(&poll)).slow_rows(trials.count(), |trial, monitor| {
                let row = trials.rows(trial)[0];
                let purchase = Purchase {
                    claims: &claims(&scenarios, target, trials.rows(trial)),
                    costs: costs(row),
                    budget: budget.given(row),
                    step: step.count(row).max(1),
                    chooses_arms: chooses_arms.flag(row),
                    rules: &Rules::default(),
                };
                let found = match purchase.chooses_arms {
                    true => allocation::best(&purchase, monitor),
                    false => cheapest::best(&purchase, monitor).map(|found| (found, false)),
                };
                monitor.advance(1.0 / trials.count() as f64);
                found
            });
        let found = trials.by_row(found, |&answer, _| answer)?;
        let of = |part: fn(Allocation) -> f64| column(&found, |(found, _)| found.map(part));
        Ok(list!(
            n = of(|at| at.arms.total() as f64),
            m_bar = of(|at| at.m_bar as f64),
            share = of(|at| at.arms.treated_share()),
            guarded = column(&found, |&(_, is_guarded)| f64::from(is_guarded))
        ))
    })
}

extendr_module! {
    mod planner;
    fn engine_arms;
    fn engine_fewest_clusters;
    fn engine_power;
    fn engine_describe;
    fn engine_inflation;
    fn engine_clusters;
    fn engine_cluster_size;
    fn engine_effect;
    fn engine_cost;
    fn engine_cheapest;
}
