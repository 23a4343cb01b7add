wedge <- with_defaults(
  h2x2_design, means = rbind(usual = 0, new = 0.25), rho = 0.05, m_bar = 20, schedule = "wedge",
  periods = 5, cac = 0.8, decay = "none"
)
z_power <- function(design, n, ...) h2x2_power(design, n, correction = FALSE, ...)$power
doctors <- with_defaults(wedge, subcluster_size = 5, rho_subcluster = 0.15)
cohort <- with_defaults(wedge, means = NULL, risks = rbind(usual = 0.1, new = 0.3), iac = 0.3)
visits <- with_defaults(
  h2x2_design, rates = rbind(usual = 1, new = 0.8), cv_rate = 0.3, dispersion = 0.5, m_bar = 20,
  schedule = "wedge", periods = 5, cac = 0.8, decay = "none"
)
since <- cbind(c(before = 0, first = 0.25, second = 0.25, third = 0.25, fourth = 0.25))

test_that("power matches every row of time.csv", {
  use_counted_analyses()
  cases <- read_fixture("time.csv")
  expect_within(by_row(cases, function(row) reference_plan(row)$power), cases$expected, 1e-6)
})

test_that("power is that of SteppedPower, the Shiny CRT Calculator and swCRTdesign", {
  with_variances <- function(between, within, ...) {
    wedge(sigma2_y = between + within, rho = between / (between + within), ...)
  }
  found <- c(
    z_power(n = 5, with_variances(
      0.1089, 4, means = rbind(0, 1), periods = 6, m_bar = 10, cac = 0.7, decay = "cluster"
    )),
    z_power(wedge(means = rbind(0, 0.2), periods = 6, decay = "cluster"), 15),
    z_power(with_variances(0.1125, 1, sd_x = 0.15), 24),
    z_power(with_variances(0.1125, 1, means = since), 24,
            "mean(first, second, third, fourth) vs before")
  )
  expect_within(found, c(0.756114, 0.600997, 0.781197, 0.51118), 5e-5)
})

test_that("a plan without decay shows what decay would leave, and a wedge what it assumes", {
  long <- with_defaults(wedge, means = rbind(usual = 0, new = 0.15), m_bar = 50, periods = 12)
  plan <- h2x2_power(long(), 22, correction = FALSE)
  expect_match(printed(plan), "power power_if_decay 22 13,200 0.987 0.88")
  expect_match(printed(plan), "full at once.*an arm for each period since the switch")
  expect_match(h2x2_report(plan), "decayed with the time.*would be 88[.].%[.] The effect is taken")
  for (design in list(long(decay = "cluster"), long(periods = 3), long(cac = 1), long(rho = 0))) {
    plan <- h2x2_power(design, 22)
    expect_false(grepl("power_if_decay|decayed", paste(printed(plan), h2x2_report(plan))))
  }
  several <- h2x2_power(long(cac = c(0.8, 0.5)), 22)
  decayed <- h2x2_power(long(cac = c(0.8, 0.5), decay = "cluster"), 22)$power
  expect_match(h2x2_report(several), paste0("if decaying.*", format_achieved(decayed[2])))
  idle <- h2x2_power(long(cac = 1, decay = "cluster"), 22)
  expect_match(printed(idle), "Not used in the calculation: decay = cluster")
  for (design in list(long(schedule = "crossover"), long(means = since))) {
    expect_false(grepl("full at once", printed(h2x2_power(design, 22, "cluster"))))
  }
})

test_that("a wedge has an arm for each period since the switch, and the last one lasts", {
  design <- wedge(means = since[1:3, , drop = FALSE])
  expect_identical(
    schedule_of(as.list(design)),
    rbind(c(0, 1, 2, 2, 2), c(0, 0, 1, 2, 2), c(0, 0, 0, 1, 2), c(0, 0, 0, 0, 1))
  )
  plan <- h2x2_power(design, 24, "second vs before")
  expect_identical(h2x2_power(through_csv(plan))$power, plan$power)
  expect_match(h2x2_report(plan), "one more period since the switch, and second lasts")
  # As a matrix, the same arms may be other treatments.
  typed <- wedge(means = since[1:3, , drop = FALSE], schedule = schedule_of(as.list(design)))
  expect_false(grepl("switch", h2x2_report(h2x2_power(typed, 24, "second vs before"))))
})

test_that("impossible combinations get their cause", {
  expect_bad_argument(table_design(decay = "cluster"), "decay", "`schedule`")
  expect_bad_argument(table_design(sd_x = 0.1), "sd_x", "`schedule`")
  expect_bad_argument(wedge(decay = "both"), "decay", "without an `iac`")
  expect_bad_argument(wedge(decay = "ar1"), "decay", "\"cluster\"")
  expect_bad_argument(visits(iac = 0.4, dispersion = 0), "iac", "`dispersion`")
  expect_bad_argument(visits(subcluster_size = 4, rho_subcluster = 0.1), "subcluster_size", "count")
  expect_bad_argument(cohort(sd_x = 0.1), "sd_x", "binary")
  expect_bad_argument(wedge(means = since, sd_x = 0.1), "sd_x", "two arms")
  expect_bad_argument(wedge(means = since, periods = 4), "periods", "at least 5")
  expect_bad_argument(wedge(means = rbind(c(0, 1))), "schedule", "one arm")
  expect_bad_argument(
    doctors(means = bleeding, ratio_z = rbind(1:3, 1), z_unit = "subcluster"), "z_unit", "keeps one"
  )
  expect_bad_argument(h2x2_simulate(h2x2_power(cohort(m_bar = 1e6), 8)), "n", "ten million")
  expect_silent(h2x2_power(h2x2_design(0.2, rho = 0.05, m_bar = 9, decay = "none", sd_x = 0), 20))
})

test_that("a cohort's risks are held to their Frechet bound, in the design and by the solver", {
  # sqrt(0.1 * 0.7 / (0.3 * 0.9)) is 0.5092, which 0.04 + 0.95 * iac reaches at 0.4939.
  expect_bad_argument(cohort(iac = 0.5), "iac", "at most 0.493 with these risks")
  expect_bad_argument(cohort(iac = 0.5), "iac", "cannot pass 0.509")
  expect_s3_class(cohort(iac = 0.493), "h2x2_design")
  # Across a gap, decay leaves less: 0.032 + 0.95 * iac^2 reaches it at 0.7087.
  gap <- rbind(c(0, NA, 1), c(0, NA, 0))
  expect_bad_argument(cohort(schedule = gap, periods = 3, iac = 0.8, decay = "both"), "iac",
                      "0.708")
  tight <- cohort(risks = rbind(usual = 0.1, new = 0.101), iac = 0.95, m_bar = 3)
  expect_warning(plan <- h2x2_effect(tight, 4), "than `iac` allows", class = "h2x2_unreachable")
  expect_true(is.na(plan$power))
})

test_that("a correlation that cannot be drawn in full is cautioned, with the size of the miss", {
  design <- cohort(iac = 0.49, m_bar = 4, schedule = rbind(rep(0:1, each = 3), 0), periods = 6)
  plan <- h2x2_power(design, 6e4)
  warned <- expect_warning(data <- h2x2_data(plan, 1), class = "h2x2_caution")
  by_period <- with(data[data$cluster <= 3e4, ], split(y, period))
  miss <- 0.04 + 0.95 * 0.49 - stats::cor(by_period[[3]], by_period[[4]])
  expect_within(numbers_in(conditionMessage(warned), "up to \\K0[.][0-9]+"), miss, 0.008)
  simulated <- function(iac) h2x2_simulate(h2x2_power(cohort(iac = iac), 40), 20, 1)
  expect_match(h2x2_report(simulated(0.49)), "cannot be drawn in full")
  expect_false(grepl("drawn in full", printed(simulated(0.3))))
})

test_that("the picture shows levels, subclusters and what time does", {
  by_effects <- doctors(means = NULL, delta_x = 0.2, decay = "cluster", z_unit = "subcluster")
  text <- drawn_text(plot(by_effects, individual_treatment = "texts"))
  expect_true(all(c("No texts", "texts") %in% text))
  expect_match(text, "4 subclusters of 5 .*whole subclusters", all = FALSE)
  expect_match(text, "decay for clusters and subclusters", all = FALSE)
  once <- table_design(subcluster_size = 5, rho_subcluster = 0.1)
  expect_match(drawn_text(plot(once)), "5 subclusters of 5 (dotted", fixed = TRUE, all = FALSE)
})

test_that("a seed gives the same trials on any threads, and a field at its default draws nothing", {
  rates <- function(design, ...) h2x2_simulate(h2x2_power(design, 12), 200, 1, ...)[rate_columns]
  for (design in list(doctors(decay = "cluster", rho_upper = 0.1), cohort(), visits(iac = 0.5))) {
    expect_identical(rates(design, 1), rates(design, 2))
  }
  expect_identical(rates(wedge(decay = "none", sd_x = 0)), rates(wedge()))
})

test_that("data that contradict both layers or a cohort get their cause", {
  plan <- h2x2_power(doctors(means = bleeding[, 1:2] / 20, iac = 0.4, z_unit = "subcluster"), 12)
  data <- h2x2_data(plan, 1)
  ask <- function(..., to = plan) h2x2_analyse(transform(data, ...), to)
  expect_bad_argument(ask(subcluster = subcluster * 10 + period), "subcluster", "in two periods")
  swapped <- with(data, replace(z, subcluster == 1 & period == 2, setdiff(z, z[1])))
  expect_bad_argument(ask(z = swapped), "level", "two levels")
  data$z[] <- levels(data$z)[1 + data$cluster %% 2 * (data$subcluster %% 4 %in% 1:2)]
  moved <- replace(data$subcluster, data$person == 1 & data$period == 3, 2)
  expect_bad_argument(ask(subcluster = moved), "subcluster", "a person in two")
  plan <- h2x2_power(cohort(), 12)
  data <- transform(h2x2_data(plan, 1), of = 2)
  expect_bad_argument(h2x2_analyse(data, plan, total = "of"), "total", "cohort")
})

test_that("a cluster-period's totals keep the plan's decay, beside a residual, as in nlme", {
  skip_if_not_installed("nlme")
  use_counted_analyses()
  plan <- h2x2_power(wedge(rho = 0.3, cac = 0.6, periods = 7, m_bar = 6, decay = "cluster"), 60)
  means <- stats::aggregate(y ~ cluster + period + x, h2x2_data(plan, 1), mean)
  fit <- nlme::gls(
    y ~ x + factor(period), means, nlme::corExp(form = ~ period | cluster, nugget = TRUE)
  )
  result <- h2x2_analyse(means, plan)
  range <- coef(fit$modelStruct$corStruct, unconstrained = FALSE)[["range"]]
  expect_within(
    unname(c(result$estimate, result$se, summary(result)$over_time)),
    c(coef(fit)[[2]], sqrt(vcov(fit)[2, 2]), exp(-1 / range)), 1e-4
  )
})

pilot_of <- function(design, n, ..., change = identity) {
  data <- change(h2x2_data(h2x2_power(design, n), 1))
  roles <- intersect(c("period", "person", "subcluster", "exposure"), names(data))
  arguments <- c(list(data, "y", "cluster", arm = "x", schedule = "wedge", periods = 5, ...),
                 stats::setNames(as.list(roles), roles))
  text <- capture_messages(found <- do.call(h2x2_pilot, arguments))
  list(design = found, text = gsub("\\s+", " ", text), data = data)
}

test_that("a pilot's decay is glmmTMB's, and is used only if it is asked for", {
  skip_on_cran()
  skip_if_not_installed("glmmTMB")
  truth <- wedge(rho = 0.3, cac = 0.6, periods = 6, m_bar = 8, decay = "cluster")
  gapped <- function(data) transform(data[data$period != 3, ], period = 6 * period)
  found <- pilot_of(truth, 60, decay = c("cluster", "none"), change = gapped)
  data <- transform(found$data, time = glmmTMB::numFactor(period / 6))
  fit <- glmmTMB::glmmTMB(y ~ x + factor(period) + ou(0 + time | cluster), data, REML = TRUE)
  between <- glmmTMB::VarCorr(fit)$cond$cluster
  expect_within(
    unlist(found$design[1, c("cac", "rho")], use.names = FALSE),
    c(between[1, 2] / between[1, 1], between[1, 1] / (between[1, 1] + sigma(fit)^2)), 1e-4
  )
  expect_match(found$text, "24 is 4, .*The data favour decay = \"cluster\" over \"none\"")
  plain <- pilot_of(truth, 60, decay = "none", change = gapped)
  expect_identical(plain$design$cac, found$design$cac[2])
  expect_match(plain$text, "give decay = \"cluster\"")
})

test_that("a large pilot finds the form and the correlations that were drawn", {
  skip_on_cran()
  cases <- list(
    doctors(rho = 0.2, rho_subcluster = 0.4, cac = 0.6, iac = 0.5, decay = "both"),
    cohort(rho = 0.2, cac = 0.6, decay = "cluster"), cohort(rho = 0.2, cac = 0.5, decay = "none"),
    visits(cac = 0.6, iac = 0.5, decay = "both"), visits(cac = 0.6, iac = 0.5, decay = "cluster"),
    visits(cac = 0.5, decay = "none")
  )
  for (truth in cases) {
    found <- pilot_of(truth, 800, decay = truth$decay)
    expect_match(found$text, paste0("The data favour decay = \"", truth$decay, "\""))
    known <- c("rho", "rho_subcluster", "cv_rate", "dispersion", "cac", "iac")
    known <- Filter(function(name) isTRUE(truth[[name]] > 0), known)
    expect_within(unlist(found$design[known]), unlist(truth[known]), 0.05)
  }
  totals <- function(data) stats::aggregate(cbind(y, exposure) ~ cluster + period + x, data, sum)
  truth <- visits(dispersion = 0, cac = 0.6, decay = "cluster")
  found <- pilot_of(truth, 800, decay = "cluster", change = totals)$design
  expect_within(c(found$cv_rate, found$cac, found$m_bar), c(0.3, 0.6, 20), 0.05)
})
