# Trials over periods, and their models written out in plain R.

# A small and uneven trial, often with less clustering than its plan, and with gaps in its data.
awkward_time <- function(analysis, outcome = "means", decay = one_of("none", "cluster", "both")) {
  values <- switch(outcome, means = 0.3, risks = 0.35, rates = 1.5) + 0.03 * matrix(1:4, 2)
  dimnames(values) <- list(c("a", "b"), c("p", "q"))
  has_subclusters <- outcome != "rates" && runif(1) < 0.5
  arguments <- c(
    stats::setNames(list(values), outcome),
    switch(outcome,
      means = list(rho = one_of(0.02, 0.2), sd_x = one_of(0, 0.5)),
      risks = list(rho = 0.15, measure = one_of("odds ratio", "risk ratio", "difference")),
      rates = list(cv_rate = 0.4, dispersion = 0.5, follow_up = 2)
    ),
    if (has_subclusters) list(subcluster_size = 3, rho_subcluster = 0.35),
    if (has_subclusters) list(z_unit = one_of("person", "subcluster")),
    one_of(
      list(schedule = "wedge", periods = 4), list(schedule = "crossover", periods = 3),
      list(schedule = rbind(c(0, NA, 1, 1, NA), c(0, 0, NA, 1, 1), c(NA, 0, 0, NA, 1)))
    ),
    list(
      decay = decay, cac = one_of(0.4, 0.8, 0.8, 1), m_bar = 9, CV = one_of(0, 0.5),
      iac = if (decay == "both") 0.5 else one_of(NULL, 0.4), attrition = one_of(0, 0.2)
    )
  )
  plan <- h2x2_power(
    do.call(h2x2_design, arguments), 12, c("b:p vs a:p", "b:q vs a:p"), analysis = analysis
  )
  data <- suppressWarnings(h2x2_data(plan, sample.int(1e6, 1)), classes = "h2x2_caution")
  data <- data[runif(nrow(data)) < one_of(1, 0.85), ]
  if (outcome == "rates") data$exposure <- data$exposure * one_of(1, runif(nrow(data), 0.7, 1.3))
  groups <- outer(paste0(data$x, data$z), c("bp", "bq", "aq"), `==`)
  terms <- cbind(groups, outer(data$period, unique(data$period), `==`)) + 0
  list(plan = plan, data = data, terms = terms, tested = 1:2)
}

# For each of those who have a deviation: whether it `decays`, and has a part that is `passing`.
deviations_of <- function(plan) {
  decay <- cell_or(plan[1, ], "decay", "none")
  of_cluster <- list(passing = plan$cac[1] < 1, decays = plan$cac[1] < 1 && decay != "none")
  Filter(length, list(
    cluster = of_cluster, subcluster = if (!is.null(plan$subcluster_size)) of_cluster,
    person = if (!is.null(plan$iac)) list(passing = FALSE, decays = decay == "both")
  ))
}

steps_of <- function(lag, deviation) {
  if (isTRUE(deviation$decays)) lag else pmin(lag, 1)
}

# Of one cluster's rows. `fitted` has a variance and an autocorrelation for the cluster, subcluster
# and person, whose variance includes the residual, and then the slope's variance.
time_covariance <- function(rows, plan, fitted) {
  lag <- abs(outer(rows$period, rows$period, `-`))
  deviations <- deviations_of(plan)
  rows$person <- if (is.null(rows$person)) seq_len(nrow(rows)) else rows$person
  Reduce(`+`, init = fitted[7] * tcrossprod(rows$x == "b"), lapply(1:3, function(i) {
    who <- c("cluster", "subcluster", "person")[i]
    same <- if (is.null(rows[[who]])) 0 else outer(rows[[who]], rows[[who]], `==`)
    same * fitted[2 * i - 1] * fitted[2 * i]^steps_of(lag, deviations[[who]])
  }))
}

by_cluster_rows <- function(trial, f) {
  lapply(split(seq_len(nrow(trial$data)), trial$data$cluster), f)
}

# Generalised least squares at these variances, with its REML deviance.
time_least_squares <- function(trial, fitted) {
  parts <- by_cluster_rows(trial, function(i) {
    root <- chol(time_covariance(trial$data[i, ], trial$plan, fitted))
    whitened <- backsolve(root, cbind(trial$terms[i, ], trial$data$y[i]), transpose = TRUE)
    list(products = crossprod(whitened), determinant = 2 * sum(log(diag(root))))
  })
  products <- Reduce(`+`, lapply(parts, `[[`, "products"))
  own <- seq_len(ncol(trial$terms))
  estimates <- solve(products[own, own], products[own, -own])
  list(
    estimates = estimates, covariance = solve(products[own, own]),
    deviance = sum(vapply(parts, `[[`, 0, "determinant")) + products[-own, -own] -
      sum(estimates * products[own, -own]) + c(determinant(products[own, own])$modulus)
  )
}

# What an analysis reports, in the form that time_covariance() takes, with a total variance of 1 or
# that of a linear mixed model.
reported_variances <- function(result, is_scaled = TRUE) {
  r <- as.list(working_of(result))
  or_else <- function(x, otherwise) if (is.null(x)) otherwise else x
  cluster <- or_else(r[["period"]], r$cluster)
  apart <- or_else(r[["subcluster"]], r$cluster)
  unit <- or_else(r$subcluster_period, apart - r$cluster + cluster)
  lasting <- or_else(r$person, apart) - apart
  parts <- c(cluster, r$cluster, unit - cluster, apart - r$cluster, 1 - unit, lasting)
  fit <- generics::glance(result)
  total <- fit$sigma^2 / (1 - unit - lasting)
  parts[c(2, 4, 6)] <- ifelse(parts[c(1, 3, 5)] == 0, 0, parts[c(2, 4, 6)] / parts[c(1, 3, 5)])
  working <- as.list(summary(result)$working)
  slope <- sum((if (length(working) > 0) working$sd_x else fit$sd_x / sqrt(total))^2)
  c(parts, slope) * if (is_scaled) c(total, 1, total, 1, total, 1, total) else 1
}

# The random part of the plan's model, as lme4 and glmmTMB write it.
time_formula <- function(plan) {
  deviations <- deviations_of(plan)
  random <- unlist(Map(names(deviations), deviations, f = function(who, own) {
    if (own$decays) {
      sprintf("ar1(0 + time | %s)", who)
    } else {
      sprintf("(1 | %s)", c(who, if (own$passing) paste0(who, ":time")))
    }
  }))
  reformulate(c("0 + fixed", random, if (plan$sd_x[1] > 0) "(0 + treated | cluster)"), "y")
}

time_frame <- function(trial) {
  data <- trial$data
  data$time <- factor(data$period, seq_len(max(data$period)))
  data$treated <- as.double(data$x == "b")
  data$fixed <- trial$terms
  data
}

analysis_gap <- function(result, trial, theirs) {
  ours <- list(estimate = stats::coef(result), se = result$se)
  tested_gap(ours, trial, theirs$estimates, theirs$covariance)
}

# Every pair of a cluster's rows, and each row with itself: the `product` of their residuals over
# the mean square, by kind of pair.
residual_pairs <- function(trial, pearson) {
  pairs <- do.call(rbind, by_cluster_rows(trial, function(i) {
    at <- which(lower.tri(diag(length(i))), arr.ind = TRUE)
    cbind(i[at[, 1]], i[at[, 2]])
  }))
  same <- function(column) if (is.null(column)) FALSE else column[pairs[, 1]] == column[pairs[, 2]]
  data <- trial$data
  stats::aggregate(cbind(product, count) ~ ., FUN = sum, data.frame(
    product = pearson[pairs[, 1]] * pearson[pairs[, 2]] / mean(pearson^2), count = 1,
    lag = abs(data$period[pairs[, 1]] - data$period[pairs[, 2]]),
    subcluster = same(data$subcluster), person = same(data$person),
    treated = same(data$x) & data$x[pairs[, 1]] == "b"
  ))
}

# The sum of squares about a working correlation, as a function of its variances.
working_misfit <- function(trial, pairs) {
  deviations <- deviations_of(trial$plan)
  function(p) {
    at <- function(i, who) p[i] * p[i + 1]^steps_of(pairs$lag, deviations[[who]])
    model <- at(1, "cluster") + pairs$subcluster * at(3, "subcluster") +
      pairs$person * at(5, "person") + pairs$treated * p[7]
    total <- sum(p[c(1, 3, 5)]) + p[7] * mean(trial$data$x == "b")
    sum(pairs$count * (pairs$product / pairs$count - model / total)^2)
  }
}

# The `least` of a function of the plan's variances that a search finds, and where it is `at`. A
# person's is 1 unless it `has_scale`.
least_variances <- function(plan, has_scale, f) {
  deviations <- deviations_of(plan)
  has <- c("subcluster", "person") %in% names(deviations)
  passes <- deviations$cluster$passing
  has_slope <- cell_or(plan[1, ], "sd_x", 0) > 0
  is_free <- c(TRUE, passes, has[1], has[1] && passes, has_scale, has[2], has_slope)
  fixed <- c(0, 1, 0, 1, 1, 0, 0)
  fits <- lapply(c(0.1, 0.5, 0.9), function(rate) {
    stats::nlminb(
      c(0.1, rate, 0.1, rate, 1, rate, 0.1)[is_free], function(p) f(replace(fixed, is_free, p)),
      lower = c(0, 0, 0, 0, 0.01, 0, 0)[is_free],
      upper = c(Inf, 1, Inf, 1, Inf, 1 - 1e-3 * has_scale, Inf)[is_free]
    )
  })
  best <- fits[[which.min(vapply(fits, `[[`, 0, "objective"))]]
  list(least = best$objective, at = replace(fixed, is_free, best$par))
}

working_misfits <- function(trial, pairs, fitted) {
  misfit <- working_misfit(trial, pairs)
  c(ours = misfit(fitted), least = least_variances(trial$plan, FALSE, misfit)$least)
}

# GEE person by person at a given working correlation, with Kauermann and Carroll's sandwich.
time_gee <- function(trial, family, fitted) {
  data <- trial$data
  own <- seq_len(ncol(trial$terms))
  time <- if (is.null(data$exposure)) 1 else data$exposure
  beta <- qr.solve(trial$terms, family$linkfun(0 * data$y + mean(data$y / time)))
  roots <- by_cluster_rows(trial, function(i) {
    matrix_power(time_covariance(data[i, ], trial$plan, fitted), -0.5)
  })
  for (step in 1:300) {
    linear <- drop(trial$terms %*% beta)
    means <- time * family$linkinv(linear)
    scaled <- cbind(trial$terms * time * family$mu.eta(linear), data$y - means) /
      sqrt(family$variance(means))
    whitened <- Map(`%*%`, roots, by_cluster_rows(trial, function(i) scaled[i, , drop = FALSE]))
    products <- Reduce(`+`, lapply(whitened, crossprod))
    change <- solve(products[own, own], products[own, -own])
    beta <- beta + change
    if (max(abs(change)) < 1e-10) break
  }
  list(estimates = beta, covariance = dense_sandwich(whitened), pearson = scaled[, -own])
}
