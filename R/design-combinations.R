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
  is.na(rows$sizes) & column_of(rows, "size_model") == model
}

check_design <- function(rows) {
  check_binary(rows)
  too_uneven <- has_size_model(rows, "gamma") & rows$CV > max_gamma_cv
  reject_rows(
    too_uneven, rows, "CV", paste("at most", max_gamma_cv), percent_hint(rows$CV[too_uneven][1L])
  )
}
