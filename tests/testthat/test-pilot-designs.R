# Pilots for subclusters, periods, counts and tables.

test_that("a pilot recovers the parameters of a large trial of every kind", {
  skip_on_cran()
  risks <- rbind(usual = c(none = 0.3, some = 0.25), new = c(0.2, 0.15))
  cases <- list(
    list(means = 10 * risks, sd = 2, rho = 0.1),
    list(risks = risks, rho = 0.15),
    list(means = 10 * risks, sd = 2, rho = 0.1, subcluster_size = 5, rho_subcluster = 0.3),
    list(risks = risks, rho = 0.15, subcluster_size = 5, rho_subcluster = 0.3),
    list(risks = risks, rho = 0.1, schedule = "crossover", cac = 0.6),
    list(means = 10 * risks, sd = 2, rho = 0.2, schedule = "baseline", cac = 0.7, iac = 0.4),
    list(rates = 5 * risks, follow_up = 2, cv_rate = 0.4, dispersion = 0.6)
  )
  for (case in cases) {
    truth <- do.call(h2x2_design, c(case, m_bar = 30))
    data <- h2x2_data(h2x2_power(truth, 6000), 1)
    layers <- intersect(c("subcluster", "period", "person", "exposure"), names(data))
    arguments <- c(
      list(data, "y", "cluster", arm = c("x", "z")), as.list(stats::setNames(nm = layers))
    )
    found <- do.call(pilot, c(arguments, case[names(case) == "schedule"]))
    shared <- intersect(setdiff(names(case), c("schedule", table_columns)), names(found))
    expect_within(
      unlist(found[c(shared, "m_bar")]) / unlist(truth[c(shared, "m_bar")]),
      rep(1, length(shared) + 1), 0.06
    )
    first <- c(sqrt(found$sigma2_y) / 2, found$p0 / 0.3, found$rate0 / 1.5)
    expect_within(first[!is.na(first)], 1, 0.025)
    tabled <- do.call(pilot, c(arguments, case[names(case) %in% c("schedule", table_columns)]))
    expect_within(h2x2_power(tabled, 12)$power, h2x2_power(truth, 12)$power, 0.05)
  }
})

test_that("counts with uneven exposures give their variation", {
  set.seed(1)
  cluster <- rep(1:3000, sample(3:40, 3000, TRUE))
  time <- runif(length(cluster), 0.1, 3)
  y <- rnbinom(length(cluster), mu = 0.8 * time * rgamma(3000, 4, 4)[cluster], size = 1)
  found <- pilot(data.frame(y, cluster, time), "y", "cluster", exposure = "time")
  expect_within(unlist(found[c("rate0", "cv_rate", "dispersion")]), c(0.8, 0.5, 1), 0.04)
  expect_equal(pilot(data.frame(y, cluster), "y", "cluster", exposure = "equal")$rate0, mean(y))
})

test_that("an open cohort with covariates has the variances of lmer", {
  skip_if_not_installed("lme4")
  design <- h2x2_design(
    1, rho = 0.2, m_bar = 10, CV = 0.5, schedule = "wedge", periods = 4, cac = 0.5,
    decay = "none", iac = 0.4
  )
  data <- h2x2_data(h2x2_power(design, 30), 1)
  set.seed(1)
  data <- transform(data, w = y + rnorm(length(y)))[runif(nrow(data)) < 0.7, ]
  model <- y ~ x + w + factor(period) + (1 | person) + (1 | cluster:period) + (1 | cluster)
  parts <- as.data.frame(
    lme4::VarCorr(lme4::lmer(model, data, control = lme4::lmerControl("bobyqa")))
  )$vcov
  ask <- function(f, ...) {
    f(data, "y", "cluster", "w", arm = "x", period = "period", person = "person", ...)
  }
  found <- ask(pilot, schedule = "crossover")
  between <- with(found, sigma2_y * rho * (1 - r2_cluster) * c(1 - cac, cac))
  within <- with(found, sigma2_y * (1 - rho) * (1 - r2_individual) * c(iac, 1 - iac))
  expect_within(c(within[1], between, within[2]), parts, 1e-4)
  expect_text(ask(pilot_message), "To use cac and iac, give a `schedule`")
})

test_that("columns that cannot go together get their cause", {
  people <- transform(pilot_people(), visit = 1:2, id = seq_along(y), count = rpois(114, 2))
  ask <- function(..., outcome = "y") pilot(people, outcome, "cluster", ...)
  expect_bad_argument(ask(person = "id"), "person", "needs `period`")
  expect_bad_argument(ask(period = "visit", person = "id"), "person", "nobody in two")
  expect_bad_argument(ask(period = "visit", person = "z"), "person", "more than once")
  expect_bad_argument(ask(period = "visit", subcluster = "id"), "subcluster", "too few people")
  expect_bad_argument(ask(subcluster = "x"), "subcluster", "never varies")
  expect_bad_argument(ask(subcluster = "id"), "subcluster", "too few people")
  expect_bad_argument(ask(exposure = 1), "outcome", "whole numbers")
  expect_bad_argument(ask(outcome = "count", exposure = "z"), "exposure", "not 0")
  expect_bad_argument(ask("before", outcome = "count", exposure = 1), "covariates", "count")
  expect_bad_argument(ask(outcome = "count", rate0 = 1), "exposure", "is missing")
})

test_that("a pilot with each cluster's randomised arm takes out its effect when it is in force", {
  skip_if_not_installed("lme4")
  design <- h2x2_design(
    means = rbind(usual = 50, new = 56), sd = 10, rho = 0.05, m_bar = 20, schedule = "baseline",
    cac = 0.6
  )
  drawn <- h2x2_data(h2x2_power(design, 40), 1)
  data <- with_randomised_arms(drawn)
  ask <- function(data, ..., f = pilot) f(data, "y", "cluster", arm = "x", period = "period", ...)
  expect_fit <- function(found, fixed) {
    model <- reformulate(c(fixed, "(1 | cluster:period)", "(1 | cluster)"), "y")
    parts <- as.data.frame(lme4::VarCorr(lme4::lmer(model, data)))$vcov
    expect_within(
      c(found$rho, found$cac), c(sum(parts[1:2]) / sum(parts), parts[2] / sum(parts[1:2])), 1e-3
    )
  }
  in_force <- c("I(x == 'new' & period == 2)", "period")
  expect_fit(ask(data, schedule = "baseline"), in_force)
  expect_fit(ask(transform(data, x = replace(x, period == 1, NA)), schedule = "baseline"), in_force)
  worded <- transform(data, period = factor(c("pre", "post")[period]))
  expect_fit(ask(worded, schedule = "crossover"), in_force)
  expect_text(ask(worded, f = pilot_message), "\"pre\" is taken as a baseline")
  expect_fit(ask(data, schedule = "crossover"), "x * period")
  expect_text(ask(data, f = pilot_message), "taken out in each period")
})

test_that("with `attrition`, a pilot's sizes are those recruited", {
  people <- transform(pilot_people(), y = replace(y, seq(1, 114, 5), NA), visit = 1:2)
  sizes <- function(...) text_to_sizes(pilot(people, "y", "cluster", ...)$sizes)[[1]]
  expect_identical(sizes(attrition = 0.18), c(12, 30, 8, 22, 17, 25))
  expect_identical(sizes(attrition = 0.18, period = "visit"), c(12, 30, 8, 22, 17, 25) / 2)
  expect_equal(sizes(), as.vector(table(people$cluster[!is.na(people$y)])))
  expect_identical(pilot(people, "y", "cluster", attrition = 0.18, CV = 0.5)$m_bar, 19)
  expect_text(pilot_message(people, "y", "cluster", attrition = 0.18), "as recruited")
})

test_that("a factor that is only alphabetical does not choose a pilot's first arm", {
  people <- transform(pilot_people(), x = c("active", "placebo")[cluster %% 2 + 1])
  risk <- function(x) pilot(replace(people, "x", list(x)), "event", "cluster", arm = "x")$p0
  expect_equal(risk(factor(people$x)), mean(people$event[people$x == "placebo"]))
})
