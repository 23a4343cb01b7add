# The estimates that a paper gives beside each claim's own: over people and over clusters, and on
# the other of an absolute and a relative scale.

# As rows that have their claim's `place`, and `what` they are.
beside_estimates <- function(claims, trial, per_time) {
  places <- which(!is_multiple(claims))
  if (length(places) == 0L || count_subgroups(trial) > 1L) {
    return(NULL)
  }
  plain <- without_family(take_rows(claims, places), TRUE)
  plain <- with_two_sides(forget(plain, TRUE, c(effect_columns, margin_columns, "better")), TRUE)
  plain$test <- without_margin(plain$test)
  plain$.is_beside <- rep(TRUE, length(places))
  estimate <- function(changes, what) {
    rows <- take_rows(plain, rep(seq_along(places), length(what)))
    rows[names(changes)] <- lapply(
      changes, rep, each = length(places), length.out = row_count(rows)
    )
    c(
      list(place = rep(places, length(what)), what = rep(what, each = length(places))),
      lapply(run_fit(rows, trial)[c("estimate", "lower", "upper")], c),
      claim_facts(rows, 1L, per_time)
    )
  }
  robust <- list(analysis = fields$analysis$default, correction = TRUE)
  averages <- other_averages(claims)
  measures <- ask(claims, "measures")
  measure <- measures[(measures == "difference") == is_ratio(claims)[1L]][1L]
  parts <- list(
    if (length(averages) > 0L) estimate(c(robust, list(average = averages)), averages),
    if (!is.na(measure)) {
      estimate(c(if (any(has_model(claims, "logistic"))) robust, measure = measure), "measure")
    }
  )
  if (any(lengths(parts) > 0L)) stack_rows(Filter(length, parts))
}

# A schedule, or one value for each cluster, has none.
other_averages <- function(claims) {
  row <- take_rows(claims, 1L)
  is_open <- takes(row, "average") && (is_clustered(row) || is.null(ask(row, "totals_average")))
  setdiff(if (is_open) choices$average, c("model", average_of(row)))
}
