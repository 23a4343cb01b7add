# Times decay, and subclusters over periods, beside glmmTMB and lmer, on one thread. They are timed
# on the fit alone, and we on a draw with its fit.

source("tools/benchmarks/timing.R")
library(H2x2Factorial)
options(H2x2Factorial.threads = 1)

wedge <- function(...) {
  usual <- list(
    delta_x = 0.2, delta_z = 0.2, rho = 0.05, m_bar = 20, schedule = "wedge", periods = 5,
    cac = 0.8, decay = "none"
  )
  do.call(h2x2_design, utils::modifyList(usual, list(...)))
}
doctors <- function(...) wedge(subcluster_size = 5, rho_subcluster = 0.15, ...)

decaying <- function(data) {
  glmmTMB::glmmTMB(y ~ time + x * z + ar1(0 + time | cluster), data, REML = TRUE)
}
nested <- function(data) {
  lme4::lmer(
    y ~ time + x * z + (1 | cluster) + (1 | cluster:time) + (1 | subcluster) +
      (1 | subcluster:time),
    data
  )
}
cases <- list(
  `Decay, glmmTMB` = list(wedge(decay = "cluster"), decaying, 1000),
  `The same, with a CV of 0.6` = list(wedge(decay = "cluster", CV = 0.6), decaying, 0),
  `Subclusters, lmer` = list(doctors(), nested, 1000),
  `The same, with a CV of 0.6 ` = list(doctors(CV = 0.6), nested, 0),
  `The same, with 20% lost` = list(doctors(attrition = 0.2), nested, 0)
)
times <- vapply(cases, FUN.VALUE = c(0, 0), function(case) {
  plan <- h2x2_power(case[[1L]], 24, analysis = "lmm")
  trials <- lapply(1:4, function(seed) {
    data <- h2x2_data(plan, seed)
    replace(data, "time", list(factor(data$period)))
  })
  fit_all <- function() suppressMessages(suppressWarnings(lapply(trials, case[[2L]])))
  draws <- if (case[[3L]] > 0) 4000 else 400
  take_turns(rounds = 5L, list(
    function() seconds_per_call(fit_all) / length(trials),
    function() seconds_per_call(function() h2x2_simulate(plan, draws, 1)) / draws
  ))
})
print_table("One wedge with decay or subclusters", data.frame(
  `Trial and peer` = names(cases), `Its time` = duration(times[1L, ]), Ours = duration(times[2L, ]),
  `Speed-up` = against_target(times[1L, ] / times[2L, ], vapply(cases, `[[`, 0, 3L)),
  check.names = FALSE
))

sizing <- function(...) {
  design <- wedge(periods = 60, CV = 0.6, decay = "cluster", ...)
  function() seconds_per_call(function() h2x2_clusters(design))
}
times <- take_turns(rounds = 3L, list(
  `A wedge of 60 periods with decay` = sizing(),
  `The same, with a cohort, subclusters and sd_x` = sizing(
    iac = 0.5, subcluster_size = 5, rho_subcluster = 0.15, sd_x = 0.1
  ),
  `With rho_upper` = sizing(rho_upper = 0.1),
  `With a cohort's rates` = sizing(
    rho = NULL, rate0 = 1, cv_rate = 0.2, dispersion = 0.5, iac = 0.5, delta_x = 0.9, delta_z = 0.9
  )
))
print_table("Sizing with decay", data.frame(
  Work = names(times), Time = against_limit(duration(times), times, 1)
))
