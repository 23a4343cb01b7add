# Trials with no effect and prognostic covariates, drawn in plain R.

# `columns` covariates of clusters, of which the first is prognostic, as are `base` and any `pair`.
null_trial <- function(outcome, clusters, size, columns = 1, is_paired = FALSE) {
  cluster <- rep(seq_len(clusters), pmax(2, round(stats::rgamma(clusters, 4, 4 / size))))
  pair <- (cluster + 1) %/% 2
  data <- data.frame(
    cluster, x = cluster %% 2, base = stats::rnorm(length(cluster)), pair = paste("pair", pair),
    sex = sample(c("f", "m"), length(cluster), TRUE), exposure = 1,
    w = matrix(stats::rnorm(clusters * (columns + 1)), clusters)[cluster, ]
  )
  linear <- 0.7 * data$base + 0.4 * data$w.1 + 0.3 * (data$sex == "f") +
    stats::rnorm(clusters, sd = 0.3)[cluster] + is_paired * stats::rnorm(clusters, sd = 0.4)[pair]
  data$y <- switch(outcome,
    means = linear + stats::rnorm(length(linear)),
    risks = stats::rbinom(length(linear), 1, stats::plogis(linear - 0.5)),
    rates = stats::rpois(length(linear), exp(linear))
  )
  data
}

# The result of each of so many such trials. `...` goes to the plan.
null_analyses <- function(count, outcome, ..., measure = NULL, columns = 1, is_paired = FALSE,
                          subgroup = NULL) {
  design <- do.call(h2x2_design, c(
    stats::setNames(list(rbind(usual = 0.3, new = 0.4)), outcome), m_bar = 30, measure = measure,
    if (outcome == "rates") list(cv_rate = 0.2) else list(rho = 0.05)
  ))
  plan <- h2x2_power(design, 40, ...)
  covariates <- c("base", "sex", sprintf("w.%d", seq_len(columns)), if (is_paired) "pair")
  set.seed(1)
  replicate(count, simplify = FALSE, h2x2_analyse(
    null_trial(outcome, 40, 30, columns, is_paired), plan, covariates = covariates,
    subgroup = subgroup
  ))
}

rejections <- function(results, column = "p") {
  mean(vapply(results, function(result) result[[column]][1] < 0.05, NA))
}

# The randomisation p-values of trials with no effect, each with its own clusters and allocation. A
# cluster's mean follows its size, and so does its number of people.
null_randomisation_tests <- function(trials, clusters, ..., binary = FALSE, covariates = NULL,
                                     design = list()) {
  table <- list(means = rbind(usual = 0, new = 1))
  if (binary) table <- list(risks = rbind(usual = 0.3, new = 0.4))
  plan <- h2x2_power(do.call(h2x2_design, c(table, rho = 0.05, m_bar = 15, design)), clusters)
  schedule <- schedule_of(as.list(plan))
  vapply(seq_len(trials), FUN.VALUE = 0, function(seed) {
    drawn <- suppressWarnings(h2x2_randomise(some_clinics(clusters, seed), plan, ..., seed = seed))
    people <- rep(seq_len(clusters), 2 + drawn$size %/% 5)
    own <- rep(people, ncol(schedule))
    data <- as.data.frame(drawn)[own, c("cluster", "size", "region", "pair")]
    data$period <- rep(seq_len(ncol(schedule)), each = length(people))
    data$x <- c("usual", "new")[1 + schedule[cbind(drawn_arms(drawn)[own], data$period)]]
    mean <- (log(drawn$size) - 4 + rnorm(clusters, sd = 0.3))[own] + data$period / 5
    data$y <- if (binary) rbinom(length(own), 1, plogis(mean - 1)) else mean + rexp(length(own))
    found <- suppressWarnings(
      h2x2_analyse(data, plan, covariates = covariates, na_values = NA, allocation = drawn)
    )
    found$p_randomisation
  })
}
