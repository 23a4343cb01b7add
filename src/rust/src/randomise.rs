//! Allocations, lists and the randomisation test.
//!
//! A `frame` has the sizes of the `strata`, the `seed`, the bytes of the clusters' `names`, and each
//! cluster's `wave` and the arm that it has `drawn`, if any. For each wave so far it has the arms'
//! `ratio`, the share to `keep` and the `least` number, and for each that is drawn its `cut` and the
//! number that were `acceptable`. Clusters come stratum by stratum. Arms and waves count from 0.

use crate::analysis::read;
use crate::columns::{covariates_in, Column, Columns};
use crate::host::{host, scheduler};
use crate::job::run;
use crate::raw::{double_list, elements};
use crate::reply::{reply, Reply};
use extendr_api::prelude::*;
use h2x2_engine::analysis::residuals::{statistic_parts, without_arms};
use h2x2_engine::randomise::chance::{Chance, Purpose};
use h2x2_engine::randomise::waves::{Randomisation, Wave};
use h2x2_engine::randomise::{balance::Balance, draw::draw, lists, pool::Keep, quotas::MOST_STEPS};
use h2x2_engine::randomise::{chances, rounding::set_of, test};

fn bytes(values: &[f64]) -> Vec<u8> {
    values.iter().map(|&value| value as u8).collect()
}

fn doubles(values: &[u8]) -> Vec<f64> {
    values.iter().map(|&value| value.into()).collect()
}

/// With the arms that have been drawn.
fn randomisation(frame: &Columns, balance: &List) -> Reply<(Randomisation, Vec<u8>)> {
    let counts = |own: Column| Vec::from_iter(own.values().iter().map(|&count| count as usize));
    let (wave_of, covariates) =
        (counts(frame.get("wave")?), Vec::from_iter(covariates_in(balance)));
    let (keep, least, ratio) = (frame.get("keep")?, frame.get("least")?, frame.get("ratio")?);
    let arms = ratio.values().len() / keep.values().len();
    let wave = |(at, ratio): (usize, &[f64])| Wave {
        ratio: ratio.to_vec(),
        keep: Keep { share: keep.at(at), least: least.at(at) },
        balance: Balance::new(
            &covariates,
            &Vec::from_iter(wave_of.iter().map(|&own| own <= at)),
            arms,
        ),
        cut: frame.or_zero("cut").at(at),
        acceptable: frame.or_zero("acceptable").at(at),
    };
    let waves = ratio.values().chunks(arms).enumerate().map(wave).collect();
    let (strata, names) = (counts(frame.get("strata")?), bytes(frame.get("names")?.values()));
    let all = Randomisation { strata, wave_of, waves, seed: frame.scalar("seed")? as i64, names };
    Ok((all, bytes(frame.get("drawn")?.values())))
}

// The number for the last wave. Its `ranges` are the least and the most of its clusters that each arm
// can have: in each stratum that has any, and then in all.
#[extendr]
fn engine_possible(frame: List, _poll: Function) -> List {
    reply(|| {
        let (all, arms) = randomisation(&Columns::new(&frame), &List::new(0))?;
        let quotas = all.stage(all.waves.len() - 1, &arms).quotas;
        let strata = quotas.real_strata().0.iter().flat_map(|own| own.ranges());
        let ranges = Vec::from_iter(strata.chain(quotas.totals()).flatten().map(|own| own as f64));
        Ok(double_list(&[("possible", &[quotas.count(MOST_STEPS)]), ("ranges", &ranges)]))
    })
}

// Draws the last wave or, if the frame says that it `is_given`, finds the share that are `better`.
// `within` and `beyond` are the histogram on either side of the cut.
#[extendr]
fn engine_randomise(frame: List, balance: List, poll: Function) -> List {
    reply(|| {
        let (frame, host) = (Columns::new(&frame), host(&poll));
        let ((all, arms), is_given) = (randomisation(&frame, &balance)?, frame.or_zero("is_given"));
        let drawn = draw(&all, (&arms, is_given.flag(0)), &scheduler(&frame, &host).monitor())?;
        let (tallied, (chances, together)) = (drawn.tally.allocations, drawn.tally.chances());
        Ok(double_list(&[
            ("arms", &doubles(&drawn.arms)),
            ("possible", &[drawn.possible]),
            ("acceptable", &[drawn.cut.acceptable]),
            ("cut", &[drawn.cut.score]),
            ("score", &[drawn.score]),
            ("better", &[drawn.cut.better]),
            ("greatest", &[drawn.cut.histogram.greatest]),
            ("within", &drawn.cut.histogram.acceptable),
            ("beyond", &drawn.cut.histogram.others),
            ("tallied", &[tallied as f64]),
            ("chances", &chances),
            ("together", &together),
        ]))
    })
}

// As `engine_randomise` gives them for one wave, but over them all.
#[extendr]
fn engine_chances(frame: List, balance: List, poll: Function) -> List {
    reply(|| {
        let (frame, host) = (Columns::new(&frame), host(&poll));
        let (all, arms) = randomisation(&frame, &balance)?;
        let (tally, is_whole) = chances(&all, &arms, &scheduler(&frame, &host).monitor())?;
        let (tallied, (chances, together)) = (tally.allocations, tally.chances());
        Ok(double_list(&[
            ("is_whole", &[is_whole.into()]),
            ("tallied", &[tallied as f64]),
            ("chances", &chances),
            ("together", &together),
        ]))
    })
}

// The `frame` also has the `movable` arms or sequences, in which periods each of them is `exposed`,
// the `template` of their periods without arms, their number of `levels`, and whether the statistic
// `is_weighted`. The `data` are as an analysis takes them, but with only the first arm, and with the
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
        let ((all, drawn), is_weighted) =
            (randomisation(&frame, &balance)?, frame.get("is_weighted")?.flag(0));
        let (levels, template) =
            (frame.scalar("levels")? as usize, frame.get("template")?.values());
        let armless = without_arms(&trial, (levels, template), is_weighted);
        let data = read((&Columns::new(&data), &covariates), &armless, &monitor)?;
        let exposed = frame.get("exposed")?.values();
        let parts =
            statistic_parts((data, is_weighted), (drawn.len(), all.arms()), exposed, &monitor);
        monitor.check()?;
        let Some(parts) = parts else { return Ok(double_list(&[])) };
        let movable = set_of(frame.get("movable")?.values().iter().map(|&arm| arm as usize));
        let found = test(&all, (&drawn, movable), &parts, &monitor)?;
        Ok(double_list(&[
            ("p", &found.p),
            ("least", &found.least),
            ("compared", &[found.compared as f64]),
            ("is_whole", &[found.is_whole.into()]),
        ]))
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
    fn engine_chances;
    fn engine_randomisation_test;
    fn engine_level_lists;
}
