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
