# The analyses by name. Each is a working model, a covariance and the degrees of freedom of its
# corrected test, as src/rust/engine/src/claim/analysis.rs lists them. Other files ask for those.

# A `model` of NA is the outcome's usual one.
# Below `few_clusters` in two arms, its formula or its test may be off. vignette("simulation")
# derives that from its map, and a test holds it to that.
named_analysis <- function(model, covariance, degrees, words, few_clusters) {
  as.list(environment())
}

analyses <- list(
  robust = named_analysis(NA, "CR2", "Bell-McCaffrey", "a robust test", 12),
  lmm = named_analysis("linear", "model", "counted", "a linear mixed model", 30),
  satterthwaite = named_analysis(
    "linear", "model", "Satterthwaite", "a linear mixed model with Satterthwaite's test", 30
  ),
  gee = named_analysis("marginal", "CR2", "counted", "GEE", 30),
  glmm = named_analysis("logistic", "model", "counted", "a logistic mixed model", 40)
)

analysis_parts <- lapply(stats::setNames(nm = names(formals(named_analysis))), function(part) {
  unlist(lapply(analyses, `[[`, part))
})

# The names of those that have one of these `models`, and of these `degrees`.
analyses_with <- function(models, degrees = analysis_parts$degrees) {
  names(analyses)[analysis_parts$model %in% c(models, NA) & analysis_parts$degrees %in% degrees]
}

# What to give instead, by what it is for.
analysis_hints <- list(
  varying_effect = "The default analysis, \"robust\", holds its level if effects vary by cluster.",
  other_measure = "For another, give `analysis = \"robust\"`.",
  pairs = "Give `analysis = \"robust\"`.",
  small_arm = "Add clusters to the smaller arm, or use analysis = \"robust\".",
  more_power = "With few clusters, analysis = \"satterthwaite\" often has more power.",
  few_within = "For a test of one effect, use analysis = \"satterthwaite\"."
)
