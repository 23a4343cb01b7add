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

# The engine's fit, in the coefficients of y ~ x * z.
fit_people <- function(data) {
  fit <- engine_fit(as.list(data))
  if (isTRUE(fit$failed)) {
    return(NULL)
  }
  contrasts <- rbind(c(1, 0, 0, 0), c(-1, 1, 0, 0), c(0, 0, 1, 0), c(0, 0, -1, 1))
  by_arm <- rbind(
    cbind(diag(fit$intercept_variance), diag(fit$covariance)),
    cbind(diag(fit$covariance), diag(fit$slope_variance))
  )
  list(
    estimates = drop(contrasts %*% c(fit$intercept, fit$slope)),
    covariance = fit$residual_variance * contrasts %*% by_arm %*% t(contrasts),
    lambda = fit$lambda, residual = fit$residual_variance
  )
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
