# What a pilot says of a continuous or binary outcome.

# The `values` of a design's arguments, with `notes` on them.
variance_estimates <- function(pilot, places) {
  covariates <- unname(with_role(pilot$columns, "covariates"))
  columns <- c(lapply(pilot[c("y", "count")], as.double), places)
  treatments <- treatment_effects(pilot)
  effects <- as.list(do.call(c, lapply(covariates, covariate_effect, most_categories)))
  for (column in covariates[names(effects) == "number"]) {
    if (are_whole(column$values)) check_not_codes(column, length(unique(column$values)))
  }
  found <- run_engine(wrap__engine_pilot_variances, columns, treatments, effects)
  if (!is.null(found$unfit)) stop_unfit(pilot, found)
  values <- found$values
  if (!is.null(values$rho_subcluster)) {
    values <- append(values, list(subcluster_size = typical_subcluster(pilot$recruited)), 2L)
  }
  if (pilot$kind == "binary") {
    values$sigma2_y <- NULL
    values$p0 <- stats::weighted.mean(pilot$y, pilot$count * (pilot$group == 1L))
  }
  list(values = values, misfit = found$misfit, notes = c(
    sprintf(
      "The covariates raise the variance %s clusters, so rho and sigma2_y allow for that.",
      c("between", "within")[found$is_raised]
    ),
    vapply(covariates[names(effects) == "category"], FUN.VALUE = "", function(column) {
      paste0(format_value(column$header), " has ", length(unique(column$values)), " categories.")
    }),
    if (identical(values$cac, 0) && max(values$rho, values$rho_subcluster) == 0) unknown_cac
  ))
}

unknown_cac <- "With no variance between clusters, cac is unknown: give your own."

treatment_effects <- function(pilot) {
  period <- pilot$places$period
  if (max(period, 0L) > most_categories) {
    stop_column(pilot$columns$period, "has over ", most_categories, " periods.")
  }
  effects <- Filter(length, list(category = pilot$group, category = period))
  if (isTRUE(pilot$by_period)) effects <- list(category = group_index(effects, length(period)))
  if (max(effects$category) > 3L * most_categories) {
    stop_column(pilot$columns$arm, "has too many values for each period. Give the arm in force.")
  }
  lapply(effects, as.double)
}

stop_unfit <- function(pilot, found) {
  if (found$unfit == "NoResidual") {
    stop_argument(
      if (found$is_adjusted) "covariates" else "outcome",
      "could not be fitted: the model leaves no variance within clusters."
    )
  }
  role <- if (found$is_adjusted) "covariates" else "arm"
  reject(
    unname(vapply(with_role(pilot$columns, role), `[[`, "", "header")), role, "fewer",
    hint = "Those that are constant within clusters leave no clusters for estimating a variance."
  )
}

# Large ones hold more people, and cost more power, than their number suggests.
typical_subcluster <- function(people) {
  sizes <- rowsum(people$count, people$unit)
  max(2, min(round(sum(sizes^2) / sum(sizes)), floor(mean(pilot_sizes(people)) + 1e-9)))
}
