//! Draws each person's time to an event, or to the end of their follow-up.

use super::layout::Layout;
use super::scales::with_drawn_icc;
use super::{stream::Stream, Draw};
use crate::fit::blocks::check_room;
use crate::fit::cox::stays::{Stay, Stays};
use crate::trial::allocation::Arms;
use crate::trial::clustering::Clustering;
use crate::trial::groups::MAX_LEVELS;
use crate::trial::times::{hazard_of, Times};
use crate::trial::Trial;
use crate::Result;
use rand::distr::OpenClosed01;
use rand::Rng;
use rand_distr::{Exp1, Gamma};

/// Below this, clusters have no frailty.
const NEGLIGIBLE: f64 = 1e-12;

pub struct TimesDraw<'a> {
    layout: Layout<MAX_LEVELS>,
    clustering: Clustering<'a>,
    times: Times,
    /// At the median ICC.
    theta: f64,
    /// By arm and slot.
    risks: Vec<Vec<f64>>,
    unsorted: Vec<Stay>,
    counts: Vec<u32>,
    data: Stays,
}

/// What a cluster's frailty makes of a person's own exponential variate.
#[derive(Clone, Copy)]
struct Frailty {
    theta: f64,
    /// `theta` over the frailty, and the logarithm of that, which cannot overflow.
    scale: f64,
    ln_scale: f64,
}

impl Frailty {
    fn draw(theta: f64, rng: &mut Stream) -> Self {
        let theta = theta.max(NEGLIGIBLE);
        let ln_scale = match Gamma::new(1.0 / theta + 1.0, 1.0) {
            Ok(gamma) if theta > NEGLIGIBLE => {
                -rng.sample(gamma).ln() - theta * rng.sample::<f64, _>(OpenClosed01).ln()
            }
            _ => theta.ln(),
        };
        Self { theta, scale: ln_scale.exp(), ln_scale }
    }

    /// The population's cumulative hazard at which that `variate` has its event, times `theta`.
    #[inline(always)]
    fn hazard_at(&self, variate: f64) -> f64 {
        match variate * self.scale {
            small if small < 1e-5 => small * (1.0 - 0.5 * small),
            usual if usual < 1e300 => (1.0 + usual).ln(),
            _ => variate.ln() + self.ln_scale,
        }
    }

    /// No greater variate has its event by this cumulative `hazard`.
    fn reach(&self, hazard: f64) -> f64 {
        let own = self.theta * hazard;
        (own - self.ln_scale).exp() * -(-own).exp_m1()
    }
}

/// The times for which one person after another is followed.
struct Ends {
    times: Times,
    /// A constant hazard has no memory, so what one person leaves of this serves the next.
    until_lost: f64,
}

impl Ends {
    fn new(times: Times, rng: &mut Stream) -> Self {
        Self {
            times,
            until_lost: if times.loss > 0.0 {
                rng.sample::<f64, _>(Exp1) / times.loss
            } else {
                f64::MAX
            },
        }
    }

    #[inline(always)]
    fn draw(&mut self, rng: &mut Stream) -> f64 {
        let mut planned = 1.0;
        if self.times.accrual > 0.0 {
            planned += self.times.accrual * f64::from(rng.random::<u32>()) / 2f64.powi(32);
        }
        if self.until_lost < planned {
            return std::mem::replace(self, Self::new(self.times, rng)).until_lost;
        }
        self.until_lost -= planned;
        planned
    }
}

impl<'a> TimesDraw<'a> {
    pub fn new(trial: &Trial<'a>, times: Times, arms: &Arms, seed: i64) -> Result<Self> {
        let (groups, clustering, all) = (&trial.groups, trial.clustering, trial.responses()?);
        let of_arm = |arm: usize| Vec::from_iter(groups.slots(arm).map(|group| all[group]));
        let risks = Vec::from_iter((0..groups.arms()).map(of_arm));
        let start = Vec::from_iter(risks.iter().flatten().map(|&risk| hazard_of(risk).ln()));
        let (clusters, columns) = (arms.total() as usize, start.len() + 4);
        check_room(
            clusters * (clustering.m_bar as usize * (200 + 8 * columns) + 24 * columns * columns),
        )?;
        Ok(Self {
            layout: Layout::new(trial, arms, seed)?,
            theta: trial.theta(&times, clustering.rho)?,
            data: Stays::of_groups(start, clusters),
            unsorted: Vec::new(),
            counts: Vec::new(),
            clustering,
            times,
            risks,
        })
    }
}

impl Draw for TimesDraw<'_> {
    type Data = Stays;

    fn draw(&mut self, number: u64) -> &Stays {
        let (by_arm, rng) = self.layout.draw(number);
        let drawn = with_drawn_icc(&self.clustering, rng);
        let theta = drawn.map_or(self.theta, |own| self.times.theta(own.rho, self.risks[0][0]));
        let (mut cluster, mut first_row, end) = (0, 0, 1.0 + self.times.accrual);
        let mut ends = Ends::new(self.times, rng);
        self.unsorted.clear();
        for (clusters, risks) in by_arm.zip(&self.risks) {
            for people in clusters {
                let frailty = Frailty::draw(theta, rng);
                for ((row, &risk), &count) in (first_row..).zip(risks).zip(people) {
                    let (reach, mut to_end) = (frailty.reach(hazard_of(risk) * end), 0.0);
                    let per_hazard = 1.0 / (frailty.theta * hazard_of(risk));
                    // The variates come in rising order, so none is drawn beyond the last event.
                    let mut variate = 0.0;
                    for left in (1..=count).rev() {
                        if variate < reach {
                            variate += rng.sample::<f64, _>(Exp1) / left as f64;
                        }
                        let time = match variate < reach {
                            true => per_hazard * frailty.hazard_at(variate),
                            false => f64::MAX,
                        };
                        let followed = ends.draw(rng);
                        if followed == 1.0 && time > followed {
                            to_end += 1.0;
                        } else {
                            let own = (time.min(followed), time <= followed);
                            self.unsorted.push(Stay::new(own, cluster, row));
                        }
                    }
                    if to_end > 0.0 {
                        self.unsorted.push(Stay::new((1.0, false), cluster, row).of_people(to_end));
                    }
                }
                self.data.sizes[cluster as usize] = people.iter().sum::<u64>() as f64;
                cluster += 1;
            }
            first_row += risks.len() as u32;
        }
        self.data.refill(&self.unsorted, end, &mut self.counts);
        &self.data
    }
}
