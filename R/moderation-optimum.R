#' The cheapest design for moderation and the main effect
#'
#' Finds the cluster size `n` and share treated `p` with the least budget at which a two-level
#' cluster trial has both `power.mod` for a cluster-level moderator and `power.main` for the main
#' effect. A given `n` or `p` stays fixed. The search is deterministic and draws no random numbers.
#'
#' `od.2.mod()` takes the arguments that it has in odr 1.8.3. `od.2.221m()` is its earlier name in
#' odr 1.5.0, with other defaults and a binary moderator. When odr is attached too, the package
#' attached later masks the other's names, so write `H2x2Factorial::od.2.mod()` to be sure.
#'
#' `p` is sought between 0.001 and 0.999. A two-tailed power counts both tails. An optimum at the
#' end of a range gives a warning of class `h2x2_edge`, and costs of 0 that leave no optimum are an
#' error.
#'
#' @section Corrections to odr:
#' * `od.2.221m()` divides the within-cluster variance by `n`, as `od.2.mod()` does in both
#'   packages. odr 1.5.0 leaves that out, and so overstates the budget.
#' * A fixed `p` works, where odr stops with an error.
#' * odr's random search varies from run to run, and can stop short of the optimum.
#'
#' @inheritParams power.2.mod
#' @param d The standardised main effect.
#' @param n The number of people in a cluster, or `NULL` to find the best.
#' @param p The share of clusters treated, or `NULL` to find the best.
#' @param Q The share of clusters in one group of a binary moderator. `od.2.221m()` needs it.
#' @param q.main The number of cluster-level covariates in the main-effect model.
#' @param q.mod The number in the model with the moderator, apart from the treatment, the moderator
#'   and their product.
#' @param power.mod,power.main The target powers for moderation and for the main effect.
#' @param Jlim The fewest and the most clusters. The default is at least `max(q.main, q.mod) + 7`.
#'   An optimum with more than the most is an error.
#' @param nrange The range in which `n` is sought.
#' @param verbose Whether to print a short summary.
#' @param m,d.p,d.n,max.value,max.iter,e,n.of.ants,n.of.archive,q,xi,tol Accepted for compatibility
#'   and unused. All but `m` tune odr's random search. A `q` of 0.05 or more is an error.
#'
#' @return A list of `funName`, `designType`, `par` (the inputs) and `out`, which holds the budget
#'   `m`, `p` and `n`, unrounded. `n.iter` counts the numbers of clusters tried. `archive` (column
#'   `m`) and `archive.design.pars` (columns `p` and `n`) hold the optimum again.
#' @family moderation functions
#' @examples
#' best <- od.2.mod(
#'   d = 0.2, gamma = 0.2, icc = 0.2, r12 = 0.5, r22 = 0.5, c1 = 10, c1t = 100, c2 = 50, c2t = 500
#' )
#' power.2.mod(expr = best, gamma = 0.2, power.mod = 0.8)$out # with n and p rounded
#'
#' # With equal arms, and a moderator that 30% of clusters have
#' od.2.221m(
#'   d = 0.2, gamma = 0.2, Q = 0.3, p = 0.5, icc = 0.2, r12 = 0.5, r22 = 0.5,
#'   c1 = 10, c1t = 100, c2 = 50, c2t = 500, verbose = FALSE
#' )$out
#' @export
od.2.mod <- function(d = NULL, gamma = NULL, n = NULL, Q = 0.5, p = NULL, icc = NULL,
                     c1 = NULL, c1t = NULL, c2 = NULL, c2t = NULL,
                     r12 = NULL, r22 = NULL, r12m = NULL, r22m = NULL, m = NULL, binary = TRUE,
                     q.main = 1, q.mod = 1, power.mod = 0.8, power.main = 0.8,
                     d.p = c(0.1, 0.5), d.n = c(2, 1000), sig.level = 0.05, two.tailed = TRUE,
                     Jlim = NULL, verbose = TRUE, nrange = c(1.5, 10000), max.value = Inf,
                     max.iter = 300, e = 1e-10, n.of.ants = 10, n.of.archive = 50, q = 1e-04,
                     xi = 0.5, ...) {
  if (...length() > 0L) refuse_extra(environment())
  optimal_design("od.2.mod", mget(setdiff(names(formals()), "..."), environment()))
}

#' @rdname od.2.mod
#' @export
od.2.221m <- function(d = NULL, gamma = NULL, n = NULL, Q = NULL, p = NULL, icc = NULL,
                      c1 = NULL, c1t = NULL, c2 = NULL, c2t = NULL,
                      r12 = NULL, r22 = NULL, r12m = NULL, r22m = NULL, m = NULL,
                      q.main = 0, q.mod = 0, tol = 1e-11, power.mod = 0.8, power.main = 0.8,
                      d.p = c(0.5, 0.9), d.n = c(2, 1000), sig.level = 0.05, two.tailed = TRUE,
                      Jlim = NULL, verbose = TRUE, nrange = c(1.5, 10000), max.value = Inf,
                      max.iter = 300, e = 1e-10, n.of.ants = 10, n.of.archive = 50, q = 1e-04,
                      xi = 0.5, ...) {
  if (...length() > 0L) refuse_extra(environment())
  values <- mget(setdiff(names(formals()), "..."), environment())
  optimal_design("od.2.m221", c(values, binary = TRUE))
}

p_range <- c(0.001, 0.999)
goal_names <- c("d", "gamma", "power.main", "power.mod", "q.main")

optimal_design <- function(name, values) {
  values <- check_optimum_inputs(with_default_r2(values))
  caution_moderation(values, c("d", "gamma"))
  check_colony_q(values[["q"]])
  fixed <- function(name, range) if (is.null(values[[name]])) range else values[[name]]
  clusters <- fixed("Jlim", c(max(values$q.main, values$q.mod) + 7, Inf))
  best <- run_engine(wrap__engine_optimum, c(
    moderation_columns(values, c(goal_names, "r12", "r22", cost_names)),
    list(n = fixed("n", values$nrange), p = fixed("p", p_range), J = clusters[1L])
  ))
  check_solution(best$J, "J", "Jlim", values)
  warn_at_edge(best, values)
  if (values$verbose) describe_optimum(best)
  c(
    list(
      archive = new_frame(best["m"]), archive.design.pars = cbind(p = best$p, n = best$n),
      n.iter = best$evaluations
    ),
    moderation_result(name, values, best[c("m", "p", "n")])[c(3L, 1L, 2L, 4L)] # in odr's order
  )
}

check_optimum_inputs <- function(values) {
  for (name in c("binary", "two.tailed", "verbose")) check_flag(values[[name]], name)
  values <- check_moderation(values, c(
    goal_names, share_names, cost_names, "q.mod", "sig.level", if (values$binary) "Q",
    Filter(function(name) !is.null(values[[name]]), c("n", "p"))
  ))
  if (is.null(values$nrange)) reject(NULL, "nrange", "two numbers in rising order")
  values$nrange <- check_range(values$nrange, "nrange", positive_rule)
  values["Jlim"] <- list(check_range(values$Jlim, "Jlim", limit_rule))
  for (name in c("power.mod", "power.main")) {
    if (values[[name]] <= values$sig.level) {
      allowed <- paste0("above `sig.level` (", format_value(values$sig.level), ")")
      reject(values[[name]], name, allowed)
    }
  }
  check_variance_remains(values, "r12", "r22")
  check_variance_remains(values, "r12m", "r22m")
  check_something_costs(values)
  if (is.null(values[["p"]])) check_arms_cost(values)
  values
}

check_arms_cost <- function(values) {
  for (arm in list(c("c1", "c2", "control"), c("c1t", "c2t", "treated"))) {
    if (values[[arm[1L]]] + values[[arm[2L]]] == 0) {
      stop_argument(
        arm[1L], "and `", arm[2L], "` are both 0. With free ", arm[3L], " clusters, more of them ",
        "is always better, so no `p` is optimal. Give one a cost above 0, or fix `p`."
      )
    }
  }
}

warn_at_edge <- function(best, values) {
  end <- if (is.null(values[["n"]])) match(best$n, values$nrange, 0L) else 0L
  if (end > 0L) {
    free <- list(c("c2", "c2t"), c("c1", "c1t"))[[end]]
    warn_h2x2(
      "The best `n`, ", format_value(best$n), ", is at the ", c("lower", "upper")[end],
      " edge of `nrange`",
      if (sum(unlist(values[free])) == 0) {
        paste0(", because ", format_names(free), " are 0 and leave no optimum. Give them a cost")
      } else {
        paste0(", and ", c("smaller", "larger")[end], " clusters may be cheaper. Widen `nrange`")
      },
      ", or fix `n`.",
      class = "h2x2_edge"
    )
  }
  if (is.null(values[["p"]]) && min(abs(best$p - p_range)) < 1e-7) {
    warn_h2x2(
      "The best `p`, ", format_number(best$p), ", is at the edge of its range, because one arm is ",
      "far cheaper than the other. Check the costs, or fix `p`.",
      class = "h2x2_edge"
    )
  }
}

describe_optimum <- function(best) {
  writeLines(c(
    "The cheapest design that reaches both powers:",
    paste("  people in a cluster (n):", format_number(best$n)),
    paste("  share treated (p):      ", format_number(best$p, 3L)),
    paste("  clusters (J):           ", format_number(best$J, 5L)),
    paste("  budget (m):             ", format_number(best$m, 6L))
  ))
}
