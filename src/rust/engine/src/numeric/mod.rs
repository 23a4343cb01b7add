//! General numerical methods.

pub mod quadrature;
pub mod root;
pub mod special;
pub mod whole;
