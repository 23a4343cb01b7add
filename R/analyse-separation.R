# Covariates that determine the outcome, or separate its events.

# Among so many strata or pairs, chance may leave a few with no events or only events.
many_strata <- 10L

# The covariate, with the number of any strata whose outcome is `sure`.
set_against_outcome <- function(covariate, y, places, row) {
  if (never_varies(y)) {
    return(covariate)
  }
  x <- covariate$effect[[1L]]
  is_named <- !is.null(covariate$effect$category)
  has_events <- "no events" %in% ask(row, "sure_outcomes")
  is_risk <- "only events" %in% ask(row, "sure_outcomes")
  pairs <- list(x = x, y = as.double(y))
  found <- if (!is_named) .Call(wrap__engine_separation, pairs, has_events, is_risk)
  is_copy <- if (is_named) !varies_within(y, x) else found$is_a_copy == 1
  if (is_copy) {
    stop_column(covariate$column, "determines the outcome, as a copy of it does. Leave it out.")
  }
  if (length(found$ranges) > 0L) {
    span <- function(ends) paste(unique(format_number(found$ranges[ends])), collapse = " to ")
    stop_column(
      covariate$column, "separates the events: it is ", span(1:2), " in the rows with one, and ",
      span(3:4), if (is_risk) " in those without" else " in all",
      ". Its effect then has no estimate, so leave it out."
    )
  }
  if (!is_named || !has_events) {
    return(covariate)
  }
  has <- function(marked) tabulate(x[marked], max(x)) > 0L
  lacking <- list(`no events` = !has(y > 0), `only events` = is_risk & !has(y == 0))
  with_sure_categories(covariate, lacking, places, row)
}

# Such a category's coefficient is infinite. On the logit or log link, GEE has a limit there.
with_sure_categories <- function(covariate, lacking, places, row) {
  is_sure <- lacking[[1L]] | lacking[[2L]]
  if (!any(is_sure)) {
    return(covariate)
  }
  # The few who lack a covariate often have one outcome, and its typical value then has to do.
  if (is_indicator(covariate)) {
    return(list(column = covariate$column, width = 0, is_waived = TRUE))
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
