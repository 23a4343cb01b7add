//! The engine behind `power.2.mod`, `od.2.mod` and `od.2.221m`. Columns have odr's names.

use crate::columns::Columns;
use crate::host::{host, scheduler};
use crate::reply::{column, reply, Reply};
use extendr_api::prelude::*;
use h2x2_engine::moderation::model::{ArmCosts, Costs, Covariates, EffectTest, Level};
use h2x2_engine::moderation::optimum::{Goal, Search};

fn costs(columns: &Columns, row: usize) -> Costs {
    let [c1, c2, c1t, c2t] = ["c1", "c2", "c1t", "c2t"].map(|name| columns.or_zero(name).at(row));
    Costs {
        control: ArmCosts { person: c1, cluster: c2 },
        treated: ArmCosts { person: c1t, cluster: c2t },
    }
}

/// The moderation test, then the main effect's.
fn tests<'a>(
    columns: &Columns<'a>,
    far_tail: bool,
) -> Reply<impl Fn(usize) -> [EffectTest; 2] + Sync + 'a> {
    let (icc, alpha) = (columns.get("icc")?, columns.get("sig.level")?);
    let (two_tailed, prevalence) = (columns.get("two.tailed")?, columns.optional("Q"));
    let covariates = [["r12m", "r22m", "q.mod"], ["r12", "r22", "q.main"]]
        .map(|names| names.map(|name| columns.or_zero(name)));
    Ok(move |row: usize| {
        let level = Level { alpha: alpha.at(row), two_tailed: two_tailed.flag(row), far_tail };
        let [moderation, main] = covariates.map(|[within, between, count]| Covariates {
            r2_within: within.at(row),
            r2_between: between.at(row),
            count: count.at(row),
        });
        let prevalence = prevalence.map(|share| share.at(row));
        [
            EffectTest::moderation(icc.at(row), moderation, level, prevalence),
            EffectTest::main(icc.at(row), main, level),
        ]
    })
}

#[extendr]
fn engine_cluster_cost(columns: List, _poll: Function) -> List {
    reply(|| {
        let columns = Columns::new(&columns);
        let (n, p) = (columns.get("n")?, columns.get("p")?);
        let rows: Vec<usize> = (0..columns.rows()).collect();
        Ok(list!(
            cost = column(&rows, |&row| costs(&columns, row).per_cluster(n.at(row), p.at(row)))
        ))
    })
}

// Solves for whichever of `gamma`, `J` and `power.mod` is left out.
#[extendr]
fn engine_moderation(columns: List, poll: Function) -> List {
    reply(|| {
        let columns = Columns::new(&columns);
        let (tests, n, p) = (tests(&columns, false)?, columns.get("n")?, columns.get("p")?);
        let [gamma, clusters] = ["gamma", "J"].map(|name| columns.optional(name));
        let target = columns.or_zero("power.mod");
        let value = scheduler(&columns, &host(&poll)).quick_rows(columns.rows(), |row, _| {
            let ([test, _], n, p) = (tests(row), n.at(row), p.at(row));
            match [gamma, clusters].map(|given| given.map(|column| column.at(row))) {
                [Some(gamma), Some(clusters)] => test.power(gamma, clusters, n, p),
                [None, Some(clusters)] => test.effect_for(target.at(row), clusters, n, p),
                [gamma, None] => Ok(test.clusters_for(target.at(row), gamma.unwrap_or(0.0), n, p)),
            }
        })?;
        Ok(list!(value = value))
    })
}

#[extendr]
fn engine_optimum(columns: List, _poll: Function) -> List {
    reply(|| {
        let columns = Columns::new(&columns);
        let [moderation, main] = tests(&columns, true)?(0);
        let goal = |test: EffectTest, effect: &'static str, power: &'static str| -> Reply<Goal> {
            Ok(Goal { test, effect: columns.scalar(effect)?, power: columns.scalar(power)? })
        };
        let range = |name: &'static str| columns.get(name).map(|ends| (ends.at(0), ends.at(1)));
        let optimum = Search {
            goals: [goal(moderation, "gamma", "power.mod")?, goal(main, "d", "power.main")?],
            costs: costs(&columns, 0),
            n_range: range("n")?,
            p_range: range("p")?,
            min_clusters: columns.scalar("J")?,
        }
        .solve()?;
        Ok(list!(
            m = optimum.budget,
            p = optimum.p,
            n = optimum.n,
            J = optimum.clusters,
            evaluations = f64::from(optimum.evaluations)
        ))
    })
}

extendr_module! {
    mod moderation;
    fn engine_cluster_cost;
    fn engine_moderation;
    fn engine_optimum;
}
