//! The clusters, people and events that a row's trial has. All are `NA` without its size.

use crate::job::run;
use crate::reply::{column, wide_column};
use extendr_api::prelude::*;
use std::ops::Deref;

/// A row's lists, by arm or by group, and its single figures. `None` without its size.
type Counted<Lists, Figures> = Option<(Lists, Figures)>;

fn listed<T: Deref<Target = [f64]>, F, const N: usize>(
    rows: &[Counted<[T; N], F>],
    i: usize,
) -> Robj {
    wide_column(rows, |row| row.as_ref().map_or(&[], |row| &row.0[i]))
}

fn figure<L, const N: usize>(rows: &[Counted<L, [f64; N]>], i: usize) -> Robj {
    column(rows, |row| row.as_ref().map(|row| row.1[i]).filter(|x| !x.is_nan()))
}

// Each arm's or sequence's planned `shares`, its clusters `recruited` and `left` to analyse, the
// `fewest` of those in one and their `total`.
#[extendr]
fn engine_arms(columns: List, lists: List, poll: Function) -> List {
    run(columns, lists, poll, |job| {
        let (scenarios, n, m_bar) =
            (job.scenarios, job.columns.get("n")?, job.columns.get("m_bar")?);
        let found = job.by_row(|row| {
            Ok(n.given(row).map(|n| {
                let ([recruited, left], layers) =
                    (scenarios.arms(row, n as u64), scenarios.layers(row));
                let figures = [
                    layers.treated(&recruited),
                    m_bar.at(row) * layers.recruitments(&recruited),
                    left.iter().copied().min().unwrap_or(0) as f64,
                    left.total() as f64,
                ];
                ([recruited.counts(), left.counts(), scenarios.allocation(row).shares()], figures)
            }))
        })?;
        let (by_arm, of) = (|i| listed(&found, i), |i| figure(&found, i));
        Ok(list!(
            recruited = by_arm(0),
            left = by_arm(1),
            shares = by_arm(2),
            n_treated = of(0),
            people = of(1),
            fewest = of(2),
            total = of(3)
        ))
    })
}

// `measurements` are all that are planned, and `grouped` those that are not at a baseline. What is
// `left` is after all losses, but the groups' sizes are only in proportion to that.
#[extendr]
fn engine_census(columns: List, lists: List, poll: Function) -> List {
    run(columns, lists, poll, |job| {
        let (scenarios, n) = (job.scenarios, job.columns.get("n")?);
        let found = job.by_row(|row| {
            Ok(n.given(row).map(|n| {
                let (trial, [recruited, left]) =
                    (scenarios.trial(row), scenarios.arms(row, n as u64));
                let (layers, m_bar) = (trial.clustering.layers, trial.clustering.m_bar);
                let (kept, events) =
                    (1.0 - trial.clustering.attrition, trial.expected_events(&left));
                let figures = [
                    layers.measured(&recruited) * m_bar,
                    layers.in_arm(&recruited, None) * m_bar,
                    layers.in_arm(&left, None) * m_bar * kept,
                    layers.recruitments(&left) * m_bar * kept,
                    trial.by_arm(left.counts()).iter().copied().fold(f64::NAN, f64::min),
                    events.iter().copied().fold(f64::NAN, f64::min),
                    trial.residual_df(&left),
                    trial.absence_chance(&left, scenarios.method(row).is_sandwich()),
                    trial.subclusters().unwrap_or(f64::NAN),
                ];
                ([trial.group_sizes(&recruited), trial.group_sizes(&left), events], figures)
            }))
        })?;
        let (by_group, of) = (|i| listed(&found, i), |i| figure(&found, i));
        Ok(list!(
            by_group = by_group(0),
            by_group_left = by_group(1),
            events = by_group(2),
            measurements = of(0),
            grouped = of(1),
            grouped_left = of(2),
            people_left = of(3),
            smallest_arm = of(4),
            fewest_events = of(5),
            residual_df = of(6),
            absence_chance = of(7),
            subclusters = of(8)
        ))
    })
}

extendr_module! {
    mod census;
    fn engine_arms;
    fn engine_census;
}
