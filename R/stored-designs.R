# The columns of designs and plans that earlier versions stored, in today's form.

plan_format <- 2

# Format 1 did not say so. Where it names no analysis, it has the default from before version 4.0.0.
# Its trials are numbered as an edited plan's are, and stored-plans.R finds its steps.
upgraded_plan <- function(rows) {
  reject_rows(
    column_of(rows, "plan_format") > plan_format, rows, "plan_format",
    paste("at most", plan_format),
    "A later version of H2x2Factorial stored this plan, so update the package."
  )
  named <- if (is.null(rows[["analysis"]])) rep(NA, row_count(rows)) else rows$analysis
  is_open <- is.na(named) & !is_given(rows, "plan_format")
  replace(rows, "analysis", list(replace(named, is_open, counted_analysis(rows)[is_open])))
}

# Format 1 began with none of the optional fields, so its user may have had any of their names.
# `headers` are the fields that a whole design's columns are named for.
may_predate <- function(headers) {
  always <- c("schedule", about_columns, if ("plan_format" %in% headers) "analysis")
  headers %in% setdiff(optional_columns, always)
}

# Such as the `analysis` that it calls "primary". `used` are the fields that it does have.
predating_names <- function(used) {
  if (!any(may_predate(setdiff(used, "analysis")), "schedule" %in% used)) {
    c("analysis", "measure", "size_model")
  }
}

# Before binary outcomes, people noted the risk beside a variance that they had worked out.
has_own_p0 <- function(columns, meant) {
  variance <- columns[[match("sigma2_y", meant)]]
  !all_na(columns[[match("p0", meant)]]) && !anyNA(variance) &&
    !any(unlist(columns[meant %in% "measure"]) %in% choices$measure)
}
