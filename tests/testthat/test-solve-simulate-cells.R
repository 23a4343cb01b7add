# A small trial with rare events, clusters of one, clusters with nobody on Z, or no clustering.
awkward_events <- function() {
  n <- sample(c(6, 6, 10, 24), 1)
  sizes <- 1 + rnbinom(n, mu = sample(c(8, 25), 1), size = sample(c(0.5, 5), 1))
  data <- draw_people(sizes, n / 2, sample(c(0, 0.1, 0.4), 1), sample(c(0.25, 0.5), 1))
  data$y <- as.double(data$y < quantile(data$y, sample(c(0.08, 0.3, 0.5), 1)))
  data
}

has_empty_group <- function(data) {
  risks <- tapply(data$y, list(factor(data$x, 0:1), factor(data$z, 0:1)), mean)
  anyNA(risks) || any(risks %in% 0:1)
}

awkwardness <- function(data, ours) {
  data.frame(
    singular = ours$singular, clusters_of_one = any(table(data$cluster) == 1),
    six = max(data$cluster) == 6,
    nobody_on_z = any(tapply(data$z, data$cluster, max) == 0), rare = mean(data$y) < 0.1
  )
}

test_that("GEE matches geeglm, and a person-level corrected sandwich, on awkward data sets", {
  skip_on_cran()
  skip_if_not_installed("geepack")
  set.seed(1)
  found <- NULL
  failures <- 0
  while (NROW(found) < case_count(100, 400)) {
    data <- awkward_events()
    measure <- sample(outcomes$binary$measures, 1)
    family <- binomial(c("identity", "log", "logit")[match(measure, outcomes$binary$measures)])
    plain <- fit_people(data, analysis = "gee", measure = measure)
    ours <- fit_people(data, analysis = "gee", measure = measure, correction = TRUE)
    is_lone <- min(tapply(data$cluster, data[c("x", "z")], function(own) length(unique(own)))) < 2
    # A difference has an estimate even then, but not geeglm's.
    if (has_empty_group(data) && measure == "difference") next
    is_unfit <- has_empty_group(data) || is_lone
    if (is_unfit) expect_null(plain) else failures <- failures + is.null(plain)
    if (is.null(ours)) next
    data$start <- ave(data$y, data$x, data$z)
    theirs <- geepack::geeglm(
      y ~ x * z, family, data,
      mustart = start, id = cluster, corstr = if (ours$singular) "independence" else "exchangeable",
      control = geepack::geese.control(epsilon = 1e-10, maxit = 300)
    )
    dense <- dense_gee(data, family)
    found <- rbind(found, cbind(
      awkwardness(data, ours),
      from_geeglm = fit_gap(plain, coef(theirs), vcov(theirs)),
      from_dense = fit_gap(ours, dense$estimates, dense$covariance)
    ))
  }
  expect_gt(min(colMeans(found[1:5])), 0.1)
  expect_lt(max(found$from_geeglm, found$from_dense), 1e-5)
  expect_lt(failures / nrow(found), 0.02)
})

test_that("the GLMM fit is glmer's, or has a higher likelihood, on awkward data sets", {
  skip_on_cran()
  skip_if_not_installed("lme4")
  set.seed(2)
  control <- lme4::glmerControl("bobyqa", tolPwrss = 1e-12, optCtrl = list(rhoend = 1e-9))
  found <- NULL
  while (NROW(found) < case_count(160, 400)) {
    data <- awkward_events()
    ours <- fit_people(data, "glmm", "odds ratio")
    expect_identical(is.null(ours), has_empty_group(data))
    if (is.null(ours)) next
    counts <- aggregate(cbind(y, others = 1 - y) ~ cluster + x + z, data, sum)
    model <- cbind(y, others) ~ x * z + (1 | cluster)
    theirs <- suppressWarnings(
      suppressMessages(lme4::glmer(model, counts, binomial, control = control))
    )
    gap <- fit_gap(ours, lme4::fixef(theirs), suppressWarnings(vcov(theirs)))
    gain <- 0
    if (gap > 1e-3) {
      deviance <- lme4::glmer(model, counts, binomial, control = control, devFunOnly = TRUE)
      at_ours <- function(sd) deviance(c(sd, ours$estimates))
      least <- if (ours$singular) at_ours(0) else optimize(at_ours, c(0, 9))$objective
      gain <- -2 * c(logLik(theirs)) - least
      # glmer's own differences are now and then too short for the noise in its deviance.
      optimum <- c(lme4::getME(theirs, "theta"), lme4::fixef(theirs))
      hessian <- optimHess(optimum, deviance, control = list(ndeps = rep(0.005, 5)))
      gap <- fit_gap(ours, optimum[-1], 2 * solve(hessian)[-1, -1])
    }
    found <- rbind(found, cbind(awkwardness(data, ours), gap, gain))
  }
  expect_gt(min(colMeans(found[1:5])), 0.1)
  expect_true(all(found$gap < 1e-3 | found$gain > 1e-6))
  expect_gt(mean(found$gain == 0), 0.98)
})
