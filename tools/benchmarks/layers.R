# Times subclusters and periods beside lmer and geeglm, on one thread. They are timed on the fit
# alone, and we on a draw with its fit. A binary trial is two of those.

source("tools/benchmarks/timing.R")
library(H2x2Factorial)
options(H2x2Factorial.threads = 1)

measured <- list(delta_x = 0.2, delta_z = 0.2, rho = 0.05)
binary <- list(risks = c(neither = 0.3, x = 0.22), measure = "odds ratio", rho = 0.05)
doctors <- list(m_bar = 48, subcluster_size = 8, rho_subcluster = 0.15)
wedge <- list(m_bar = 20, schedule = "wedge", periods = 5, cac = 0.8, decay = "none")
plan <- function(n, ...) {
  design <- do.call(h2x2_design, c(...))
  h2x2_power(design, n, analysis = if (is.null(design[["p0"]])) "lmm" else "gee")
}

lmer <- function(model) function(data) suppressMessages(suppressWarnings(lme4::lmer(model, data)))
geeglm <- function(model, unit) {
  function(data) {
    environment(model) <- environment()
    pairs <- attr(data, unit)
    geepack::geeglm(
      model, stats::binomial, data, id = data$cluster, corstr = "userdefined", zcor = pairs
    )
  }
}
with_pairs <- function(data) {
  unit <- intersect(c("subcluster", "period"), names(data))
  same <- unlist(lapply(split(data[[unit]], data$cluster), function(x) {
    outer(x, x, `==`)[lower.tri(diag(length(x)))]
  }))
  attr(data, unit) <- cbind(!same, same) + 0
  data
}

nested <- y ~ x * z + (1 | cluster) + (1 | subcluster)
stepped <- y ~ factor(period) + x * z + (1 | cluster) + (1 | cluster:period)
cases <- list(
  `Subclusters, lmer` = list(plan(40, measured, doctors), lmer(nested), 1000),
  `Wedge, lmer` = list(plan(24, measured, wedge), lmer(stepped), 1000),
  `Wedge with a CV of 0.6, lmer` = list(plan(24, measured, wedge, CV = 0.6), lmer(stepped), 0),
  `Cohort wedge, lmer` = list(
    plan(24, measured, wedge, iac = 0.5), lmer(stats::update(stepped, ~ . + (1 | person))), 0
  ),
  `Binary subclusters, geeglm` = list(plan(40, binary, doctors), geeglm(y ~ x * z, "subcluster"),
                                      0),
  `Binary wedge, geeglm` = list(plan(24, binary, wedge),
                                geeglm(y ~ factor(period) + x * z, "period"), 0)
)
times <- vapply(cases, FUN.VALUE = c(0, 0), function(case) {
  is_binary <- !is.null(case[[1L]][["p0"]])
  # With such a correlation, one fit by geeglm can take half a minute.
  trials <- lapply(if (is_binary) 2L else 1:3, function(seed) {
    with_pairs(h2x2_data(case[[1L]], seed))
  })
  draws <- 2000 * (1 + is_binary)
  take_turns(rounds = if (is_binary) 1L else 5L, list(
    function() seconds_per_call(function() lapply(trials, case[[2L]])) / length(trials),
    function() seconds_per_call(function() h2x2_simulate(case[[1L]], 2000, 1)) / draws
  ))
})
print_table("One trial with layers", data.frame(
  `Trial and peer` = names(cases), `Its time` = duration(times[1L, ]), Ours = duration(times[2L, ]),
  `Speed-up` = against_target(times[1L, ] / times[2L, ], vapply(cases, `[[`, 0, 3L)),
  check.names = FALSE
))

sizing <- function(...) {
  design <- do.call(h2x2_design, c(measured, utils::modifyList(wedge, list(CV = 0.6, ...))))
  function() seconds_per_call(function() h2x2_clusters(design))
}
times <- take_turns(rounds = 3L, list(
  `A wedge of 5 periods of 20` = sizing(), `The same, of 20 million` = sizing(m_bar = 2e7),
  `60 periods of 20` = sizing(periods = 60),
  `The same, with rho_upper` = sizing(periods = 60, rho_upper = 0.1)
))
print_table("Sizing with periods", data.frame(
  Work = names(times), Time = against_limit(duration(times), times, 1)
))
