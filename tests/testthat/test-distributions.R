degrees <- c(1, 1.5, 2, 2.3, 7, 13.9, 29.9, 30.1, 250.5, 1e4, 1e6, 1e8)
alphas <- c(0.6, 0.05, 1e-3, 1e-8)

# Noncentralities about each critical value, where power is changing, and some fixed ones.
noncentral_grid <- function(critical, degrees, alphas, fixed, shares) {
  grid <- expand.grid(df = degrees, alpha = alphas)
  grid$q <- distribution(critical, q = grid$alpha, df = grid$df)
  centre <- if (critical == "t_critical") grid$q else sqrt(grid$q)
  rows <- rep(seq_len(nrow(grid)), length(fixed) + length(shares))
  cbind(grid[rows, ], mu = c(rep(fixed, each = nrow(grid)), pmin(outer(centre, shares), 6000)))
}

test_that("t critical values give alpha back through pt()", {
  grid <- expand.grid(df = c(0.2, 0.7, degrees, 1e12), alpha = c(0.999, alphas, 1e-16))
  t <- distribution("t_critical", q = grid$alpha, df = grid$df)
  expect_within(2 * pt(-t, grid$df) / grid$alpha, rep(1, nrow(grid)), 1e-10)
})

test_that("F critical values give alpha back through pbeta()", {
  grid <- expand.grid(df = c(degrees, Inf), alpha = alphas)
  wald <- distribution("f_critical", q = grid$alpha, df = grid$df)
  expect_within(mapply(oracle_f_upper, wald, 2, grid$df, 0) / grid$alpha, rep(1, nrow(grid)), 1e-10)
})

test_that("the noncentral t matches integration over its numerator", {
  fixed <- c(-30, -2, 0, 0.1, 2.8, 19.99, 20.01, 75, 5000)
  grid <- noncentral_grid("t_critical", c(0.3, degrees), alphas, fixed, c(0.3, 1, 1.7))
  near <- mapply(oracle_t_upper, grid$q, grid$df, grid$mu)
  far <- mapply(oracle_t_upper, grid$q, grid$df, -grid$mu)
  expect_within(distribution("t_upper", q = grid$q, df = grid$df, mu = grid$mu), near, 1e-10)
  expect_within(distribution("t_both", q = grid$q, df = grid$df, mu = grid$mu), near + far, 1e-10)
})

test_that("the noncentral t matches pt() where that is exact", {
  grid <- expand.grid(q = c(-2, 0, 0.5, 2.2, 6), df = c(3, 11.5, 400), mu = c(-1, 0.5, 3))
  expected <- 1 - suppressWarnings(pt(grid$q, grid$df, grid$mu))
  expect_within(do.call(distribution, c("t_upper", grid)), expected, 1e-10)
})

test_that("the noncentral F and chi-square match Poisson sums of R's beta and gamma tails", {
  fixed <- c(0, 0.1, 3.1, 19.99, 20.01, 75, 2000)
  grid <- noncentral_grid("f_critical", c(degrees, Inf), alphas, fixed, c(0.3, 1, 1.7))
  far_out <- data.frame(df = Inf, alpha = NA, q = c(25, 70, 3000)^2, mu = c(24, 71, 3001))
  grid <- rbind(grid, far_out)
  expected <- mapply(oracle_f_upper, grid$q, 2, grid$df, grid$mu)
  expect_within(distribution("f_upper", q = grid$q, df = grid$df, mu = grid$mu), expected, 1e-10)
})

expect_bivariate <- function(grid) {
  actual <- distribution(
    "bivariate",
    q = grid$q, df = grid$df, mu = grid$mu, mu_z = grid$mu_z, r = grid$r
  )
  expected <- mapply(oracle_bivariate, grid$q, grid$df, grid$mu, grid$mu_z, grid$r)
  expect_within(actual, expected, 1e-10)
}

test_that("the bivariate normal matches conditioning on one statistic", {
  expect_bivariate(expand.grid(
    q = qnorm(1 - alphas / 2), df = Inf, mu = c(0, 2.5, 6, 3000), mu_z = c(-5.5, -2, 0.3, 2.51),
    r = c(1e-6, 0.3, 0.7, 0.95, 0.99999)
  ))
})

test_that("the bivariate t matches nested integration", {
  grid <- noncentral_grid("t_critical", c(1, 2.3, 13.9, 250.5, 1e8), c(0.05, 1e-8), 2.8, c(1, 1.5))
  grid$mu_z <- grid$mu * rep_len(c(1, -0.9, 1.001, -4), nrow(grid))
  grid$r <- rep_len(c(0.3, 0.7, 0.999), nrow(grid))
  expect_bivariate(grid)
})

test_that("mixed critical values give alpha back by conditioning on the F term", {
  grid <- expand.grid(df = degrees, alpha = alphas)
  critical <- distribution("mixed_critical", q = grid$alpha, df = grid$df)
  share_of_alpha <- function(c, df, alpha) {
    # `gap` is the distance of |T| below sqrt(c).
    given_t <- function(gap) {
      rest <- gap * (2 * sqrt(c) - gap)
      2 * dt(sqrt(c) - gap, df) * pchisq(rest, 1, lower.tail = FALSE) / alpha
    }
    2 * pt(-sqrt(c), df) / alpha + integrate_between(given_t, 0, sqrt(c), c(1, 100) / sqrt(c))
  }
  expect_within(mapply(share_of_alpha, critical, grid$df, grid$alpha), rep(1, nrow(grid)), 1e-8)
})

test_that("the mixed distribution matches integration of Poisson sums", {
  grid <- noncentral_grid("mixed_critical", degrees, c(0.05, 1e-8), c(0.5, 3, 45), 0.8)
  grid$mu <- pmin(grid$mu, 300)
  grid$mu_z <- pmin(sqrt(grid$q) * rep_len(c(0, 0.3, -0.7, 0.99, 1.1), nrow(grid)), 2e4)
  grid <- rbind(grid, data.frame(df = 2, alpha = NA, q = 1e8, mu = c(4000, 5), mu_z = c(9000, 1e4)))
  actual <- distribution("mixed_upper", q = grid$q, df = grid$df, mu = grid$mu, mu_z = grid$mu_z)
  expect_within(actual, mapply(oracle_mixed_upper, grid$q, grid$df, grid$mu, grid$mu_z), 1e-10)
})

test_that("the binomial and the F quantile of cautions and pilots agree with R's", {
  cases <- expand.grid(
    z = c(-6, -2.6, -1.1, 1.1, 4), n = c(3, 400, 2e4, 1e9), p = c(1e-4, 0.05, 0.8)
  )
  count <- with(cases, round(n * p + z * sqrt(n * p * (1 - p))))
  expect_equal(
    by_formula("binomial_at_most", count, cases$n, cases$p), pbinom(count, cases$n, cases$p),
    tolerance = 1e-4
  )
  expect_equal(by_formula("binomial_at_most", c(5e8, NA), 1e9, 0.5), c(0.5, NA), tolerance = 1e-4)
  cases <- expand.grid(df = c(1, 2, 29, 2000, 1e5), within = c(3.5, 60, 3e5))
  expect_equal(
    pf(by_formula("f_quantile", 0.025, cases$df, cases$within), cases$df, cases$within),
    rep(0.025, 15), tolerance = 1e-7
  )
})
