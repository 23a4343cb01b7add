//! Figures that follow from a few numbers, and need no trial.

use crate::columns::Columns;
use crate::host::{host, scheduler};
use crate::reply::{column, reply, wide_column, Failure};
use extendr_api::prelude::*;
use h2x2_engine::claim::interaction;
use h2x2_engine::distribution::beta::{binomial_at_most, f_quantile};
use h2x2_engine::distribution::student::Student;
use h2x2_engine::factorial::effects::natural_at;
use h2x2_engine::trial::{
    counts::Counts, icc::IccDistribution, latent::icc_from_latent, link::Link, times,
};

fn counts([_, follow_up, dispersion, cv_rate]: [f64; 4]) -> Counts {
    Counts { link: Link::Log, follow_up, cv_rate, dispersion }
}

// The formula's arguments are the columns `1` to `4`. Its value is `NA` where it has none.
#[extendr]
fn engine_formula(columns: List, name: &str, poll: Function) -> List {
    reply(|| {
        let formula: fn([f64; 4]) -> f64 = match name {
            "icc_from_latent" => |[latent, risk, ..]| icc_from_latent(latent, risk),
            "icc_below" => |[icc, rho, upper, _]| IccDistribution::share_below(icc, rho, upper),
            "count_icc" => |given| counts(given).icc(given[0]),
            "count_cv" => |given| counts(given).cv_for_icc(given[0], given[3]),
            "frailty_icc" => |[cv_rate, risk, ..]| times::icc_for_theta(cv_rate * cv_rate, risk),
            "frailty_cv" => |[icc, risk, ..]| times::theta_for_icc(icc, risk).sqrt(),
            "binomial_at_most" => {
                |[count, trials, chance, _]| binomial_at_most(count, trials, chance)
            }
            "f_quantile" => |[p, df, denominator_df, _]| f_quantile(p, df, denominator_df),
            "t_critical" => |[alpha, df, ..]| {
                let student = if df.is_finite() { Student::new(df) } else { Ok(Student::LIMIT) };
                student.and_then(|student| student.critical(alpha)).unwrap_or(f64::NAN)
            },
            "natural_at" => |[effect, interaction, more, is_ratio]| {
                natural_at(
                    if is_ratio == 1.0 { Link::Log } else { Link::Identity },
                    effect,
                    interaction,
                    more,
                )
            },
            _ => return Err(Failure::Column("name")),
        };
        let columns = Columns::new(&columns);
        let given = ["1", "2", "3", "4"].map(|name| columns.or_zero(name));
        let values = scheduler(&columns, &host(&poll)).quick_rows(columns.rows(), |row, _| {
            let given = given.map(|column| column.at(row));
            Ok((!given.iter().any(|value| value.is_nan())).then(|| formula(given)))
        })?;
        Ok(list!(value = column(&values, |&value| value)))
    })
}

// For the groups with each `arm` and `level`, a row of `signs` for each contrast.
#[extendr]
fn engine_interactions(columns: List, _poll: Function) -> List {
    let columns = Columns::new(&columns);
    let [arm, level] = ["arm", "level"].map(|name| columns.or_zero(name));
    let groups =
        (0..columns.rows()).map(|row| (arm.count(row) as usize, level.count(row) as usize));
    list!(signs = wide_column(&interaction::contrasts(&Vec::from_iter(groups)), |signs| signs))
}

extendr_module! {
    mod formulas;
    fn engine_formula;
    fn engine_interactions;
}
