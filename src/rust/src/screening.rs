//! Missing codes and repeated rows in people's data.

use crate::columns::Columns;
use crate::raw::{double_list, elements};
use crate::reply::{reply, Failure};
use extendr_api::prelude::*;
use h2x2_engine::screening::{codes::far_codes, repeats::Rows};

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

extendr_module! {
    mod screening;
    fn engine_far_codes;
    fn engine_repeats;
}
