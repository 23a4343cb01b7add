//! The R bindings: columns in, columns out. The statistics are in the `engine` crate.
//!
//! Nothing here raises an R error: extendr 0.9 passes the message to C as a format string, and a
//! `%` in it crashes R. A failure comes back as a list with a `problem`, which R words and raises.

mod analysis;
mod census;
mod columns;
mod describe;
mod distributions;
mod drop_in;
mod formulas;
mod host;
mod index;
mod job;
mod lists;
mod moderation;
mod names;
mod people;
mod pilot;
mod planner;
mod randomise;
mod raw;
mod reply;
mod scenario;
mod screen;
mod screening;
mod simulation;
mod times;
mod trials;

use extendr_api::prelude::*;

extendr_module! {
    mod h2x2factorial;
    use analysis;
    use census;
    use describe;
    use distributions;
    use drop_in;
    use formulas;
    use index;
    use moderation;
    use names;
    use people;
    use pilot;
    use planner;
    use randomise;
    use screen;
    use screening;
    use simulation;
    use times;
}
