//! General numerical methods.

pub mod dense;
pub mod lanes;
pub mod memo;
pub mod minimum;
pub mod newton;
pub mod quadrature;
pub mod root;
pub mod special;
pub mod symmetric;
pub mod whole;

/// A number of people as a double. Signed integers convert in one instruction.
#[inline]
pub fn count(people: u64) -> f64 {
    people as i64 as f64
}
