# Where a trial's data contradict what its plan assumed.

# How far a term for cluster-periods may raise a standard error without a caution.
tolerated_error_ratio <- 1.05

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
