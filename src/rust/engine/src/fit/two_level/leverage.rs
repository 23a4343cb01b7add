//! Kauermann and Carroll's correction, which undoes the pull of a cluster on its own residuals.

use crate::numeric::symmetric::{dot, vector, Symmetric};

/// With less left of a cluster's residuals than this, they say nothing.
const SINGULAR: f64 = 1e-10;
/// Enough for any leverage up to a half.
const TERMS: u32 = 40;

/// For the clusters of an arm with this information.
pub struct Unshrinker<const L: usize> {
    information: Symmetric<L>,
    inverse: Symmetric<L>,
}

impl<const L: usize> Unshrinker<L> {
    #[inline(always)]
    pub fn new(information: Symmetric<L>, inverse: Symmetric<L>) -> Self {
        Self { information, inverse }
    }

    /// `(I - H)^(-1/2) score`, for the leverage `H = share inverse`, or NaN if that is singular.
    #[inline(always)]
    pub fn apply(&self, score: [f64; L], share: Symmetric<L>) -> [f64; L] {
        match L {
            2 => self.of_two(score, share),
            _ => self.by_series(score, share).unwrap_or_else(|| self.by_eigenvalues(score, share)),
        }
    }

    /// The inverse root of a 2 by 2 `M` is `(adj M + s I) / (s t)`, with `s^2 = det M` and
    /// `t^2 = tr M + 2 s`. Here `adj M = (1 - tr H) I + H`.
    #[inline(always)]
    fn of_two(&self, score: [f64; L], share: Symmetric<L>) -> [f64; L] {
        let determinant = |Symmetric(m): Symmetric<L>| m[0][0] * m[1][1] - m[0][1] * m[0][1];
        let trace = share.trace_with(&self.inverse);
        let left = 1.0 - trace + determinant(share) * determinant(self.inverse);
        let s = if left > SINGULAR { left } else { f64::NAN }.sqrt();
        let scale = 1.0 / (s * (2.0 - trace + 2.0 * s).sqrt());
        let pulled = share.times(self.inverse.times(score));
        vector(|c| ((1.0 - trace + s) * score[c] + pulled[c]) * scale)
    }

    /// The binomial series, if the leverage is small enough for it.
    #[inline(always)]
    fn by_series(&self, score: [f64; L], share: Symmetric<L>) -> Option<[f64; L]> {
        // A leverage of 1 would go unseen, since the score then has no part along it.
        let columns = self.inverse.0.map(|column| share.times(column));
        let squared_trace: f64 = (0..L).map(|i| dot(columns[i], vector(|j| columns[j][i]))).sum();
        if squared_trace > 0.8 {
            return None;
        }
        let (mut total, mut term) = (score, score);
        for k in 1..TERMS {
            let (next, factor) = (share.times(self.inverse.times(term)), 1.0 - 0.5 / f64::from(k));
            term = vector(|c| next[c] * factor);
            total = vector(|c| total[c] + term[c]);
            if dot(term, term) <= 1e-22 * dot(score, score) {
                return Some(total);
            }
        }
        None
    }

    #[inline(never)]
    fn by_eigenvalues(&self, score: [f64; L], share: Symmetric<L>) -> [f64; L] {
        let root = self.information.cholesky();
        let halfway = share.0.map(|row| root.solve(row));
        let whole: [[f64; L]; L] = std::array::from_fn(|j| root.solve(vector(|i| halfway[i][j])));
        let (whitened, mut total) = (root.solve(score), [0.0; L]);
        for (leverage, direction) in Symmetric(whole).eigen() {
            let left = if 1.0 - leverage > SINGULAR { 1.0 - leverage } else { f64::NAN };
            let amount = dot(direction, whitened) / left.sqrt();
            total = vector(|c| total[c] + amount * direction[c]);
        }
        vector(|c| dot(root.0[c], total))
    }
}
