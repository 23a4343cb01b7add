# Each fit of subclusters or periods, beside another package's, one data set at a time.

over_awkward_layers <- function(count, compare) {
  set.seed(1)
  found <- replicate(count, compare(), simplify = FALSE)
  expect_gt(mean(lengths(found) > 0), 0.9)
  found <- as.data.frame(do.call(rbind, found))
  expect_true(any(found$singular == 1) && !all(found$singular == 1))
  found
}

test_that("layers are fitted as by lmer", {
  skip_on_cran()
  skip_if_not_installed("lme4")
  control <- lme4::lmerControl("bobyqa", optCtrl = list(rhoend = 1e-10), calc.derivs = FALSE)
  found <- over_awkward_layers(case_count(40, 80), function() {
    trial <- awkward_layers("lmm")
    ours <- fit_layers(trial)
    if (is.null(ours)) {
      return(NULL)
    }
    model <- reformulate(c("0 + terms", sprintf("(1 | %s)", c("cluster", trial$kinds))), "y")
    theirs <- suppressWarnings(suppressMessages(lme4::lmer(model, trial$data, control = control)))
    # lmer can stop just short of a variance of 0 that its own deviance prefers.
    deviance <- lme4::lmer(model, trial$data, control = control, devFunOnly = TRUE)
    theta <- lme4::getME(theirs, "theta")
    prefers_zero <- deviance(replace(theta, which.min(theta), 0)) < deviance(theta)
    c(
      singular = ours$singular, theirs = lme4::isSingular(theirs) || prefers_zero,
      gap = tested_gap(ours, trial, lme4::fixef(theirs), vcov(theirs))
    )
  })
  expect_lt(max(found$gap), 1e-4)
  expect_identical(found$singular, found$theirs)
})

# The correlation of each kind of pair, by the methods vignette: its mean product of residuals over
# their mean square, held at 0, and so that a unit or person takes at most half a mean's variance.
working_correlations <- function(trial, pearson) {
  pairs <- do.call(rbind, lapply(split(seq_along(pearson), trial$data$cluster), function(i) {
    below <- lower.tri(diag(length(i)))
    cbind(pair_kinds(trial$data[i, ], trial$kinds)[below], tcrossprod(pearson[i])[below])
  }))
  kinds <- factor(pairs[, 1], seq_len(length(trial$kinds) + 1))
  r <- pmax(c(tapply(pairs[, 2], kinds, mean)) / mean(pearson^2), 0)
  parts <- c(r[1], r[-1] - r[1])
  ratios <- parts / (1 - sum(parts))
  rows <- vapply(trial$kinds, function(kind) max(table(trial$data[[kind]])), 0)
  ratios[-1] <- pmax(ratios[-1], -0.5 / rows)
  unname(c(ratios[1], ratios[1] + ratios[-1]) / (1 + sum(ratios)))
}

# GEE person by person, with Kauermann and Carroll's sandwich.
dense_layered_gee <- function(trial, family) {
  data <- trial$data
  own <- seq_len(ncol(data$terms))
  beta <- stats::glm.fit(data$terms, data$y, mustart = 0.35 + 0 * data$y, family = family)$coef
  for (step in 1:300) {
    linear <- drop(data$terms %*% beta)
    scaled <- cbind(data$terms * family$mu.eta(linear), data$y - family$linkinv(linear)) /
      sqrt(family$variance(family$linkinv(linear)))
    correlations <- working_correlations(trial, scaled[, -own])
    whitened <- lapply(split(seq_along(linear), data$cluster), function(i) {
      working <- matrix(correlations[pair_kinds(data[i, ], trial$kinds)], length(i))
      diag(working) <- 1
      matrix_power(working, -0.5) %*% scaled[i, , drop = FALSE]
    })
    products <- Reduce(`+`, lapply(whitened, crossprod))
    change <- solve(products[own, own], products[own, -own])
    beta <- beta + change
    if (max(abs(change)) < 1e-10) break
  }
  list(estimates = beta, covariance = dense_sandwich(whitened), correlations = correlations)
}

test_that("layers are fitted as by geeglm with zcor, and by a person-level corrected sandwich", {
  skip_on_cran()
  skip_if_not_installed("geepack")
  found <- over_awkward_layers(case_count(16, 80), function() {
    trial <- awkward_layers("gee", one_of(TRUE, FALSE))
    ours <- fit_layers(trial, FALSE)
    if (is.null(ours)) {
      return(NULL)
    }
    data <- trial$data
    kinds <- unlist(lapply(split(data, data$cluster), function(rows) {
      pair_kinds(rows, trial$kinds)[lower.tri(diag(nrow(rows)))]
    }))
    measure <- cell_or(trial$plan[1, ], "measure", NA)
    family <- if (is.na(measure)) gaussian() else binomial(link_of(measure)$name)
    dense <- dense_layered_gee(trial, family)
    r <- dense$correlations
    # geeglm does not hold a correlation at 0, so there it is given those from plain R.
    theirs <- geepack::geeglm(
      y ~ 0 + terms, family, data,
      mustart = 0.35 + 0 * y, id = cluster, corstr = if (ours$singular) "fixed" else "userdefined",
      zcor = if (ours$singular) r[kinds] else diag(max(kinds))[kinds, , drop = FALSE],
      control = geepack::geese.control(epsilon = 1e-10, maxit = 300)
    )
    c(
      singular = ours$singular, theirs = any(r <= c(0, rep(r[1], length(r) - 1))),
      plain = tested_gap(ours, trial, coef(theirs), vcov(theirs)),
      corrected = tested_gap(fit_layers(trial), trial, dense$estimates, dense$covariance)
    )
  })
  expect_gt(mean(found$singular == 0), 0.2)
  expect_identical(found$singular, found$theirs)
  expect_lt(max(found$plain, found$corrected), 1e-5)
})

# The sum of products of standardised outcomes over the pairs that share `by`, and their number.
pair_sums <- function(data, by) {
  c(sum(rowsum(data$r, data[[by]])^2) - sum(data$r^2), sum(tabulate(data[[by]])^2) - nrow(data))
}

test_that("drawn data have each of their correlations, at each group's own risk", {
  cases <- list(
    list(means = rbind(0, 3), sd = 2, subcluster_size = 3, rho_subcluster = 0.3, unit = 0.3),
    list(risks = rbind(0.1, 0.5), subcluster_size = 3, rho_subcluster = 0.3, unit = 0.3),
    list(risks = rbind(0.1, 0.5), schedule = matrix(0:1, 2, 3), cac = 0.4,
         decay = "none", unit = 0.1,
         cluster = 0.04),
    list(
      means = rbind(0, 3), sd = 2, schedule = matrix(0:1, 2, 3), cac = 0.4,
      decay = "none", iac = 0.5, unit = 0.1,
      cluster = 0.04, person = 0.04 + 0.9 * 0.5
    )
  )
  for (case in cases) {
    given <- case[!names(case) %in% c("unit", "cluster", "person")]
    design <- do.call(h2x2_design, c(given, rho = 0.1, m_bar = 6))
    data <- h2x2_data(h2x2_power(design, 6e4), 1)
    means <- c(case$means, case$risks)[data$x]
    data$r <- (data$y - means) / if (is.null(case$sd)) sqrt(means * (1 - means)) else case$sd
    data$unit <- if (is.null(data$period)) data$subcluster else data$cluster * 10 + data$period
    for (arm in split(data, data$x)) {
      unit <- pair_sums(arm, "unit")
      person <- if (is.null(arm$person)) c(0, 0) else pair_sums(arm, "person")
      sums <- cbind(pair_sums(arm, "cluster") - unit - person, unit, if (person[2] > 0) person)
      expected <- c(c(case[["cluster"]], 0.1)[1], case$unit, case$person)
      expect_within(c(mean(arm$r), mean(arm$r^2) - 1), c(0, 0), 0.025)
      expect_within(sums[1, ] / sums[2, ], expected, 0.015)
    }
  }
})

test_that("the formula is within a point of simulation for uneven sizes, blocks and losses", {
  skip_on_cran()
  levels <- rbind(c(0, 0.1, 0.2), c(0.1, 0.2, 0.4))
  cases <- list(
    list(subcluster_size = 2, rho_subcluster = 0.5, m_bar = 6, within = "blocked"),
    list(subcluster_size = 4, rho_subcluster = 0.3, m_bar = 9, CV = 1.2, attrition = 0.4),
    list(
      subcluster_size = 3, rho_subcluster = 0.4, sizes = c(2, 7, 8, 20), z_unit = "subcluster",
      within = "blocked", attrition = 0.2
    ),
    list(schedule = "wedge", periods = 4, cac = 0.6,
         decay = "none", m_bar = 4, CV = 0.9, attrition = 0.3),
    list(schedule = "crossover", cac = 0.5, m_bar = 2, within = "blocked", attrition = 0.2),
    list(schedule = "baseline", cac = 0.8, iac = 0.6, m_bar = 4.5, CV = 0.5, attrition = 0.3,
         within = "blocked")
  )
  for (case in cases) {
    design <- do.call(h2x2_design, c(case, list(means = levels, rho = 0.2)))
    # With very unequal sizes, it takes more clusters to be many.
    n <- if (design$CV > 1) 480 else 120
    plan <- h2x2_simulate(h2x2_effect(design, n, test = c("b vs a", "r vs p")), 1e4, seed = 1)
    expect_within(plan$sim_power, plan$power, 0.01 + 0.008)
    expect_within(plan$sim_type1, c(0.05, 0.05), 0.009)
  }
})

test_that("a seed gives the same layered trials on any threads, and rho_upper keeps the shares", {
  design <- h2x2_design(
    0.3, rho = 0.03, rho_upper = 0.15, m_bar = 12, subcluster_size = 4, rho_subcluster = 0.224
  )
  plan <- h2x2_power(design, 80)
  expect_identical(h2x2_simulate(plan, 500, 1, 1), h2x2_simulate(plan, 500, 1, 2))
  power_at <- function(rho) {
    h2x2_power(n = 80, h2x2_design(
      0.3, rho = rho, m_bar = 12, subcluster_size = 4, rho_subcluster = rho + 0.2 * (1 - rho)
    ))$power
  }
  expect_within(plan$power, over_icc(as.list(plan), power_at), 1e-5)
  expect_within(h2x2_simulate(plan, seed = 1)$sim_power, plan$power, 0.015)
})
