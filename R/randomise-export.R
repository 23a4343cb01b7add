#' An allocation or its lists, safe for a spreadsheet
#'
#' A spreadsheet runs `=A1` as a formula, and turns `007` into a number and `1-2` or `MAR1` into a
#' date, even in quotes. This puts an apostrophe before such text, and before a whole number of over
#' 11 digits. Write the result with [write.csv()], and read it with [read.csv()].
#' [as_h2x2_allocation()] and [h2x2_analyse()] then allow for the apostrophes.
#'
#' @param x An allocation, some of its rows or columns, or a result of [h2x2_lists()].
#' @return A plain data frame, with no record of the seed or the draw.
#' @family planner functions
#' @examples
#' plan <- h2x2_power(h2x2_design(delta_x = 9, sd = 15, rho = 0.05, m_bar = 40), n = 4)
#' clinics <- data.frame(cluster = c("007", "1-2", "=North", "South"))
#' h2x2_export(h2x2_randomise(clinics, plan, seed = 2026))
#' @export
h2x2_export <- function(x) {
  allowed <- "an allocation or its lists, as a data frame"
  if (missing(x)) reject_missing("x", allowed)
  if (!is.data.frame(x) || inherits(x, c("h2x2_design", "h2x2_analysis"))) reject(x, "x", allowed)
  stats::setNames(new_frame(c(lapply(x, as_sheet_column))), as_sheet_text(names(x)))
}

as_sheet_column <- function(column) {
  if (!is_plain_column(column)) {
    stop_argument("x", "has a column that is a list or a matrix. Leave it out.")
  }
  is_number <- is.numeric(column) && (!is.object(column) || inherits(column, "integer64"))
  values <- if (is_number) plain_values(column, FALSE) else column
  is_long <- is.numeric(values) && is_number && any(abs(values) >= 1e11, na.rm = TRUE) &&
    are_whole(values[!is.na(values)])
  if (is_long) values <- replace(sprintf("%.0f", values), is.na(values), NA)
  if (is_words(values)) as_sheet_text(as_utf8(values)) else column
}
