//! A fit as plain numbers, which can be set beside another program's.

use super::data::Data;
use crate::claim::test::Test;
use crate::schedule::Monitor;
use crate::simulation::{fit::estimates::Ratios, wald::WaldTest, with_slots};
use crate::Result;

pub struct PlainFit {
    /// Each arm's mean at its first level, and its other levels' differences from that.
    pub coefficients: Vec<f64>,
    pub covariance: Vec<f64>,
    pub dispersion: f64,
    pub singular: bool,
    pub ratios: Ratios,
    /// Each test's estimate, standard error, and any degrees of freedom that the data gave.
    pub figures: Vec<(f64, f64, Option<f64>)>,
}

/// The first test's fit, in a trial that recruited `n` clusters. `None` if it fails.
pub fn fit(tests: &[Test], n: u64, data: &Data, monitor: &Monitor) -> Result<Option<PlainFit>> {
    with_slots!(tests[0].trial.groups.most_slots(), fit_in_slots(tests, n, data, monitor))
}

fn fit_in_slots<const L: usize>(
    tests: &[Test],
    n: u64,
    data: &Data,
    monitor: &Monitor,
) -> Result<Option<PlainFit>> {
    let fit = data.fit::<L>(&tests[0], monitor);
    monitor.check()?;
    let Some(fit) = fit else { return Ok(None) };
    let (mut coefficients, mut covariance, mut figures) = (Vec::new(), Vec::new(), Vec::new());
    for test in tests {
        let mut wald = WaldTest::<L>::new(test, &test.trial.analysed(n), &[1.0])?;
        wald.read(&fit);
        figures.push(wald.figures());
    }
    let used = |arm: usize| tests[0].trial.groups.slots(arm).count();
    let terms = || (0..fit.arms.len()).flat_map(|arm| (0..used(arm)).map(move |i| (arm, i)));
    for (a, i) in terms() {
        coefficients.push(fit.arms[a].coefficients[i]);
        for (b, j) in terms() {
            let own = if a == b { fit.arms[a].covariance.0[i][j] } else { 0.0 };
            let shared = fit.arms[a].shared_error[i] * fit.arms[b].shared_error[j];
            covariance.push(fit.dispersion * (own + shared));
        }
    }
    let (dispersion, singular, ratios) = (fit.dispersion, fit.singular, fit.ratios);
    Ok(Some(PlainFit { coefficients, covariance, dispersion, singular, ratios, figures }))
}
