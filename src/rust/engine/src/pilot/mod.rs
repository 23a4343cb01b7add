//! What a pilot's data say of a design's inputs. `vignette("methods")` derives the estimators.

pub mod counts;
pub mod frailty;
mod lags;
pub mod variances;
