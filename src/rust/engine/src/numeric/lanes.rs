//! Four doubles side by side, which compile to one vector instruction where the processor has it.

use std::array::from_fn;
use std::ops::{Add, Div, Mul, Sub};

pub const WIDTH: usize = 4;

#[derive(Clone, Copy, Debug, Default)]
#[repr(align(32))]
pub struct Lanes(pub [f64; WIDTH]);

impl Lanes {
    pub const ZERO: Self = Self([0.0; WIDTH]);

    #[inline(always)]
    pub fn sum(self) -> f64 {
        let [a, b, c, d] = self.0;
        (a + c) + (b + d)
    }
}

#[inline(always)]
pub fn add_to(sums: &mut [Lanes], multiple: f64, values: &[Lanes]) {
    for (sum, &value) in sums.iter_mut().zip(values) {
        *sum = *sum + value * multiple;
    }
}

macro_rules! lane_by_lane {
    ($($operation:ident $method:ident),+) => {$(
        impl $operation for Lanes {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(from_fn(|i| self.0[i].$method(other.0[i])))
            }
        }

        impl $operation<f64> for Lanes {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                self.$method(Self([other; WIDTH]))
            }
        }
    )+};
}
lane_by_lane!(Add add, Sub sub, Mul mul, Div div);
