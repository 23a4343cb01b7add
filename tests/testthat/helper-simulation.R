# One trial drawn person by person, in plain R.
draw_people <- function(sizes, treated, rho, pi_z = 0.5, effects = c(0.3, -0.2, 0.4)) {
  cluster <- rep(seq_along(sizes), sizes)
  x <- as.double(cluster <= treated)
  z <- as.double(stats::runif(length(cluster)) < pi_z)
  noise <- stats::rnorm(length(sizes), sd = sqrt(rho))[cluster] +
    stats::rnorm(length(cluster), sd = sqrt(1 - rho))
  y <- 1 + drop(cbind(x, z, x * z) %*% effects) + noise
  data.frame(cluster = as.double(cluster), x = x, z = z, y = y)
}

# The engine's fit of `data`, with each of a plan's tests, or NULL if it fails. Its coefficients are
# each arm's first mean, and its other levels' differences from that.
engine_fit_of <- function(data, plan) {
  columns <- lapply(data, function(x) as.double(x) - is.factor(x))
  rows <- c(plan, list(.trial = rep(1, nrow(plan))))
  fit <- run_scenarios(wrap__engine_analyse, rows, list(columns), list(list()))
  if (anyNA(fit$p)) {
    return(NULL)
  }
  arms <- (which(groups_of(plan)$shares[1, ] > 0) - 1) %/% count_levels(plan)[1]
  is_marginal <- !all_na(fit$working)
  own <- c(
    if (is_marginal) fit$working[1, seq_len(ncol(fit$correlations))] else fit$correlations[1, ]
  )
  rho <- own[[1]]
  singular <- if (is_marginal) any(own <= c(0, rep(rho, length(own) - 1))) else fit$singular[1] == 1
  coding <- diag(length(arms))
  coding[cbind(seq_along(arms), match(arms, arms))[duplicated(arms), , drop = FALSE]] <- -1
  list(
    coefficients = drop(coding %*% fit$means[1, ]),
    covariance = coding %*% matrix(fit$covariance[1, ], length(arms)) %*% t(coding),
    estimate = to_link(plan, c(fit$estimate)), se = c(fit$se), df = c(fit$df),
    residual = fit$residual[1], singular = singular, lambda = rho / (1 - rho)
  )
}

# Making a plan takes far longer than a fit, so each is made once.
fitting_plans <- new.env()
fitting_plan <- function(analysis, measure, correction) {
  key <- paste(analysis, measure, correction)
  if (is.null(fitting_plans[[key]])) {
    effects <- if (is.null(measure)) list(1) else list(0.1, p0 = 0.3, measure = measure)
    design <- do.call(h2x2_design, c(effects, rho = 0, m_bar = 9))
    fitting_plans[[key]] <- h2x2_power(design, 40, correction = correction, analysis = analysis)
  }
  fitting_plans[[key]]
}

# That of a 2 by 2, in the coefficients of y ~ x * z. An outcome with a `measure` is binary.
fit_people <- function(data, analysis = "lmm", measure = NULL, correction = FALSE) {
  fit <- engine_fit_of(data, fitting_plan(analysis, measure, correction))
  if (is.null(fit)) {
    return(NULL)
  }
  contrasts <- rbind(c(1, 0, 0, 0), c(-1, 0, 1, 0), c(0, 1, 0, 0), c(0, -1, 0, 1))
  fit$covariance <- contrasts %*% fit$covariance %*% t(contrasts)
  c(fit, list(estimates = drop(contrasts %*% fit$coefficients)))
}

# The largest gap in estimates, in standard errors, or in covariances, as correlations.
fit_gap <- function(ours, estimates, covariance) {
  se <- sqrt(diag(ours$covariance))
  max(
    abs(ours$estimates - estimates) / se,
    abs(ours$covariance - as.matrix(covariance)) / outer(se, se)
  )
}

# Four standard errors of the difference between two simulated rates.
chance <- function(rate, nsim_1, nsim_2) {
  4 * sqrt(rate * (1 - rate) * (1 / nsim_1 + 1 / nsim_2))
}

# The REML fit at a given variance ratio, from dense matrices, with the likelihood that lme reports.
dense_reml <- function(data, lambda) {
  root <- chol(diag(nrow(data)) + lambda * outer(data$cluster, data$cluster, `==`))
  whiten <- function(x) backsolve(root, x, transpose = TRUE)
  fit <- stats::lm.fit(whiten(stats::model.matrix(~ x * z, data)), whiten(data$y))
  df <- nrow(data) - 4
  residual <- sum(fit$residuals^2) / df
  list(
    estimates = unname(fit$coefficients), residual = residual,
    covariance = residual * chol2inv(qr.R(fit$qr)),
    log_lik = -df / 2 * (log(2 * pi * residual) + 1) - sum(log(diag(root))) -
      sum(log(abs(diag(qr.R(fit$qr)))))
  )
}

expect_reference_rates <- function(cases, nsim = 4e4) {
  simulated <- h2x2_simulate(h2x2_power(cases[names(cases) != "nsim"]), nsim, seed = 1)
  expected <- c(cases$expected_power, cases$expected_type1)
  expect_within(
    c(simulated$sim_power, simulated$sim_type1), expected, chance(expected, cases$nsim, nsim)
  )
}

# GEE person by person, with the symmetric form of Kauermann and Carroll's correction. Unless
# `correlations` are given for each kind of pair, there is one, by moments.
dense_gee <- function(data, family, terms = model.matrix(~ x * z, data), correlations = NULL,
                      steps = 300) {
  own <- seq_len(ncol(terms))
  offset <- if (is.null(data$exposure)) 1 else data$exposure
  beta <- qr.solve(terms, family$linkfun(ave(data$y, paste(data$x, data$z)) / mean(offset)))
  for (step in seq_len(steps)) {
    linear <- drop(terms %*% beta)
    means <- offset * family$linkinv(linear)
    sds <- sqrt(family$variance(means))
    pearson <- (data$y - means) / sds
    sizes <- table(data$cluster)
    pairs <- (sum(tapply(pearson, data$cluster, sum)^2) - sum(pearson^2)) / sum(sizes * (sizes - 1))
    r <- if (is.null(correlations)) max(pairs / mean(pearson^2), 0) else correlations
    slopes <- terms * offset * family$mu.eta(linear) / sds
    whitened <- lapply(split(seq_along(linear), data$cluster), function(i) {
      kinds <- pair_kinds(data[i, ], c("unit", "person")[seq_len(length(r) - 1)])
      working <- replace(array(r[kinds], dim(kinds)), row(kinds) == col(kinds), 1)
      matrix_power(working, -0.5) %*% cbind(slopes[i, , drop = FALSE], pearson[i])
    })
    products <- Reduce(`+`, lapply(whitened, crossprod))
    bread <- solve(products[own, own])
    change <- drop(bread %*% products[own, -own])
    beta <- beta + change
    if (max(abs(change)) < 1e-10) break
  }
  list(estimates = beta, covariance = dense_sandwich(whitened))
}

matrix_power <- function(m, p) {
  parts <- eigen(m, TRUE)
  parts$vectors %*% (parts$values^p * t(parts$vectors))
}

# From each cluster's whitened slopes, with its residuals as their last column.
dense_sandwich <- function(whitened) {
  own <- seq_len(ncol(whitened[[1]]) - 1)
  bread <- solve(Reduce(`+`, lapply(whitened, crossprod))[own, own])
  scores <- vapply(whitened, FUN.VALUE = 0 * own, function(w) {
    slopes <- w[, own, drop = FALSE]
    left <- diag(nrow(w)) - slopes %*% bread %*% t(slopes)
    drop(crossprod(slopes, matrix_power(left, -0.5) %*% w[, -own]))
  })
  bread %*% tcrossprod(scores) %*% bread
}
