#' One simulated trial, person by person
#'
#' Draws the data of the trial in a plan's first row, with its effects in, and without the people
#' and clusters that are lost. Use it to rehearse [h2x2_analyse()], or to check this package
#' against other software.
#'
#' Given by effects, a continuous outcome has a mean of 0 with neither treatment. Covariates are
#' not drawn: `y` has the variance that they would leave. With `rho_upper`, the trial draws its own
#' ICC. A trial may have up to 1e7 people, within the limits of [h2x2_simulate()].
#'
#' @inheritParams h2x2_simulate
#' @param plan A plan, whose first row must have a solution. Or an allocation, for a trial of its
#'   plan in its own clusters and arms: `cluster` then has their names, and the rows go arm by arm.
#' @return A data frame with a row for each person, cluster by cluster: the treatments `x` and `z`,
#'   as 0 or 1 or as factors of a table's names, and the outcome `y`. A count has its `exposure`,
#'   the time over which it was made. For a time to an event, that is the time, and `y` is 0 if it
#'   is censored. `subcluster`, `period` and a cohort's `person` are there if
#'   the design has them. With a baseline, `x` is a factor that is `"baseline"` in that period.
#' @family planner functions
#' @examples
#' trial <- h2x2_design(risks = c(neither = 0.3, x = 0.22, z = 0.24), rho = 0.03, m_bar = 40)
#' data <- h2x2_data(h2x2_clusters(trial), seed = 1)
#' aggregate(y ~ x + z, data, mean)
#' @export
h2x2_data <- function(plan, seed = NULL, ...) {
  if (...length() > 0L) refuse_extra(environment())
  record <- if (!missing(plan) && inherits(plan, "h2x2_allocation")) read_allocation(plan, "plan")
  row <- if (is.null(record)) {
    rows <- read_stored_plan(plan, "plan", is_put_to_use = TRUE)
    announce_edits(refresh_plan(take_rows(rows, 1L)))
  } else {
    with_arm_sizes(allocated_row(record), record$sizes)
  }
  check_first_row_is_solved(row)
  check_simulation_limits(row)
  measurements <- census_of(row)$measurements
  if (measurements > max_rows) {
    stop_argument(
      "plan", "has ", format_number(whole_people(measurements)),
      " ", fill_words(ask(row, "counted")), ", and the limit is ",
      format_number(max_rows), "."
    )
  }
  for (text in word_cautions(list(drawn_miss_caution(row, TRUE)), function(rows) NULL)) {
    warn_h2x2(text, class = "h2x2_caution")
  }
  row$seed <- seed_or_drawn(seed)
  data <- run_scenarios(wrap__engine_data, without_claims(row))
  data$period <- data$period + 1
  roles <- intersect(ask_all(row, "roles"), names(data))
  columns <- lapply(data[c("cluster", setdiff(roles, "exposure"), "x", "z")], as.integer)
  columns[c("x", "z")] <- list(coded_groups(columns$x, row, 1L), coded_groups(columns$z, row, 2L))
  if (!is.null(record)) columns$cluster <- real_clusters(plan, record, row)[columns$cluster]
  new_frame(c(columns, data[c("y", intersect(roles, "exposure"))]))
}

# The engine numbers those that are not lost, arm by arm. Any losses are spread over the strata.
real_clusters <- function(allocation, record, row) {
  by_arm <- split(seq_along(record$arms), factor(record$arms + 1L, seq_along(record$sizes)))
  spread <- function(own, left) own[round(seq(1, length(own), length.out = left))]
  kept <- Map(spread, by_arm, arms_of(row)$left)
  allocation[[names(record$given)[1L]]][match(unlist(kept), record$places)]
}
