//! The binomial and the central F, through the incomplete beta function.

use super::normal;
use crate::numeric::root::RootSearch;
use statrs::function::beta::checked_beta_reg;

/// statrs ends its continued fraction too soon near the middle of a narrow distribution. There the
/// normal is good to about 1e-3.
fn cdf(a: f64, b: f64, x: f64) -> f64 {
    let z = (x - a / (a + b)) * (a + b) / (a * b / (a + b + 1.0)).sqrt();
    match a.min(b) > 1e4 && z.abs() < 1.0 {
        true => normal::cdf(z),
        false => checked_beta_reg(a, b, x).unwrap_or(f64::NAN),
    }
}

/// The chance of `count` successes or fewer.
pub fn binomial_at_most(count: f64, trials: f64, chance: f64) -> f64 {
    match count {
        _ if count < 0.0 => 0.0,
        _ if count >= trials => 1.0,
        _ => cdf(trials - count, count + 1.0, 1.0 - chance),
    }
}

/// For a `p` that is not very near 1. Beyond 1e8 degrees of freedom, rounding would cost more than they add.
pub fn f_quantile(p: f64, df: f64, denominator_df: f64) -> f64 {
    let (a, b) = (0.5 * df, 0.5 * denominator_df.min(1e8));
    let step = (1.0 / a + 1.0 / b).sqrt();
    let search = RootSearch { guess: -2.0 * step, step, range: (-700.0, 700.0), tolerance: 1e-12 };
    search
        .solve(|ln_f| cdf(a, b, 1.0 / (1.0 + b / (a * ln_f.exp()))) - p)
        .map_or(f64::NAN, f64::exp)
}
