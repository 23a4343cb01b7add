# Times the simulator beside nlme and lme4. They are timed on the fit alone, and we on everything.

source("tools/benchmarks/timing.R")
library(H2x2Factorial)

draw_trial <- function(within) {
  sizes <- round(2 + stats::rgamma(40L, shape = (48 / 30)^2, scale = 30^2 / 48))
  cluster <- rep(1:40, sizes)
  z <- if (within == "simple") stats::rbinom(sum(sizes), 1L, 0.5) else sequence(sizes) %% 2
  y <- stats::rnorm(40L, sd = sqrt(0.05))[cluster] + stats::rnorm(sum(sizes), sd = sqrt(0.95))
  data.frame(cluster = factor(cluster), x = cluster %% 2, z = z, y = y)
}

seconds_per_trial <- function(within) {
  trials <- replicate(40L, draw_trial(within), simplify = FALSE)
  peer <- function(fit) function() seconds_per_call(function() lapply(trials, fit)) / length(trials)
  design <- h2x2_design(delta_x = 0.25, rho = 0.05, m_bar = 50, CV = 0.6, within = within)
  plan <- h2x2_power(design, n = 40)
  ours <- function(threads) {
    function() seconds_per_call(function() h2x2_simulate(plan, 4e5, 1, threads)) / 4e5
  }
  take_turns(rounds = 7L, list(
    lme = peer(function(data) nlme::lme(y ~ x * z, data, ~ 1 | cluster)),
    lmer = peer(function(data) suppressMessages(lme4::lmer(y ~ x * z + (1 | cluster), data))),
    one = ours(1),
    two = ours(2)
  ))
}

set.seed(1)
times <- as.data.frame(t(vapply(c("simple", "blocked"), seconds_per_trial, numeric(4L))))
speed_up <- pmin(times$lme, times$lmer) / times$one
print_table("One simulated trial", data.frame(
  Randomisation = rownames(times), `nlme::lme` = duration(times$lme),
  `lme4::lmer` = duration(times$lmer), `Ours, 1 thread` = duration(times$one),
  `Speed-up` = figure(speed_up), Target = against_target(speed_up, c(3000, 4000)),
  `Gain from 2 threads` = figure(times$one / times$two),
  Target = against_target(times$one / times$two, 1.7),
  check.names = FALSE
))
