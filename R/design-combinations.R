# What the fields of one row must satisfy together.

max_gamma_cv <- 10

# Refuses the value of `name` in the first row that is `marked`. `...` is a hint.
reject_rows <- function(marked, rows, name, allowed, ..., class = NULL) {
  marked <- which(marked)
  if (length(marked) > 0L) {
    where <- if (row_count(rows) > 1L) locate(marked, "row")
    reject(column_of(rows, name)[marked[1L]], name, allowed, where, c(...), class)
  }
}

# Refuses a value of `name` that is less than its row's `other`.
reject_below <- function(rows, name, other, hint) {
  is_low <- column_of(rows, name) < rows[[other]]
  least <- rows[[other]][which(is_low)[1L]]
  reject_rows(is_low, rows, name, paste0("at least `", other, "`, ", format_value(least)), hint)
}

has_size_model <- function(rows, model) {
  imposed <- ask_each(rows, clusterings, "size_model")
  is.na(rows$sizes) & or_else(imposed, column_of(rows, "size_model")) == model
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

clusters_vary <- function(rows) {
  or_else(highest_icc(rows), column_of(rows, "cv_rate")) > 0
}

check_design <- function(rows) {
  check_one_outcome(rows)
  stored_labels(rows)
  if (!is.null(rows[["measure"]])) {
    check_outcome_allows(rows, "measure", "measures")
    for (name in intersect(c(effect_columns, margin_columns), names(rows))) check_scale(rows, name)
  }
  check_shares(rows)
  check_parts(rows)
  refuse_covariate_count(column_of(rows, "sd_z") > 0, rows, "when `sd_z` is above 0")
  reject_rows(rows$m_bar == 2 & rows$CV > 0, rows, "m_bar", "above 2 when `CV` is above 0")
  reject_below(
    rows, "rho_upper", "rho",
    "It is the upper end of a 95% interval for the ICC, not the interval's width."
  )
  too_uneven <- rows$CV > max_gamma_cv
  if (any(too_uneven, na.rm = TRUE)) too_uneven <- too_uneven & has_size_model(rows, "gamma")
  reject_rows(
    too_uneven, rows, "CV", paste("at most", max_gamma_cv), percent_hint(rows$CV[too_uneven][1L])
  )
}

# What `power` is in all of these rows.
power_noun <- function(rows) {
  if (all(has_uncertain_icc(rows))) "expected power" else "power"
}
