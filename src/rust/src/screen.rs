//! A quick look at scalar arguments, which spares valid calls R's slower checks.

use crate::raw::elements;
use extendr_api::prelude::*;

// Whether each value is one plain double that obeys its three `limits`: the lowest, the highest,
// and a value to refuse or NA.
#[extendr]
fn engine_screen(values: List, limits: &[f64]) -> bool {
    are_plain(&values, limits)
}

/// Values beyond the last `limits` are not looked at.
pub fn are_plain(values: &List, limits: &[f64]) -> bool {
    elements(values).zip(limits.chunks(3)).all(|(value, limits)| {
        match (value.bare_number(), limits) {
            (Some(x), &[lowest, highest, refused]) => x >= lowest && x <= highest && x != refused,
            _ => false,
        }
    })
}

extendr_module! {
    mod screen;
    fn engine_screen;
}
