# Plain R versions of the distributions, by other routes than the engine takes.

distribution <- function(name, ...) {
  .Call(wrap__engine_distribution, name, lapply(list(...), as.double))$value
}

integrate_between <- function(f, from, to, cuts = NULL) {
  ends <- sort(unique(c(from, to, cuts[cuts > from & cuts < to])))
  pieces <- mapply(
    function(a, b) {
      stats::integrate(f, a, b, rel.tol = 1e-11, abs.tol = 1e-13, stop.on.error = FALSE)$value
    },
    ends[-length(ends)], ends[-1]
  )
  sum(pieces)
}

# Conditions on the normal numerator.
oracle_t_upper <- function(t, df, mu) {
  if (mu < -9) {
    return(0)
  }
  below <- function(z) stats::dnorm(z) * stats::pchisq(df * ((z + mu) / t)^2, df)
  integrate_between(below, max(-mu, -9), 9, t * (1 + c(-8, -2, 0, 2, 8) / sqrt(2 * df)) - mu)
}

# P(df1 F > wald), as a Poisson mixture of R's beta or gamma tails.
oracle_f_upper <- function(wald, df1, df, mu) {
  mean <- mu^2 / 2
  j <- stats::qpois(1e-14, mean):stats::qpois(1e-14, mean, lower.tail = FALSE)
  tails <- if (is.infinite(df)) {
    stats::pgamma(wald / 2, df1 / 2 + j, lower.tail = FALSE)
  } else if (wald < df) {
    stats::pbeta(wald / (df + wald), df1 / 2 + j, df / 2, lower.tail = FALSE)
  } else {
    stats::pbeta(df / (df + wald), df / 2, df1 / 2 + j)
  }
  sum(stats::dpois(j, mean) * tails)
}

# Conditions on the first statistic.
oracle_bivariate_normal <- function(t, mu_x, mu_z, r) {
  spread <- sqrt(1 - r^2)
  second <- function(z) {
    centre <- mu_z + r * z
    stats::dnorm(z) * (stats::pnorm((centre - t) / spread) + stats::pnorm((-centre - t) / spread))
  }
  steps <- outer((c(-t, t) - mu_z) / r, c(-8, 0, 8) * spread / r, `+`)
  side <- function(from, to) if (from < to) integrate_between(second, from, to, steps) else 0
  side(max(t - mu_x, -9), 9) + side(-9, min(-t - mu_x, 9))
}

# Averages the normal case over the normal scores of the shared scale.
oracle_bivariate <- function(t, df, mu_x, mu_z, r) {
  if (is.infinite(df)) {
    return(oracle_bivariate_normal(t, mu_x, mu_z, r))
  }
  given_score <- function(score) {
    limits <- t * sqrt(stats::qchisq(stats::pnorm(score), df) / df)
    stats::dnorm(score) * vapply(limits, oracle_bivariate_normal, 0, mu_x, mu_z, r)
  }
  falls <- pmax(min(abs(c(mu_x, mu_z))) + c(-8, 0, 8), 0) / t
  integrate_between(given_score, -7, 7, stats::qnorm(stats::pchisq(df * falls^2, df)))
}

# Conditions on the normal behind the chi-square term.
oracle_mixed_upper <- function(c, df, mu_x, mu_z) {
  given_z <- function(z) {
    rest <- pmax(c - (z + mu_z)^2, 0)
    stats::dnorm(z) * vapply(rest, oracle_f_upper, 0, 1, df, mu_x)
  }
  integrate_between(given_z, -10, 10, c(c(-1, 1) * sqrt(c) - mu_z, -mu_z))
}
