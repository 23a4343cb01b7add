# Planning for the default analysis, and for the averages.

two_means <- with_defaults(h2x2_design, means = rbind(a = 0, b = 0.4), rho = 0.05, m_bar = 30)
planned_df <- function(plan) {
  solve_scenarios(wrap__engine_describe, read_stored_plan(plan, "plan"))$own_df
}

test_that("it is the default with a correction, and a plan keeps the analysis that it has", {
  expect_identical(
    h2x2_power(two_means(), 20, correction = c(TRUE, FALSE))$analysis, c("robust", "lmm")
  )
  plan <- h2x2_power(h2x2_design(-0.1, p0 = 0.3, rho = 0.05, m_bar = 30), 20)
  uncorrected <- h2x2_power(plan, analysis = "gee", correction = FALSE)
  expect_identical(h2x2_power(plan, correction = FALSE), uncorrected)
  expect_identical(h2x2_power(transform(plan, correction = FALSE)), uncorrected)
  expect_bad_argument(
    h2x2_power(plan, analysis = "robust", correction = FALSE), "correction", "gee"
  )
  stored <- readRDS(test_path("fixtures", "plan-format-1.rds"))
  expect_text(printed(stored), "by a linear mixed model")
  expect_identical(unique(as_h2x2_design(stored[1:2, ])$analysis), "lmm")
  expect_identical(unique(h2x2_power(stored[1:2, ], analysis = "robust")$analysis), "robust")
})

test_that("equal clusters have Welch's degrees of freedom, and two equal arms n - 2", {
  expect_identical(planned_df(h2x2_power(example_design(), c(8, 40))), c(6, 38))
  expect_identical(
    h2x2_clusters(two_means())$power, h2x2_clusters(two_means(), analysis = "lmm")$power
  )
  welch <- function(variances, k) sum(variances / k)^2 / sum((variances / k)^2 / (k - 1))
  expect_equal(planned_df(h2x2_power(two_means(ratio_x = c(3, 1)), 12)), welch(1, c(9, 3)))
  risks <- h2x2_design(risks = rbind(a = 0.4, b = 0.1), rho = 0.05, m_bar = 30)
  expect_equal(planned_df(h2x2_power(risks, 12)), welch(c(0.24, 0.09), c(6, 6)))
  expect_identical(planned_df(h2x2_power(example_design(), 12, "individual")), 5)
})

test_that("in equal clusters the plan has the degrees of freedom that its trials find", {
  table <- rbind(a = c(p = 0, q = 0.2), b = c(0.3, 0.6))
  for (layers in list(
    list(), list(subcluster_size = 4, rho_subcluster = 0.2),
    list(schedule = "wedge", periods = 5, cac = 0.7, decay = "cluster"),
    list(schedule = "baseline", cac = 0.8, iac = 0.5)
  )) {
    design <- do.call(
      two_means, c(list(means = table, m_bar = 200, rho = 0.1, within = "blocked"), layers)
    )
    plan <- h2x2_power(design, 16, c("b vs a", "q vs p", "b:p vs a:p, a:q vs a:p"))
    found <- rowMeans(vapply(1:5, \(seed) h2x2_analyse(h2x2_data(plan, seed), plan)$df, numeric(3)))
    expect_within(planned_df(plan), found, 0.02 * found)
  }
})

test_that("it needs two clusters in an arm and more for a joint test, which solvers know", {
  expect_bad_argument(h2x2_power(two_means(ratio_x = c(9, 1)), 10), "analysis", "too few clusters")
  arms <- two_means(means = cbind(c(a = 0, b = 40, c = 40, d = 40, e = 80)), sd = 1)
  joint <- "b vs a, c vs a, d vs a, e vs a"
  expect_bad_argument(h2x2_power(arms, 10, joint), "analysis")
  expect_identical(h2x2_clusters(arms, test = joint)$n, 15)
  expect_identical(h2x2_clusters(arms, test = joint, analysis = "lmm")$n, 10)
})

test_that("the print says what its extra clusters buy, and has no needless caution", {
  design <- example_design(delta_z = 0.4, CV = 0.5)
  counts <- h2x2_clusters(design, test = "individual", analysis = c("robust", "lmm"))$n
  text <- printed(h2x2_clusters(design, test = "individual"))
  expect_text(text, "varies between clusters", sprintf(
    "needs %d clusters where analysis = \"lmm\" needs %d", counts[1], counts[2]
  ))
  expect_false(grepl("robust test needs", printed(h2x2_clusters(design))))
  few <- h2x2_design(
    risks = rbind(a = 0.4, b = 0.2), ratio_x = c(3, 1), rho = 0.03, m_bar = 50, CV = 0.9
  )
  expect_false(grepl("too often", printed(h2x2_power(few, 12))))
  expect_text(printed(h2x2_power(few, 12, analysis = "gee")), "too often")
})

test_that("the averages have the variances of their formulas", {
  sizes <- c(4, 9, 15, 30, 80)
  inflation <- function(...) {
    rows <- read_stored_plan(h2x2_power(h2x2_design(0.3, rho = 0.1, ...), 20), "plan")
    solve_scenarios(wrap__engine_describe, rows)$design_effect
  }
  expect_equal(inflation(m_bar = 30, CV = 0.7, average = "people"), 1 + (1.49 * 30 - 1) * 0.1)
  inverse <- vapply(sizes, FUN.VALUE = 0, function(m) sum(dbinom(1:m, m, 0.8) / 1:m))
  expect_equal(
    inflation(sizes = sizes, attrition = 0.2, average = "clusters"),
    0.8 * mean(sizes) * (0.1 + 0.9 * mean(inverse)), tolerance = 1e-3
  )
  by_gamma <- integrate(function(m) dgamma(m, (28 / 15)^2, 28 / 15^2) / (2 + m), 0, Inf)$value
  expect_equal(
    inflation(m_bar = 30, CV = 0.5, average = "clusters"), 30 * (0.1 + 0.9 * by_gamma),
    tolerance = 2e-3
  )
  expect_bad_argument(h2x2_power(two_means(average = "people"), 20, analysis = "lmm"), "analysis")
  expect_bad_argument(h2x2_power(two_means(average = "people"), 20, correction = FALSE), "analysis")
  expect_bad_argument(two_means(average = "people", schedule = "baseline", cac = 0.8), "average")
})

test_that("the simulator's trials reject as often as those drawn and analysed one by one", {
  skip_on_cran()
  count <- case_count(150, 3000)
  table <- rbind(a = c(p = 0, q = 0.2, r = 0.1), b = c(0.3, 0.7, 0.2))
  for (plan in list(
    h2x2_power(example_design(CV = 0.8, sd_z = 0.3, m_bar = 20), 14, "individual"),
    h2x2_power(two_means(means = table, CV = 0.7), 12, "interaction"),
    h2x2_power(
      h2x2_design(risks = 0.2 + table / 2, rho = 0.05, m_bar = 30, CV = 0.7, average = "clusters"),
      12, "b vs a"
    ),
    h2x2_power(h2x2_design(risks = rbind(a = 0.06, b = 0.003), rho = 0.01, m_bar = 20), 12)
  )) {
    rejects <- function(seed) {
      tryCatch(h2x2_analyse(h2x2_data(plan, seed), plan)$p < 0.05, h2x2_error = function(e) FALSE)
    }
    simulated <- h2x2_simulate(plan, seed = 1)$sim_power
    expect_within(
      mean(vapply(seq_len(count), rejects, NA)), simulated, chance(simulated, count, 2e4)
    )
  }
})
