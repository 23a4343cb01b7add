# Covariates that determine the outcome, or separate its events.

# Among so many strata or pairs, chance may leave a few with no events or only events.
many_strata <- 10L

# The covariate, with the number of any strata whose outcome is `sure`.
set_against_outcome <- function(covariate, y, places, row) {
  column <- covariate$column
  x <- covariate$effect[[1L]]
  is_named <- !is.null(covariate$effect$category)
  is_copy <- if (is_named) !varies_within(y, x) else lie_on_a_line(x, y)
  if (is_copy && min(y) < max(y)) {
    stop_column(column, "determines the outcome, as a copy of it does. Leave it out.")
  }
  if (is_continuous(row) || min(y) == max(y)) {
    return(covariate)
  }
  is_risk <- is_outcome(row, "binary")
  if (!is_named) {
    check_ranges_mix(column, x, y, is_risk)
    return(covariate)
  }
  has <- function(marked) tabulate(x[marked], max(x)) > 0L
  lacking <- list(`no events` = !has(y > 0), `only events` = is_risk & !has(y == 0))
  with_sure_categories(covariate, lacking, places, row)
}

lie_on_a_line <- function(x, y) {
  is_off <- function(x, y) {
    unit <- function(values) values / max(abs(values))
    suppressWarnings(abs(stats::cor(unit(x), unit(y)))) < 1 - 1e-10
  }
  # The first few usually settle it.
  !isTRUE(is_off(utils::head(x, 1000L), utils::head(y, 1000L))) && isFALSE(is_off(x, y))
}

# Such a category's coefficient is infinite. On the logit or log link, GEE has a limit there.
with_sure_categories <- function(covariate, lacking, places, row) {
  is_sure <- lacking[[1L]] | lacking[[2L]]
  if (!any(is_sure)) {
    return(covariate)
  }
  category <- covariate$effect$category
  are_many <- covariate$are_strata && length(is_sure) >= many_strata && mean(is_sure) <= 0.5
  if (!are_many || !row$.has_limits) {
    what <- names(Filter(any, lacking))[1L]
    values <- values_at(covariate$column, match(which(lacking[[what]]), category), places)
    stop_column(
      covariate$column, "separates the events: there are ", what, " where it is ",
      format_some(show_values(covariate$column, values)),
      ". Merge such a category with another, or leave the covariate out.",
      if (are_many) " A standardised GEE can take it as it is."
    )
  }
  # The first is the one against which the others are measured.
  covariate$effect$category <- as.double(order(order(is_sure))[category])
  c(covariate, sure = sum(is_sure))
}

with_sure_strata <- function(trial) {
  Filter(function(covariate) !is.null(covariate[["sure"]]), trial$covariates)
}

# Those of `x` `with` an event and in the `others`, if they are apart.
separate_ranges <- function(x, y, is_risk) {
  with <- range(x[y > 0])
  others <- range(if (is_risk) x[y == 0] else x)
  is_apart <- if (is_risk) {
    with[1L] >= others[2L] || with[2L] <= others[1L]
  } else {
    with[1L] == with[2L] && with[1L] %in% others
  }
  if (is_apart) list(with = with, others = others)
}

check_ranges_mix <- function(column, x, y, is_risk) {
  # The first few usually settle it.
  some <- seq_len(min(length(y), 5000L))
  do_mix <- !never_varies(y[some]) && is.null(separate_ranges(x[some], y[some], is_risk))
  ranges <- if (!do_mix) separate_ranges(x, y, is_risk)
  if (!is.null(ranges)) {
    span <- function(ends) paste(unique(format_number(ends)), collapse = " to ")
    stop_column(
      column, "separates the events: it is ", span(ranges$with), " in the rows with one, and ",
      span(ranges$others), if (is_risk) " in those without" else " in all",
      ". Its effect then has no estimate, so leave it out."
    )
  }
}
