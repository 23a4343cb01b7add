# The three parts of each row's analysis, and what follows from them.

analysis_part <- function(rows, part) {
  unname(analysis_parts[[part]][column_of(rows, "analysis")])
}

# Equal weights for people or for clusters are those of a marginal model with no correlation.
working_model <- function(rows) {
  model <- analysis_part(rows, "model")
  if (!anyNA(model)) {
    return(model)
  }
  or_else(model, replace(ask_each(rows, outcomes, "model"), has_equal_weights(rows), "marginal"))
}

has_equal_weights <- function(rows) {
  column_of(rows, "average") != "model"
}

# Whose effect the analysis estimates.
average_of <- function(rows) {
  usual <- replace(ask_each(rows, outcomes, "usual_average"), has_equal_weights(rows), NA)
  or_else(usual, column_of(rows, "average"))
}

analysis_words <- function(rows) {
  own <- replace(ask_each(rows, outcomes, "regression"), is_assessed(rows), NA)
  or_else(own, analysis_part(rows, "words"))
}

# Whether covariates leave it averages over them.
can_standardise <- function(rows) {
  has_model(rows, "marginal") & is.na(ask_each(rows, outcomes, "is_conditional"))
}

has_model <- function(rows, ...) {
  working_model(rows) %in% c(...)
}

is_sandwich <- function(rows) {
  analysis_part(rows, "covariance") != "model"
}

has_degrees <- function(rows, degrees) {
  analysis_part(rows, "degrees") == degrees
}

# Whether its degrees of freedom follow from its clusters' leverages.
is_assessed <- function(rows) {
  has_degrees(rows, "Bell-McCaffrey")
}

# A sandwich that counts them rejects too often in few or unequal clusters.
is_counted_sandwich <- function(rows) {
  is_sandwich(rows) & has_degrees(rows, "counted")
}

# The test of the published formulas.
is_published <- function(rows) {
  has_model(rows, "linear") & !is_sandwich(rows) & has_degrees(rows, "counted")
}

# Whether even a claim within clusters has the clusters' degrees of freedom.
rests_on_clusters <- function(rows) {
  is_sandwich(rows) | !has_degrees(rows, "counted")
}

# As the engine takes them.
method_codes <- function(rows) {
  covariance <- analysis_part(rows, "covariance")
  covariance[covariance == "CR2" & !column_of(rows, "correction")] <- "sandwich"
  parts <- list(
    model = working_model(rows), covariance = covariance, degrees = analysis_part(rows, "degrees")
  )
  Map(match, parts, engine_choices[names(parts)])
}

usual_analysis <- function(rows) {
  is_plain <- !column_of(rows, "correction")
  usual <- rep(fields$analysis$default, row_count(rows))
  if (any(is_plain)) replace(usual, is_plain, counted_analysis(rows)[is_plain]) else usual
}

# That on the outcome's usual model whose degrees of freedom are counted. A random intercept alone
# cannot allow for an effect that varies.
counted_analysis <- function(rows) {
  model <- replace(ask_each(rows, outcomes, "model"), column_of(rows, "sd_z") > 0, "marginal")
  names(analyses)[match(model, analysis_parts$model)]
}

# The weight of a baseline is estimated from the clusters, and no sandwich allows for that.
weighs_baseline <- function(rows) {
  is_assessed(rows) & has_baseline(rows)
}

# The clusters in an arm below which the formula or the test may be off.
few_in_arm <- function(rows) {
  analysis_part(rows, "few_clusters") / (2 - weighs_baseline(rows))
}
