//! A logistic model with a random intercept, by Newton's method on the Laplace approximation.

use super::arms::{from_first, ArmFit};
use super::laplace::{Mode, Slopes};
use crate::fit::estimates::Estimates;
use crate::fit::two_level::cells::{ArmCells, CellData};
use crate::fit::Fit;
use crate::numeric::symmetric::{dot, vector, Symmetric};
use crate::trial::link::{Link, LOGISTIC_VARIANCE};

/// For the squared last step, in standard errors. The estimates' own error is about this large.
const TOLERANCE: f64 = 1e-8;
const MAX_STEPS: u32 = 100;
/// With fewer clusters' worth of information on the variance, the likelihood may have two maxima.
const FEW_INFORMATIVE: f64 = 4.0;

#[derive(Clone, Debug, Default)]
pub struct Glmm<const L: usize> {
    arms: Vec<Arm<L>>,
    /// The intercept's variance.
    tau: f64,
    estimates: Estimates,
}

#[derive(Clone, Debug)]
struct Arm<const L: usize> {
    modes: Vec<Mode<L>>,
    /// The log odds, and the inverse of their information.
    beta: [f64; L],
    inverse: Symmetric<L>,
    /// Their step if `tau` stays, and what each unit of `tau` takes off it.
    step: [f64; L],
    drift: [f64; L],
}

/// What is left for `tau`, with each arm's log odds solved for.
#[derive(Clone, Copy, Default)]
struct Curvature {
    score: f64,
    information: f64,
    expected_information: f64,
    /// The squared length of the arms' steps in standard errors, and that of the modes' errors.
    distance: f64,
}

impl<const L: usize> Arm<L> {
    /// At the plain log odds. `None` if a group has no events or only events.
    fn start(&mut self, data: &ArmCells<L>) -> Option<()> {
        let pooled = data.pooled();
        let log_odds = |c: usize| Link::Logit.of(pooled.totals[c] / pooled.people[c]);
        self.beta = vector(|c| if c < data.used { log_odds(c) } else { 0.0 });
        self.modes.clear();
        self.modes.resize(data.clusters.len(), Mode::START);
        self.beta.iter().all(|beta| beta.is_finite()).then_some(())
    }

    fn add_curvature(&mut self, data: &ArmCells<L>, tau: f64, sum: &mut Curvature) -> Option<()> {
        let (odds, mut slopes) = (self.beta.map(f64::exp), Slopes::NONE);
        for (mode, cluster) in self.modes.iter_mut().zip(&data.clusters) {
            slopes += mode.slopes(cluster, odds, tau);
        }
        self.inverse = slopes.information.padded(data.used).inverse()?;
        self.step = self.inverse.times(slopes.score);
        self.drift = self.inverse.times(slopes.cross_information);
        sum.score += slopes.tau_score - dot(self.drift, slopes.score);
        sum.information += slopes.tau_information - dot(self.drift, slopes.cross_information);
        sum.expected_information += slopes.expected_tau_information;
        sum.distance += dot(self.step, slopes.score) + slopes.mode_error;
        Some(())
    }
}

impl<const L: usize> Fit<CellData<L>> for Glmm<L> {
    fn fit(&mut self, data: &CellData<L>) -> Option<&Estimates> {
        let (first, mut is_usable, mut best) = (self.climb(data, 0.0), false, f64::NEG_INFINITY);
        if let Some(curvature) = first {
            is_usable = self.keep(&curvature);
            if 2.0 * self.tau * self.tau * curvature.expected_information > FEW_INFORMATIVE {
                return is_usable.then_some(&self.estimates);
            }
            best = self.log_likelihood(data);
        }
        if let Some(curvature) = self.climb(data, 1.0).filter(|_| self.log_likelihood(data) >= best)
        {
            is_usable = self.keep(&curvature);
        }
        is_usable.then_some(&self.estimates)
    }
}

impl<const L: usize> Glmm<L> {
    /// Moves to the maximum that is reached from this variance.
    fn climb(&mut self, data: &CellData<L>, tau: f64) -> Option<Curvature> {
        let (zero, inverse) = ([0.0; L], Symmetric::default());
        let blank = || Arm { modes: Vec::new(), beta: zero, inverse, step: zero, drift: zero };
        self.arms.resize_with(data.arms.len(), blank);
        self.arms.iter_mut().zip(&data.arms).try_for_each(|(arm, data)| arm.start(data))?;
        self.tau = tau;
        for _ in 0..MAX_STEPS {
            let mut curvature = Curvature::default();
            for (arm, data) in self.arms.iter_mut().zip(&data.arms) {
                arm.add_curvature(data, self.tau, &mut curvature)?;
            }
            // Far from the maximum the observed information misleads: too large below, too small above.
            let Curvature { score, information, expected_information: expected, distance } =
                curvature;
            let is_near = score * score < information && information > 0.0;
            let wanted = score / if is_near { information } else { expected };
            let tau_step = wanted.clamp(-self.tau, self.tau + 2.0);
            let step_of = |arm: &Arm<L>| vector::<L>(|c| arm.step[c] - arm.drift[c] * tau_step);
            let length =
                self.arms.iter().flat_map(step_of).fold(1f64, |longest, by| longest.max(by.abs()));
            self.tau += tau_step / length;
            for arm in &mut self.arms {
                let step = step_of(arm).map(|step| step / length);
                arm.beta = vector(|c| arm.beta[c] + step[c]);
                arm.modes.iter_mut().for_each(|mode| mode.follow(step, tau_step / length));
            }
            if distance + tau_step * tau_step * expected < TOLERANCE {
                return Some(curvature);
            }
        }
        None
    }

    /// Takes the estimates from here, and says whether they have standard errors.
    fn keep(&mut self, curvature: &Curvature) -> bool {
        // At the boundary the variance is not estimated, and adds no error.
        let tau_error = if self.tau > 0.0 { 1.0 / curvature.information.sqrt() } else { 0.0 };
        let fits: Vec<_> =
            self.arms.iter().map(|arm| ArmFit::of_cells(arm.beta, arm.inverse)).collect();
        self.estimates.covariance.clear();
        self.estimates.set_arms(&fits, self.tau / LOGISTIC_VARIANCE, 1.0, 1.0);
        let drifts: Vec<f64> = self.arms.iter().flat_map(|arm| from_first(arm.drift)).collect();
        self.estimates.covariance.add_product(tau_error * tau_error, &drifts, &drifts);
        tau_error.is_finite()
    }

    fn log_likelihood(&self, data: &CellData<L>) -> f64 {
        let of_arm = |(arm, data): (&Arm<L>, &ArmCells<L>)| -> f64 {
            let clusters = arm.modes.iter().zip(&data.clusters);
            clusters.map(|(mode, cluster)| mode.log_likelihood(cluster, arm.beta, self.tau)).sum()
        };
        self.arms.iter().zip(&data.arms).map(of_arm).sum()
    }
}
