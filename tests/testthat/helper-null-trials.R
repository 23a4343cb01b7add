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

# Each claim's `p` and `p_randomisation` in trials that each have their own clusters and allocation,
# and no effect of the arm "b". A cluster's mean follows its size, and so does its
# number of people. Any third arm, and the arms at any second level, have large effects. `clusters`
# has each wave's, `...` goes to the randomisation, and `design` and `analysis` to those.
null_randomisation_tests <- function(trials, clusters, ..., binary = FALSE, shape = c(2, 1),
                                     design = list(), analysis = list()) {
  table <- matrix(0.3 + 0.01 * seq_len(prod(shape)), shape[1], dimnames = list(
    letters[seq_len(shape[1])], c("p", "q")[seq_len(shape[2])]
  ))
  table <- stats::setNames(list(table), if (binary) "risks" else "means")
  count <- sum(clusters)
  plan <- do.call(h2x2_design, c(table, rho = 0.05, m_bar = 16, design))
  plan <- h2x2_power(plan, count, if (shape[2] > 1) "b:p vs a:p" else "b vs a")
  schedule <- schedule_of(as.list(plan))
  t(vapply(seq_len(trials), FUN.VALUE = c(p = 0, p_randomisation = 0), function(seed) {
    clinics <- transform(some_clinics(count, seed), wave = rep(seq_along(clusters), clusters))
    drawn <- draw_in_waves(clinics, plan, ..., as_is = "values", seed = seed)
    people <- rep(seq_len(count), 2 + drawn$size %/% 5)
    own <- rep(people, ncol(schedule))
    period <- rep(seq_len(ncol(schedule)), each = length(people))
    arm <- schedule[cbind(drawn_arms(drawn)[own], period)]
    is_second <- shape[2] > 1 & rep_len(seq_along(people) %% 2 == 0, length(own))
    passing <- matrix(rnorm(count * ncol(schedule), sd = 0.15), count)[cbind(own, period)]
    mean <- (log(drawn$size) - 4 + rnorm(count, sd = 0.3))[own] + passing + period / 5 +
      2 * (arm == 2) + is_second * (arm > 0) +
      if (is.null(design$iac)) 0 else rnorm(length(people))
    data <- data.frame(
      cluster = drawn$cluster[own], period, person = seq_along(people),
      z = c("p", "q")[1 + is_second],
      y = if (binary) rbinom(length(own), 1, plogis(mean - 1)) else mean + rexp(length(own))
    )
    if (is.null(design$iac)) data$person <- NULL
    arguments <- list(data, plan, na_values = NA, allocation = drawn)
    found <- do.call(h2x2_analyse, c(arguments, analysis))
    c(found$p, found$p_randomisation)
  }))
}

# Each form of the test, as arguments of null_randomisation_tests().
randomisation_forms <- list(
  constrained = list(16, balance = "size", analysis = list(adjust_design = FALSE)),
  pairs = list(17, strata = "pair"),
  binary = list(15, strata = "region", balance = "size", binary = TRUE),
  unequal = list(17, strata = "rural", balance = "size", design = list(ratio_x = 1:2)),
  waves = list(c(7, 5, 4), balance = "size"),
  replayed = list(c(12, 10, 10, 8), strata = "rural", balance = "size"),
  among = list(18, balance = "size", keep = 0.5, shape = c(3, 1)),
  among_waves = list(c(9, 6, 6), balance = "size", keep = 0.5, shape = c(3, 1)),
  controlled = list(16, balance = "size", shape = c(2, 2)),
  baseline = list(16, balance = "size", design = list(schedule = "baseline", cac = 0.8, iac = 0.5)),
  binary_baseline = list(16, binary = TRUE, design = list(schedule = "baseline", cac = 0.8)),
  wedge = list(9, balance = "size", design = list(
    schedule = "wedge", periods = 4, cac = 0.8, decay = "cluster"
  ))
)

# The powers of the Wald test and the randomisation test, in so many trials of 20 clusters.
scheduled_powers <- function(trials, design) {
  plan <- h2x2_power(do.call(h2x2_design, design), 20)
  rowMeans(vapply(seq_len(trials), FUN.VALUE = c(p = NA, p_randomisation = NA), function(seed) {
    drawn <- h2x2_randomise(data.frame(cluster = 1:20), plan, seed = seed)
    found <- h2x2_analyse(h2x2_data(drawn, seed), plan, allocation = drawn)
    c(found$p, found$p_randomisation) < 0.05
  }))
}

scheduled_designs <- local({
  measured <- function(effect, ...) {
    list(means = rbind(usual = 0, new = effect), rho = 0.1, CV = 0.5, cac = 0.9, ...)
  }
  baseline <- list(schedule = "baseline", cac = 0.9)
  list(
    baseline = measured(0.375, m_bar = 40, schedule = "baseline"),
    cohort = measured(0.27, m_bar = 30, schedule = "baseline", iac = 0.6),
    binary = c(
      list(risks = rbind(usual = 0.3, new = 0.44), rho = 0.08, m_bar = 50, CV = 0.4), baseline
    ),
    counts = c(list(rates = rbind(usual = 2, new = 1.5), cv_rate = 0.4, m_bar = 30), baseline),
    wedge = measured(0.25, m_bar = 20, schedule = "wedge", periods = 5, decay = "cluster"),
    crossover = measured(0.2, m_bar = 40, schedule = "crossover")
  )
})
