# The checks that power.2.mod, od.2.mod and od.2.221m share.

cost_names <- c("c1", "c2", "c1t", "c2t")
share_names <- c("icc", "r12", "r22", "r12m", "r22m")

# `values` with each of `names` checked by `check`.
check_moderation <- function(values, names, check = check_number) {
  for (name in names) {
    rule <- moderation_rules[[name]]
    if (is.null(values[[name]])) reject_missing(name, rule$allowed)
    values[[name]] <- check(values[[name]], name, rule)
  }
  values
}

with_default_r2 <- function(values) {
  if (is.null(values[["r12m"]])) values["r12m"] <- values["r12"]
  if (is.null(values[["r22m"]])) values["r22m"] <- values["r22"]
  values
}

check_variance_remains <- function(values, within, between) {
  icc <- values[["icc"]]
  if (any(icc * (1 - values[[between]]) + (1 - icc) * (1 - values[[within]]) <= 0)) {
    stop_argument(
      between, "= ", format_value(values[[between]]), " and `", within, "` = ",
      format_value(values[[within]]), " leave no variance unexplained with `icc` = ",
      format_value(icc), ". Use shares below 1."
    )
  }
}

check_something_costs <- function(values) {
  if (any(Reduce(`+`, values[cost_names]) == 0)) {
    stop_argument(
      "c1", "and the other costs (`c2`, `c1t`, `c2t`) are all 0, so every design is free. ",
      "Give at least one cost above 0, or use power.2.mod(cost.model = FALSE)."
    )
  }
}

# The engine's columns. It takes a moderator without a `Q` to be continuous.
moderation_columns <- function(values, names) {
  columns <- values[c(names, "icc", "r12m", "r22m", "q.mod", "sig.level", if (values$binary) "Q")]
  c(columns, two.tailed = as.double(values$two.tailed))
}

moderation_result <- function(name, values, out) {
  list(funName = name, designType = "2-2-1 moderation in 2-level CRTs", par = values, out = out)
}

caution_moderation <- function(values, effects) {
  for (name in names(Filter(function(effect) any(effect > large_effect), values[effects]))) {
    caution_once(
      "`", name, "` = ", format_number(max(values[[name]])), " is in standard deviations. ",
      "If it is in the outcome's units, divide it by the outcome's standard deviation."
    )
  }
}

# odr's search takes a `q` near 0. A larger one was meant as something else.
check_colony_q <- function(q) {
  if (is.numeric(q) && isTRUE(q >= 0.05)) {
    reject(q, "q", "left out, since it only tunes odr's search", hint = paste(
      "The moderator's share is `Q`, and the numbers of covariates are `q.main` and `q.mod`."
    ))
  }
}
