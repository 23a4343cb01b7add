# What power.2.mod takes from an optimal design (`expr`) and from `constraint`.

# `given` names the arguments that the caller set and `expr` may also hold.
take_from_optimum <- function(values, expr, given) {
  check_optimum(expr)
  clashing <- Filter(function(name) !is.null(values[[name]]), c(share_names, cost_names))
  if (length(clashing) > 0L) {
    reject(values[[clashing[1L]]], clashing[1L], "left out when `expr` is given, which supplies it")
  }
  supplied <- c(
    expr$par[intersect(names(expr$par), c(share_names, cost_names, "q.mod", "binary", "Q"))],
    optimum_allocation(expr$out, values$rounded)
  )
  supplied <- Filter(Negate(is.null), supplied[setdiff(names(supplied), intersect(given, "Q"))])
  agrees <- function(name) isTRUE(all.equal(values[[name]], supplied[[name]]))
  for (name in Filter(Negate(agrees), intersect(given, names(supplied)))) {
    reject(
      values[[name]], name, paste("left out, since `expr` has", format_value(supplied[[name]])),
      hint = if (name %in% c("n", "p")) "To replace that, use `constraint`."
    )
  }
  replace(values, names(supplied), supplied)
}

check_optimum <- function(expr) {
  known <- c("od.2.mod", "od.2.m221", "od.2.221m", "od.2")
  is_optimum <- is.list(expr) && isTRUE(as.character(expr[["funName"]]) %in% known) &&
    is.list(expr[["par"]]) && is.list(expr[["out"]])
  if (!is_optimum) reject(expr, "expr", "a result of od.2.mod(), od.2.221m() or odr's od.2()")
}

optimum_allocation <- function(out, rounded) {
  n <- check_number(out[["n"]], "expr$out$n", positive_rule)
  p <- check_number(out[["p"]], "expr$out$p", open_share_rule)
  if (rounded) list(n = round(n), p = round(p, 2L)) else list(n = n, p = p)
}

apply_constraint <- function(values, constraint) {
  is_valid <- (is.list(constraint) || is.null(constraint)) &&
    sum(c("n", "p") %in% names(constraint)) == length(constraint)
  if (!is_valid) reject(constraint, "constraint", "a list with `n`, `p` or both")
  constraint <- Filter(Negate(is.null), constraint)
  replace(values, names(constraint), constraint)
}

check_rounding <- function(values, constrained) {
  lost <- c(if (identical(values$n, 0)) "n", if (isTRUE(values$p %in% 0:1)) "p")
  lost <- setdiff(lost, constrained)
  if (length(lost) > 0L) {
    stop_argument(
      "rounded", "= TRUE turns the optimal `", lost[1L], "` into ", values[[lost[1L]]],
      ". Use `rounded = FALSE`, or give a value in `constraint`."
    )
  }
}
