//! Whose effect a trial estimates.

use crate::choice::choice;

choice! {
    /// The working model's weights, or equal ones for people or for clusters.
    Average { Model = "model", People = "people", Clusters = "clusters" }
}
