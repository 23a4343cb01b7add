# The analysis of a time to an event, beside the survival package and plain R.

skip_if_not_installed("survival")

cox <- function(right, data, ...) {
  formula <- stats::update(survival::Surv(exposure, y) ~ 1, right)
  control <- survival::coxph.control(eps = 1e-11, iter.max = 50)
  arguments <- list(formula, data, cluster = data$cluster, control = control, x = TRUE, ...)
  do.call(survival::coxph, arguments)
}

expect_coxph <- function(found, fit, column = 1) {
  expected <- c(coef(fit)[[column]], sqrt(vcov(fit)[column, column]))
  testthat::expect_equal(c(log(found$estimate), found$se), expected, tolerance = 1e-7)
  testthat::expect_equal(found$p, 2 * pnorm(-abs(expected[1] / expected[2])), tolerance = 1e-6)
}

uncorrected <- function(plan) h2x2_power(plan, correction = FALSE, analysis = "gee")

test_that("estimates and uncorrected errors are coxph's, with ties, times of 0 and covariates", {
  for (seed in seq_len(case_count(8, 100))) {
    trial <- awkward_survival(seed)
    for (covariates in list(NULL, c("age", "ward"))) {
      found <- h2x2_analyse(trial$data, uncorrected(trial$plan), covariates = covariates)
      expect_coxph(found, cox(reformulate(c("group", covariates)), trial$data))
    }
  }
  data <- transform(
    trial$data, exposure = round(rank(exposure) / 60) / 10 + seq_along(y) %% 3 * 1e-12
  )
  expect_coxph(h2x2_analyse(data, uncorrected(trial$plan)), cox(~group, data))
  for (unit in c(1e-9, 1e9)) {
    found <- h2x2_analyse(transform(data, exposure = unit * exposure), uncorrected(trial$plan))
    expect_coxph(found, cox(~group, data))
  }
})

test_that("they are coxph's on the rats and on the diabetic eyes", {
  design <- hazard_design(risks = cbind(control = 0.3, treated = 0.2), m_bar = 3)
  plan <- h2x2_power(design, 100, correction = FALSE)
  rats <- with(
    survival::rats, data.frame(cluster = litter, z = rx, y = status, exposure = time, sex)
  )
  expect_coxph(h2x2_analyse(rats, plan), cox(~z, rats))
  expect_coxph(h2x2_analyse(rats, plan, covariates = "sex"), cox(~ z + sex, rats))
  eyes <- with(
    survival::diabetic, data.frame(cluster = id, z = trt, y = status, exposure = time, age, risk)
  )
  eyes$sight <- survival::Surv(eyes$exposure, eyes$y + 1)
  expect_coxph(h2x2_analyse(eyes, plan, outcome = "sight"), cox(~z, eyes))
  found <- h2x2_analyse(eyes, plan, covariates = c("age", "risk"))
  expect_coxph(found, cox(~ z + age + risk, eyes))
})

test_that("the corrected test is that of plain R, for each average, jointly and in subgroups", {
  figures <- function(found) unlist(found[1, c("se", "df", "p")])
  for (seed in seq_len(case_count(3, 30))) {
    trial <- awkward_survival(seed)
    data <- trial$data
    for (average in c("people", "clusters")) {
      weight <- if (average == "people") 1 + 0 * data$y else 1 / ave(
        data$y, data$cluster, FUN = length
      )
      fit <- cox(~ group + age, data, weights = weight)
      analyse <- function(...) {
        h2x2_analyse(data, trial$plan, covariates = "age", average = average, ...)
      }
      expect_equal(log(analyse()$estimate), coef(fit)[[1]], tolerance = 1e-7)
      expected <- plain_cox_test(data, fit, diag(6)[, 1, drop = FALSE], weight)
      expect_equal(figures(analyse()), expected, tolerance = 1e-6)
      expected <- plain_cox_test(data, fit, diag(6)[, 1:2], weight)
      expect_equal(figures(analyse(test = "b:p vs a:p, c:p vs a:p")), expected, tolerance = 1e-6)
    }
  }
  plan <- h2x2_power(hazard_design(CV = 0.5, accrual = 1), 14)
  data <- transform(
    h2x2_data(plan, 1), sex = c("f", "m")[1 + seq_along(y) %% 2], exposure = round(exposure, 1)
  )
  found <- h2x2_analyse(data, plan, subgroup = "sex")
  fit <- cox(~ x * sex, data)
  expect_equal(figures(found[2, ]), plain_cox_test(data, fit, cbind(c(1, 0, 1))), tolerance = 1e-6)
  expected <- plain_cox_test(data, fit, cbind(c(0, 0, 1)))[["p"]]
  expect_equal(found$p_interaction[1], expected, tolerance = 1e-6)
})

test_that("the test holds its level where the plan's hazards and frailty are wrong", {
  skip_on_cran()
  plan <- h2x2_power(hazard_design(), 10)
  set.seed(3)
  p <- replicate(case_count(300, 4000), {
    sizes <- 4 + rpois(10, rgamma(10, 2, 1 / 14))
    cluster <- rep(1:10, sizes)
    scale <- exp(rnorm(10, sd = 0.3) + 0.2 * log(sizes / 30))[cluster]
    time <- ceiling(6 * rweibull(length(cluster), 0.6, scale))
    end <- sample(2:12, 10, TRUE)[cluster]
    data <- data.frame(cluster, x = cluster %% 2, y = time <= end, exposure = pmin(time, end))
    h2x2_analyse(data, plan)$p
  })
  expect_lt(mean(p < 0.05), 0.05 + 3 * sqrt(0.05 * 0.95 / length(p)))
})

test_that("the curves, events and times at risk are survfit's", {
  trial <- awkward_survival(2)
  found <- h2x2_analyse(trial$data, trial$plan)
  curves <- read_notes(found, "x")$record$curves
  fit <- survival::survfit(survival::Surv(exposure, y) ~ x + z, trial$data)
  expected <- summary(fit, times = curves$times, extend = TRUE)
  expect_equal(c(t(curves$survival)), expected$surv)
  expect_equal(c(t(curves$at_risk)), expected$n.risk)
  sums <- aggregate(cbind(y, exposure) ~ z + x, trial$data, sum)
  expect_equal(
    unname(as.list(summary(found)$groups[c("events", "exposure")])), unname(as.list(sums[3:4]))
  )
  text <- drawn_text(plot(found, type = "survival"))
  expect_true(all(c("Number at risk", "b, q", as.character(fit$n)) %in% text))
  expect_bad_argument(plot(found, type = "curves"), "type", "survival")
  expect_bad_argument(plot(update(found, kind = "binary"), type = "survival"), "type", "forest")
})

test_that("a time is pooled, and is a secondary outcome, as under its own plan", {
  plan <- h2x2_power(hazard_design(accrual = 1), 12)
  data <- h2x2_data(plan, 1)
  found <- h2x2_analyse(data, plan)
  other <- h2x2_power(h2x2_design(means = rbind(usual = 0, new = 1), rho = 0.1, m_bar = 9), 12)
  figures <- c("estimate", "se", "df", "p")
  expect_identical(c(h2x2_analyse(data, other, kind = "time"))[figures], c(found)[figures])
  expect_bad_argument(
    h2x2_analyse(data, arms_plan(12, schedule = "crossover", cac = 0.8), kind = "time"), "kind",
    "periods"
  )

  sets <- lapply(1:3, function(i) transform(data, y = replace(y, 1:20 * i, 1)))
  each <- lapply(sets, function(set) h2x2_analyse(set, plan))
  estimates <- log(vapply(each, `[[`, 0, "estimate"))
  pooled <- h2x2_analyse(sets, plan)
  variance <- mean(vapply(each, `[[`, 0, "se")^2) + 4 / 3 * var(estimates)
  expect_equal(c(log(pooled$estimate), pooled$se^2), c(mean(estimates), variance))
  expect_true("Number at risk" %in% drawn_text(plot(pooled, type = "survival")))
})

test_that("the randomisation test compares the clusters' mean martingale residuals", {
  plan <- h2x2_power(hazard_design(CV = 0.5, accrual = 1), 10)
  drawn <- h2x2_randomise(some_clinics(10), plan, seed = 1)
  data <- transform(h2x2_data(drawn, 2), age = sin(seq_along(y)), exposure = round(exposure, 1))
  means <- tapply(residuals(cox(~age, data)), data$cluster, mean)
  is_new <- tapply(data$x == "new", data$cluster, all)
  sums <- combn(means - mean(means), 5, sum)
  expected <- mean(abs(sums) >= abs(sum((means - mean(means))[is_new])) - 1e-10)
  found <- h2x2_analyse(data, plan, covariates = "age", allocation = drawn)
  expect_equal(found$p_randomisation, expected)
})

test_that("strata without events leave the estimate of the others", {
  plan <- h2x2_power(hazard_design(), 48)
  clinics <- transform(some_clinics(48), area = paste("area", rep(1:12, 4)))
  drawn <- h2x2_randomise(clinics, plan, strata = "area", seed = 1)
  data <- merge(h2x2_data(drawn, 1), clinics[c("cluster", "area")])
  data$y[data$area %in% c("area 1", "area 7")] <- 0
  fit <- cox(~ x + area, data[!data$area %in% c("area 1", "area 7"), ])
  expect_coxph(h2x2_analyse(data, uncorrected(plan), allocation = drawn), fit)
  expect_gt(h2x2_analyse(data, plan, allocation = drawn)$df, 10)
})

test_that("bad times get their cause, and kept ones the same answer", {
  plan <- h2x2_power(hazard_design(accrual = 1), 12)
  data <- h2x2_data(plan, 1)
  with <- function(..., arguments = NULL) {
    do.call(h2x2_analyse, c(list(transform(data, ...), plan), arguments))
  }
  expect_bad_argument(with(exposure = replace(exposure, 5, -0.5)), "exposure", "not -0.5 (row 5)")
  expect_bad_argument(
    with(exposure = replace(exposure, y == 1 & cluster == 2, NA)), "exposure",
    "missing beside an event"
  )
  labelled <- h2x2_label(plan, time = "years")
  in_days <- transform(data, exposure = 365 * exposure)
  expect_bad_argument(h2x2_analyse(in_days, labelled), "exposure", "another unit of time")
  expect_bad_argument(with(exposure = 0), "exposure", "always 0")
  expect_bad_argument(with(y = y + 1), "outcome", "has 1 and 2")
  expect_bad_argument(with(CNSR = 1 - y, arguments = list(outcome = "CNSR")), "outcome", "`event`")
  expect_bad_argument(with(exposure = NULL), "exposure", "Surv")
  expect_bad_argument(with(arguments = list(exposure = 2)), "exposure", "column of times")
  expect_bad_argument(with(arguments = list(measure = "risk ratio")), "measure", "`kind`")
  expect_error(with(y = y * (x == "usual")), "\"new\" has no events", class = "h2x2_failed_fit")
  expect_error(with(exposure = exposure + 3 * (x == "new")), class = "h2x2_failed_fit")
  expect_bad_argument(
    with(end = exposure, arguments = list(covariates = "end")), "covariates", "in order"
  )
  expect_bad_argument(h2x2_analyse(data[data$cluster <= 7, ], plan), "analysis", "too few clusters")

  expected <- with()$p
  expect_identical(with(y = y + 1, arguments = list(event = 2))$p, expected)
  expect_identical(with(y = ifelse(y == 1, "Died", "Censored"))$p, expected)
  expect_identical(with(CNSR = 1 - y, arguments = list(outcome = "CNSR", event = 0))$p, expected)
  expect_equal(with(exposure = as.difftime(365 * exposure, units = "days"))$p, expected)
  blank <- which(data$y == 0)[1]
  expect_identical(
    with(exposure = replace(exposure, blank, NA))$p, h2x2_analyse(data[-blank, ], plan)$p
  )

  surv <- function(...) replace(data[1:3], "y", list(survival::Surv(...)))
  expect_identical(h2x2_analyse(surv(data$exposure, data$y), plan)$p, expected)
  expect_bad_argument(
    h2x2_analyse(surv(-data$y, data$exposure, data$y), plan), "outcome", "right-censored"
  )
  expect_bad_argument(
    h2x2_analyse(surv(data$exposure, data$y, type = "left"), plan), "outcome", "\"left\""
  )
  expect_bad_argument(
    h2x2_analyse(surv(data$exposure, factor(data$y)), plan), "outcome", "one kind"
  )
  expect_bad_argument(h2x2_analyse(surv(data$exposure, data$y), plan, event = 0), "event", "Surv")
  expect_bad_argument(
    h2x2_analyse(surv(data$exposure, data$y), plan, kind = "binary"), "outcome", "kind = \"time\""
  )
  found <- suppressMessages(h2x2_pilot(surv(data$exposure, data$y), "y", "cluster", arm = "x"))
  expect_identical(found$measure, "hazard ratio")
})
