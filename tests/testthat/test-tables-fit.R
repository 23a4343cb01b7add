# Each fit of a table, beside another package's, one data set at a time.

test_that("tables are fitted as by lme, and tested with lmerTest's degrees of freedom", {
  skip_on_cran()
  skip_if_not_installed("lmerTest")
  control <- lme4::lmerControl("bobyqa", optCtrl = list(rhoend = 1e-10))
  found <- over_awkward_tables(case_count(30, 100), FALSE, function(trial) {
    ours <- fit_table(trial, analysis = "satterthwaite")
    if (is.null(ours)) {
      return(NULL)
    }
    data <- trial$data
    by_lme <- nlme::lme(y ~ 0 + terms, data, ~ 1 | cluster, control = list(returnObject = TRUE))
    by_lmer <- suppressWarnings(
      suppressMessages(lmerTest::lmer(y ~ 0 + terms + (1 | cluster), data, control = control))
    )
    means <- unique(data$terms[order(data$x, data$z), ])
    contrasts <- t(means[nrow(means), ] - t(means[c(nrow(means) - 1, 1), ]))
    tested <- lmerTest::contest(by_lmer, contrasts, joint = FALSE)
    c(
      singular = ours$singular,
      lme = fit_gap(fit_table(trial, analysis = "lmm"), nlme::fixef(by_lme), vcov(by_lme)),
      lmer = fit_gap(ours, lme4::fixef(by_lmer), vcov(by_lmer)),
      test = max(abs(c(ours$df / tested$df, ours$estimate / ours$se / tested$`t value`) - 1))
    )
  })
  expect_lt(max(found$lme), 1e-3)
  expect_lt(max(found$lmer, found$test), 1e-4)
})

test_that("tables are fitted as by geeglm, and by a person-level corrected sandwich", {
  skip_on_cran()
  skip_if_not_installed("geepack")
  use_counted_analyses()
  found <- over_awkward_tables(case_count(30, 100), TRUE, function(trial) {
    measure <- sample(outcomes$binary$measures, 1)
    family <- binomial(link_of(measure)$name)
    ours <- fit_table(trial, list(measure = measure))
    if (is.null(ours)) {
      return(NULL)
    }
    data <- trial$data
    theirs <- geeglm_of_table(data, family, ours$singular)
    plain <- fit_table(trial, list(measure = measure), correction = FALSE)
    dense <- if (nrow(data) < 300) dense_gee(data, family, data$terms)
    c(
      singular = ours$singular, geeglm = fit_gap(plain, coef(theirs), vcov(theirs)),
      dense = if (is.null(dense)) NA else fit_gap(ours, dense$estimates, dense$covariance)
    )
  })
  expect_gt(sum(!is.na(found$dense)), case_count(9, 30))
  expect_lt(max(found$geeglm, found$dense, na.rm = TRUE), 1e-5)
})

test_that("tables are fitted as by glmer", {
  skip_on_cran()
  skip_if_not_installed("lme4")
  control <- lme4::glmerControl("bobyqa", tolPwrss = 1e-12, optCtrl = list(rhoend = 1e-9))
  found <- over_awkward_tables(case_count(12, 40), TRUE, function(trial) {
    ours <- fit_table(trial, list(measure = "odds ratio"), analysis = "glmm")
    if (is.null(ours)) {
      return(NULL)
    }
    data <- trial$data
    cell <- interaction(data$cluster, data$z, drop = TRUE)
    counts <- data[match(levels(cell), cell), ]
    counts$y <- rowsum(cbind(data$y, 1 - data$y), cell)
    theirs <- suppressWarnings(
      suppressMessages(
        lme4::glmer(y ~ 0 + terms + (1 | cluster), counts, binomial, control = control)
      )
    )
    gap <- fit_gap(ours, lme4::fixef(theirs), suppressWarnings(vcov(theirs)))
    if (gap > 1e-3) {
      # glmer's own differences are now and then too short for the noise in its deviance.
      deviance <- stats::update(theirs, devFunOnly = TRUE)
      optimum <- c(lme4::getME(theirs, "theta"), lme4::fixef(theirs))
      hessian <- optimHess(optimum, deviance, control = list(ndeps = 0 * optimum + 0.02))
      gap <- fit_gap(ours, optimum[-1], 2 * solve(hessian)[-1, -1])
    }
    c(singular = ours$singular, gap = gap)
  })
  expect_lt(max(found$gap), 1e-3)
})
