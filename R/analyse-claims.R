# The claims that an analysis tests.

first_claims <- function(plan) {
  rows <- read_stored_plan(plan, "plan")
  if (!is.null(rows[["power"]])) check_first_row_is_solved(rows)
  rows$.scenarios <- rep(max(rows$.scenario), row_count(rows))
  claims <- first_scenario(rows)
  check_meanings(claims)
  check_pooled_observed(claims)
  claims
}
