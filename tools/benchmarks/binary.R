# Times the binary simulator beside glmer, gee and geeglm. They are timed on the fit alone, and we
# on a draw with its fit. A simulated trial is two of those: one for power and one for type I error.

source("tools/benchmarks/timing.R")
library(H2x2Factorial)

design <- h2x2_design(
  risks = c(neither = 0.3, x = 0.22), measure = "odds ratio", rho = 0.04, m_bar = 50, CV = 0.6
)
trials <- lapply(1:8, function(seed) h2x2_data(h2x2_power(design, 40), seed))
counts <- lapply(trials, function(data) {
  stats::aggregate(cbind(y, others = 1 - y) ~ cluster + x + z, data, sum)
})
peer <- function(fit, sets) function() seconds_per_call(function() lapply(sets, fit)) / length(sets)
ours <- function(analysis, threads, nsim = 4e4) {
  plan <- h2x2_power(design, 40, analysis = analysis)
  function() seconds_per_call(function() h2x2_simulate(plan, nsim, 1, threads)) / (2 * nsim)
}

times <- take_turns(list(
  glmer = peer(sets = counts, function(data) {
    suppressMessages(lme4::glmer(cbind(y, others) ~ x * z + (1 | cluster), data, stats::binomial))
  }),
  gee = peer(sets = trials, function(data) {
    utils::capture.output(suppressMessages(
      gee::gee(y ~ x * z, data$cluster, data, family = stats::binomial, corstr = "exchangeable")
    ))
  }),
  geeglm = peer(sets = trials, function(data) {
    geepack::geeglm(y ~ x * z, stats::binomial, data, id = data$cluster, corstr = "exchangeable")
  }),
  glmm_1 = ours("glmm", 1), glmm_2 = ours("glmm", 2), gee_1 = ours("gee", 1), gee_2 = ours("gee", 2)
))
faster <- names(which.min(times[c("gee", "geeglm")]))
print_simulator_table(
  "One binary trial", c("glmm", "gee"), c("glmer", faster), times[c("glmer", faster)],
  times[c("glmm_1", "gee_1")], times[c("glmm_2", "gee_2")], c(3000, 8000)
)
