//! How a trial is analysed: a working model, a covariance and degrees of freedom. R names the triples.

use crate::choice::choice;
use crate::distribution::noncentral_t::Tails;
use crate::trial::average::Average;

choice! {
    /// Mixed models by REML or by Laplace's approximation, or estimating equations.
    Model { Linear = "linear", Marginal = "marginal", Logistic = "logistic" }
}

choice! {
    /// CR2 is the sandwich with Kauermann and Carroll's correction.
    Covariance { Model = "model", Sandwich = "sandwich", Cr2 = "CR2" }
}

choice! {
    /// Those of a corrected test.
    Degrees { Counted = "counted", Satterthwaite = "Satterthwaite", BellMcCaffrey = "Bell-McCaffrey" }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Method {
    pub model: Model,
    pub covariance: Covariance,
    pub degrees: Degrees,
    /// Any but the model's own is for a marginal model, whose working correlation is then 0.
    pub average: Average,
}

impl Method {
    pub fn is_sandwich(self) -> bool {
        self.covariance != Covariance::Model
    }

    /// That of the published formulas.
    pub fn is_published(self) -> bool {
        self.model == Model::Linear && !self.is_sandwich() && self.degrees == Degrees::Counted
    }

    /// Whether the clusters' leverages give the degrees of freedom.
    pub fn is_assessed(self) -> bool {
        self.degrees == Degrees::BellMcCaffrey
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Analysis {
    pub method: Method,
    pub alpha: f64,
    pub one_sided: bool,
    pub correction: bool,
    /// The tails that a t test, or a factor of a separate test of both parts, counts.
    pub tails: Tails,
}

impl Analysis {
    /// The two-sided level with the same critical value.
    pub fn two_sided_alpha(&self) -> f64 {
        self.alpha * if self.one_sided { 2.0 } else { 1.0 }
    }
}
