# The robust analysis in plain R: clubSandwich, on rows that the working covariance has whitened.

# A small and uneven trial of 3 arms by 2 levels, or over periods, with gaps and a covariate.
awkward_robust <- function(outcome, layers, average = "model") {
  trial <- if (layers == "periods") {
    awkward_time("robust", outcome)
  } else {
    values <- switch(outcome, means = 0.3, risks = 0.35, rates = 1.5) + 0.02 * matrix(1:6, 3)
    dimnames(values) <- list(c("a", "b", "c"), c("p", "q"))
    design <- do.call(h2x2_design, c(
      stats::setNames(list(values), outcome), m_bar = 18, CV = 0.8, attrition = 0.1,
      average = average, ratio_x = list(c(3, 2, 2)),
      if (outcome == "rates") list(cv_rate = 0.4, dispersion = 0.5) else list(rho = 0.1),
      if (outcome == "risks") list(measure = one_of("odds ratio", "risk ratio", "difference")),
      if (layers != "plain") list(subcluster_size = 3, rho_subcluster = 0.3, z_unit = layers)
    ))
    plan <- h2x2_power(design, one_of(14, 21, 70), "b:p vs a:p")
    list(plan = plan, data = h2x2_data(plan, sample.int(1e6, 1)))
  }
  data <- trial$data
  if (outcome == "rates") data$exposure <- data$exposure * stats::runif(nrow(data), 0.5, 1.5)
  data$age <- stats::rnorm(nrow(data)) + stats::rnorm(max(data$cluster))[data$cluster]
  list(plan = trial$plan, data = data, covariates = one_of(NULL, "age"), average = average)
}

# Each cluster's rows, times the inverse root of their working covariance.
whitener <- function(trial, result) {
  data <- trial$data
  if (is.null(data$period)) data$period <- 1
  plan <- if (is.null(trial$plan$cac)) transform(trial$plan, cac = 1) else trial$plan
  variances <- if (trial$average == "model") reported_variances(result, FALSE)
  weights <- if (is.null(data$exposure)) rep(1, nrow(data)) else data$exposure
  roots <- by_cluster_rows(trial, function(i) {
    chol(switch(trial$average,
      model = time_covariance(data[i, ], plan, variances),
      people = diag(length(i)), clusters = sum(weights[i]) * diag(length(i))
    ))
  })
  function(rows) {
    own <- by_cluster_rows(trial, function(i) rows[i, , drop = FALSE])
    do.call(rbind, Map(backsolve, roots, own, transpose = TRUE))
  }
}

# The `fit` by lm() at the solution, its CR2 `covariance`, and each group's `means` and `slopes`.
club_fit <- function(trial, result) {
  data <- trial$data
  is_standardised <- !is.null(trial$covariates) && is.null(trial$plan$means)
  link <- link_of(sub("rate", "risk", cell_or(trial$plan[1, ], "measure", "difference")))
  family <- if (!is.null(trial$plan$risks)) {
    stats::binomial(if (is_standardised) "logit" else link$name)
  } else {
    if (is.null(trial$plan$rates)) stats::gaussian() else stats::poisson()
  }
  group <- factor(paste0(data$x, ":", data$z))
  periods <- if (!is.null(data$period)) outer(data$period, unique(data$period)[-1], `==`)
  others <- cbind(periods, data$age)
  if (is.null(trial$covariates)) others <- others[, -ncol(others), drop = FALSE]
  terms <- cbind(stats::model.matrix(~ 0 + group), others)
  time <- if (is.null(data$exposure)) rep(1, nrow(data)) else data$exposure
  whiten <- whitener(trial, result)
  beta <- c(family$linkfun(tapply(data$y, group, sum) / tapply(time, group, sum)), 0 * others[1, ])
  for (step in 1:200) {
    linear <- drop(terms %*% beta)
    scale <- sqrt(time / family$variance(family$linkinv(linear)))
    residuals <- data$y / time - family$linkinv(linear)
    rows <- whiten(cbind(residuals, terms * family$mu.eta(linear)) * scale)
    fit <- stats::lm(y ~ 0 + x, list(y = rows[, 1], x = rows[, -1]))
    beta <- beta + stats::coef(fit)
    if (max(abs(stats::coef(fit))) < 1e-11) break
  }
  own <- seq_len(nlevels(group))
  weights <- time
  if (trial$average == "clusters") weights <- time / stats::ave(time, data$cluster, FUN = sum)
  means <- function(beta) {
    rest <- drop(others %*% beta[-own])
    standardised <- function(b) stats::weighted.mean(family$linkinv(b + rest), weights)
    if (is_standardised) link$linkfun(vapply(beta[own], standardised, 0)) else beta[own]
  }
  slopes <- apply(
    1e-5 * diag(length(beta)), 1, function(h) (means(beta + h) - means(beta - h)) / 2e-5
  )
  list(
    fit = fit, covariance = clubSandwich::vcovCR(fit, sort(data$cluster), "CR2"),
    means = stats::setNames(means(beta), levels(group)), slopes = slopes
  )
}

# The `estimate`, `se` and `df` of contrasts of the groups, a row each, and their joint `p`.
club_test <- function(club, weights) {
  contrasts <- weights %*% club$slopes
  covariance <- contrasts %*% as.matrix(club$covariance) %*% t(contrasts)
  test <- clubSandwich::Wald_test(club$fit, contrasts, club$covariance, test = "HTZ")
  estimate <- drop(weights %*% club$means)
  statistic <- test$delta * drop(estimate %*% solve(covariance, estimate)) / nrow(weights)
  list(
    estimate = estimate, se = sqrt(diag(covariance)), df = test$df_denom,
    p = stats::pf(statistic, nrow(weights), test$df_denom, lower.tail = FALSE)
  )
}

robust_claims <- list(
  `b:p vs a:p` = rbind(c(-1, 0, 1, 0)), `b vs a` = rbind(c(-1, -1, 1, 1) / 2),
  `(b:q vs b:p) vs (a:q vs a:p)` = rbind(c(1, -1, -1, 1)),
  `b:p vs a:p, a:q vs a:p` = rbind(c(-1, 0, 1, 0), c(-1, 1, 0, 0))
)

# The largest gap from clubSandwich over those claims, or NULL if the trial cannot be fitted.
club_gap <- function(trial) {
  result <- tryCatch(
    h2x2_analyse(
      trial$data, trial$plan, covariates = trial$covariates, test = names(robust_claims)
    ),
    h2x2_failed_fit = function(error) NULL
  )
  if (is.null(result)) {
    return(NULL)
  }
  club <- club_fit(trial, result)
  max(vapply(seq_along(robust_claims), FUN.VALUE = 0, function(i) {
    weights <- robust_claims[[i]]
    theirs <- club_test(club, cbind(weights, matrix(0, nrow(weights), length(club$means) - 4)))
    ours <- c(result$df[i] / theirs$df - 1, result$p[i] - theirs$p)
    if (nrow(weights) == 1) {
      ours <- c(
        ours, c(stats::coef(result)[i] - theirs$estimate, result$se[i] - theirs$se) / theirs$se
      )
    }
    max(abs(ours))
  }))
}
