# The columns of designs and plans that earlier versions stored, in today's form.

# A plan that does not name its analysis has the one that was the default before version 4.0.0.
# `.lacks_analysis` marks it, so that it opens unchanged. One that was edited to have no correction
# goes back to that analysis too.
upgraded_plan <- function(rows) {
  rows <- forget(rows, is_assessed(rows) & !column_of(rows, "correction"), "analysis")
  rows$.lacks_analysis <- rep(is.null(rows[["analysis"]]), row_count(rows))
  named <- if (is.null(rows[["analysis"]])) rep(NA, row_count(rows)) else rows$analysis
  replace(rows, "analysis", list(or_else(named, counted_analysis(rows))))
}

without_implied_analysis <- function(rows) {
  is_implied <- !is.null(rows[[".lacks_analysis"]]) && all(rows$.lacks_analysis, is_published(rows))
  if (is_implied) rows[names(rows) != "analysis"] else rows
}

# Format 1 began with none of the optional fields, so its user may have had any of their names.
# `headers` are the fields that a whole design's columns are named for.
may_predate <- function(headers) {
  headers %in% setdiff(optional_columns, "schedule")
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
