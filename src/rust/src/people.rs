//! One trial person by person, for `h2x2_data()`.
//!
//! `x` and `z` count arms and levels from 0, and `period` periods. A baseline has an `x` of -1.

use crate::job::run;
use crate::reply::column;
use extendr_api::prelude::*;
use h2x2_engine::simulation::draw::people;
use h2x2_engine::simulation::draw::timed::Timed;
use h2x2_engine::trial::{fixed::FixedEffects, outcome::Outcome, schedule::BASELINE};

#[extendr]
fn engine_data(columns: List, lists: List, poll: Function) -> List {
    run(columns, lists, poll, |job| {
        let trial = job.scenarios.trial(0);
        let arms = trial.analysed(job.columns.get("n")?.count(0));
        let people = people::draw(&trial, &arms, job.columns.scalar("seed")? as i64)?;
        let layered = if trial.clustering.is_layered() { &people[..] } else { &[] };
        let is_followed = matches!(trial.outcome, Outcome::Count(_) | Outcome::Time(_));
        let timed = if is_followed { &people[..] } else { &[] };
        Ok(list!(
            cluster = column(&people, |person| person.cluster as f64),
            x = column(&people, |person| if person.arm == BASELINE {
                -1.0
            } else {
                person.arm as f64
            }),
            z = column(&people, |person| person.level as f64),
            y = column(&people, |person| person.y),
            exposure = column(timed, |person| match trial.outcome {
                Outcome::Count(counts) => counts.follow_up,
                _ => person.time,
            }),
            subcluster = column(layered, |person| person.subcluster as f64),
            period = column(layered, |person| person.period as f64),
            person = column(layered, |person| person.number as f64)
        ))
    })
}

// For cohorts with a binary outcome: how far the draws' correlations can be from those planned.
#[extendr]
fn engine_drawn_miss(columns: List, lists: List, poll: Function) -> List {
    run(columns, lists, poll, |job| {
        let scenarios = job.scenarios;
        let miss = job.by_row(|row| {
            let trial = scenarios.trial(row);
            let timed = Timed::of(&trial, &FixedEffects::of(&trial.groups, &trial.clustering))?;
            Ok(timed.map_or(0.0, |timed| timed.largest_miss(&trial.clustering)))
        })?;
        Ok(list!(miss = miss))
    })
}

extendr_module! {
    mod people;
    fn engine_data;
    fn engine_drawn_miss;
}
