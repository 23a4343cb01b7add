falls <- with_defaults(
  h2x2_design,
  rates = c(neither = 1, x = 0.8, z = 0.8, both = 0.6), cv_rate = 0.25, dispersion = 0.5, m_bar = 48
)
nets <- with_defaults(
  h2x2_design,
  rates = rbind(usual = 0.0148, nets = 0.0104), cv_rate = 0.29, m_bar = 424, measure = "difference"
)

test_that("one level gives Hayes and Bennett's clusters, less the one that they add", {
  for (time in c(0.5, 1, 3)) {
    rates <- c(0.0148, 0.0104)
    each <- sum(qnorm(c(0.975, 0.8)))^2 * (sum(rates) / (424 * time) + 0.29^2 * sum(rates^2)) /
      diff(rates)^2
    expect_identical(h2x2_clusters(nets(follow_up = time), correction = FALSE)$n, 2 * ceiling(each))
  }
  # clusterPower's cpa.count gives 23.94 an arm before it adds 1.
  design <- nets(rates = rbind(0.1, 0.2), cv_rate = 0.1, m_bar = 10)
  expect_identical(h2x2_clusters(design, correction = FALSE)$n, 48)
})

test_that("four rates, a rate with its effects, a table and a sheet are one trial", {
  power <- function(design) h2x2_power(design, 40, all_tests)$power
  expected <- power(falls(rates = rbind(c(1, 0.8), c(0.8, 0.6))))
  expect_equal(power(falls()), expected)
  effects <- list(delta_x = 0.8, delta_z = 0.8, delta_xz = 0.6 / 0.64, rate0 = 1)
  expect_equal(power(do.call(falls, c(effects, list(rates = NULL)))), expected)
  sheet <- data.frame(effects, `CV rate` = "25%", dispersion = 0.5, m = 48, check.names = FALSE)
  expect_equal(power(sheet), expected)
  expect_equal(power(falls(rates = rbind(c(1, 0.8), c(0.8, 0.6)) / 12, follow_up = 12)), expected)
})

test_that("a detectable rate has the target power, on any scale of time and either side", {
  for (rate in c(1e-6, 0.3, 2000)) {
    for (effect in c(-0.2, 0.2)) {
      design <- falls(
        rates = NULL, rate0 = rate, delta_x = effect * rate, follow_up = 0.3 / rate,
        measure = "difference"
      )
      plan <- h2x2_effect(design, 40)
      expect_within(plan$power, 0.8, 1e-8)
      expect_identical(sign(plan$delta_x), sign(effect))
    }
  }
})

test_that("drawn counts have their rates, variances and ICC", {
  design <- falls(
    rates = rbind(c(0.5, 2), c(1, 4)), cv_rate = NULL, rho = 0.08, follow_up = 3, m_bar = 20
  )
  data <- h2x2_data(h2x2_power(design, 4e4), 1)
  expect_identical(unique(data$exposure), 3)
  mean <- 3 * c(0.5, 1, 2, 4)
  variance <- mean + mean^2 * ((1 + design$cv_rate^2) * 1.5 - 1)
  expect_within(c(tapply(data$y, data[c("x", "z")], base::mean)), mean, 0.015 * mean)
  expect_within(c(tapply(data$y, data[c("x", "z")], var)), variance, 0.04 * variance)
  first <- data[data$x == "a" & data$z == "p", ]
  centred <- first$y - mean[1]
  sizes <- table(first$cluster)
  pairs <- (sum(rowsum(centred, first$cluster)^2) - sum(centred^2)) / sum(sizes * (sizes - 1))
  expect_within(pairs / variance[1], 0.08, 0.006)
})

test_that("counts are fitted as by geeglm, and by a person-level corrected sandwich", {
  skip_on_cran()
  skip_if_not_installed("geepack")
  use_counted_analyses()
  found <- over_awkward_tables(case_count(30, 100), FALSE, function(trial) {
    measure <- sample(outcomes$count$measures, 1)
    family <- poisson(if (measure == "difference") "identity" else "log")
    trial$data$y <- rnbinom(nrow(trial$data), mu = exp(trial$data$y / 2), size = 3)
    fit <- function(...) fit_table(trial, list(measure = measure), argument = "rates", ...)
    ours <- fit()
    if (is.null(ours)) {
      return(NULL)
    }
    data <- trial$data
    theirs <- geeglm_of_table(data, family, ours$singular)
    dense <- if (nrow(data) < 300) dense_gee(data, family, data$terms)
    c(
      singular = ours$singular,
      geeglm = fit_gap(fit(correction = FALSE), coef(theirs), vcov(theirs)),
      dense = if (is.null(dense)) NA else fit_gap(ours, dense$estimates, dense$covariance)
    )
  })
  expect_gt(sum(!is.na(found$dense)), case_count(9, 30))
  expect_lt(max(found$geeglm, found$dense, na.rm = TRUE), 1e-5)
})

test_that("villages with rare events, and people with many, have the formula's power", {
  for (design in list(nets(m_bar = 5000, follow_up = 0.1), nets(m_bar = 90, follow_up = 2e4))) {
    plan <- h2x2_simulate(h2x2_clusters(design), 4000, seed = 1)
    expect_within(c(plan$sim_power, plan$sim_type1), c(plan$power, 0.05), c(0.03, 0.015))
  }
  plan <- h2x2_clusters(nets())
  expect_identical(h2x2_simulate(plan, 500, 1, 1), h2x2_simulate(plan, 500, 1, 2))
})

test_that("print, plots and the report speak in rates, person-time and events", {
  plan <- h2x2_power(nets(rates = c(neither = 0.0148, x = 0.0104), follow_up = 2), 40)
  text <- h2x2_report(plan, time = "years")
  expect_match(text, "from 14.8 to 10.4 per 1,000 person-years, a difference of -4.4 per")
  expect_match(text, "a Poisson variance, the identity link", fixed = TRUE)
  # 20 clusters of 212 people in each group, for 2 years.
  expect_match(text, "Neither treatment +[|] +14.8 +[|] 4,240 +[|] 4,240 +[|] 126 ")
  expect_match(printed(plan), "126/88/126/88", fixed = TRUE)
  expect_identical(h2x2_table(plan)$`Events by group`, "126/88/126/88")
  expect_match(toString(drawn_text(plot(plan))), "14.8 to 10.4 per 1,000", fixed = TRUE)
  expect_text(toString(drawn_text(plot(nets()))), "Rate per 1,000 units of person-time")
  expect_gt(nrow(on_null_device(plot(plan, n ~ cv_rate))), 30)
  expect_no_match(paste(text, printed(plan)), "risk|NA")
})

test_that("slips get their cause, and doubtful plans a caution", {
  expect_bad_argument(falls(cv_rate = NULL, CV = 0.25), "cv_rate", "`CV` is that of their sizes")
  expect_bad_argument(falls(rho = 0.05), "rho", "left out with `cv_rate`")
  expect_bad_argument(falls(cv_rate = NULL, rho = 0.7), "rho", "at most 0.659")
  expect_bad_argument(nets(rates = rbind(1, 0)), "rates", "no rate to compare")
  expect_bad_argument(falls(rates = NULL, rate0 = 1, delta_x = log(0.8)), "delta_x", "logarithm")
  expect_bad_argument(falls(cv_rate = 25), "cv_rate", "use 0.25")
  expect_bad_argument(falls(measure = "risk ratio"), "measure", "\"rate ratio\"")
  expect_bad_argument(falls(rho_upper = 0.2), "rho_upper", "several values of `cv_rate`")
  expect_bad_argument(falls(r2_cluster = 0.2), "r2_cluster")
  expect_bad_argument(table_design(cv_rate = 0.2), "cv_rate", "For sizes, give `CV`")
  expect_bad_argument(h2x2_power(falls(), 20, analysis = "lmm"), "analysis", "\"gee\"")
  expect_bad_argument(h2x2_simulate(h2x2_power(falls(follow_up = 1e5), 20)), "follow_up")
  expect_match(h2x2_report(h2x2_power(nets(m_bar = 50), 40)), "expects only 10 events,")
  expect_match(h2x2_report(h2x2_power(nets(cv_rate = 0.6), 40)), "reject too often")
  expect_match(h2x2_report(h2x2_power(falls(m_bar = 300), 40, "interaction")), "such large")
  expect_no_match(h2x2_report(h2x2_power(nets(cv_rate = 0.5), 40)), "Cautions")
})

test_that("counts survive a file and other outcomes, and a stored plan keeps its own columns", {
  mixed <- h2x2_clusters(rbind(nets(), falls(), table_design()))
  expect_equal(as_h2x2_plan(through_csv(mixed))$power, mixed$power)
  expect_no_match(h2x2_report(mixed), "NA")
  stored <- read_fixture("plan-format-1.csv")
  own <- cbind(stored, follow_up = 12, rates = 3, rate0 = 0.2, dispersion = "wide")
  read <- function(x) suppressMessages(as_h2x2_plan(x))
  expect_length(capture_warnings(opened <- read(own)), 4)
  expect_identical(opened$power, read(stored)$power)
})
