# What follows from the kind of outcome.

#' @include check-rules.R
NULL

# `table` is the argument and column that hold its groups' values, which obey `rule` and are each a
# `value`. The first of its `analyses` is the usual one.
outcomes <- list(
  continuous = list(
    table = "means", value = "mean", rule = rule("a number from -1e150 to 1e150", -1e150, 1e150),
    analyses = c("lmm", "satterthwaite", "gee"), format = function(x) format_number(x)
  ),
  binary = list(
    table = "risks", value = "risk",
    rule = rule("above 0 and below 1 (by 1e-9)", 1e-9, 1 - 1e-9, share = TRUE),
    analyses = c("gee", "glmm"), format = function(x) format_risk(x)
  )
)

table_columns <- unname(vapply(outcomes, `[[`, "", "table"))

is_binary <- function(rows) {
  is_given(rows, "p0") | is_given(rows, "risks")
}

# Each row's place in `outcomes`.
outcome_index <- function(rows) {
  1L + is_binary(rows)
}

# That of the first row.
outcome_of <- function(rows) {
  outcomes[[outcome_index(rows)[1L]]]
}

outcome_with_table <- function(name) {
  outcomes[[match(name, table_columns)]]
}
