# The rows of plans that earlier versions stored, in today's form.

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
