//! The distributions on their own, so that the package's tests can set them against R's.

use crate::columns::Columns;
use crate::reply::{at_row, column, reply, Failure, Reply};
use extendr_api::prelude::*;
use h2x2_engine::distribution::{bivariate, mixed, noncentral_f, noncentral_t, student::Student};

// `q` is alpha for a critical value, and the critical value for a probability.
#[extendr]
fn engine_distribution(name: &str, columns: List) -> List {
    reply(|| {
        let columns = Columns::new(&columns);
        let values = (0..columns.rows()).map(|row| {
            let [q, df, mu, mu_z, r] =
                ["q", "df", "mu", "mu_z", "r"].map(|name| columns.or_zero(name).at(row));
            let parts = (columns.or_zero("parts").at(row) as usize).max(2);
            let student = at_row(row, Student::new(df))?;
            match name {
                "t_critical" => at_row(row, student.critical(q)),
                "t_upper" => Ok(noncentral_t::upper_tail(&student, q, mu)),
                "t_both" => Ok(noncentral_t::both_tails(&student, q, mu)),
                "f_critical" => at_row(row, noncentral_f::critical(parts, &student, q)),
                "f_upper" => Ok(noncentral_f::upper_tail(parts, &student, q, mu)),
                "bivariate" => Ok(bivariate::both_outside(&student, q, (mu, mu_z), r)),
                "mixed_critical" => at_row(row, mixed::critical(&student, q)),
                "mixed_upper" => Ok(mixed::upper_tail(&student, q, (mu, mu_z))),
                _ => Err(Failure::Column("name")),
            }
        });
        Ok(list!(value = column(&values.collect::<Reply<Vec<f64>>>()?, |&value| value)))
    })
}

extendr_module! {
    mod distributions;
    fn engine_distribution;
}
