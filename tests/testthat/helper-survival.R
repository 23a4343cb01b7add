# Times to an event in plain R: the planner's double integral, and the corrected test.

hazard_design <- function(...) {
  usual <- list(risks = rbind(usual = 0.3, new = 0.22), rho = 0.03, m_bar = 30)
  do.call(h2x2_design, utils::modifyList(c(usual, measure = "hazard ratio"), list(...)))
}

clayton_icc <- function(theta, risk) {
  left <- 1 - risk
  ((2 * left^-theta - 1)^(-1 / theta) - left^2) / (left * risk)
}

clayton_theta <- function(rho, risk) {
  if (rho < 1e-7) {
    return(0)
  }
  exp(stats::uniroot(\(x) clayton_icc(exp(x), risk) - rho, c(-17, 5), tol = 1e-12)$root)
}

# Gauss and Legendre's, between each two `ends`.
legendre <- function(ends, count = 24) {
  i <- seq_len(count - 1)
  jacobi <- matrix(0, count, count)
  jacobi[cbind(i + 1, i)] <- i / sqrt(4 * i^2 - 1)
  found <- eigen(jacobi, symmetric = TRUE)
  list(
    at = c(outer((found$values + 1) / 2, diff(ends))) + rep(utils::head(ends, -1), each = count),
    weight = c(outer(found$vectors[1, ]^2, diff(ends)))
  )
}

# Of a contrast of log hazards. `risks`, `shares` and `weights` are tables, and `arms` clusters.
cox_variance <- function(row, risks, shares, arms, weights, theta) {
  used <- !is.na(risks)
  span <- cell_or(row, "follow_up", 1)
  accrual <- cell_or(row, "accrual", 0)
  nodes <- legendre(unique(c(0, span, span + accrual)))
  kept <- nodes$weight * (1 - row$attrition)^(nodes$at / span) *
    if (accrual > 0) pmin(1, (span + accrual - nodes$at) / accrual) else 1
  v <- prop.table(shares * used, 1)[used]
  arm <- row(risks)[used]
  w <- v * arms[arm]
  rate <- -log1p(-risks[used]) / span
  density <- t(w * rate * exp(-outer(rate, nodes$at)))
  z <- lapply(seq_along(w), function(g) {
    (outer(rep(1, length(kept)), seq_along(w) == g) - prop.table(density, 1))[, -1, drop = FALSE]
  })
  a <- row$m_bar * Reduce(`+`, lapply(seq_along(w), function(g) {
    crossprod(z[[g]], z[[g]] * density[, g] * kept)
  }))
  pull <- solve(a, weights[used][-1])
  score <- lapply(seq_along(w), function(g) drop(z[[g]] %*% pull) * kept * rate[g])
  square <- row$m_bar^2 * (1 + row$CV^2)
  b <- 0
  for (g in seq_along(w)) for (h in which(arm == arm[g] & theta > 0)) {
    first <- exp(theta * rate[g] * nodes$at) %o% rep(1, length(kept))
    second <- rep(1, length(kept)) %o% exp(theta * rate[h] * nodes$at)
    d <- first + second - 1
    k <- d^(-1 / theta) * ((1 + theta) * first * second / d^2 - (first + second) / d + 1)
    pairs <- square * v[h] - row$m_bar * if (row$within == "blocked") g == h else v[h]
    b <- b + w[g] * pairs * drop(score[[g]] %*% k %*% score[[h]])
  }
  sum(pull * weights[used][-1]) + b
}

# A small and uneven trial of 3 arms by 2 levels, with ties, times of 0, and covariates.
awkward_survival <- function(seed) {
  set.seed(seed)
  risks <- matrix(0.4 + 0.03 * 1:6, 3, dimnames = list(c("a", "b", "c"), c("p", "q")))
  design <- hazard_design(
    risks = risks, rho = 0.1, m_bar = 14, CV = 0.8, attrition = 0.2, accrual = one_of(0, 1),
    ratio_x = c(3, 2, 2)
  )
  plan <- h2x2_power(design, one_of(21, 42), "b:p vs a:p")
  data <- h2x2_data(plan, seed)
  data$exposure <- floor(data$exposure * one_of(3, 20, 1e6)) / 7
  data$age <- stats::rnorm(nrow(data)) + stats::rnorm(max(data$cluster))[data$cluster] + data$y
  data$ward <- sample(c("east", "west", "north"), nrow(data), TRUE)
  data$group <- interaction(data$x, data$z)
  list(plan = plan, data = data[sample(nrow(data)), ])
}

# Each cluster's information and score, with a step for each event as Efron's method has.
cox_contributions <- function(data, fit, weight) {
  x <- stats::model.matrix(fit)
  risk <- weight * exp(drop(x %*% stats::coef(fit)))
  members <- split(seq_along(risk), data$cluster)
  information <- lapply(members, function(own) 0)
  score <- 0
  for (time in unique(data$exposure[data$y == 1])) {
    fails <- data$exposure == time & data$y == 1
    for (gone in (seq_len(sum(fails)) - 1) / sum(fails)) {
      at_risk <- risk * (data$exposure >= time) * (1 - gone * fails)
      z <- cbind(1, sweep(x, 2, colSums(x * at_risk) / sum(at_risk)))
      expected <- at_risk * mean(weight[fails]) / sum(at_risk)
      score <- score + rowsum(z * (weight * fails / sum(fails) - expected), data$cluster)
      information <- Map(information, members, f = function(sum, own) {
        sum + crossprod(z[own, , drop = FALSE] * sqrt(expected[own]))
      })
    }
  }
  list(information = information, score = score)
}

# The standard error of one contrast, and the degrees of freedom and p-value of any. Each column of
# `contrasts` has weights on the fit's coefficients.
plain_cox_test <- function(data, fit, contrasts, weight = rep(1, nrow(data))) {
  parts <- cox_contributions(data, fit, weight)
  root <- t(chol(solve(Reduce(`+`, parts$information))))
  estimates <- drop(stats::coef(fit) %*% contrasts)
  whitened <- crossprod(root, rbind(0, contrasts))
  leverages <- lapply(parts$information, function(own) t(root) %*% own %*% root)
  pulls <- function(columns) {
    lapply(leverages, function(own) {
      left <- eigen(diag(nrow(own)) - own, symmetric = TRUE)
      left$vectors %*% (crossprod(left$vectors, columns) / sqrt(left$values))
    })
  }
  errors <- do.call(rbind, Map(`%*%`, asplit(parts$score %*% root, 1), pulls(whitened)))
  p <- pulls(whitened %*% solve(chol(crossprod(whitened))))
  q <- ncol(contrasts)
  spread <- 0
  for (i in seq_along(p)) for (j in seq_along(p)) {
    g <- (i == j) * t(p[[i]]) %*% leverages[[i]] %*% p[[i]] -
      crossprod(leverages[[i]] %*% p[[i]], leverages[[j]] %*% p[[j]])
    spread <- spread + sum(g * t(g)) + sum(diag(g))^2
  }
  eta <- q * (q + 1) / spread
  wald <- drop(estimates %*% solve(crossprod(errors), estimates)) * (eta - q + 1) / (eta * q)
  c(
    se = if (q == 1) sqrt(sum(errors^2)) else NA, df = eta - q + 1,
    p = stats::pf(wald, q, eta - q + 1, lower.tail = FALSE)
  )
}
