follow_ups <- function(..., schedule = "baseline", analysis = NULL) {
  design <- h2x2_design(
    ..., m_bar = 10, schedule = schedule, periods = 4, cac = 0.7, decay = "none"
  )
  h2x2_power(design, 16, analysis = analysis)
}

test_that("each follow-up has lmer's estimate, and the test that they are the same is its F", {
  skip_if_not_installed("lme4")
  for (schedule in c("baseline", "crossover")) for (iac in list(NULL, 0.5)) {
    plan <- follow_ups(
      means = rbind(a = 0, b = 0.4), rho = 0.1, iac = iac, schedule = schedule, analysis = "lmm"
    )
    data <- h2x2_data(plan, seed = 4)
    data <- data[seq_len(nrow(data)) %% 9 > 0, ]
    later <- unique(data$period[data$x == "b"])
    data$treated <- outer(data$period * (data$x == "b"), sort(later), `==`) + 0
    terms <- c(
      "treated", "factor(period)", "(1 | cluster / period)", if (!is.null(iac)) "(1 | person)"
    )
    fit <- lme4::lmer(reformulate(terms, "y"), data, control = lme4::lmerControl("bobyqa"))
    own <- seq_along(later) + 1
    data$visit <- paste("Month", 6 * (data$period - 1))
    ours <- h2x2_analyse(data[names(data) != "period"], plan, period = "visit", subgroup = "visit")
    expect_identical(ours$subgroup, paste("Month", 6 * (sort(later) - 1)))
    expect_equal(ours$estimate, unname(lme4::fixef(fit)[own]), tolerance = 1e-4)
    covariance <- as.matrix(vcov(fit))[own, own]
    expect_equal(vcov(ours), covariance, tolerance = 1e-4, ignore_attr = TRUE)
    gaps <- diff(diag(length(own)))
    wald <- mahalanobis(c(gaps %*% ours$estimate), FALSE, gaps %*% covariance %*% t(gaps))
    # In a crossover these means also tell the sequences apart, which costs a degree of freedom.
    expected <- pf(
      wald / nrow(gaps), nrow(gaps), 14 - (schedule == "crossover"), lower.tail = FALSE
    )
    expect_equal(ours$p_interaction[1], expected, tolerance = 1e-4)
  }
})

test_that("risks and rates are given at each follow-up, with covariates too", {
  plans <- list(
    follow_ups(-0.1, -0.05, p0 = 0.4, rho = 0.05), follow_ups(0.7, rate0 = 1, cv_rate = 0.2)
  )
  for (plan in plans) {
    data <- transform(h2x2_data(plan, seed = 1), age = sin(seq_along(y)))
    found <- h2x2_analyse(data, plan, subgroup = "period", covariates = "age")
    groups <- summary(found)$subgroups
    expect_identical(groups$subgroup, rep(c("2", "3", "4"), each = 4))
    expect_equal(sum(groups$events), sum(data$y[data$period > 1]))
    linked <- to_link(c(plan), groups$standardised)
    expect_equal(unname(coef(found)), linked[c(3, 7, 11)] - linked[c(1, 5, 9)])
    expect_text(h2x2_report(found), "estimated at each follow-up", "| 4        | Both treatments")
  }
})

test_that("a schedule without every arm at two follow-ups is refused", {
  wedge <- follow_ups(0.3, rho = 0.05, schedule = "wedge")
  analyse <- function(plan) h2x2_analyse(h2x2_data(plan, seed = 1), plan, subgroup = "period")
  expect_bad_argument(analyse(wedge), "subgroup", "unlike periods 1 and 4")
  once <- h2x2_power(h2x2_design(0.3, rho = 0.05, m_bar = 9, schedule = "baseline", cac = 1), 12)
  expect_bad_argument(analyse(once), "subgroup", "the plan has 1")
})
