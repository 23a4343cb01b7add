# Cluster-level covariates that are counted.

adjusted <- with_defaults(
  h2x2_design, delta_x = 0.5, delta_z = 0.2, rho = 0.2, m_bar = 20, r2_cluster = 0.5,
  estimand = "natural", cluster_covariates = 3, sd = 1
)

test_that("power is the mean over the share of information that imbalance leaves", {
  use_counted_analyses()
  for (case in list(c(1, 4), c(1, 30), c(3, 6), c(4, 16), c(20, 24), c(50, 400))) {
    k <- case[1]
    n <- case[2]
    effect <- 1.2 * sqrt(n) / (n - k - 1.5)
    mu <- effect / sqrt(4 / n * (0.1 + 0.8 / 20))
    at <- function(p) {
      pt(qt(0.975, n - 2 - k), n - 2 - k, mu * sqrt(qbeta(p, (n - 1 - k) / 2, k / 2)), FALSE)
    }
    plan <- h2x2_power(adjusted(delta_x = effect, cluster_covariates = k), n)
    expect_within(plan$power, integrate(at, 0, 1, rel.tol = 1e-9)$value, 1e-6)
  }
  expect_equal(
    h2x2_power(adjusted(), 12, "individual")$power,
    h2x2_power(adjusted(cluster_covariates = NULL), 12, "individual")$power
  )
})

test_that("the simulator agrees with covariates drawn and fitted in plain R", {
  skip_on_cran()
  skip_if_not_installed("nlme")
  use_counted_analyses()
  set.seed(1)
  sizes <- c(4, 8, 12, 30, 46)
  rejects <- replicate(500, {
    data <- draw_people(
      c(sample(sizes), sample(sizes)), 5, 0.1 / 0.9, effects = c(0.9 / sqrt(0.9), 0, 0)
    )
    data$w <- matrix(rnorm(30), 10)[data$cluster, ]
    fit <- nlme::lme(
      y ~ x * I(z - 0.5) + w, data, ~ 1 | cluster,
      control = list(apVar = FALSE, returnObject = TRUE)
    )
    abs(nlme::fixef(fit)[2]) > qt(0.975, 5) * sqrt(vcov(fit)[2, 2])
  })
  plan <- h2x2_power(n = 10, h2x2_design(
    0.9, rho = 0.2, sizes = sizes, r2_cluster = 0.5, estimand = "natural", cluster_covariates = 3
  ))
  expect_within(
    h2x2_simulate(plan, seed = 1)$sim_power, mean(rejects), chance(mean(rejects), 500, 2e4)
  )
  even <- h2x2_simulate(
    h2x2_power(adjusted(within = "blocked"), 14, c("cluster", "individual")), 4e4, 1
  )
  expect_within(c(even$sim_power, even$sim_type1), c(even$power, 0.05, 0.05), 0.01)
})

test_that("solvers leave a degree of freedom, and what it does not serve is refused", {
  use_counted_analyses()
  expect_identical(
    h2x2_clusters(adjusted(delta_z = 2, cluster_covariates = 9), test = "individual")$n, 12
  )
  expect_bad_argument(h2x2_power(adjusted(), 5), "n", "cluster_covariates")
  expect_bad_argument(h2x2_power(adjusted(), 20, analysis = "gee"), "cluster_covariates", "lmm")
  expect_bad_argument(adjusted(schedule = "baseline", cac = 0.8), "cluster_covariates", "periods")
  expect_bad_argument(adjusted(cluster_covariates = 1.5), "cluster_covariates", "whole")
  expect_text(h2x2_report(h2x2_power(adjusted(), 20)), "15 degrees", "3 are constant within")
  expect_text(printed(h2x2_power(adjusted(cluster_covariates = NULL), 20)), "`cluster_covariates`")
})

test_that("a simulated trial with an empty group fails, with covariates as without", {
  failed <- function(...) {
    design <- h2x2_design(means = matrix(1:10, 2), sd = 1, rho = 0.1, m_bar = 6, CV = 0.6, ...)
    suppressWarnings(h2x2_simulate(h2x2_power(design, 10), 4000, 1))$failed
  }
  expect_gt(failed(), 0.005)
  expect_identical(failed(cluster_covariates = 1), failed())
})
