# What the fields of one row must satisfy together.

max_gamma_cv <- 10

# Refuses the value of `name` in the first row that is `marked`.
reject_rows <- function(marked, rows, name, allowed, hint = NULL) {
  marked <- which(marked)
  if (length(marked) > 0L) {
    where <- if (row_count(rows) > 1L) locate(marked, "row")
    reject(column_of(rows, name)[marked[1L]], name, allowed, where, hint)
  }
}

has_size_model <- function(rows, model) {
  is.na(rows$sizes) & replace(column_of(rows, "size_model"), is_layered(rows), "gamma") == model
}

has_uncertain_icc <- function(rows) {
  !is.na(column_of(rows, "rho_upper"))
}

# The rows as if their ICC were known to be `rho`.
at_icc <- function(rows, rho = rows$rho) {
  with_icc(rows, rho)[names(rows) != "rho_upper"]
}

highest_icc <- function(rows) {
  pmax(rows$rho, column_of(rows, "rho_upper"), na.rm = TRUE)
}

check_design <- function(rows) {
  check_tables(rows)
  check_outcomes(rows)
  check_layers(rows)
  check_covariates(rows)
  reject_rows(rows$m_bar == 2 & rows$CV > 0, rows, "m_bar", "above 2 when `CV` is above 0")
  too_low <- column_of(rows, "rho_upper") < rows$rho
  reject_rows(
    too_low, rows, "rho_upper",
    paste("at least `rho`,", format_value(rows$rho[which(too_low)[1L]])),
    "It is the upper end of a 95% interval for the ICC, not the interval's width."
  )
  too_uneven <- has_size_model(rows, "gamma") & rows$CV > max_gamma_cv
  reject_rows(
    too_uneven, rows, "CV", paste("at most", max_gamma_cv), percent_hint(rows$CV[too_uneven][1L])
  )
}
