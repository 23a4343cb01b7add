//! Allocations, lists and the randomisation test.
//!
//! A `frame` has the sizes of the `strata`, the arms' `ratio`, the share to `keep` and the `least`
//! number, the `seed`, and the bytes of the clusters' `names`.
//! Clusters come stratum by stratum, and arms count from 0.

use crate::analysis::read;
use crate::columns::{covariates_in, Column, Columns};
use crate::host::{host, scheduler};
use crate::job::run;
use crate::raw::{double_list, elements};
use crate::reply::{reply, Reply};
use extendr_api::prelude::*;
use h2x2_engine::analysis::residuals::{statistic_parts, without_arms};
use h2x2_engine::randomise::chance::{Chance, Purpose};
use h2x2_engine::randomise::{balance::Balance, lists, pool::Keep, rounding, Randomisation};

fn bytes(values: &[f64]) -> Vec<u8> {
    values.iter().map(|&value| value as u8).collect()
}

fn doubles(values: &[u8]) -> Vec<f64> {
    values.iter().map(|&value| value.into()).collect()
}

fn randomisation(frame: &Columns, balance: &List) -> Reply<Randomisation> {
    let counts = |own: Column| Vec::from_iter(own.values().iter().map(|&count| count as usize));
    Ok(Randomisation {
        quotas: rounding::in_ratio(&counts(frame.get("strata")?), frame.get("ratio")?.values()),
        balance: Balance::new(&Vec::from_iter(covariates_in(balance))),
        keep: Keep { share: frame.scalar("keep")?, least: frame.scalar("least")? },
        seed: frame.scalar("seed")? as i64,
        names: bytes(frame.get("names")?.values()),
    })
}

// Their number, and the least and the most of each arm's `totals`.
#[extendr]
fn engine_possible(frame: List, _poll: Function) -> List {
    reply(|| {
        let quotas = randomisation(&Columns::new(&frame), &List::new(0))?.quotas;
        let totals = Vec::from_iter(quotas.totals().concat().iter().map(|&own| own as f64));
        Ok(double_list(&[("possible", &[quotas.count()]), ("totals", &totals)]))
    })
}

// `within` and `beyond` are the histogram on either side of the cut.
#[extendr]
fn engine_randomise(frame: List, balance: List, poll: Function) -> List {
    reply(|| {
        let (frame, host) = (Columns::new(&frame), host(&poll));
        let drawn = randomisation(&frame, &balance)?.draw(&scheduler(&frame, &host).monitor())?;
        Ok(double_list(&[
            ("arms", &doubles(&drawn.arms)),
            ("possible", &[drawn.possible]),
            ("acceptable", &[drawn.cut.acceptable]),
            ("cut", &[drawn.cut.score]),
            ("score", &[drawn.score]),
            ("greatest", &[drawn.cut.histogram.greatest]),
            ("within", &drawn.cut.histogram.acceptable),
            ("beyond", &drawn.cut.histogram.others),
            ("tallied", &[drawn.tallied as f64]),
            ("chances", &drawn.chances.0),
            ("together", &drawn.chances.1),
        ]))
    })
}

// The `frame` also has the `cut`, the arms that were `drawn`, and which of the plan's `sequences`
// each arm is. The `data` are as an analysis takes them, but with only the first arm, and with the
// frame's clusters. Gives nothing if the fit fails.
#[extendr]
fn engine_randomisation_test(
    columns: List,
    lists: List,
    data: List,
    covariates: List,
    frame: List,
    balance: List,
    poll: Function,
) -> List {
    run(columns, lists, poll, |job| {
        let (trial, frame, monitor) =
            (job.scenarios.trial(0), Columns::new(&frame), job.scheduler.monitor());
        let (drawn, mut sequence) = (bytes(frame.get("drawn")?.values()), Vec::new());
        let armless = without_arms(&trial, &mut sequence);
        let data = read((&Columns::new(&data), &covariates), &armless, &monitor)?;
        let parts = statistic_parts((&trial, &data), drawn.len(), &monitor);
        monitor.check()?;
        let Some(parts) = parts else { return Ok(double_list(&[])) };
        let sequences = frame.get("sequences")?.values();
        let each = parts.chunks(sequences.len());
        let parts =
            Vec::from_iter(each.flat_map(|own| sequences.iter().map(|&at| own[at as usize])));
        let own = (&drawn[..], frame.scalar("cut")?);
        let p = randomisation(&frame, &balance)?.test(own, &parts, &monitor)?;
        Ok(double_list(&[("p", &[p.below, p.either, p.above])]))
    })
}

// For each list in turn, `lists` has its name as bytes, its levels' shares, its blocks and its size.
// The levels of them all count from 0.
#[extendr]
fn engine_level_lists(lists: List, seed: f64, _poll: Function) -> List {
    reply(|| {
        let mut levels = Vec::new();
        let parts = Vec::from_iter(elements(&lists).filter_map(|part| part.doubles()));
        for own in parts.chunks_exact(4) {
            let chance = Chance::new(seed as i64, &bytes(own[0]), Purpose::List);
            let list = lists::List { shares: own[1], blocks: own[2] };
            list.draw(own[3][0] as usize, chance, &mut levels);
        }
        Ok(double_list(&[("levels", &doubles(&levels))]))
    })
}

extendr_module! {
    mod randomise;
    fn engine_possible;
    fn engine_randomise;
    fn engine_randomisation_test;
    fn engine_level_lists;
}
