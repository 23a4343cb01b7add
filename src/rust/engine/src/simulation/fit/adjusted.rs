//! REML with a random intercept and cluster-level covariates, whose slopes tie the arms together.

use super::estimates::{Estimates, Ratios};
use super::products::{LogProduct, Products};
use super::search::Scale;
use super::{Fit, Model};
use crate::numeric::symmetric::{dot, vector};
use crate::simulation::data::{count, summary::Summary};
use crate::trial::Trial;

/// Its terms are the groups' means, and then the covariates' slopes.
#[derive(Clone, Debug)]
pub struct AdjustedReml<const L: usize> {
    model: Model,
    /// Each cluster's terms and mean.
    rows: Vec<f64>,
    within: Products,
    work: Products,
    estimates: Estimates<L>,
}

impl<const L: usize> AdjustedReml<L> {
    pub fn new(trial: &Trial) -> Self {
        let model = Model::of(trial);
        let work = Products::new(model.terms.count + trial.clustering.covariates() as usize);
        Self {
            model,
            rows: Vec::new(),
            within: work.clone(),
            work,
            estimates: Estimates::default(),
        }
    }

    fn prepare(&mut self, data: &Summary<L>) {
        let (groups, terms) = (self.model.terms.count, self.work.terms());
        let mut covariates = data.covariates.chunks(terms - groups);
        self.rows.clear();
        self.within.values.fill(0.0);
        for (arm, occasion) in data.arms.iter().zip(&self.model.terms.occasions) {
            // From an arm's slopes, and so much of its first mean, to its groups' means.
            let push_groups = |rows: &mut Vec<f64>, slopes: [f64; L], first: f64| {
                let start = rows.len() + occasion.first;
                rows.resize(rows.len() + groups, 0.0);
                rows[start..][..arm.used].copy_from_slice(&slopes[..arm.used]);
                rows[start] = first - slopes[1..arm.used].iter().sum::<f64>();
            };
            for (cluster, covariates) in arm.clusters.iter().zip(&mut covariates) {
                push_groups(&mut self.rows, cluster.make_up, 1.0);
                self.rows.extend(covariates.iter().chain([&cluster.mean]));
            }
            for slot in 1..arm.used {
                let (mut row, root) = (Vec::new(), vector(|other| arm.root.0[other][slot]));
                push_groups(&mut row, root, 0.0);
                row.resize(terms, 0.0);
                row.push(dot(root, arm.slopes));
                self.within.add_square(1.0, &row);
            }
        }
    }

    /// Leaves the factorised products in `work`. Gives the deviance and the residual variance.
    fn evaluate(&mut self, data: &Summary<L>, lambda: f64, df: f64) -> Option<(f64, f64)> {
        self.work.values.copy_from_slice(&self.within.values);
        let (clusters, mut determinant) =
            (data.arms.iter().flat_map(|arm| &arm.clusters), LogProduct::default());
        for (cluster, row) in clusters.zip(self.rows.chunks(self.work.terms() + 1)) {
            determinant.times(lambda + cluster.inverse_size());
            self.work.add_square(1.0 / (lambda + cluster.inverse_size()), row);
        }
        let (determinant, rest) =
            (determinant.ln() + self.work.factorise()?, *self.work.values.last()?);
        let deviance = df * (rest / data.residual).ln_1p() + determinant;
        deviance.is_finite().then_some((deviance, (data.residual + rest) / df))
    }
}

impl<const L: usize> Fit<Summary<L>, L> for AdjustedReml<L> {
    fn fit(&mut self, data: &Summary<L>) -> Option<&Estimates<L>> {
        let (sizes, terms) = (data.sizes, self.work.terms() as u64);
        (sizes.clusters + sizes.slopes > terms).then_some(())?;
        self.prepare(data);
        let (df, largest) =
            ((sizes.people - terms) as f64, data.arms.iter().map(|arm| arm.largest).max()?);
        let scale = Scale::new(
            [sizes.people, sizes.clusters, sizes.clusters].map(count),
            [count(largest), 1.0],
        );
        let deviance = |ratios: Ratios| Some(self.evaluate(data, ratios.cluster, df)?.0);
        let (ratios, singular) = scale.best_ratios([true, false, false], deviance)?;
        let (_, residual) = self.evaluate(data, ratios.cluster, df)?;
        self.estimates.joint = Some(self.model.joint_of(&self.work, residual));
        Some(self.estimates.finish(ratios, singular, data.unit))
    }
}
