# Where a trial's data contradict what its plan assumed.

# How far a term for cluster-periods may raise a standard error without a caution.
tolerated_error_ratio <- 1.05

# A difference in rates, and any margin, are in the plan's units. A ratio has none, so it gets only
# the caution that is returned.
query_units <- function(claims, trial, time, planned_time) {
  row <- take_rows(claims, 1L)
  if (is_outcome(row, "count")) {
    times <- trial$people$exposure
    mean <- if (is.null(times)) column_of(row, "follow_up") else mean(times)
    figures <- paste0(
      "the mean exposure is ", format_number(mean, 3L), ", and the plan's `follow_up` is ",
      format_number(planned_time)
    )
    if (!is_ratio(row)) {
      query_time(trial$columns$exposure, time, mean / planned_time, figures)
    } else if (is_other_unit(mean / planned_time)) {
      return(paste0(capitalise(figures), ". A ratio is the same in any unit of time."))
    }
  } else if (is_continuous(row) && any(tested_margin(claims) != 0, na.rm = TRUE)) {
    query_outcome_unit(row, trial)
  }
  NULL
}

query_outcome_unit <- function(row, trial) {
  people <- trial$people
  group <- group_index(people[c("x", "z", "period")], length(people$y))
  spread <- stats::sd(people$y - (rowsum(people$y, group) / tabulate(group))[group])
  if (is_other_unit(spread / sqrt(row$sigma2_y))) {
    query_column(
      trial$columns$outcome, "has a standard deviation of ", format_number(spread, 3L),
      ", and the plan's is ", format_number(sqrt(row$sigma2_y), 3L), ". The margin is taken to be ",
      "in the outcome's units. If it is not, convert the outcome."
    )
  }
}

# With a `cac` of 1 the model has no term for a cluster's period, as its protocol says.
steady_cluster_caution <- function(claims, trial, found) {
  if (!isTRUE(column_of(claims, "cac")[1L] == 1)) {
    return(NULL)
  }
  claims$cac[] <- 0.5
  freed <- tryCatch(fit_claims(claims, trial), h2x2_failed_fit = function(error) NULL)
  worst <- which.max(freed$se / found$se)
  if (length(worst) > 0L && freed$se[worst] > tolerated_error_ratio * found$se[worst]) {
    cac <- freed$correlations[worst, "cluster"] / freed$correlations[worst, "period"]
    paste0(
      "The data suggest a cluster autocorrelation of ", format_number(cac, 2L), ", not the plan's ",
      "1. With a term for each cluster-period, the standard error of ",
      format_value(claims$test[worst]), " is ", format_number(freed$se[worst], 3L), ", not ",
      format_number(found$se[worst], 3L), ". For that model, give the plan any `cac` below 1."
    )
  }
}
