# Cohorts whose arms lack levels, and observed levels beside a baseline.

pure <- rbind(control = c(none = 0, text = NA), coached = c(0.3, 0.6))
sexes <- rbind(usual = c(men = 0, women = 0.8), new = c(0.3, 1.3))
saturated <- rbind(control = c(spared = 0, granted = NA, rich = 0.9), high = c(0.2, 0.6, 1.1))

# Each has, for each sequence, its people's `shares` and, period by period, their columns of means.
level_cases <- list(
  list(
    table = pure, design = list(schedule = "baseline", iac = 0.5),
    test = "coached:text vs control:none",
    weights = c(cn = -1, kt = 1), shares = list(1, c(0.5, 0.5)),
    means = list(list("b", "cn"), list(c("b", "b"), c("kn", "kt")))
  ),
  list(
    table = pure, design = list(schedule = "wedge", periods = 3, iac = 0.5, decay = "both"),
    test = "coached:text vs coached:none", weights = c(kn = -1, kt = 1),
    shares = list(c(0.5, 0.5), c(0.5, 0.5)), means = list(
      list(c("cn", "cn"), c("kn", "kt"), c("kn", "kt")),
      list(c("cn", "cn"), c("cn", "cn"), c("kn", "kt"))
    )
  ),
  list(
    table = pure, test = "coached:text vs control:none", weights = c(cn = -1, kt = 1),
    design = list(
      schedule = "baseline", subcluster_size = 2, rho_subcluster = 0.2, z_unit = "subcluster"
    ),
    shares = list(1, c(0.5, 0.5)), means = list(list("b", "cn"), list(c("b", "b"), c("kn", "kt")))
  ),
  list(
    table = sexes,
    design = list(schedule = "baseline", observed = c("men", "women"), ratio_z = 3:2),
    test = "new:women vs usual:women", weights = c(uw = -1, nw = 1),
    shares = list(c(0.6, 0.4), c(0.6, 0.4)),
    means = list(list(c("m", "w"), c("um", "uw")), list(c("m", "w"), c("nm", "nw")))
  ),
  list(
    table = saturated, test = "high:rich vs control:rich", weights = c(cr = -1, hr = 1),
    design = list(
      schedule = "baseline", iac = 0.4, observed = "rich", ratio_z = rbind(c(6, 0, 4), c(2, 4, 4))
    ),
    shares = list(c(0.6, 0.4), c(0.2, 0.4, 0.4)),
    means = list(list(c("b", "r"), c("cs", "cr")), list(c("b", "b", "r"), c("hs", "hg", "hr")))
  )
)

level_plan <- function(case, outcome = "means", n = 24, ...) {
  values <- switch(outcome,
    means = list(means = case$table, rho = 0.05),
    risks = list(risks = 0.25 + 0.25 * case$table, rho = 0.05),
    rates = list(rates = 1 + case$table, cv_rate = 0.2, dispersion = 0.3)
  )
  h2x2_power(do.call(h2x2_design, c(values, case$design, m_bar = 12, cac = 0.7)), n, case$test, ...)
}

test_that("their power is that of generalised least squares, person by person", {
  for (case in level_cases) {
    plan <- level_plan(case, correction = FALSE)
    names <- unique(unlist(case$means))
    periods <- seq_along(case$means[[1]])
    information <- Reduce(`+`, Map(case$means, case$shares, f = function(means, shares) {
      rows <- lapply(periods, function(t) {
        cbind(outer(means[[t]], names, `==`), outer(rep(t, length(shares)), periods, `==`))
      })
      cluster <- measurements_of(plan, plan$rho, periods, 0 * periods)
      12 * expected_information(cluster, rows, rep(list(shares), length(periods)), "simple")
    }))
    se <- sqrt(estimable_variance(information, case$weights[names]))
    expect_equal(plan$power, pnorm(leading_effect(c(plan)) / se - qnorm(0.975)), tolerance = 1e-8)
  }
})

test_that("their power agrees with simulation, for every outcome", {
  nsim <- case_count(2000, 20000)
  for (case in level_cases) for (outcome in c("means", "risks", "rates")) {
    if (outcome == "rates" && !is.null(case$design$z_unit)) next
    found <- h2x2_simulate(level_plan(case, outcome, 40), nsim, seed = 1)
    expect_within(found$sim_power, found$power, 0.01 + 4 * found$sim_se)
    expect_within(found$sim_type1, 0.05, 0.005 + 4 * sqrt(0.0475 / nsim))
  }
})

test_that("their data are analysed as by lmer, with a baseline for each observed level", {
  skip_if_not_installed("lme4")
  for (case in level_cases[-3]) {
    plan <- level_plan(case, analysis = "lmm")
    data <- h2x2_data(plan, seed = 2)
    class <- ifelse(data$z %in% case$design$observed, paste(data$z), "")
    data$mean <- ifelse(data$x == "baseline", paste0("b", class), paste0(data$x, ":", data$z))
    is_wedge <- !is.null(case$design$periods)
    if (is_wedge) plan <- h2x2_power(transform(plan, decay = "none"))
    exact <- lme4::lmerControl("bobyqa")
    fit <- suppressMessages(lme4::lmer(data = data, control = exact, reformulate(response = "y", c(
      "0 + mean", if (is_wedge) "factor(period)", "(1 | cluster)", "(1 | cluster:period)",
      if (!is.null(data$person)) "(1 | person)"
    ))))
    sides <- paste0("mean", strsplit(case$test, " vs ")[[1]])
    ours <- h2x2_analyse(data, plan)
    expect_equal(ours$estimate, sum(lme4::fixef(fit)[sides] * c(1, -1)), tolerance = 1e-4)
    variance <- c(1, -1) %*% as.matrix(vcov(fit))[sides, sides] %*% c(1, -1)
    expect_equal(ours$se, sqrt(c(variance)), tolerance = 1e-4)
  }
})

test_that("a pure control needs no level, and one that is kept must not change", {
  plan <- level_plan(level_cases[[2]])
  data <- h2x2_data(plan, seed = 1)
  expect_true(all(data$z[data$x == "control"] == "none"))
  blank <- transform(data, z = replace(z, x == "control", NA))
  expect_identical(h2x2_analyse(blank, plan)$p, h2x2_analyse(data, plan)$p)
  data$z[match(TRUE, data$z == "text")] <- "none"
  expect_bad_argument(h2x2_analyse(data, plan), "level", "two levels")

  plan <- level_plan(level_cases[[5]])
  data <- h2x2_data(plan, seed = 1)
  data$z[match(TRUE, data$z == "rich")] <- "spared"
  expect_bad_argument(h2x2_analyse(data, plan), "level", "two levels")
  expect_bad_argument(
    h2x2_design(
      means = sexes, ratio_z = rbind(1:2, 2:1), schedule = "crossover", iac = 0.5, cac = 1,
      rho = 0.05, m_bar = 12
    ),
    "iac", "two arms that differ"
  )
})

test_that("a cohort has one list for each cluster, of its own arm's levels", {
  allocation <- h2x2_randomise(data.frame(cluster = 1:24), level_plan(level_cases[[1]]), seed = 1)
  lists <- h2x2_lists(allocation, 30, seed = 1)
  expect_named(lists, c("cluster", "number", "z"))
  expect_setequal(lists$cluster[lists$z == "text"], allocation$cluster[allocation$sequence == 2])
})
