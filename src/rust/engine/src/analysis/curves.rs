//! Kaplan and Meier's estimate of each group's survival.

use crate::fit::cox::stays::Stays;

/// For each of some `times`, which rise, a value for each group.
#[derive(Default)]
pub struct Curves {
    pub survival: Vec<f64>,
    /// Those whose own time is no shorter.
    pub at_risk: Vec<f64>,
}

/// The `data` have a row for each group.
pub fn of(data: &Stays, times: &[f64]) -> Curves {
    let (mut left, mut survival) = (vec![0.0; data.columns], vec![1.0; data.columns]);
    data.all.iter().for_each(|stay| left[stay.row as usize] += 1.0);
    let (mut curves, mut stays) = (Curves::default(), data.all.iter().peekable());
    for &time in times {
        for is_through in [false, true] {
            while let Some(stay) =
                stays.next_if(|own| own.time() < time || is_through && own.time() == time)
            {
                let group = stay.row as usize;
                survival[group] *= 1.0 - f64::from(stay.has_event()) / left[group];
                left[group] -= 1.0;
            }
            if !is_through {
                curves.at_risk.extend(&left);
            }
        }
        curves.survival.extend(&survival);
    }
    curves
}
