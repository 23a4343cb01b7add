# A trial's power from its cells, by plain generalised least squares. Nothing here calls the
# package. Cells are a matrix of arms by levels, on the link's scale.

link_of <- function(measure) {
  stats::make.link(switch(
    measure, `risk ratio` = "log", `odds ratio` = "logit", `hazard ratio` = "cloglog", "identity"
  ))
}

is_ratio_measure <- function(measure) link_of(measure)$name != "identity"
as_linear <- function(effect, measure) if (is_ratio_measure(measure)) log(effect) else effect
as_measured <- function(effect, measure) if (is_ratio_measure(measure)) exp(effect) else effect

cell_or <- function(row, name, default) {
  if (is.null(row[[name]]) || is.na(row[[name]])) default else row[[name]]
}

measure_of <- function(row) {
  if (is.na(cell_or(row, "p0", NA))) "continuous" else cell_or(row, "measure", "difference")
}

# Each effect's weights on the cells, taken by column.
effect_weights <- function(estimand, pi_x, pi_z) {
  over <- function(share) if (estimand == "natural") c(1 - share, share) else c(1, 0)
  rbind(
    delta_x = over(pi_z) %x% c(-1, 1), delta_z = c(-1, 1) %x% over(pi_x),
    delta_xz = c(-1, 1) %x% c(-1, 1)
  )
}

cells_of <- function(row) {
  measure <- measure_of(row)
  effects <- as_linear(unlist(row[c("delta_x", "delta_z", "delta_xz")]), measure)
  neither <- link_of(measure)$linkfun(cell_or(row, "p0", 0))
  weights <- rbind(c(1, 0, 0, 0), effect_weights(row$estimand, row$pi_x, row$pi_z))
  matrix(solve(weights, c(neither, replace(effects, is.na(effects), 0))), 2)
}

# The mean of `f` over the sizes that are left to analyse, to second order where it is not listed.
over_sizes <- function(f, row) {
  kept <- 1 - row$attrition
  spread <- function(m, variance) {
    f(m) + variance / 2 * (f(1.001 * m) - 2 * f(m) + f(0.999 * m)) / (0.001 * m)^2
  }
  thinned <- function(sizes) spread(sizes * kept, sizes * kept * row$attrition)
  if (!is.na(row$sizes)) {
    sizes <- as.double(strsplit(row$sizes, " ")[[1]])
    return(mean(thinned(sizes * row$m_bar / mean(sizes))))
  }
  variance <- (row$CV * row$m_bar)^2
  if (cell_or(row, "size_model", "") != "gamma" || variance == 0) {
    return(spread(row$m_bar * kept, variance * kept^2 + row$m_bar * kept * row$attrition))
  }
  scale <- variance / (row$m_bar - 2)
  at <- function(u) thinned(2 + stats::qgamma(u, (row$m_bar - 2) / scale, scale = scale))
  stats::integrate(at, 0, 1, rel.tol = 1e-7)$value
}

# The covariance of one cluster's cell means, for an outcome with a variance of 1: the inverse of
# the mean of X' V^-1 X, where X marks each person's level.
cluster_covariance <- function(row, rho, shares) {
  between <- rho * (1 - row$r2_cluster)
  within <- (1 - rho) * (1 - row$r2_individual)
  chance <- (if (row$within == "simple") 1 else row$attrition) *
    (diag(shares, length(shares)) - shares %o% shares)
  size <- row$m_bar * (1 - row$attrition)
  weight <- over_sizes(function(m) m / (within + m * between), row)
  information <- size * diag(shares, length(shares)) - between * weight * chance -
    (size - within * weight) * shares %o% shares
  own_effects <- cell_or(row, "sd_z", 0)^2 / cell_or(row, "sigma2_y", 1) *
    (1 + row$CV^2 + row$attrition / size)
  centred <- (seq_along(shares) == 2) - sum(shares[-1])
  list(all = solve(information / within) + own_effects * centred %o% centred, shared = 1 / weight)
}

analysed_arms <- function(row) {
  treated <- floor(row$n * row$pi_x + 0.5)
  floor(c(row$n - treated, treated) * (1 - cell_or(row, "cluster_attrition", 0)) + 1e-9)
}

cell_spreads <- function(row, cells) {
  if (measure_of(row) == "continuous") {
    return(0 * cells + sqrt(row$sigma2_y))
  }
  link <- link_of(row$measure)
  sqrt(link$linkinv(cells) * (1 - link$linkinv(cells))) / link$mu.eta(cells)
}

# The tested estimates' distances from their null, their covariance, and its part between clusters.
tested_estimates <- function(row, cells, rho) {
  arms <- analysed_arms(row)
  used <- switch(row$test, cluster = 1, individual = 2, interaction = 3, 1:2)
  weights <- function(pi_x) effect_weights(row$estimand, pi_x, row$pi_z)[used, , drop = FALSE]
  # A continuous outcome's analysis averages over the arms as they are analysed.
  analysed <- weights(if (measure_of(row) == "continuous") arms[2] / sum(arms) else row$pi_x)
  scaled <- analysed %*% diag(c(cell_spreads(row, cells)))
  of <- function(cluster) scaled %*% (cluster %x% diag(1 / arms)) %*% t(scaled)
  cluster <- cluster_covariance(row, rho, c(1 - row$pi_z, row$pi_z))
  margin <- switch(row$test, cluster = "margin_x", individual = "margin_z", "none")
  null <- as_linear(cell_or(row, margin, as_measured(0, measure_of(row))), measure_of(row))
  list(
    distance = drop(weights(row$pi_x) %*% c(cells)) - null, covariance = of(cluster$all),
    between = of(matrix(cluster$shared, 2, 2))
  )
}

oracle_df <- function(row, estimates) {
  arms <- analysed_arms(row)
  analysis <- cell_or(row, "analysis", "lmm")
  on_controls <- analysis == "gee" && row$estimand == "controlled" &&
    !row$test %in% c("cluster", "interaction")
  df <- (if (on_controls) arms[1] - 1 else sum(arms) - 2) - (row$r2_cluster > 0)
  is_within <- row$test %in% c("individual", "interaction")
  if (analysis == "satterthwaite") {
    share <- drop(estimates$between / estimates$covariance)
    1 / (share^2 / df + (1 - share)^2 / (sum(arms) * (row$m_bar * (1 - row$attrition) - 1) - 2))
  } else if (row$correction && (analysis == "gee" || !is_within)) {
    df
  } else {
    Inf
  }
}

two_effect_power <- function(row, mu, r, df) {
  t <- stats::qt(1 - row$alpha / 2, df)
  apart <- row$estimand == "natural" && cell_or(row, "analysis", "lmm") == "lmm"
  if (row$test == "I-U" && apart) {
    oracle_tail(t, df, abs(mu[1])) * stats::pnorm(abs(mu[2]) - stats::qnorm(1 - row$alpha / 2))
  } else if (row$test == "I-U") {
    oracle_bivariate(t, df, mu[1], mu[2], r + 1e-12)
  } else if (apart && row$correction) {
    excess <- function(c) oracle_mixed_upper(c, df, 0, 0) - row$alpha
    oracle_mixed_upper(stats::uniroot(excess, t^2 + c(0, 20), tol = 1e-7)$root, df, mu[1], mu[2])
  } else {
    length <- sqrt(drop(mu %*% solve(rbind(c(1, r), c(r, 1)), mu)))
    oracle_f_upper(2 * stats::qf(1 - row$alpha, 2, df), 2, df, length)
  }
}

oracle_tail <- function(t, df, mu) {
  if (is.finite(df)) oracle_t_upper(t, df, mu) else stats::pnorm(mu - t)
}

# `side` is 1 or -1 for a test that counts results on one side of its null only, and otherwise NA.
oracle_power <- function(row, cells, side = NA) {
  over_icc(row, function(rho) {
    estimates <- tested_estimates(row, cells, rho)
    mu <- unname(estimates$distance / sqrt(diag(estimates$covariance)))
    df <- oracle_df(row, estimates)
    if (length(mu) == 2) {
      return(two_effect_power(row, mu, stats::cov2cor(estimates$covariance)[2], df))
    }
    critical <- stats::qt(1 - row$alpha / cell_or(row, "sides", 2), df)
    oracle_tail(critical, df, if (is.na(side)) abs(mu) else side * mu)
  })
}

over_icc <- function(row, at_icc) {
  if (is.na(cell_or(row, "rho_upper", NA))) {
    return(at_icc(row$rho))
  }
  ratio <- sqrt(c(row$rho, row$rho_upper) / (1 - c(row$rho, row$rho_upper)))
  sd <- diff(ratio) / stats::qnorm(0.975)
  weighted <- function(x) stats::dnorm(x, ratio[1], sd) * vapply(x^2 / (1 + x^2), at_icc, 0)
  stats::pnorm(0, ratio[1], sd) * at_icc(0) +
    stats::integrate(weighted, 0, ratio[1] + 6 * sd, abs.tol = 1e-5)$value
}
