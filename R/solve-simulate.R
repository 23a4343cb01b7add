#' Check a plan by simulation
#'
#' Simulates each trial in a plan many times, fits a mean for each group by its `analysis`, and
#' applies the test, as [h2x2_analyse()] would. `vignette("simulation")` shows when the formulas
#' need this check, and `vignette("methods")` how trials are drawn.
#'
#' A row's result depends only on its own values and the seed: not on threads, on other rows, or on
#' running in a parallel worker. Memory does not grow with `nsim`. A simulated trial may have up to
#' 100,000 clusters, a mean cluster size up to 1e7, and a `CV` up to 10. A person may expect up to
#' 10,000 counted events, and a trial may have 1e6 subclusters, cluster-periods or
#' subcluster-periods. A cohort with risks or rates may have 1e7 measurements.
#' Only `cluster_covariates` are drawn and fitted: other covariates enter as reduced variances and
#' degrees of freedom. With `rho_upper`, each trial draws its own ICC.
#'
#' @param plan A plan, as from [h2x2_power()] or [h2x2_clusters()].
#' @param nsim The number of trials to simulate for each row, up to 1e9.
#' @param seed A whole number. `NULL` draws one from R's random stream, so [set.seed()] works. A
#'   given seed leaves that stream alone.
#' @param threads The number of threads, from 1 to 256.
#' @param ... Must be empty.
#'
#' @return The plan with these columns added:
#'
#' | Column | Meaning |
#' |---|---|
#' | `sim_power`, `sim_se` | The share of trials that reject, and its standard error |
#' | `sim_type1` | The share that reject with no effect, or at the margin |
#' | `sim_power_all`, `sim_power_any` | The shares in which all, and any, of a family succeed |
#' | `sim_type1_any` | The share with any rejection, if every claim can be at its null at once |
#' | `singular` | The share of fits in which a random intercept has no variance |
#' | `failed` | The share that could not be fitted. They count as not rejected. |
#' | `nsim`, `seed` | What reproduces the row |
#'
#' A fit fails when a group has nobody in it, or too few people or clusters are left
#' to estimate the standard errors, or the fit does not converge. So it does if a group has no
#' events or only events, except for a difference under the default analysis.
#' The I-U test's type I error is the worse of its two nulls. It is `NA` if the null
#' hypothesis, with the other effects kept, would make a risk impossible.
#' More than 1% of failures gives a warning of class `h2x2_failed_fits`.
#' @inheritSection H2x2Factorial-package Vignettes
#' @family planner functions
#' @examples
#' trial <- h2x2_design(delta_x = 0.5, rho = 0.05, m_bar = 30, CV = 0.3)
#' h2x2_simulate(h2x2_power(trial, n = c(8, 20)), seed = 1)
#' @include design-combinations.R engine-constants.R
#' @export
h2x2_simulate <- function(plan, nsim = 20000, seed = NULL,
                          threads = getOption("H2x2Factorial.threads", 2), ...) {
  if (...length() > 0L) refuse_extra(environment())
  refuse_abbreviations(environment())
  settings <- check_simulation_settings(nsim, seed, threads)
  rows <- read_plan(plan, "plan", is_put_to_use = TRUE)
  check_arms(rows, needs_df = TRUE)
  ready <- !is.na(rows$power)
  warn_incomplete(!ready)
  new_plan(simulate_rows(rows, wrap__engine_simulate, ready, settings))
}

check_simulation_settings <- function(nsim, seed, threads) {
  list(
    nsim = check_number(nsim, "nsim"),
    seed = if (!is.null(seed)) check_number(seed, "seed"),
    threads = check_number(threads, "threads")
  )
}

seed_or_drawn <- function(seed) {
  as.double(if (is.null(seed)) sample.int(.Machine$integer.max, 1L) else check_number(seed, "seed"))
}

simulate_rows <- function(rows, routine, ready, settings, solves = NULL) {
  check_simulation_limits(rows)
  rows$nsim <- rep(settings$nsim, length(ready))
  rows$seed <- rep(seed_or_drawn(settings$seed), length(ready))
  rows <- with_solution(rows, c(solves, rates_in(rows)), routine, ready, threads = settings$threads)
  remember_simulated(rows)
  warn_failed_fits(rows)
  rows
}

rates_in <- function(rows) {
  if (any(is_family(rows))) fields_in("rate") else rate_columns
}

# What the simulator cannot draw: for each limit, the `rows` beyond it, and the field to blame.
beyond_simulation <- function(rows) {
  limit <- function(name, most, applies = TRUE) {
    list(
      rows = applies & rows[[name]] > most, name = name,
      allowed = paste("at most", format_number(most))
    )
  }
  c(
    list(
      limit("n", max_simulated_clusters), limit("m_bar", 1e7),
      limit("CV", max_gamma_cv, is.na(rows$sizes))
    ),
    ask_all(rows, "limits")
  )
}

is_simulable <- function(rows) {
  !Reduce(`|`, lapply(beyond_simulation(rows), `[[`, "rows"))
}

check_simulation_limits <- function(rows) {
  for (limit in beyond_simulation(rows)) {
    reject_rows(limit$rows, rows, limit$name, paste(limit$allowed, "for simulation"))
  }
}

# In clusters drawn and fitted by REML.
simulation_work <- function(rows) {
  rows$n * rows$nsim * ask_each(rows, clusterings, "work") * ask_each(rows, outcomes, "work") *
    pmax(count_levels(rows) / 2, 1)^2
}

warn_failed_fits <- function(rows) {
  failed <- rows$failed
  many <- which(failed > tolerated_failures)
  if (length(many) > 0L) {
    warn_h2x2(
      if (length(many) > 1L) "Up to ", format_percent(max(failed[many]), 3L),
      " of the simulated trials could not be fitted", locate(many, "row"),
      ": ", sprintf("a group had %s, ", ask_all(take_rows(rows, many), "scarce_words")[2L]),
      "a group had nobody in it, or too few people or clusters were left. ",
      "They count as not rejected. More people, or blocked randomisation, would help.",
      class = "h2x2_failed_fits"
    )
  }
}

# What identifies a simulated row and its results.
simulation_keys <- function(rows) {
  columns <- c(design_columns, analysis_columns, "family", "n", simulation_columns)
  do.call(paste, lapply(columns, column_of, rows = rows))
}

# Spares the usual pipe, from simulation to print or report, a second run.
remember_simulated <- function(rows) {
  recent <- simulation_keys(take_rows(rows, seq_len(min(row_count(rows), 1000L))))
  session$simulated <- utils::head(c(recent, session$simulated), 5000L)
}
