# Times counts beside geeglm, on one thread. It is timed on the fit alone, and we on a draw with its
# fit. A simulated trial is two of those: one for power and one for type I error.

source("tools/benchmarks/timing.R")
library(H2x2Factorial)

plan <- function(m_bar, follow_up) {
  h2x2_power(n = 40, analysis = "gee", h2x2_design(
    rates = c(neither = 1, x = 0.8, z = 0.8, both = 0.6), cv_rate = 0.25, dispersion = 0.5,
    m_bar = m_bar, CV = 0.6, follow_up = follow_up
  ))
}
ours <- function(plan) function() seconds_per_call(function() h2x2_simulate(plan, 2e4, 1, 1)) / 4e4
trials <- lapply(1:8, function(seed) h2x2_data(plan(48, 1), seed))
geeglm <- function(data) {
  geepack::geeglm(y ~ x * z, stats::poisson, data, id = data$cluster, corstr = "exchangeable")
}

times <- take_turns(list(
  function() seconds_per_call(function() lapply(trials, geeglm)) / length(trials),
  ours(plan(48, 1)), ours(plan(5000, 0.01))
))
print_table("One trial with counts", data.frame(
  `Time of geeglm` = duration(times[1L]), Ours = duration(times[2L]),
  `Speed-up` = against_target(times[1L] / times[2L], 3000),
  `Ours, villages of 5,000` = duration(times[3L]), check.names = FALSE
))
