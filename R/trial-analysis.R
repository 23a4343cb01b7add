# The three parts of each row's analysis, and what follows from them.

analysis_part <- function(rows, part) {
  unname(analysis_parts[[part]][column_of(rows, "analysis")])
}

working_model <- function(rows) {
  model <- analysis_part(rows, "model")
  if (anyNA(model)) or_else(model, ask_each(rows, outcomes, "model")) else model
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
  parts <- list(
    model = working_model(rows), degrees = analysis_part(rows, "degrees"),
    covariance = replace(covariance, covariance == "CR2" & !column_of(rows, "correction"), "sandwich")
  )
  Map(match, parts, engine_choices[names(parts)])
}

# A random intercept alone cannot allow for an effect that varies.
usual_analysis <- function(rows) {
  model <- replace(ask_each(rows, outcomes, "model"), column_of(rows, "sd_z") > 0, "marginal")
  names(analyses)[match(model, analysis_parts$model)]
}
