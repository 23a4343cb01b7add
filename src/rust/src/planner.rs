//! The engine behind the planner's verbs. A row without a solution comes back as `NA`.

use crate::columns::Column;
use crate::job::{run, Job};
use crate::reply::{column, wide_column, Reply};
use crate::scenario::Scenarios;
use extendr_api::prelude::*;
use h2x2_engine::claim::test::Test;
use h2x2_engine::family::formula::Formula;
use h2x2_engine::planner::effect::Moves;
use h2x2_engine::planner::goal::Goal;
use h2x2_engine::planner::purchase::{Costs, Design, Purchase};
use h2x2_engine::planner::{allocation, cheapest, effect, solve};
use h2x2_engine::schedule::Monitor;
use h2x2_engine::trial::icc::Variations;

fn goals<'a>(
    scenarios: &Scenarios<'a>,
    target: Column,
    rows: &[usize],
    monitor: &Monitor<'a>,
) -> Vec<Goal<'a>> {
    let goal = |set: &[usize]| {
        Goal::new(scenarios.tests(set), scenarios.family(set[0]), target.at(set[0]), *monitor)
    };
    scenarios.sets(rows).map(goal).collect()
}

/// `solve` takes the goals of one trial, and the first of their rows.
fn solve_trials(
    job: &Job,
    solve: impl Fn(&[Goal], usize) -> h2x2_engine::Result<Option<u64>> + Sync,
) -> Reply<Robj> {
    let (scenarios, target) = (job.scenarios, job.columns.get("target_power")?);
    let found = job.by_trial(|rows, monitor| {
        Ok(vec![solve(&goals(scenarios, target, rows, monitor), rows[0])?; rows.len()])
    })?;
    Ok(column(&found, |value| value.map(|value| value as f64)))
}

#[extendr]
fn engine_power(columns: List, lists: List, poll: Function) -> List {
    run(columns, lists, poll, |job| {
        let (scenarios, n) = (job.scenarios, job.columns.get("n")?);
        let found = job.by_trial(|rows, monitor| {
            let Some(family) = scenarios.family(rows[0]) else {
                let alone = |&row: &usize| Ok((scenarios.test(row).power(n.count(row))?, None));
                return rows.iter().map(alone).collect();
            };
            let tests = scenarios.tests(rows);
            let (trial, n) = (&tests[0].trial, n.count(rows[0]));
            let (variations, arms) = (Variations::of(trial)?, trial.analysed(n));
            let chances =
                Formula::new((family, &tests), &variations, (&arms, 1.0), monitor)?.chances()?;
            let together = Some((chances.all, chances.any)).filter(|(all, _)| !all.is_nan());
            Ok(chances.each.iter().map(|&each| (each, together)).collect())
        })?;
        Ok(list!(
            power = column(&found, |row| row.0),
            power_all = column(&found, |row| row.1.map(|(all, _)| all)),
            power_any = column(&found, |row| row.1.map(|(_, any)| any))
        ))
    })
}

#[extendr]
fn engine_clusters(columns: List, lists: List, poll: Function) -> List {
    run(columns, lists, poll, |job| {
        let step = job.columns.get("step")?;
        let solve =
            |goals: &[Goal], row: usize| solve::clusters(goals, step.count(row).max(1), None);
        Ok(list!(n = solve_trials(&job, solve)?))
    })
}

#[extendr]
fn engine_cluster_size(columns: List, lists: List, poll: Function) -> List {
    run(columns, lists, poll, |job| {
        let n = job.columns.get("n")?;
        Ok(list!(
            m_bar = solve_trials(&job, |goals, row| solve::cluster_size(goals, n.count(row)))?
        ))
    })
}

/// The values of each moved claim's first and last part, and its groups' means or risks.
fn move_tables(
    job: &Job,
    how: impl for<'a> Fn(&Test<'a>, Moves, usize) -> h2x2_engine::Result<Option<Test<'a>>> + Sync,
) -> Reply<List> {
    let scenarios = job.scenarios;
    let found = job.by_row(|row| {
        let (test, link) = (scenarios.test(row), scenarios.link(row));
        let moves = match scenarios.is_worded(row) {
            true => scenarios.worded(row).moves(),
            false => effect::usual_moves(&test),
        };
        let Some(moved) = how(&test, moves, row)? else { return Ok(Default::default()) };
        let values = moved.claim.parts.iter().map(|part| link.measured(part.value));
        Ok((Vec::from_iter(values), moved.trial.responses()?))
    })?;
    Ok(list!(
        first = column(&found, |row| row.0.first().copied()),
        last = column(&found, |row| row.0.last().copied()),
        cells = wide_column(&found, |row| &row.1)
    ))
}

#[extendr]
fn engine_effect(columns: List, lists: List, poll: Function) -> List {
    run(columns, lists, poll, |job| {
        let (target, n) = (job.columns.get("target_power")?, job.columns.get("n")?);
        move_tables(&job, |test, moves, row| {
            match effect::effect(test, moves, target.at(row), n.count(row))? {
                Some(moved) if job.scenarios.has_table(row) && effect::is_lost_in_means(&moved) => {
                    Err(h2x2_engine::Problem::Overflow)
                }
                moved => Ok(moved),
            }
        })
    })
}

// To the value in the column `effect`, unless that makes a risk impossible.
#[extendr]
fn engine_move(columns: List, lists: List, poll: Function) -> List {
    run(columns, lists, poll, |job| {
        let value = job.columns.get("effect")?;
        move_tables(&job, |test, moves, row| {
            let value = test.trial.outcome.link().effect_of(value.at(row));
            let is_finite =
                |test: &Test| test.trial.groups.means.iter().all(|mean| mean.is_finite());
            let moved = effect::moved_to(test, moves, value)?;
            Ok(Some(moved).filter(|moved| is_finite(moved) && moved.trial.responses().is_ok()))
        })
    })
}

fn costs_by_row<'a>(job: &Job<'a>) -> Reply<impl Fn(usize) -> Costs + Sync + 'a> {
    let Job { columns, lists, scenarios, .. } = *job;
    let cluster = [columns.get("cost_cluster_control")?, columns.get("cost_cluster_treated")?];
    let person = [columns.get("cost_person_control")?, columns.get("cost_person_treated")?];
    let [by_arm, by_level] = ["cost_by_arm", "cost_by_level"].map(|name| columns.or_zero(name));
    Ok(move |row: usize| {
        let [cluster, person] = [cluster, person].map(|pair| pair.map(|cost| cost.at(row)));
        Costs::new(
            &scenarios.trial(row),
            lists.vector(by_arm, row).unwrap_or(&cluster),
            lists.vector(by_level, row).unwrap_or(&person),
        )
    })
}

#[extendr]
fn engine_cost(columns: List, lists: List, poll: Function) -> List {
    run(columns, lists, poll, |job| {
        let (scenarios, costs, n) = (job.scenarios, costs_by_row(&job)?, job.columns.get("n")?);
        let cost = job.by_row(|row| {
            let trial = scenarios.trial(row);
            Ok(costs(row).total(&trial.allocation.arms(n.count(row)), trial.clustering.m_bar))
        })?;
        Ok(list!(cost = cost))
    })
}

// The most power within `budget` where that is given, and otherwise the least cost. Better value
// is `passed_over` if its arms are too small for a sandwich to hold its level.
#[extendr]
fn engine_cheapest(columns: List, lists: List, poll: Function) -> List {
    run(columns, lists, poll, |job| {
        let Job { columns, scenarios, .. } = job;
        let (costs, step) = (costs_by_row(&job)?, columns.get("step")?);
        let (target, budget) = (columns.get("target_power")?, columns.get("budget")?);
        let chooses_arms = columns.or_zero("choose_pi_x");
        let found = job.by_slow_trial(|rows, monitor| {
            let purchase = Purchase {
                goals: &goals(scenarios, target, rows, monitor),
                costs: &costs(rows[0]),
                budget: budget.given(rows[0]),
                step: step.count(rows[0]).max(1),
            };
            let found = match chooses_arms.flag(rows[0]) {
                true => allocation::best(&purchase, monitor)?,
                false => (cheapest::best(&purchase, monitor)?, false),
            };
            Ok(vec![found; rows.len()])
        })?;
        let of = |part: fn(&Design) -> f64| column(&found, |(found, _)| found.as_ref().map(part));
        Ok(list!(
            n = of(|at| at.arms.total() as f64),
            m_bar = of(|at| at.m_bar as f64),
            pi_x = of(|at| at.arms.treated_share()),
            passed_over = column(&found, |&(_, passed_over)| f64::from(passed_over))
        ))
    })
}

extendr_module! {
    mod planner;
    fn engine_power;
    fn engine_clusters;
    fn engine_cluster_size;
    fn engine_effect;
    fn engine_move;
    fn engine_cost;
    fn engine_cheapest;
}
