test_that("Dunnett's test rejects where multcomp's does", {
  skip_on_cran()
  skip_if_not_installed("multcomp")
  set.seed(1)
  for (case in list(
    list(c(1, 1, 1), 12, 2), list(c(3, 1, 1, 2), 21, 2), list(c(2, 1, 1, 1), 40, 1)
  )) {
    ratio <- case[[1]]
    means <- matrix(seq_along(ratio), dimnames = list(letters[seq_along(ratio)], NULL))
    design <- table_design(means = means, ratio_x = ratio)
    plan <- h2x2_power(design, case[[2]], adjust = "dunnett", sides = case[[3]], analysis = "lmm")
    clusters <- aggregate(y ~ cluster + x, h2x2_data(plan, seed = 1), mean)
    fit <- lm(y ~ x, clusters)
    level <- solve_scenarios(wrap__engine_first_level, take_rows(as.list(plan), 1))$level
    critical <- qt(1 - level / case[[3]], fit$df.residual)
    # Null values that put every statistic at our critical value.
    theirs <- multcomp::glht(
      fit, cbind(0, diag(length(ratio) - 1)),
      rhs = (coef(fit) - critical * sqrt(diag(vcov(fit))))[-1],
      alternative = c("greater", "two.sided")[case[[3]]]
    )
    adjusted <- summary(theirs, multcomp::adjusted(abseps = 5e-5, maxpts = 1e6))$test$pvalues
    expect_within(adjusted[1], 0.05, 3e-4)
  }
})

test_that("independent z tests have the chances that arithmetic gives", {
  design <- h2x2_design(0.25, 0.2, rho = 0.05, m_bar = 20, estimand = "natural")
  power <- function(...) h2x2_power(design, 30, c("cluster", "individual"), correction = FALSE, ...)
  whole <- power()$power
  half <- power(alpha = 0.025)$power
  bonferroni <- power(adjust = "bonferroni")
  expect_equal(bonferroni$power, half)
  expect_within(bonferroni$power_all[1], prod(half), 0.002)
  expect_within(bonferroni$power_any[1], 1 - prod(1 - half), 0.002)
  holm <- power(adjust = "holm")
  expect_within(holm$power, half + (whole - half) * rev(half), 0.002)
  expect_within(holm$power_all[1], prod(whole) - prod(whole - half), 0.002)
})

test_that("a trial is the smallest in which each, all or any of its claims succeed", {
  for (success in choices$success) {
    aimed <- function(plan) min(plan[[sub("_each", "", paste0("power_", success))]])
    plan <- h2x2_clusters(
      table_design(), test = bleeding_claims, adjust = "holm", success = success
    )
    expect_gte(aimed(plan), 0.8)
    expect_lt(aimed(h2x2_power(plan, plan$n[1] - 2)), 0.8)
  }
})

test_that("a family is simulated, keeps its level, and can be sized by simulation", {
  design <- table_design()
  plan <- h2x2_clusters(design, test = bleeding_claims, adjust = "dunnett", success = "all")
  simulated <- h2x2_simulate(plan, 2e4, seed = 1, threads = 2)
  expect_identical(h2x2_simulate(plan, 2e4, seed = 1, threads = 1), simulated)
  expect_within(simulated$sim_power_all[1], plan$power_all[1], 0.015)
  expect_within(simulated$sim_type1_any[1], 0.05, chance(0.05, 2e4, Inf))
  sized <- h2x2_clusters(plan, method = "simulation", nsim = 4000, seed = 1)
  expect_gte(sized$sim_power_all[1], 0.8)
  expect_within(sized$n[1], plan$n[1], 7)
})

test_that("a family leaves R's generator alone, and is the same on every run", {
  set.seed(1)
  before <- .Random.seed
  power <- function() h2x2_power(table_design(), 60, bleeding_claims, adjust = "dunnett")
  expect_identical(power(), power())
  expect_identical(.Random.seed, before)
})

test_that("what a family cannot do is refused", {
  joint <- c("yearly vs none, twice vs none", "personal vs routine")
  expect_bad_argument(h2x2_power(table_design(), 40, joint, adjust = "holm"), "adjust")
  expect_bad_argument(h2x2_power(table_design(), 40, joint, success = "all"), "success")
  many <- paste("personal vs routine <", 1:21)
  expect_bad_argument(h2x2_power(table_design(), 40, many, adjust = "holm"), "test", "20")
  family <- h2x2_power(table_design(), 40, bleeding_claims, adjust = "holm")
  expect_bad_argument(h2x2_effect(family), "adjust")
})

test_that("a family that is certain to succeed at every ICC has a power of 1", {
  design <- table_design(sd = 15, rho = 0.03, rho_upper = 0.5, m_bar = 1e4)
  plan <- h2x2_power(design, 1e5, bleeding_claims, adjust = "holm")
  expect_equal(c(plan$power, plan$power_all), rep(1, 6))
})
