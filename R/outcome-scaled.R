# What risks and rates share: their variance follows from their values.

#' @include clustering-plain.R
NULL

scaled_outcome <- function(name, table, base, ...) {
  refusal <- function(allowed, ...) c(paste(allowed, "for a", name, "outcome"), paste0(...))
  unless_continuous <- "left out unless the outcome is continuous"
  if_varying <- refusal("0", analysis_hints$varying_effect)
  shared <- list(
    name = name, table = table, base = base, given_by = c(base, table), side = -1, work = 12,
    extension = paste("a", name, "outcome"), effect_axis = "measure", model = "marginal",
    separated = "separate the events", averaged_over = "{people}",
    refuses = list(
      sigma2_y = refusal(
        "left out", "The ", table, " set its variance, so give no `sd` or `sigma2_y` with `", base,
        "` or `", table, "`."
      ),
      r2_cluster = refusal("0", "Plan it unadjusted."),
      r2_individual = refusal("0", "Plan it unadjusted."),
      sd_z = if_varying, sd_x = if_varying,
      cluster_covariates = c(unless_continuous, uncounted_covariates_hint)
    ),
    effect_scale = function(row) with_article(row$measure),
    interaction_scale = function(row) paste(" on the scale of the", row$measure)
  )
  like(shared, ...)
}

icc_phrase <- function(row) {
  paste("an intracluster correlation coefficient (ICC) of", format_input(row$rho))
}
