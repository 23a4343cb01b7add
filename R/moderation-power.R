#' Power for moderation in a two-level cluster trial
#'
#' Does a characteristic of the clusters change the treatment's effect? This function solves for
#' the one argument left `NULL` among `gamma`, `power.mod` and the budget `m`, or among `gamma`,
#' `power.mod` and `J` when `cost.model = FALSE`. `vignette("scripts")` works an example.
#'
#' It takes the same arguments as the function of this name in odr 1.8.3. When both packages are
#' attached, the one attached later masks the other's `power.2.mod()` and `od.2.mod()`, so write
#' `H2x2Factorial::power.2.mod()` to be sure. Power counts only the tail on the effect's side.
#' When solving for power, the numbers may be vectors of one length.
#'
#' @section Corrections to odr:
#' * `expr` carries its `Q` unless you give one. odr forgets it, and so reports a power of 0.975
#'   for a design whose power is 0.799 at `Q = 0.15`.
#' * Solving for `J` or `m` works with `q.mod` of 2 or more, where odr's default lower limit leaves
#'   no degrees of freedom.
#' * Costs are not needed when `cost.model = FALSE`.
#' * Roots are found to 1e-12, so odr's may differ from the fifth digit on.
#'
#' @param cost.model Whether the trial's size is given by its budget `m` or, if `FALSE`, by `J`.
#' @param expr A result of [od.2.mod()] or [od.2.221m()], or of odr's `od.2.mod()` or `od.2()`. It
#'   supplies `n`, `p`, `icc`, the `r*` shares, the costs, `q.mod`, `binary` and `Q` where it has
#'   them. To contradict any but `Q`, or to repeat `icc`, an `r*` share or a cost, is an error.
#' @param constraint `list(n = , p = )`, with either or both, to replace those of `expr`.
#' @param sig.level The significance level.
#' @param two.tailed Whether the test is two-tailed.
#' @param gamma The standardised moderation effect: the change in the treatment effect between the
#'   moderator's two groups, or per standard deviation of a continuous moderator.
#' @param power.mod The power for moderation.
#' @param m The budget.
#' @param n The number of people in a cluster.
#' @param J The number of clusters.
#' @param p The share of clusters treated.
#' @param icc The intraclass correlation, before covariates.
#' @param r12,r22 The shares of the variance within and between clusters that covariates explain.
#' @param r12m,r22m The same in the model with the moderator. They default to `r12` and `r22`.
#' @param q.mod The number of cluster-level covariates in that model, apart from the treatment, the
#'   moderator and their product.
#' @param c1,c1t The cost of a person in a control cluster and in a treated one.
#' @param c2,c2t The cost of a control cluster and of a treated one, apart from their people.
#' @param gammalim,Jlim,mlim The range in which a solved `gamma`, `J` or `m` must lie. `mlim`
#'   defaults to the budgets that `Jlim` gives.
#' @param powerlim Accepted for compatibility and unused: power needs no search.
#' @param binary Whether the moderator is binary or, if `FALSE`, continuous.
#' @param rounded Whether `n` and `p` from `expr` are rounded, to 0 and 2 decimals.
#' @param Q The share of clusters in one group of a binary moderator.
#' @param ... Must be empty. It is there to explain a misspelt argument.
#'
#' @return A list of `funName`, `designType`, `par` (the inputs) and `out`, a list of the solved
#'   value. A solved `m` has `J` beside it. `J` is not rounded.
#' @inheritSection H2x2Factorial-package Vignettes
#' @family moderation functions
#' @examples
#' # The clusters needed, without costs
#' power.2.mod(
#'   cost.model = FALSE, gamma = 0.4, power.mod = 0.8, n = 20, p = 0.5,
#'   icc = 0.2, r12 = 0.5, r22 = 0.5
#' )$out
#' @export
power.2.mod <- function(cost.model = TRUE, expr = NULL, constraint = NULL, sig.level = 0.05,
                        two.tailed = TRUE, gamma = NULL, power.mod = NULL, m = NULL, n = NULL,
                        J = NULL, p = NULL, icc = NULL, r12 = NULL, r22 = NULL, r12m = NULL,
                        r22m = NULL, q.mod = 1, c1 = NULL, c2 = NULL, c1t = NULL, c2t = NULL,
                        gammalim = c(0, 5), powerlim = c(1e-10, 1 - 1e-10), Jlim = c(5.5, 1e+10),
                        binary = TRUE, mlim = NULL, rounded = TRUE, Q = 0.5, ...) {
  if (...length() > 0L) refuse_extra(environment())
  values <- mget(setdiff(names(formals()), c("expr", "constraint", "...")), environment())
  for (name in c("cost.model", "two.tailed", "rounded")) check_flag(values[[name]], name)
  for (name in c("gammalim", "powerlim", "Jlim", "mlim")) {
    values[name] <- list(check_range(values[[name]], name, limit_rule))
  }
  if (!is.null(expr)) {
    given <- c(
      n = !is.null(n), p = !is.null(p), q.mod = !missing(q.mod), binary = !missing(binary),
      Q = !missing(Q) && !is.null(Q)
    )
    values <- take_from_optimum(values, expr, names(given)[given])
  }
  values <- with_default_r2(apply_constraint(values, constraint))
  if (!is.null(expr) && rounded) check_rounding(values, names(constraint))
  unknown <- find_unknown(values)
  values <- check_power_inputs(values, unknown)
  caution_moderation(values, "gamma")
  moderation_result("power.2.mod", values, solve_moderation(values, unknown))
}

find_unknown <- function(values) {
  size <- if (values$cost.model) "m" else "J"
  other <- setdiff(c("m", "J"), size)
  if (!is.null(values[[other]])) {
    reject(
      values[[other]], other, paste0("NULL when `cost.model = ", values$cost.model, "`"),
      hint = paste0("Give `", size, "`, or set `cost.model = ", !values$cost.model, "`.")
    )
  }
  candidates <- c("gamma", "power.mod", size)
  unknown <- candidates[vapply(values[candidates], is.null, NA)]
  if (length(unknown) != 1L) {
    stop_h2x2(
      "Exactly one of ", format_names(candidates), " must be NULL, to be solved for, but ",
      if (length(unknown) == 0L) "none is." else paste(format_names(unknown), "are."),
      class = "h2x2_bad_argument", argument = c(unknown, candidates)[1L]
    )
  }
  unknown
}

check_power_inputs <- function(values, unknown) {
  check_flag(values$binary, "binary")
  optional <- c("r12", "r22", cost_names, "gamma", "power.mod", "m", "J")
  names <- union(
    c("icc", "n", "p", "sig.level", if (values$binary) "Q", if (values$cost.model) cost_names),
    c(
      optional[!vapply(values[optional], is.null, NA)],
      if (is.null(values[["r12m"]])) "r12", if (is.null(values[["r22m"]])) "r22", "r12m", "r22m"
    )
  )
  values <- check_moderation(values, "q.mod")
  if (unknown == "power.mod") {
    values <- check_moderation(values, setdiff(names, "gamma"), check_numbers)
    values$gamma <- check_numbers(values$gamma, "gamma", non_negative_rule)
    check_one_length(values[names])
  } else {
    values <- check_moderation(values, names)
  }
  check_variance_remains(values, "r12m", "r22m")
  if (values$cost.model) check_something_costs(values)
  values
}

check_one_length <- function(values) {
  longest <- which.max(lengths(values))
  odd <- which(!lengths(values) %in% c(1L, length(values[[longest]])))
  if (length(odd) > 0L) {
    allowed <- paste0("one number, or as many as `", names(longest), "` has")
    reject(values[[odd[1L]]], names(values)[odd[1L]], allowed)
  }
}

solve_moderation <- function(values, unknown) {
  columns <- moderation_columns(values, c("n", "p", "gamma", "power.mod", cost_names))
  columns$threads <- default_threads()
  cost <- if (values$cost.model) run_engine(wrap__engine_cluster_cost, columns)$cost
  if (!unknown %in% c("m", "J")) {
    columns$J <- if (values$cost.model) values[["m"]] / cost else values$J
    check_degrees_of_freedom(values, columns$J, cost)
  }
  value <- run_engine(wrap__engine_moderation, columns)$value
  switch(unknown,
    power.mod = list(power.mod = value),
    gamma = list(gamma = check_solution(value, "gamma", "gammalim", values)),
    J = list(J = check_solution(value, "J", "Jlim", values)),
    m = {
      if (is.null(values$mlim)) check_solution(value, "J", "Jlim", values)
      list(m = check_solution(value * cost, "m", "mlim", values), J = value)
    }
  )
}

check_degrees_of_freedom <- function(values, clusters, cost) {
  spent <- values$q.mod + 4
  short <- which(clusters <= spent)[1L]
  if (is.na(short)) {
    return()
  }
  at <- function(x) rep_len(x, length(clusters))[short]
  reason <- "The test has J - q.mod - 4 degrees of freedom."
  if (!values$cost.model) reject(clusters[short], "J", paste("above", spent), hint = reason)
  reject(
    at(values[["m"]]), "m",
    paste0("above ", format_number(spent * at(cost), 7L), ", the cost of ", spent, " clusters"),
    hint = paste(reason, "Raise the budget, or lower `n`.")
  )
}

check_solution <- function(value, name, limits_name, values) {
  limits <- if (is.null(values[[limits_name]])) c(0, Inf) else values[[limits_name]]
  if (!is.finite(value)) {
    stop_h2x2("No finite `", name, "` reaches this power. Use a larger effect or trial.")
  }
  if (value == 0 || name == "J" && value <= values$q.mod + 4) {
    reject(values$power.mod, "power.mod", "above the rate at which the test rejects with no effect")
  }
  if (value < limits[1L] || value > limits[2L]) {
    stop_argument(
      limits_name, "runs from ", format_value(limits[1L]), " to ", format_value(limits[2L]),
      ", but the target power is reached at `", name, "` = ", format_number(value, 7L),
      ". Widen `", limits_name, "`."
    )
  }
  value
}
