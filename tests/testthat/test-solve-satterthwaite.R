test_that("power and type I error match lmerTest's in every row of satterthwaite.csv", {
  expect_reference_rates(read_fixture("satterthwaite.csv"))
})

test_that("degrees of freedom are lmerTest's on awkward data sets", {
  skip_on_cran()
  skip_if_not_installed("lmerTest")
  set.seed(1)
  control <- lme4::lmerControl("bobyqa", optCtrl = list(rhoend = 1e-10))
  tests <- h2x2_power(n = 40, analysis = "satterthwaite", data.frame(
    example_design()[c(effect_columns, "rho", "m_bar")],
    test = all_tests[c(1:3, 1:2)], estimand = rep(c("controlled", "natural"), 3:2)
  ))
  found <- NULL
  while (NROW(found) < case_count(100, 400)) {
    n <- sample(c(4, 6, 6, 12, 30), 1)
    sizes <- 1 + rnbinom(n, mu = sample(c(3, 12), 1), size = sample(c(0.4, 5), 1))
    data <- draw_people(sizes, n / 2, sample(c(0, 0.05, 0.5), 1), sample(c(0.25, 0.5), 1))
    ours <- fit_people(data)
    if (is.null(ours) || nrow(data) == n) next
    contrasts <- rbind(diag(4)[-1, ], c(0, 1, 0, 0.5), c(0, 0, 1, 0.5))
    theirs <- suppressWarnings(
      suppressMessages(lmerTest::lmer(y ~ x * z + (1 | cluster), data, control = control))
    )
    df <- lmerTest::contest(theirs, contrasts, joint = FALSE)$df
    found <- rbind(found, data.frame(
      gap = max(abs(engine_fit_of(data, tests)$df / df - 1)),
      gain = dense_reml(data, ours$lambda)$log_lik - c(logLik(theirs)),
      singular = ours$lambda == 0, clusters_of_one = any(sizes == 1), four = n == 4,
      nobody_on_z = any(tapply(data$z, data$cluster, max) == 0)
    ))
  }
  expect_gt(min(colMeans(found[-(1:2)])), 0.1)
  expect_true(all(found$gap < 1e-4 | found$gain > 1e-6))
  expect_gt(mean(found$gap < 1e-4), 0.98)
})

test_that("with eight clusters it keeps its level and gains power, as the caution says", {
  design <- h2x2_design(0.6, rho = 0.01, m_bar = 30, within = "blocked")
  plan <- h2x2_power(design, 8, analysis = c("lmm", "satterthwaite"))
  simulated <- h2x2_simulate(plan, seed = 1)
  expect_gt(diff(simulated$sim_power), 0.07)
  expect_within(simulated$sim_type1, c(0.016, 0.043), chance(c(0.016, 0.043), 2e4, 2e4))
  expect_text(printed(plan[1, ]), "analysis = \"satterthwaite\"")
  expect_text(h2x2_report(plan[2, ]), "Satterthwaite's degrees of freedom")
})

test_that("searches are exact where larger clusters lose power", {
  design <- with_defaults(h2x2_design, rho = 0.2, delta_x = 2.2, sd = 1, m_bar = 5)
  solve <- function(verb, ...) verb(..., analysis = "satterthwaite")
  grid <- solve(h2x2_power, design(m_bar = c(3:300, 1e9)), n = seq(4, 12, 2))
  four <- grid[grid$n == 4, ]
  target <- max(four$power) - 1e-4
  expect_gt(target, four$power[four$m_bar == 1e9] + 0.01)
  enough <- grid[grid$power >= target, ]
  expect_identical(
    solve(h2x2_cluster_size, design(), 4, target)$m_bar, min(enough$m_bar[enough$n == 4])
  )
  for (choose in c(FALSE, TRUE)) {
    cheapest <- solve(h2x2_cheapest, design(), 1000, 1, target, step = 2, choose_pi_x = choose)
    expect_equal(cheapest$cost, min(enough$n * (1000 + enough$m_bar)))
    best <- solve(h2x2_cheapest, design(), 1000, 1, budget = 4900, choose_pi_x = choose)
    expect_equal(best$power, max(four$power))
  }
})

test_that("what the analysis cannot do is refused, with what to use instead", {
  power <- with_defaults(h2x2_power, design = example_design(), n = 10, analysis = "satterthwaite")
  expect_bad_argument(power(test = "joint"), "analysis", "one_trial")
  expect_bad_argument(power(correction = FALSE), "correction", "lmm")
  expect_bad_argument(power(design = example_design(p0 = 0.05)), "analysis", "gee")
  expect_bad_argument(power(design = example_design(m_bar = 3, attrition = 0.6)), "n", "degree")
})
