# The path that every planner function takes. Its `question` is "power", or a name in `unknowns`.
#
# 1. read_scenarios() gives a checked row for each scenario and test.
# 2. solve_for() has the engine find the unknown.
# 3. finish_plan() adds the power and the other results, and says why any row has none.

unknowns <- list(
  clusters = "n", cluster_size = "m_bar", effect = "effect", cheapest = c("n", "m_bar")
)

# `settings` names the arguments in the caller's `frame`, besides those of the analysis.
read_scenarios <- function(design, settings, frame, question) {
  rows <- with_tests_spelt_out(cross_with_arguments(design, settings, frame))
  rows <- if (any(is_together(rows))) {
    unite_trials(rows, question)
  } else {
    share_stored_effects(rows[names(rows) != "family"], rows$.had_one_trial, NULL)
  }
  rows <- complete_trials(rows, rows$.had_no_solution, unknowns[[question]], rows[[".trial"]])
  check_meanings(rows)
  beyond <- if (!all_na(tested_margin(rows))) which(is_beyond_margin(rows))
  if (length(beyond) > 0L) {
    stop_argument(
      "better", "is missing", if (row_count(rows) > 1L) locate(beyond, "row"), ", and the effect ",
      "lies beyond its margin. That could be superiority by the margin, or non-inferiority with a ",
      "slip of sign. Say if a \"higher\" or a \"lower\" outcome is better."
    )
  }
  warn_incomplete(!is_complete(rows, unknowns[[question]]))
  rows
}

# The rows with their unknown filled in where they are `ready`, and NA elsewhere. Those with one
# `.trial` share a solution.
solve_for <- function(rows, question, ready = is_complete(rows, unknowns[[question]]), ...) {
  if ("m_bar" %in% unknowns[[question]]) check_size_is_searchable(rows)
  switch(question,
    clusters = with_solution(rows, "n", wrap__engine_clusters, ready, ...),
    cluster_size = with_solution(rows, "m_bar", wrap__engine_cluster_size, ready),
    cheapest = with_cheapest(rows, ready),
    effect = with_moved_effects(rows, solve_scenarios(wrap__engine_effect, rows, ready)),
    power = rows
  )
}

# `tried` marks the rows that should have a solution, and `explain(row)` says why one has none.
finish_plan <- function(rows, question, tried = FALSE, explain = NULL) {
  rows <- add_results(rows)
  rows$solved <- rep(question, row_count(rows))
  rows$target_power <- column_of(rows, "target_power")
  warn_unreachable(rows, which(tried & is.na(rows$power)), explain)
  new_plan(rows)
}

# The last two steps.
answer_question <- function(rows, question, explain) {
  tried <- is_complete(rows, unknowns[[question]])
  finish_plan(solve_for(rows, question, tried), question, tried, explain)
}

add_results <- function(rows) {
  complete <- is_complete(rows)
  rows[c("n_treated", "people")] <- arms_of(rows)[c("n_treated", "people")]
  if (!is.null(rows[["cost_cluster_control"]])) {
    rows <- with_solution(rows, "cost", wrap__engine_cost, complete & is_priced(rows))
  }
  uncertain <- has_uncertain_icc(rows)
  rows$power_at_rho <- if (any(uncertain)) power_at_icc(rows, rows$rho, complete & uncertain)
  together <- c("power_all", "power_any")
  powers <- c("power", if (any(is_family(rows))) together)
  with_solution(rows[!names(rows) %in% together], powers, wrap__engine_power, complete)
}

power_at_icc <- function(rows, rho, ready) {
  with_solution(at_icc(rows, rho), "power", wrap__engine_power, ready)$power
}

# `compute(rows)`, with a power of NA in the trials that it refuses.
try_rows <- function(rows, compute) {
  count <- row_count(rows)
  trial <- if (is.null(rows[[".trial"]])) seq_len(count) else rows$.trial
  tryCatch(compute(rows), h2x2_error = function(error) {
    rows$power <- rep(NA_real_, count)
    trials <- unique(trial)
    if (length(trials) > 1L) {
      for (half in split(seq_len(count), trial %in% trials[seq_len(length(trials) / 2)])) {
        rows <- put_rows(rows, half, try_rows(take_rows(rows, half), compute))
      }
    }
    rows
  })
}

warn_incomplete <- function(incomplete) {
  if (any(incomplete)) {
    warn_h2x2(
      "The result is NA in ", format_places(which(incomplete)),
      ", where the plan given had no solution.",
      class = "h2x2_unreachable"
    )
  }
}
