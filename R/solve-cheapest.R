#' The cheapest design, or the best for a budget
#'
#' Finds the whole number of clusters and whole mean cluster size that reach `power` at the least
#' cost or, given a `budget`, that have the most power within it. The search is exact, within the
#' limits of [h2x2_clusters()] and [h2x2_cluster_size()]. Of designs with equal cost it takes the
#' one with more power.
#'
#' @inheritParams h2x2_power
#' @param cost_cluster The cost of a cluster, apart from its people: one number, or
#'   `c(control, treated)` by the cluster-level treatment. Names such as `control`, `usual`,
#'   `treated` and `intervention` are matched, in any order and case.
#'   A table takes one for each arm, by name or in order.
#' @param cost_person The cost of each person recruited: one number, or `c(control, treated)` by
#'   the individual-level treatment. One must be above 0. A table takes one for each level.
#' @param power The target power. Leave it out with a `budget`.
#' @param budget The most that the trial may cost. Several values give a row each. With `one_trial`,
#'   it buys the most power for the weakest test.
#' @param choose_pi_x Whether to choose the clusters in each of two arms too. `pi_x` is then the
#'   share chosen, and `step` defaults to 1. The four means or risks stay as they were given, so
#'   with an interaction the natural `delta_z` moves with `pi_x`. Under `analysis = "gee"` each arm
#'   keeps enough clusters for the test to hold its level, and the plan says if that has a price.
#'
#' @return A plan (see [h2x2_plan]) with the further columns `cost`, `budget`,
#'   `cost_cluster_control`, `cost_cluster_treated`, `cost_person_control` and
#'   `cost_person_treated`. Costs that those cannot hold are listed in `cost_by_arm` or
#'   `cost_by_level`.
#' @inheritSection H2x2Factorial-package Vignettes
#' @family planner functions
#' @examples
#' trial <- h2x2_design(delta_x = 0.25, rho = 0.05, m_bar = 50, CV = 0.6)
#' h2x2_cheapest(trial, cost_cluster = c(2000, 5000), cost_person = 100)
#' h2x2_cheapest(trial, cost_cluster = c(2000, 5000), cost_person = 100, budget = c(2e5, 3e5))
#' @export
h2x2_cheapest <- function(design, cost_cluster, cost_person, power = 0.8, budget = NULL,
                          test = "cluster", alpha = 0.05, correction = TRUE, step = NULL, ...,
                          analysis = NULL, sides = 2, one_trial = FALSE, choose_pi_x = FALSE,
                          adjust = "none", success = "each") {
  if (...length() > 0L) refuse_extra(environment())
  if (missing(cost_cluster)) reject_missing("cost_cluster", cost_rule$allowed)
  if (missing(cost_person)) reject_missing("cost_person", cost_rule$allowed)
  aim <- if (is.null(budget)) "power" else "budget"
  if (aim == "budget" && !missing(power)) {
    reject(power, "power", "left out with a `budget`, which buys the most power that it can")
  }
  settings <- c(aim, fields_in("search"))
  rows <- add_step(read_scenarios(design, settings, environment(), "cheapest"), step)
  rows <- with_costs(with_costs(rows, cost_cluster, "cluster"), cost_person, "person")
  if (all(cost_person == 0)) {
    reject(cost_person, "cost_person", "above 0 in at least one arm", hint = free_people_hint)
  }
  is_scheduled <- has_schedule(rows)
  refuse_choice <- function(marked, allowed) {
    reject_rows(column_of(rows, "choose_pi_x") & marked, rows, "choose_pi_x", allowed,
                remedy = "Compare allocations by giving `ratio_x` a list of them.")
  }
  refuse_choice(count_arms(rows) != 2L, "FALSE unless there are two arms")
  refuse_choice(is_scheduled, "FALSE with a `schedule`")
  if (any(is_scheduled) && !is_constant(unname(cost_cluster))) {
    reject(cost_cluster, "cost_cluster",
           "one number with a `schedule`, since a cluster has one cost")
  }
  for (name in c("budget", "target_power")) rows[[name]] <- column_of(rows, name)
  answer_question(rows, "cheapest", explain_cheapest)
}

# `.passed_over` is 1 where better value has arms too small for a sandwich to hold its level.
with_cheapest <- function(rows, ready) {
  columns <- c("n", "m_bar", ".passed_over")
  best <- with_solution(rows, c(columns, "pi_x"), wrap__engine_cheapest, ready & is_priced(rows))
  is_chosen <- column_of(rows, "choose_pi_x") & !is.na(best$n)
  at_allocation(replace(rows, columns, best[columns]), ifelse(is_chosen, best$pi_x, rows$pi_x))
}

# The rows with the cost of each `unit`: for control and treated or, where a table's later arms or
# levels differ, as a list.
with_costs <- function(rows, costs, unit) {
  side <- match(unit, c("cluster", "person"))
  kind <- group_index(list(shapes_of(rows)))
  each <- lapply(first_rows(kind), function(i) {
    known <- ask(take_rows(rows, i), "codes")[[side]]
    order_costs(known, costs, paste0("cost_", unit), c("arm", "level")[side])
  })
  is_listed <- vapply(each, function(x) !is_constant(x[-1L]), NA)
  rows[cost_pair(unit)] <- lapply(1:2, \(i) replace(vapply(each, `[`, 0, i), is_listed, NA)[kind])
  if (any(is_listed)) {
    text <- vapply(each, function(x) toString(format_elements(x)), "")
    rows[[fields_in("prices")[side]]] <- replace(text, !is_listed, NA)[kind]
  }
  rows
}

# At least two costs, of which the last serves for any further arms or levels.
order_costs <- function(known, costs, name, noun) {
  if (is.null(known) || length(costs) == 1L && !any(names(costs) %in% known)) {
    return(order_by_arm(costs, name, cost_rule))
  }
  is_control <- with_other(group_roles(known)) %in% "control"
  is_pair <- length(costs) == 2L && setequal(with_other(group_roles(names(costs))), effect_groups)
  if (all(is_pair, !all(names(costs) %in% known), sum(is_control) == 1L)) {
    return(order_by_arm(costs, name, cost_rule)[2L - is_control])
  }
  values <- check_numbers(if (is.numeric(costs)) unname(costs) else costs, name, cost_rule)
  rep_len(
    values[match_names(names(costs), length(costs), known, name, noun)], max(length(known), 2L)
  )
}

is_priced <- function(rows) {
  has_pair <- function(unit) Reduce(`&`, lapply(cost_pair(unit), is_given, rows = rows))
  (is_given(rows, "cost_by_arm") | has_pair("cluster")) &
    (is_given(rows, "cost_by_level") | has_pair("person"))
}
