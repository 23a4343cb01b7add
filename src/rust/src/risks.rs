//! Between the four risks of a binary outcome and its effects.

use crate::columns::Columns;
use crate::reply::{column, reply};
use crate::scenario::Scenarios;
use extendr_api::prelude::*;

// The risks that the effects give, whether or not they are possible.
#[extendr]
fn engine_risks(columns: List, _size_lists: List, _poll: Function) -> List {
    reply(|| {
        let columns = Columns::new(&columns);
        let scenarios = Scenarios::new(&columns)?;
        let risks: Vec<_> = (0..columns.rows()).map(|row| scenarios.design(row).means()).collect();
        let cell = |arm: usize, cell: usize| column(&risks, |risks| risks[arm][cell]);
        Ok(list!(neither = cell(0, 0), x = cell(1, 0), z = cell(0, 1), both = cell(1, 1)))
    })
}

// The effects that give the risks `p0`, `.x`, `.z` and `.both`. Without the last there is no
// interaction.
#[extendr]
fn engine_effects_of_risks(columns: List, _size_lists: List, _poll: Function) -> List {
    reply(|| {
        let columns = Columns::new(&columns);
        let scenarios = Scenarios::new(&columns)?;
        let given =
            [columns.get("p0")?, columns.get(".x")?, columns.get(".z")?, columns.get(".both")?];
        let effects_at = |row: usize| {
            let design = scenarios.design(row);
            let link = design.outcome.link();
            let [neither, x, z, both] = given.map(|risk| link.of(risk.at(row)));
            let both = if both.is_nan() { x + z - neither } else { both };
            let effects = design.effects_of([[neither, z], [x, both]]);
            // Risks with no effect between them must not leave one of 1e-17.
            effects.map(|effect| link.measured(if effect.abs() < 1e-14 { 0.0 } else { effect }))
        };
        let effects: Vec<_> = (0..columns.rows()).map(effects_at).collect();
        Ok(list!(
            delta_x = column(&effects, |effects| effects.x),
            delta_z = column(&effects, |effects| effects.z),
            delta_xz = column(&effects, |effects| effects.xz)
        ))
    })
}

extendr_module! {
    mod risks;
    fn engine_risks;
    fn engine_effects_of_risks;
}
