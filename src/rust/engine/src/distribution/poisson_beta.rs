//! The series behind the noncentral t, chi-square and F: beta tails with Poisson weights.

/// The largest `mu` for the series. It needs about `mu^2 / 2` terms, so quadrature wins beyond.
pub const MAX_MU: f64 = 20.0;

/// The upper tails of `Beta(shape + j, b)` at `x`, for `j = 0, 1, ...`.
///
/// `b` enters only through `x b`, so `x = 0` with a finite product gives the gamma tails.
pub struct BetaTails {
    pub shape: f64,
    pub x: f64,
    pub x_times_b: f64,
    /// The tail at `j = 0`.
    pub tail: f64,
    /// What the tail gains from `j = 0` to `j = 1`.
    pub gain: f64,
}

impl BetaTails {
    /// The tails from `shape = 1`, where the first is `(1 - x)^b`.
    pub fn from_shape_one(x: f64, x_times_b: f64, tail: f64) -> Self {
        Self { shape: 1.0, x, x_times_b, tail, gain: x_times_b * tail }
    }

    /// Starts one shape later.
    #[inline]
    pub fn advance(&mut self) {
        self.tail += self.gain;
        self.gain *= (self.x * self.shape + self.x_times_b) / (self.shape + 1.0);
        self.shape += 1.0;
    }

    /// The sum of the tails, weighted by a Poisson(`mean`) sequence that has `weight` at `index`.
    pub fn mix(mut self, mean: f64, mut index: f64, mut weight: f64) -> f64 {
        let mut sum = 0.0;
        while index < mean || weight > 1e-17 {
            sum += weight * self.tail;
            self.advance();
            index += 1.0;
            weight *= mean / index;
        }
        sum
    }
}
