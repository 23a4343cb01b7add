# Times the default analysis beside the named one with the same working model, and beside lmer with
# clubSandwich, on one thread. Those are timed on the fit and test alone, and we on everything.

source("tools/benchmarks/timing.R")
library(H2x2Factorial)
options(H2x2Factorial.threads = 1)

sized <- list(rho = 0.05, m_bar = 50, CV = 0.6)
measured <- c(delta_x = 0.2, delta_z = 0.2, sized)
changed <- function(...) utils::modifyList(measured, list(...))
cases <- list(
  `2 by 2` = measured, `the same, with a CV of 0` = changed(CV = 0),
  `2 by 3` = c(list(means = rbind(c(0, 0.1, 0.2), c(0.2, 0.3, 0.4))), sized),
  Binary = c(list(risks = c(neither = 0.3, x = 0.22)), sized),
  Counts = list(rates = rbind(c(1, 0.8), c(0.8, 0.6)), cv_rate = 0.25, m_bar = 50, CV = 0.6),
  Subclusters = changed(subcluster_size = 8, rho_subcluster = 0.15),
  Wedge = changed(m_bar = 10, schedule = "wedge", periods = 5, cac = 0.8, decay = "none")
)
times <- vapply(cases, FUN.VALUE = c(0, 0), function(case) {
  is_measured <- is.null(c(case$risks, case$rates))
  nsim <- if (is.null(c(case$schedule, case$subcluster_size))) 1e5 else 1e4
  take_turns(rounds = 3L, lapply(c(if (is_measured) "lmm" else "gee", "robust"), function(name) {
    plan <- h2x2_power(do.call(h2x2_design, case), 40, "cluster", analysis = name)
    function() seconds_per_call(function() h2x2_simulate(plan, nsim, 1)) / nsim / (2 - is_measured)
  }))
})
print_table("One trial of 40 clusters of 50", data.frame(
  Trial = names(cases), Named = duration(times[1L, ]), Robust = duration(times[2L, ]),
  `Its relative speed` = against_target(times[1L, ] / times[2L, ], 0.5), check.names = FALSE
))

trials <- lapply(1:3, h2x2_data, plan = h2x2_power(do.call(h2x2_design, measured), 40))
by_peers <- function(data) {
  fit <- suppressMessages(lme4::lmer(y ~ x * z + (1 | cluster), data))
  clubSandwich::coef_test(fit, "CR2", coefs = "x")
}
peer <- take_turns(rounds = 3L, list(function() {
  seconds_per_call(function() lapply(trials, by_peers)) / length(trials)
}))
cat("\nlmer with clubSandwich:", duration(peer), "and a speed-up of")
cat("", against_target(peer / times[2L, 1L], 15000), "\n")

shapes <- data.frame(n = c(2000, 2000, 20000, 1e5), m_bar = c(500, 5, 5, 5))
times <- mapply(shapes$n, shapes$m_bar, FUN = function(n, m_bar) {
  plan <- h2x2_power(do.call(h2x2_design, changed(m_bar = m_bar, CV = 0.4)), n)
  data <- h2x2_data(plan, 1)
  take_turns(rounds = 2L, lapply(c("lmm", "robust"), function(name) {
    function() seconds_per_call(function() h2x2_analyse(data, plan, analysis = name))
  }))
})
ratio <- times[2L, ] / times[1L, ]
print_table("One analysis", data.frame(
  Clusters = figure(shapes$n), Size = shapes$m_bar, lmm = duration(times[1L, ]),
  Robust = duration(times[2L, ]), Ratio = against_limit(figure(ratio), ratio, 2)
))
