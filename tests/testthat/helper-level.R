# The default test's level and power, over the trials that vignette("simulation") maps.

two_arms_of <- function(argument, first, second) {
  stats::setNames(list(rbind(usual = first, new = second)), argument)
}

# Each is arguments of h2x2_design(), and any `test`. Its smallest arm has 1 in `arms` clusters.
level_designs <- local({
  measured <- two_arms_of("means", 0, 0.3)
  risks <- two_arms_of("risks", 0.4, 0.25)
  factorial <- list(delta_x = 0.3, delta_z = 0.3, delta_xz = 0.3)
  unequal <- list(ratio_x = c(3, 1), arms = 4)
  wedge <- c(measured, schedule = "wedge", periods = 4, cac = 0.8, decay = "cluster")
  list(
    means = measured, unequal_arms = c(measured, unequal),
    people = c(measured, average = "people"), clusters = c(measured, average = "clusters"),
    covariate = c(measured, cluster_covariates = 1, r2_cluster = 0.3),
    difference = risks, risk_ratio = c(risks, measure = "risk ratio"),
    odds_ratio = c(risks, measure = "odds ratio"),
    unequal_risks = c(risks, unequal),
    rates = c(two_arms_of("rates", 1, 0.7), dispersion = 0.5),
    unequal_rates = c(two_arms_of("rates", 1, 0.7), measure = "difference", unequal),
    varying_level = c(factorial, test = "individual", sd_z = 0.3),
    interaction = c(factorial, test = "interaction", sd_z = 0.3),
    joint = c(factorial, test = "joint"), both = c(factorial, test = "I-U"),
    subclusters = c(measured, subcluster_size = 5, rho_subcluster = 0.25),
    wedge = wedge, varying_wedge = c(wedge, sd_x = 0.2),
    binary_wedge = c(risks, wedge[-1]),
    crossover = c(measured, schedule = "crossover", cac = 0.8),
    baseline = c(measured, schedule = "baseline", cac = 0.8),
    cohort = c(measured, schedule = "baseline", cac = 0.8, iac = 0.5)
  )
})

# One of those, with `cell$each` clusters in its smallest arm, at the effect that has 80% power. If
# there is none, it keeps its own.
simulated_cell <- function(cell, nsim) {
  given <- level_designs[[cell$design]]
  spread <- if (is.null(given$rates)) list(rho = cell$icc) else list(cv_rate = sqrt(cell$icc))
  arguments <- c(given[!names(given) %in% c("test", "arms")], spread, m_bar = 30, CV = cell$CV)
  question <- list(do.call(h2x2_design, arguments), cell$each * c(given$arms, 2)[1])
  question$test <- given$test
  suppressWarnings({
    plan <- do.call(h2x2_effect, question)
    if (is.na(plan$power)) plan <- do.call(h2x2_power, question)
    h2x2_simulate(plan, nsim, seed = 1)
  })
}

level_cells <- expand.grid(
  each = c(3, 4, 6, 12), CV = c(0, 0.6, 1), icc = c(0.01, 0.05, 0.2), design = names(level_designs),
  stringsAsFactors = FALSE
)

# A family that sets each of so many `arms` against the first, with no effect in any.
simulated_family <- function(cell, nsim) {
  table <- cbind(stats::setNames(c(0.3, rep(0.45, cell$arms - 1)), letters[seq_len(cell$arms)]))
  arguments <- c(stats::setNames(list(table), cell$outcome), rho = 0.05, m_bar = 30, CV = cell$CV)
  plan <- h2x2_power(
    do.call(h2x2_design, arguments), cell$each * cell$arms, paste(rownames(table)[-1], "vs a"),
    adjust = cell$adjust, success = "any"
  )
  suppressWarnings(h2x2_simulate(plan, nsim, seed = 1))[1, ]
}

family_cells <- expand.grid(
  each = c(3, 6), CV = c(0, 0.6, 1), arms = c(3, 6), outcome = c("means", "risks"),
  adjust = c("dunnett", "holm"), stringsAsFactors = FALSE
)

# Null trials that break their plan's assumptions, in plain R. Each has the `design` that was
# planned, its number of `periods`, and what it adds to each person's `y`.
broken_trials <- local({
  wedge <- list(schedule = "wedge", periods = 4, cac = 1)
  by_cluster <- function(data, sd) stats::rnorm(max(data$cluster), sd = sd)[data$cluster]
  list(
    decay = list(design = wedge, add = function(data) {
      drift <- matrix(stats::rnorm(4 * max(data$cluster)), ncol = 4) %*% chol(toeplitz(0.5^(0:3)))
      0.3 * drift[cbind(data$cluster, data$period)]
    }),
    varying_arm = list(design = wedge, add = function(data) data$x * by_cluster(data, 0.3)),
    unequal_variance = list(ratio = c(3, 1), add = function(data) data$x * by_cluster(data, 0.5)),
    subclusters = list(add = function(data) {
      stats::rnorm(nrow(data), sd = 0.5)[match(data$cluster, data$cluster) + data$place %/% 8]
    }),
    pairs = list(covariates = "pair", add = function(data) {
      stats::rnorm(max(data$cluster), sd = 0.4)[as.integer(data$pair)]
    })
  )
})

# How often the plan's `analysis` rejects in so many of them. A few small ones cannot be fitted.
broken_rejections <- function(cell, trials, analysis = "robust") {
  trial <- broken_trials[[cell$trial]]
  ratio <- c(trial$ratio, 1, 1)[1:2]
  clusters <- cell$each * sum(ratio)
  arguments <- c(
    two_arms_of(cell$outcome, 0.3, 0.4), trial$design, rho = 0.05, m_bar = 30,
    if (!is.null(trial$ratio)) list(ratio_x = ratio)
  )
  plan <- h2x2_power(do.call(h2x2_design, arguments), clusters, analysis = analysis)
  set.seed(1)
  mean(na.rm = TRUE, replicate(trials, {
    sizes <- 4 + round(stats::rgamma(clusters, 1 / cell$CV^2, 1 / cell$CV^2) * 26)
    data <- data.frame(cluster = rep(seq_len(clusters), sizes), place = sequence(sizes))
    data$x <- as.double(data$cluster > cell$each * ratio[1])
    if (!is.null(trial$design)) {
      data <- merge(data, data.frame(period = 1:4))
      data$x <- as.double(data$period > 1 + data$cluster %% 3)
    }
    data$pair <- factor(data$cluster %% cell$each)
    data$y <- trial$add(data) + stats::rnorm(clusters, sd = 0.2)[data$cluster] +
      stats::rnorm(nrow(data))
    if (cell$outcome == "risks") data$y <- as.double(data$y > 0)
    found <- tryCatch(
      suppressWarnings(h2x2_analyse(data, plan, covariates = trial$covariates)),
      h2x2_error = function(error) list(p = NA)
    )
    found$p < 0.05
  }))
}

broken_cells <- expand.grid(
  each = c(3, 6), CV = 1, trial = names(broken_trials), outcome = c("means", "risks"),
  stringsAsFactors = FALSE
)
