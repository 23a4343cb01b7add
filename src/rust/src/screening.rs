//! Missing codes, repeated rows and covariates that give the outcome away, in people's data.

use crate::columns::Columns;
use crate::raw::{double_list, elements};
use crate::reply::{reply, Failure};
use extendr_api::prelude::*;
use h2x2_engine::screening::{codes::far_codes, repeats::Rows, separation};

// The `codes` among some `values`, of the kind that are `suspects`.
#[extendr]
fn engine_far_codes(columns: List) -> List {
    reply(|| {
        let columns = Columns::new(&columns);
        let codes = far_codes(columns.get("values")?.values(), columns.get("suspects")?.choice(0));
        Ok(double_list(&[("codes", &codes)]))
    })
}

// `indexes` are the integers of `Rows`, by their names there.
#[extendr]
fn engine_repeats(indexes: List, has_few_outcomes: bool) -> List {
    reply(|| {
        let index = |name: &'static str| {
            let element = elements(&indexes).find(|own| own.name == name.as_bytes());
            element.and_then(|own| own.wholes()).ok_or(Failure::Column(name))
        };
        let (kind, cell, cluster) = (index("kind")?, index("cell")?, index("cluster")?);
        let found = Rows { kind, cell, cluster, has_few_outcomes }.repeats()?;
        Ok(double_list(&[
            ("clusters", &Vec::from_iter(found.clusters.iter().map(|&own| own as f64))),
            ("times", &Vec::from_iter(found.times.map(|times| times as f64))),
        ]))
    })
}

// Whether `x` `is_a_copy` of `y`, and the four ends of any `ranges` that separate its events.
#[extendr]
fn engine_separation(columns: List, has_events: bool, is_risk: bool) -> List {
    reply(|| {
        let columns = Columns::new(&columns);
        let (x, y) = (columns.get("x")?.values(), columns.get("y")?.values());
        let ranges = has_events.then(|| separation::separate_ranges(x, y, is_risk)).flatten();
        Ok(double_list(&[
            ("is_a_copy", &[f64::from(separation::lie_on_a_line(x, y))]),
            ("ranges", &ranges.map(|ranges| ranges.concat()).unwrap_or_default()),
        ]))
    })
}

extendr_module! {
    mod screening;
    fn engine_far_codes;
    fn engine_repeats;
    fn engine_separation;
}
