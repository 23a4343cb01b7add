//! Numbers that may stand for a missing value, because they lie far from the rest.

use crate::choice::choice;

choice! {
    /// Which far values of a column are in doubt.
    Suspects {
        /// Those such as 9, -99, 998 or 99.9.
        Usual = "usual",
        /// Of those, the long and the negative: a count or a time may have a tail of its own.
        Long = "long",
        /// The usual ones, and any that several people share.
        Shared = "shared",
    }
}

/// At each end, all but one of these may be codes.
const AT_EACH_END: usize = 6;

/// A distinct value, and how often it occurs.
type Tallied = (f64, usize);

/// The most values at the two ends that are all suspect, in order. `values` must be finite.
pub fn far_codes(values: &[f64], suspects: Suspects) -> Vec<f64> {
    let extremes = extremes(values);
    let count = extremes.len();
    let ends = (0..AT_EACH_END).flat_map(|high| (0..AT_EACH_END).map(move |low| (low, high)));
    let mut codes = Vec::new();
    for (low, high) in ends.filter(|(low, high)| low + high + 2 <= count) {
        let rest = (extremes[low].0, extremes[count - high - 1].0);
        let outer = extremes[..low].iter().chain(&extremes[count - high..]);
        if low + high > codes.len() && outer.clone().all(|&own| suspects.include(own, rest)) {
            codes = outer.map(|own| own.0).collect();
        }
    }
    codes
}

/// The least distinct values and the greatest, in order.
fn extremes(values: &[f64]) -> Vec<Tallied> {
    let mut found: Vec<Tallied> = Vec::new();
    for &value in values {
        let is_full = found.len() == 2 * AT_EACH_END;
        if is_full && found[AT_EACH_END - 1].0 < value && value < found[AT_EACH_END].0 {
            continue;
        }
        let place = found.partition_point(|own| own.0 < value);
        match found.get_mut(place) {
            Some(own) if own.0 == value => own.1 += 1,
            _ => found.insert(place, (value, 1)),
        }
        if found.len() > 2 * AT_EACH_END {
            found.remove(AT_EACH_END);
        }
    }
    found
}

impl Suspects {
    fn include(self, (value, times): Tallied, (least, greatest): (f64, f64)) -> bool {
        let (gap, range) = ((least - value).max(value - greatest), greatest - least);
        let is_far = if times > 1 {
            gap > range / 2.0 || value < -1.0 && least >= 0.0
        } else {
            gap > range && value.abs() >= 99.0
        };
        let is_usual = is_far && looks_like_a_code(value);
        match self {
            Self::Usual => is_usual,
            Self::Long => is_usual && !(0.0..97.0).contains(&value),
            Self::Shared => is_usual || times > 1 && gap > 3.0 * range,
        }
    }
}

fn looks_like_a_code(value: f64) -> bool {
    let as_printed: f64 = format!("{value:.14e}").parse().unwrap_or(value);
    let text = as_printed.abs().to_string();
    let is_run = |digits: &str, digit: char, fewest: usize| {
        digits.len() >= fewest && digits.chars().all(|own| own == digit)
    };
    if let Some((whole, decimals)) = text.split_once('.') {
        return is_run(whole, '9', 2) && is_run(decimals, '9', 1);
    }
    let (start, last) = text.split_at(text.len() - 1);
    as_printed == -1.0
        || [('7', 2), ('8', 1), ('9', 1)]
            .iter()
            .any(|&(digit, fewest)| is_run(&text, digit, fewest))
        || is_run(start, '9', 1) && last >= "5"
}
