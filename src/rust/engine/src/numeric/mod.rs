//! General numerical methods.

pub mod minimum;
pub mod quadrature;
pub mod root;
pub mod special;
pub mod symmetric;
pub mod whole;
