trials <- read_fixture("trials.csv")

for (topic in unique(trials$topic)) {
  test_that(paste("power matches the", topic, "rows of trials.csv, by argument and as a sheet"), {
    use_counted_analyses()
    cases <- trials[trials$topic == topic, ]
    actual <- by_row(cases, function(row) {
      do.call(h2x2_power, c(list(design_of(row)), row_arguments(row, h2x2_power)))$power
    })
    expect_within(actual, cases$expected, 1e-9)
    expect_identical(suppressMessages(h2x2_power(cases))$power, actual)
  })
}

test_that("the gamma size model matches integration over its quantiles, at extreme shapes too", {
  cases <- expand.grid(m_bar = c(2.01, 6, 5000), CV = c(1e-4, 0.5, 3, 10), rho = c(0.001, 0.6))
  cases$delta_x <- sqrt(cases$rho + 1 / cases$m_bar)
  expected <- by_row(cases, function(row) {
    scale <- (row$CV * row$m_bar)^2 / (row$m_bar - 2)
    weight <- function(log_tail) {
      m <- 2 +
        qgamma(-log_tail, (row$m_bar - 2) / scale, scale = scale, lower.tail = FALSE, log.p = TRUE)
      exp(-log_tail) * m / (1 + (m - 1) * row$rho)
    }
    h <- sum(
      vapply(0:49, function(from) integrate(weight, from, from + 1, rel.tol = 1e-11)$value, 0)
    )
    pnorm(row$delta_x * sqrt(20 * h / 4) - qnorm(0.975))
  })
  sheet <- transform(cases, estimand = "natural", size_model = "gamma")
  expect_within(h2x2_power(sheet, 20, correction = FALSE)$power, expected, 1e-9)
})

test_that("every verb takes the gamma size model, which a CV above 1 selects", {
  uneven <- with_defaults(h2x2_design, delta_x = 0.3, rho = 0.15, m_bar = 6, estimand = "natural")
  spreads <- c(0.6, 1, 1.5, 1.95)
  expect_identical(h2x2_clusters(uneven(CV = spreads))$n, c(112, 122, 134, 144))
  expect_identical(
    h2x2_clusters(uneven(CV = spreads, size_model = "approximate"))$n, c(114, 138, 236, 2032)
  )
  expect_null(uneven(CV = 1)[["size_model"]])
  expect_bad_argument(uneven(CV = 60), "CV", "For 60%, use 0.6.")

  grid <- h2x2_power(uneven(CV = 4, m_bar = 3:150), n = seq(4, 260, 2))
  enough <- grid[grid$power >= 0.8, ]
  expect_identical(h2x2_cluster_size(uneven(CV = 4), 170)$m_bar, min(enough$m_bar[enough$n == 170]))
  expect_equal(h2x2_cheapest(uneven(CV = 4), 90, 9)$cost, min(enough$n * (90 + 9 * enough$m_bar)))
  expect_equal(h2x2_effect(uneven(CV = 4), 100)$power, 0.8)
})
