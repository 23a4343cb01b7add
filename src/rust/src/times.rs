//! Times to an event in groups alone. The columns are `y`, `exposure`, and the `group` and any
//! `cluster`, which count from 1.

use crate::columns::Columns;
use crate::host::{host, scheduler};
use crate::raw::double_list;
use crate::reply::{reply, Reply};
use extendr_api::prelude::*;
use h2x2_engine::analysis::curves;
use h2x2_engine::fit::cox::stays::{Stay, Stays};
use h2x2_engine::pilot::frailty;

fn stays(columns: &Columns) -> Reply<Stays> {
    let (y, time, group) = (columns.get("y")?, columns.get("exposure")?, columns.get("group")?);
    let cluster = columns.or_zero("cluster");
    let stay = |row: usize| {
        let [cluster, group] = [cluster, group].map(|index| (index.at(row) - 1.0) as u32);
        Stay::new((time.at(row), y.flag(row)), cluster, group)
    };
    let groups = group.values().iter().copied().fold(1.0, f64::max) as usize;
    Ok(Stays::of_groups(vec![0.0; groups], 0).with_people(y.values().len(), &stay)?)
}

// At the `times`, as `curves` lays them out.
#[extendr]
fn engine_curves(columns: List, _poll: Function) -> List {
    reply(|| {
        let columns = Columns::new(&columns);
        let found = curves::of(&stays(&columns)?, columns.get("times")?.values());
        Ok(double_list(&[("survival", &found.survival), ("at_risk", &found.at_risk)]))
    })
}

// `arms` has each cluster's. Gives the `cv_rate` and its upper limit, unless the events are too few.
#[extendr]
fn engine_pilot_times(columns: List, poll: Function) -> List {
    reply(|| {
        let (columns, host) = (Columns::new(&columns), host(&poll));
        let arms =
            Vec::from_iter(columns.get("arms")?.values().iter().map(|arm| (arm - 1.0) as usize));
        let scheduler = scheduler(&columns, &host);
        let found = frailty::estimate(&stays(&columns)?, &arms, &scheduler.monitor());
        scheduler.monitor().check()?;
        Ok(found.map_or(list!(), |own| double_list(&[("cv_rate", &own)])))
    })
}

extendr_module! {
    mod times;
    fn engine_curves;
    fn engine_pilot_times;
}
