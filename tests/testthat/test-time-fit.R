# Fits and draws over periods, beside other packages' and plain R, one data set at a time.

over_awkward_time <- function(count, make, compare) {
  set.seed(1)
  found <- replicate(count, simplify = FALSE, {
    trial <- make()
    result <- tryCatch(
      suppressWarnings(h2x2_analyse(trial$data, trial$plan)), h2x2_failed_fit = function(e) NULL
    )
    if (!is.null(result)) compare(trial, result)
  })
  expect_gt(mean(lengths(found) > 0), 0.9)
  as.data.frame(do.call(rbind, found))
}

test_that("subclusters over periods, and a slope, are fitted as by lmer", {
  skip_on_cran()
  skip_if_not_installed("lme4")
  control <- lme4::lmerControl("bobyqa", optCtrl = list(rhoend = 1e-10), calc.derivs = FALSE)
  make <- function() awkward_time("lmm", decay = "none")
  found <- over_awkward_time(case_count(8, 100), make, function(trial, result) {
    model <- time_formula(trial$plan)
    fit <- suppressMessages(lme4::lmer(model, time_frame(trial), control = control))
    ours <- time_least_squares(trial, reported_variances(result))
    constant <- (nrow(trial$terms) - ncol(trial$terms)) * log(2 * pi)
    c(
      gap = analysis_gap(result, trial, list(estimates = lme4::fixef(fit), covariance = vcov(fit))),
      excess = ours$deviance + constant - lme4::REMLcrit(fit)
    )
  })
  # Where lmer stops short, the deviance shows it.
  expect_lt(max(found$excess), 1e-6)
  expect_lt(max(found$gap[found$excess > -1e-5]), 1e-3)
  expect_gt(mean(found$excess > -1e-5), 0.85)
})

test_that("decay is fitted as by glmmTMB's ar1(), with the errors of least squares", {
  skip_on_cran()
  skip_if_not_installed("glmmTMB")
  make <- function() awkward_time("lmm", decay = one_of("cluster", "both"))
  found <- over_awkward_time(case_count(6, 100), make, function(trial, result) {
    fit <- suppressWarnings(glmmTMB::glmmTMB(
      time_formula(trial$plan), time_frame(trial), REML = TRUE,
      dispformula = if (trial$plan$decay[1] == "both") ~0 else ~1
    ))
    ours <- time_least_squares(trial, reported_variances(result))
    constant <- (nrow(trial$terms) - ncol(trial$terms)) * log(2 * pi)
    # glmmTMB lets a rate fall below 0, which is another model.
    rates <- vapply(glmmTMB::VarCorr(fit)$cond, function(v) c(attr(v, "correlation"), 1)[2], 0)
    c(
      own = analysis_gap(result, trial, ours), is_inside = min(rates, 1, na.rm = TRUE) >= 0,
      excess = ours$deviance + constant - 2 * fit$fit$objective,
      gap = max(abs(coef(result) - glmmTMB::fixef(fit)$cond[trial$tested]) / result$se)
    )
  })
  expect_lt(max(found$own), 1e-8)
  found <- found[found$is_inside == 1, ]
  expect_lt(max(found$excess), 1e-4)
  expect_lt(max(found$gap[found$excess > -1e-4]), 2e-3)
  expect_gt(mean(found$excess > -1e-4), 0.6)
})

test_that("GEE has the working correlation of least squares, and a person-level sandwich", {
  skip_on_cran()
  use_counted_analyses()
  make <- function() awkward_time("gee", one_of("means", "risks", "rates"))
  found <- over_awkward_time(case_count(12, 150), make, function(trial, result) {
    plan <- trial$plan[1, ]
    family <- if (!is.null(plan$risks)) binomial(link_of(plan$measure)$name) else gaussian()
    if (!is.null(plan$rates)) family <- poisson()
    fitted <- reported_variances(result, FALSE)
    dense <- time_gee(trial, family, fitted)
    misfits <- working_misfits(trial, residual_pairs(trial, dense$pearson), fitted)
    is_searched <- any(unlist(lapply(deviations_of(plan), `[[`, "decays")), plan$sd_x > 0)
    is_inside <- all(fitted[c(1, 3, 5)] >= 0, fitted[c(2, 4, 6)] >= 0, fitted[c(2, 4, 6)] <= 1)
    variances <- fitted[c(1, 1, 3, 3, 5)] * abs(c(0, 1, 0, 1, 0) - fitted[c(2, 2, 4, 4, 6)])
    c(
      gap = analysis_gap(result, trial, dense), excess = misfits[["ours"]] - misfits[["least"]],
      is_least = is_searched || is_inside && sum(variances > 1e-12) == length(working_of(result))
    )
  })
  expect_lt(max(found$gap), 1e-5)
  expect_gt(mean(found$is_least), 0.5)
  expect_lt(max(found$excess[found$is_least == 1]), 1e-4)
})

# For the pairs of each kind in two periods: the mean product of their outcomes' deviations.
lagged_covariances <- function(data, s, t) {
  sums <- function(who) {
    at <- function(period) rowsum(cbind(data$e, 1) * (data$period == period), data[[who]])
    colSums(at(s) * at(t))
  }
  data$row <- seq_len(nrow(data))
  kinds <- intersect(c("cluster", "subcluster", "person", "row"), names(data))
  all <- vapply(kinds, sums, c(0, 0))
  own <- all - cbind(all[, -1, drop = FALSE], 0)
  (own[1, ] / own[2, ])[own[2, ] > 0]
}

# The same as planned, with a `cac` of 0.6, in units of the variance or, for counts, of the mean.
planned_covariances <- function(case, lag, are_treated) {
  cluster <- 0.6^min(lag, if (case$decay == "none") 1 else Inf)
  person <- c(case$iac, 0)[1]^min(lag, if (case$decay == "both") Inf else 1)
  if (!is.null(case$rates)) {
    own <- 0.16 * cluster + 0.3 * (1 + 0.16 * cluster) * person
    return(c(cluster = 0.16 * cluster, person = own, row = own + 0.5 / case$rates[1 + are_treated]))
  }
  unit <- c(case$rho_subcluster, case$rho)[1]
  0.25 * are_treated * length(case$sd_x) + c(
    cluster = 0.1 * cluster, subcluster = unit * cluster,
    person = unit * cluster + (1 - unit) * person, row = 1
  )
}

test_that("drawn data have their means, variances and correlations at each lag", {
  schedule <- rbind(c(0, NA, 0, 1, 1), c(0, NA, 1, 1, 1))
  nested <- list(rho = 0.1, subcluster_size = 2, rho_subcluster = 0.3)
  counted <- list(rates = rbind(1, 2), cv_rate = 0.4, dispersion = 0.3, follow_up = 2)
  cases <- list(
    c(nested, list(means = rbind(0, 3), sd = 2, sd_x = 1, iac = 0.5, decay = "both")),
    c(nested, list(means = rbind(0, 3), sd = 2, decay = "none")),
    c(nested, list(risks = rbind(0.15, 0.4), iac = 0.4, decay = "both")),
    c(nested, list(risks = rbind(0.15, 0.4), decay = "cluster")),
    list(risks = rbind(0.2, 0.3), rho = 0.1, iac = 0.55, decay = "none"),
    c(counted, iac = 0.6, decay = "both"), c(counted, iac = 0.6, decay = "none"),
    c(counted, decay = "cluster")
  )
  for (case in cases) {
    design <- do.call(h2x2_design, c(case, list(schedule = schedule, cac = 0.6, m_bar = 4)))
    data <- h2x2_data(h2x2_power(design, 6e4), 1)
    data <- data[data$cluster <= 3e4, ]
    means <- c(case$means, case$risks, 2 * case$rates)
    sds <- c(rep(case$sd, 2), sqrt(case$risks * (1 - case$risks)), means)[1:2]
    data$e <- (data$y - means[data$x]) / sds[data$x]
    expect_within(c(tapply(data$e, data$period, mean)), numeric(4), 0.02)
    for (s in c(1, 3:5)) for (t in intersect(s:5, c(1, 3:5))) {
      expected <- planned_covariances(case, t - s, s > 3)
      found <- lagged_covariances(data, s, t)
      expect_within(unname(found), unname(expected[names(found)]), 0.022 * max(expected))
    }
  }
})

test_that("over periods the formula is near simulation, with uneven sizes, blocks and losses", {
  skip_on_cran()
  wedge <- list(schedule = "wedge", periods = 4, cac = 0.6)
  means <- list(means = rbind(c(0, 0.1), c(0.1, 0.2)), rho = 0.1)
  risks <- list(risks = rbind(c(0.3, 0.33), c(0.33, 0.36)), rho = 0.05, measure = "odds ratio")
  rates <- list(rates = rbind(c(1, 3), c(1.1, 3.1)), cv_rate = 0.2, dispersion = 0.3)
  doctors <- list(subcluster_size = 3, rho_subcluster = 0.3)
  cases <- list(
    c(means, wedge, decay = "both", iac = 0.6, sd_x = 0.3, m_bar = 5, CV = 0.5, attrition = 0.2),
    c(rates, wedge, decay = "both", iac = 0.6, m_bar = 4, CV = 0.5, within = "blocked"),
    c(risks, wedge, iac = 0.4, m_bar = 5, attrition = 0.2),
    c(means, wedge, decay = "cluster", m_bar = 4, CV = 0.6, attrition = 0.3),
    c(means, wedge, doctors, m_bar = 7, attrition = 0.3, z_unit = "subcluster", sd_x = 0.3),
    c(means, wedge, doctors, m_bar = 9, CV = 0.5, iac = 0.5, within = "blocked"),
    c(risks, wedge, doctors, decay = "cluster", m_bar = 9, attrition = 0.2),
    c(rates, schedule = "baseline", cac = 0.7, m_bar = 6, CV = 0.5, attrition = 0.2)
  )
  nsim <- case_count(1500, 2e4)
  for (case in cases[seq_len(min(case_count(3, 8), 8))]) {
    test <- c("b vs a", if (is.null(case$rates)) "q vs p" else "(b:q vs b:p) vs (a:q vs a:p)")
    design <- do.call(with_defaults(h2x2_design, decay = "none"), case)
    plan <- h2x2_simulate(h2x2_effect(design, 120, test = test), nsim, seed = 1)
    expect_within(plan$sim_power, plan$power, 0.01 + 3 * sqrt(0.16 / nsim))
    expect_within(plan$sim_type1, c(0.05, 0.05), 0.005 + 3 * sqrt(0.05 / nsim))
  }
})
