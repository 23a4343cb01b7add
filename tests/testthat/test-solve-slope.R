varying <- with_defaults(
  example_design, delta_z = 0.13, CV = 0.6, estimand = "natural", sd_z = 0.15
)

test_that("power and type I error match the slope rows of trials-simulation.csv", {
  use_counted_analyses()
  cases <- read_fixture("trials-simulation.csv")
  expect_reference_rates(cases[cases$topic == "slope", ])
})

test_that("GEE for a continuous outcome is geeglm's", {
  skip_if_not_installed("geepack")
  use_counted_analyses()
  set.seed(1)
  gaps <- replicate(50, {
    data <- draw_people(2 + rpois(12, 9), 6, sample(c(0, 0.3), 1))
    data$y <- 100 + 7 * (data$y + rnorm(12)[data$cluster] * (data$z - 0.5))
    ours <- fit_people(data, analysis = "gee")
    theirs <- geepack::geeglm(
      y ~ x * z, gaussian, data,
      id = cluster, corstr = if (ours$singular) "independence" else "exchangeable",
      control = geepack::geese.control(epsilon = 1e-10)
    )
    fit_gap(ours, coef(theirs), vcov(theirs))
  })
  expect_lt(max(gaps), 1e-5)
})

test_that("drawn data have their varying effect, in the outcome's units", {
  design <- varying(sd = 10, sd_z = 4, m_bar = 200, CV = 0, within = "blocked")
  data <- h2x2_data(h2x2_power(design, 2000), seed = 1)
  means <- tapply(data$y, data[c("cluster", "z")], mean)
  expected <- 4^2 + 2 * 95 / 100
  expect_equal(var(means[, 2] - means[, 1]), expected, tolerance = 4 * sqrt(2 / 2000))
})

test_that("a varying effect selects GEE, reaches the report, and refuses a random intercept", {
  use_counted_analyses()
  plan <- h2x2_clusters(varying(sd_z = c(0.15, 0)), test = "individual")
  expect_identical(plan$analysis, c("gee", "lmm"))
  expect_gt(plan$n[1], 1.25 * plan$n[2])
  expect_text(h2x2_report(plan, units = "kg"), "standard deviation of 0.15 kg", "sandwich")
  expect_bad_argument(h2x2_power(varying(), 20, analysis = "lmm"), "analysis", "\"gee\"")
  expect_bad_argument(varying(p0 = 0.1), "sd_z", "0 for a binary outcome")
})

test_that("listed sizes use their own CV", {
  sizes <- c(5, 20, 80)
  power <- h2x2_power(
    h2x2_design(delta_z = 0.2, rho = 0, sizes = sizes, sd_z = 0.3, estimand = "natural"), 40,
    "individual", correction = FALSE
  )$power
  variance <- 4 / 35 + 0.3^2 * (1 + var(sizes) / 35^2)
  expect_equal(power, pnorm(0.2 / sqrt(variance / 40) - qnorm(0.975)))
})
