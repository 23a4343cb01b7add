//! A logistic model with a random intercept, by Newton's method on the Laplace approximation.

use super::estimates::{ArmFit, Estimates};
use super::laplace::{Mode, Slopes};
use crate::numeric::symmetric::{dot, Symmetric};
use crate::simulation::data::cells::CellData;
use crate::simulation::Fit;
use crate::trial::link::Link;
use crate::trial::outcome::ByCell;

/// For the squared last step, in standard errors. The estimates' own error is about this large.
const TOLERANCE: f64 = 1e-8;
const MAX_STEPS: u32 = 100;
/// With fewer clusters' worth of information on the variance, the likelihood may have two maxima.
const FEW_INFORMATIVE: f64 = 4.0;

#[derive(Clone, Debug, Default)]
pub struct Glmm {
    modes: [Vec<Mode>; 2],
}

#[derive(Clone, Copy)]
struct Point {
    beta: ByCell,
    tau: f64,
}

/// The information at a point, with each arm's log odds solved for.
struct Curvature {
    inverses: [Symmetric; 2],
    /// The step in the log odds if `tau` stays, and what each unit of `tau` takes off it.
    steps: ByCell,
    drifts: ByCell,
    /// What is left for `tau`.
    score: f64,
    information: f64,
    expected_information: f64,
    /// The squared length of `steps` in standard errors, and that of the modes' errors.
    distance: f64,
}

impl Curvature {
    fn of(arms: [Slopes; 2]) -> Option<Self> {
        let inverses = [arms[0].information.inverse()?, arms[1].information.inverse()?];
        let steps = [0, 1].map(|i| inverses[i].times(arms[i].score));
        let drifts = [0, 1].map(|i| inverses[i].times(arms[i].cross_information));
        let both = |part: &dyn Fn(usize) -> f64| part(0) + part(1);
        Some(Self {
            inverses,
            steps,
            drifts,
            score: both(&|i| arms[i].tau_score - dot(drifts[i], arms[i].score)),
            information: both(&|i| {
                arms[i].tau_information - dot(drifts[i], arms[i].cross_information)
            }),
            expected_information: both(&|i| arms[i].expected_tau_information),
            distance: both(&|i| dot(steps[i], arms[i].score) + arms[i].mode_error),
        })
    }

    /// At the boundary the variance is not estimated, and adds no error.
    fn estimates(&self, at: Point) -> Option<Estimates> {
        let tau_error = if at.tau > 0.0 { 1.0 / self.information.sqrt() } else { 0.0 };
        tau_error.is_finite().then(|| Estimates {
            arms: [0, 1].map(|i| ArmFit::of_cells(at.beta[i], self.inverses[i])),
            shared_error: self.drifts.map(|[off, on]| [off * tau_error, (on - off) * tau_error]),
            dispersion: 1.0,
            singular: at.tau == 0.0,
            unit: 1.0,
            nearby: None,
        })
    }
}

impl Fit<CellData> for Glmm {
    fn fit(&mut self, data: &CellData) -> Option<Estimates> {
        let pooled = [0, 1].map(|arm| data.pooled(arm));
        let beta = pooled.map(|arm| [0, 1].map(|c| Link::Logit.of(arm.totals[c] / arm.people[c])));
        if !beta.iter().flatten().all(|beta| beta.is_finite()) {
            return None;
        }
        let first = self.climb(data, Point { beta, tau: 0.0 });
        if let Some((at, curvature)) = &first {
            if 2.0 * at.tau * at.tau * curvature.expected_information > FEW_INFORMATIVE {
                return curvature.estimates(*at);
            }
        }
        let first = first.map(|(at, curvature)| (self.log_likelihood(data, at), at, curvature));
        let second = self.climb(data, Point { beta, tau: 1.0 });
        let second = second.map(|(at, curvature)| (self.log_likelihood(data, at), at, curvature));
        let (_, at, curvature) =
            first.into_iter().chain(second).max_by(|a, b| a.0.total_cmp(&b.0))?;
        curvature.estimates(at)
    }
}

impl Glmm {
    /// The maximum that is reached from `at`.
    fn climb(&mut self, data: &CellData, mut at: Point) -> Option<(Point, Curvature)> {
        for (modes, clusters) in self.modes.iter_mut().zip(&data.arms) {
            modes.clear();
            modes.resize(clusters.len(), Mode::default());
        }
        for _ in 0..MAX_STEPS {
            let curvature = Curvature::of([0, 1].map(|arm| self.slopes(data, arm, at)))?;
            // Far from the maximum the observed information misleads: too large below, too small above.
            let Curvature { score, information, expected_information: expected, .. } = curvature;
            let is_near = score * score < information && information > 0.0;
            let wanted = score / if is_near { information } else { expected };
            let tau_step = wanted.clamp(-at.tau, at.tau + 2.0);
            let steps = [0, 1]
                .map(|i| [0, 1].map(|c| curvature.steps[i][c] - curvature.drifts[i][c] * tau_step));
            let length = steps.iter().flatten().fold(1f64, |longest, step| longest.max(step.abs()));
            at.tau += tau_step / length;
            for (arm, step) in steps.into_iter().enumerate() {
                let step = step.map(|step| step / length);
                at.beta[arm] = [0, 1].map(|c| at.beta[arm][c] + step[c]);
                self.modes[arm].iter_mut().for_each(|mode| mode.follow(step, tau_step / length));
            }
            if curvature.distance + tau_step * tau_step * expected < TOLERANCE {
                return Some((at, curvature));
            }
        }
        None
    }

    fn slopes(&mut self, data: &CellData, arm: usize, at: Point) -> Slopes {
        let (odds, mut sum) = (at.beta[arm].map(f64::exp), Slopes::default());
        for (mode, cluster) in self.modes[arm].iter_mut().zip(&data.arms[arm]) {
            sum += mode.slopes(cluster, odds, at.tau);
        }
        sum
    }

    fn log_likelihood(&self, data: &CellData, at: Point) -> f64 {
        let of_arm = |arm: usize| -> f64 {
            let clusters = self.modes[arm].iter().zip(&data.arms[arm]);
            clusters.map(|(mode, cluster)| mode.log_likelihood(cluster, at.beta[arm], at.tau)).sum()
        };
        of_arm(0) + of_arm(1)
    }
}
