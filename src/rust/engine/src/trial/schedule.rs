//! Which arm each sequence of clusters is in, period by period.

pub const MAX_PERIODS: usize = 60;
pub const MAX_SEQUENCES: usize = 60;

/// In place of an arm: a period before either treatment.
pub const BASELINE: usize = usize::MAX;

/// The number of periods, then the sequences one after another. An arm counts from 0, -1 is a
/// baseline, and NaN a period that is not measured.
#[derive(Clone, Copy, Debug)]
pub struct Schedule<'a>(pub &'a [f64]);

impl<'a> Schedule<'a> {
    pub fn periods(self) -> usize {
        self.0[0] as usize
    }

    /// For each, the periods in which it is measured, with their arms.
    pub fn sequences(
        self,
    ) -> impl ExactSizeIterator<Item = impl Iterator<Item = (usize, usize)> + 'a> + 'a {
        let measured = |(period, &arm): (usize, &f64)| {
            (!arm.is_nan()).then_some((period, if arm < 0.0 { BASELINE } else { arm as usize }))
        };
        self.0[1..]
            .chunks(self.periods())
            .map(move |row| row.iter().enumerate().filter_map(measured))
    }

    /// In each arm, given the clusters in each sequence.
    pub fn cluster_periods(self, clusters: &[f64], arms: usize) -> Vec<f64> {
        let mut exposed = vec![0.0; arms];
        for (sequence, clusters) in self.sequences().zip(clusters) {
            sequence
                .filter(|&(_, arm)| arm != BASELINE)
                .for_each(|(_, arm)| exposed[arm] += clusters);
        }
        exposed
    }
}
