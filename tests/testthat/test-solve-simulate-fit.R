test_that("the fit is lme's, or has a higher REML likelihood, on awkward data sets", {
  skip_on_cran()
  skip_if_not_installed("nlme")
  set.seed(1)
  found <- NULL
  while (NROW(found) < case_count(150, 600)) {
    n <- sample(c(4, 4, 6, 12, 30), 1)
    sizes <- 1 + rnbinom(n, mu = sample(c(2, 8), 1), size = sample(c(0.4, 5), 1))
    data <- draw_people(sizes, n / 2, sample(c(0, 0.05, 0.5), 1), sample(c(0.15, 0.5), 1))
    theirs <- tryCatch(nlme::lme(y ~ x * z, data, ~ 1 | cluster), error = function(e) NULL)
    ours <- fit_people(data)
    # Only data with a handful of degrees of freedom may fail here while lme returns something.
    if (is.null(ours) && !is.null(theirs)) expect_lte(min(nrow(data) - n, n - 2), 2)
    if (is.null(theirs) || is.null(ours)) next

    dense <- dense_reml(data, ours$lambda)
    se <- sqrt(diag(ours$covariance))
    variances <- c(nlme::getVarCov(theirs), theirs$sigma^2)
    found <- rbind(found, data.frame(
      gain = dense$log_lik - theirs$logLik,
      from_dense = max(
        abs(ours$estimates - dense$estimates) / se, abs(ours$residual / dense$residual - 1),
        abs(ours$covariance - dense$covariance) / outer(se, se)
      ),
      from_lme = max(
        abs(ours$estimates - nlme::fixef(theirs)) / se, abs(sqrt(diag(vcov(theirs))) / se - 1),
        abs(c(ours$lambda, 1) * ours$residual - variances) / sum(variances)
      ),
      singular = ours$lambda == 0, clusters_of_one = any(sizes == 1), four = n == 4,
      nobody_on_z = any(tapply(data$z, data$cluster, max) == 0)
    ))
  }
  expect_gt(min(colMeans(found[c("singular", "clusters_of_one", "four", "nobody_on_z")])), 1 / 6)
  expect_lt(max(found$from_dense), 1e-6)
  expect_gt(min(found$gain), -1e-7)
  expect_true(all(found$from_lme < 1e-3 | found$gain > 0))
  expect_gt(mean(found$from_lme < 1e-3), 0.95)
})

test_that("an arm with no contrast within clusters is fitted from its cluster means", {
  skip_if_not_installed("nlme")
  set.seed(2)
  data <- draw_people(rep(6, 12), 6, rho = 0.4)
  data$z[data$x == 1] <- data$cluster[data$x == 1] %% 2
  theirs <- nlme::lme(y ~ x * z, data, ~ 1 | cluster)
  expect_equal(fit_people(data)$covariance, vcov(theirs), tolerance = 1e-4, ignore_attr = TRUE)
})

test_that("clusters of one person give least squares", {
  set.seed(3)
  data <- draw_people(rep(1, 30), 15, rho = 0.4)
  expect_equal(fit_people(data)$covariance, vcov(lm(y ~ x * z, data)), ignore_attr = TRUE)
})

test_that("data that cannot identify the model fail", {
  set.seed(4)
  expect_null(fit_people(transform(draw_people(rep(9, 6), 3, 0.1), z = z * x)))
  expect_null(fit_people(draw_people(c(20, 20), 1, 0.1)))
  # Both pairs are spent on the effects of Z, which leaves the likelihood flat.
  expect_null(fit_people(transform(draw_people(c(2, 1, 1, 2), 2, 0.1), z = c(0, 1, 0, 0, 0, 1))))
})
