# Times the simulator beside nlme and lmerTest. They are timed on the fit alone, and we on
# everything. lme4 is slower than nlme here, so it is not timed.

source("tools/benchmarks/timing.R")
library(H2x2Factorial)

draw_trial <- function(within) {
  sizes <- round(2 + stats::rgamma(40L, shape = (48 / 30)^2, scale = 30^2 / 48))
  cluster <- rep(1:40, sizes)
  z <- if (within == "simple") stats::rbinom(sum(sizes), 1L, 0.5) else sequence(sizes) %% 2
  y <- stats::rnorm(40L, sd = sqrt(0.05))[cluster] + stats::rnorm(sum(sizes), sd = sqrt(0.95))
  data.frame(cluster = factor(cluster), x = cluster %% 2, z = z, y = y)
}

peer <- function(fit, trials) {
  force(trials)
  function() seconds_per_call(function() lapply(trials, fit)) / length(trials)
}

ours <- function(within, analysis, threads, nsim = 2e5) {
  design <- h2x2_design(delta_x = 0.25, rho = 0.05, m_bar = 50, CV = 0.6, within = within)
  plan <- h2x2_power(design, n = 40, analysis = analysis)
  function() seconds_per_call(function() h2x2_simulate(plan, nsim, 1, threads)) / nsim
}

lme <- function(data) {
  nlme::lme(y ~ x * z, data, ~ 1 | cluster, control = nlme::lmeControl(apVar = FALSE))
}
lmer_test <- function(data) {
  lmerTest::contest1D(
    suppressMessages(lmerTest::lmer(y ~ x * z + (1 | cluster), data)), c(0, 1, 0, 0)
  )
}

race <- function(fit, within, analysis) {
  trials <- replicate(20L, draw_trial(within), simplify = FALSE)
  take_turns(list(peer(fit, trials), ours(within, analysis, 1), ours(within, analysis, 2)))
}

set.seed(1)
times <- rbind(
  race(lme, "simple", "lmm"), race(lme, "blocked", "lmm"),
  race(lmer_test, "simple", "satterthwaite")
)
print_simulator_table(
  "One continuous trial", c("lmm, simple", "lmm, blocked", "satterthwaite"),
  c("lme", "lme", "lmerTest"), times[, 1L], times[, 2L], times[, 3L], c(6000, 6000, 8000)
)
