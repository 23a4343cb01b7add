# What each argument may be.

#' @include check.R check-hints.R engine-constants.R text-format.R text-wording.R rows.R
NULL

max_rows <- 1e7
max_listed_sizes <- 1e6

# The closed range `lowest` to `highest`. `also` is a further test, and `share` asks for a hint
# when the value looks like a percentage. `hint(x, name)` explains other likely slips. Where
# `allowed` leaves out ends that only the arithmetic needs, `in_full` has them.
rule <- function(allowed, lowest, highest = .Machine$double.xmax, also = NULL, share = FALSE,
                 hint = NULL, in_full = allowed) {
  mget(names(formals()))
}

# In full only for a value that the short words would seem to allow.
allowed_words <- function(x, rule) {
  ends <- round(c(rule$lowest, rule$highest), 5L)
  ends <- ifelse(abs(ends) < 1e6, ends, ends * Inf)
  is_extreme <- is.numeric(x) && isTRUE(x > ends[1L] & x < ends[2L])
  if (is_extreme) rule$in_full else rule$allowed
}

# Named rules, prepared for check_arguments(). Their `also` may rule out nothing but 0.
rule_set <- function(rules) {
  limits <- function(rule) c(rule$lowest, rule$highest, if (obeys(0, rule)) NA else 0)
  list(
    gather = as.call(c(quote(list), sapply(names(rules), as.name))),
    limits = as.vector(vapply(rules, limits, numeric(3L))), rules = rules
  )
}

above_zero <- .Machine$double.xmin
below_one <- 1 - .Machine$double.neg.eps

whole_rule <- function(lowest, highest) {
  allowed <- paste("a whole number from", format_number(lowest), "to", format_number(highest))
  c(rule(allowed, lowest, highest, also = function(x) x == round(x)), whole = TRUE)
}

positive_rule <- rule("a finite number above 0", above_zero)
non_negative_rule <- rule("a finite number, at least 0", 0)
open_share_rule <- rule("above 0 and below 1", above_zero, below_one, share = TRUE)
share_rule <- rule("at least 0 and below 1", 0, below_one, share = TRUE)
allocation_rule <- replace(open_share_rule, "hint", list(allocation_hint))
sd_rule <- rule("a number above 0", 1e-150, 1e150, in_full = "a number from 1e-150 to 1e150")
finite_rule <- rule("a finite number", -.Machine$double.xmax)
effect_rule <- rule(
  "a finite number other than 0", -.Machine$double.xmax,
  also = function(x) x != 0
)
cluster_size_rule <- rule("a finite number above 2", 2 + 2 * .Machine$double.eps)
planned_size_rule <- rule(
  "above 2, or 2 if all are equal", 2, max_cluster_size, in_full = "from 2 to 1,000,000,000"
)
cost_rule <- rule(
  "at least 0", 0, 1e100, in_full = "0, or a number from 1e-100 to 1e100",
  also = function(x) x == 0 | x >= 1e-100
)

alpha_remedy <- "It is not the confidence level: for a 95% interval, use 0.05."
level_rule <- rule(
  "above 0 and at most 0.5", 1e-16, 0.5, share = TRUE, in_full = "from 1e-16 to 0.5",
  hint = function(x, name) if (x > 0.5 && x < 1 || x > 50 && x < 100) alpha_remedy
)

# Arguments that are no field of a plan, or that calc, table and graph check in their own way.
argument_rules <- list(
  power = rule(
    "above 0 and below 1", above_zero, 1 - 1e-9, share = TRUE,
    in_full = "above 0 and at most 0.999999999"
  ),
  alpha = level_rule,
  delta_x = effect_rule,
  delta_z = effect_rule,
  delta_xz = effect_rule,
  m_bar = cluster_size_rule,
  n_input = positive_rule,
  max_n = rule("a number above 0, or Inf", above_zero, Inf),
  size_mix = rule("above 0 and at most 1e8", above_zero, 1e8),
  seed_mix = rule(
    "NULL or a number from -2147483647 to 2147483647",
    -.Machine$integer.max, .Machine$integer.max
  ),
  step = whole_rule(1, 1e6),
  threads = whole_rule(1, 256),
  keep = rule("above 0 and at most 1", above_zero, 1, share = TRUE)
)

# A stored plan may hold any.
alpha_rule <- rule(
  "above 0 and below 1", 1e-16, below_one, share = TRUE, in_full = "at least 1e-16 and below 1"
)
limit_rule <- rule("at least 0, or Inf", 0, Inf)
closed_share_rule <- rule("from 0 to 1", 0, 1, share = TRUE)

# odr's names, among which `n` is the people in a cluster.
moderation_rules <- list(
  d = positive_rule, gamma = positive_rule, n = positive_rule, J = positive_rule, m = positive_rule,
  p = allocation_rule, Q = open_share_rule,
  icc = closed_share_rule, r12 = closed_share_rule, r22 = closed_share_rule,
  r12m = closed_share_rule, r22m = closed_share_rule,
  c1 = cost_rule, c2 = cost_rule, c1t = cost_rule, c2t = cost_rule,
  q.mod = whole_rule(0, 1e6), q.main = whole_rule(0, 1e6),
  sig.level = level_rule, power.mod = argument_rules$power, power.main = argument_rules$power
)

rate_rule <- rule("above 0", 1e-9, 1e9, in_full = "from 1e-9 to 1e9", hint = function(x, name) {
  if (x == 0) "A group with no events has no rate to compare. Give the few that you expect."
})
