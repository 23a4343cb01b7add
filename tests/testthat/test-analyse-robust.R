# The default analysis, and the averages.

two_arms <- function(..., n = 20) h2x2_power(h2x2_design(..., m_bar = 20), n)
risks <- two_arms(risks = rbind(usual = 0.4, new = 0.2), rho = 0.02)
means <- two_arms(means = rbind(usual = 50, new = 55), sd = 10, rho = 0.05)

test_that("errors, degrees of freedom and joint tests are clubSandwich's on whitened rows", {
  skip_on_cran()
  skip_if_not_installed("clubSandwich")
  set.seed(1)
  cases <- expand.grid(
    outcome = table_columns, layers = c("plain", "person", "subcluster", "periods"),
    average = choices$average, stringsAsFactors = FALSE
  )
  has_subclusters <- cases$layers %in% choices$z_unit
  cases <- cases[!(cases$outcome == "rates" & has_subclusters), ]
  cases <- cases[cases$layers != "periods" | cases$average == "model", ]
  more_periods <- cases[rep(which(cases$layers == "periods"), 2), ]
  cases <- rbind(cases, more_periods)[rep(seq_len(nrow(cases) + 6), case_count(1, 15)), ]
  gaps <- lapply(seq_len(nrow(cases)), function(i) club_gap(do.call(awkward_robust, cases[i, ])))
  expect_gt(mean(lengths(gaps)), 0.9)
  expect_lt(max(unlist(gaps)), 1e-5)
})

test_that("the averages over people and clusters have the reference's values", {
  totals <- data.frame(
    cluster = 1:8, x = rep(c("usual", "new"), each = 4), n = c(12, 30, 55, 140, 20, 25, 90, 8),
    y = c(5, 8, 20, 39, 3, 6, 14, 3)
  )
  people <- totals[rep(1:8, totals$n), 1:2]
  people$y <- as.double(sequence(totals$n) <= rep(totals$y, totals$n))
  figures <- function(...) unlist(h2x2_analyse(...)[c("estimate", "se", "df")], use.names = FALSE)
  expect_within(
    figures(totals, risks, total = "n", average = "people"), c(-0.1219793, 0.04315806, 3.407085),
    1e-6
  )
  expect_within(
    figures(totals, risks, total = "n", average = "clusters"), c(-0.1012464, 0.0634808, 5.926538),
    1e-6
  )
  expect_within(figures(people, means, average = "people")[3], 3.223862, 1e-6)
  expect_identical(figures(people, means, average = "clusters")[3], 6)
})

test_that("pairs, subgroups and hundreds of clusters are clubSandwich's too", {
  skip_if_not_installed("clubSandwich")
  set.seed(2)
  for (clusters in c(16, 300)) {
    data <- transform(null_trial("means", clusters, 8), x = c("usual", "new")[x + 1], w = w.1)
    covariates <- c("w", if (clusters < 20) "pair")
    ours <- h2x2_analyse(data, means, covariates = covariates, subgroup = "sex", average = "people")
    data$new <- outer(data$sex, c("f", "m"), `==`) * (data$x == "new")
    fit <- lm(reformulate(c("new", "sex", covariates), "y"), data)
    covariance <- clubSandwich::vcovCR(fit, data$cluster, "CR2")
    theirs <- clubSandwich::coef_test(fit, covariance)[2:3, ]
    expect_equal(c(ours$estimate, ours$se, ours$df), c(theirs$beta, theirs$SE, theirs$df_Satt))
    expect_equal(unname(vcov(ours)), unname(as.matrix(covariance)[2:3, 2:3]))
    gap <- rbind(c(0, -1, 1, numeric(length(coef(fit)) - 3)))
    expect_equal(ours$p_interaction[1], clubSandwich::Wald_test(fit, gap, covariance)$p_val)
  }
})

test_that("each effect of an intersection-union test has its own degrees of freedom", {
  plan <- h2x2_power(example_design(CV = 0.5), 14, c("cluster", "individual", "I-U"))
  found <- h2x2_analyse(h2x2_data(plan, 1), plan)
  expect_gt(found$df[1], 1.5 * found$df[2])
  expect_equal(c(found$p[3], found$df[3]), c(max(found$p[1:2]), found$df[2]))
})

test_that("it stops where it cannot learn a variance, and another analysis is marked", {
  data <- h2x2_data(means, 1)
  expect_bad_argument(h2x2_analyse(subset(data, cluster <= 11), means), "analysis", "too few")
  pooled <- h2x2_analyse(subset(data, cluster <= 11), means, analysis = "lmm")
  expect_identical(pooled$df, 9)
  expect_text(printed(pooled), "Not planned: the use of a linear mixed model.")
  expect_text(h2x2_report(pooled), "which was not planned")
  expect_false(grepl("planned", printed(h2x2_analyse(data, means, analysis = "robust"))))
  uncorrected <- h2x2_power(means, correction = FALSE)
  expect_identical(
    c(h2x2_analyse(data, uncorrected, analysis = "robust")), c(h2x2_analyse(data, means))
  )
  expect_bad_argument(h2x2_analyse(data, means, analysis = "glmm"), "analysis")
  expect_bad_argument(h2x2_analyse(data, means, analysis = "lmm", average = "people"), "analysis")
})

test_that("every print and report says which average it gives", {
  data <- h2x2_data(means, 1)
  said <- c(
    model = "the weights that the model", people = "over people.", clusters = "over clusters,"
  )
  for (average in names(said)) {
    plan <- h2x2_power(replace(means, "average", average))
    found <- h2x2_analyse(data, plan)
    for (text in c(h2x2_report(plan), printed(found), h2x2_report(found))) {
      expect_text(text, said[[average]])
    }
    expect_text(
      printed(plan),
      sub("the weights that the model", "the model's weights", sub(",", ".", said[[average]]))
    )
  }
  expect_text(printed(h2x2_analyse(data, means, average = "people")), "Not planned: the choice of")
  whole <- aggregate(y ~ cluster + x, data, mean)
  expect_text(printed(h2x2_analyse(whole, means)), "an average over clusters")
  expect_bad_argument(h2x2_analyse(whole, means, average = "people"), "average")
  timed <- two_arms(means = rbind(usual = 0, new = 1), rho = 0.1, schedule = "baseline", cac = 0.8)
  expect_bad_argument(h2x2_analyse(h2x2_data(timed, 1), timed, average = "people"), "average")
})

test_that("one ICC is reported, which is REML's and lies in its interval", {
  skip_if_not_installed("lme4")
  data <- transform(h2x2_data(replace(risks, "rho", 0.2), 1), pair = factor(cluster %% 10)) |>
    suppressMessages()
  variances <- as.data.frame(lme4::VarCorr(lme4::lmer(y ~ x + pair + (1 | cluster), data)))$vcov
  iccs <- lapply(list(list(), list(analysis = "gee"), list(average = "people")), function(how) {
    summary(do.call(h2x2_analyse, c(list(data, risks, covariates = "pair"), how)))$icc
  })
  expect_identical(iccs[2:3], iccs[c(1, 1)])
  expect_within(iccs[[1]][["estimate"]], variances[1] / sum(variances), 1e-5)
  expect_false(is.unsorted(iccs[[1]][c(2, 1, 3)], strictly = TRUE))
  pilot <- suppressMessages(h2x2_pilot(data, "y", "cluster", arm = "x", delta_x = 0.1))
  expect_within(
    summary(h2x2_analyse(data, risks))$icc[c(1, 3)], c(pilot$rho, pilot$rho_upper), 1e-5
  )
})

test_that("a difference has an estimate when an arm has no events, and a ratio has none", {
  rates <- two_arms(rates = rbind(usual = 2, new = 1), cv_rate = 0.2, measure = "difference")
  for (plan in list(risks, rates)) {
    data <- transform(h2x2_data(plan, 1), y = y * (x == "usual"), age = cos(seq_along(y)))
    theirs <- t.test(-with(subset(data, x == "usual"), tapply(y, cluster, mean)))
    found <- h2x2_analyse(data, plan)
    expect_within(c(found$estimate, found$se), c(theirs$estimate, theirs$stderr), 1e-8)
    expect_within(found$df, 9.15, 0.15)
    adjusted <- h2x2_analyse(data, plan, covariates = "age")
    expect_within(adjusted$estimate, found$estimate, 0.1 * found$se)
    expect_text(h2x2_report(adjusted), "identity link", "half an event")
    ratio <- setdiff(outcome_of(plan)$measures, "difference")[1]
    expect_error(
      h2x2_analyse(data, plan, measure = ratio), "has no events", class = "h2x2_failed_fit"
    )
    expect_error(h2x2_analyse(transform(data, y = 0), plan), class = "h2x2_error")
  }
  wedge <- two_arms(
    risks = rbind(usual = 0.4, new = 0.2), rho = 0.02, schedule = "wedge", periods = 5, cac = 1
  )
  found <- h2x2_analyse(transform(h2x2_data(wedge, 1), y = y * (x == "usual")), wedge)
  expect_true(found$lower < -0.4 && found$upper > -0.4 && found$upper < -0.3)
})

test_that("a conditional difference that settles far from the data stops", {
  skip_if_not_installed("clubSandwich")
  awards <- subset(as.data.frame(clubSandwich::AchievementAwardsRCT), year == "2001")
  awards <- transform(awards, x = treated, y = Bagrut_status, cluster = school_id)
  analyse <- function(...) h2x2_analyse(awards, risks, covariates = "lagscore", ...)
  expect_error(analyse(conditional = TRUE), "`conditional = FALSE`", class = "h2x2_failed_fit")
  expect_within(analyse()$estimate, 0.078, 0.01)
})

test_that("counts with one row a cluster fit, however unequal their times", {
  rates <- two_arms(rates = rbind(usual = 0.02, new = 0.01), cv_rate = 0.3)
  set.seed(3)
  rows <- data.frame(cluster = 1:12, x = c("usual", "new"), exposure = round(exp(rnorm(12, 7, 2))))
  rows$y <- rpois(12, 0.02 * rows$exposure * rgamma(12, 3, 3))
  pooled <- with(rows, tapply(y, x, sum) / tapply(exposure, x, sum))
  expect_equal(h2x2_analyse(rows, rates)$estimate, pooled[["new"]] / pooled[["usual"]])
  each <- with(rows, tapply(y / exposure, x, mean))
  expect_equal(
    h2x2_analyse(rows, rates, average = "clusters")$estimate, each[["new"]] / each[["usual"]]
  )
})

test_that("a working correlation that the moments put past 1 is REML's", {
  data <- data.frame(cluster = rep(1:8, c(60, rep(6, 7))))
  data$x <- c("usual", "new")[1 + data$cluster %% 2]
  data$y <- replace(as.double(seq_len(102) %% 6 == 0), 1:57, 1)
  found <- h2x2_analyse(data, risks)
  expect_text(printed(found), "took its place")
  expect_equal(summary(found)$working, summary(found)$correlations)
})

test_that("other packages can ask for its degrees of freedom and its size", {
  found <- h2x2_analyse(h2x2_data(means, 1), means)
  expect_identical(c(df.residual(found), nobs(found)), c(18, 400))
})

test_that("a cohort's events are counted among its measurements", {
  cohort <- two_arms(
    risks = rbind(usual = 0.7, new = 0.6), rho = 0.03, schedule = "baseline", periods = 3,
    cac = 0.8,
    iac = 0.3, decay = "none"
  )
  expect_false(grepl("has only", printed(h2x2_analyse(h2x2_data(cohort, 1), cohort))))
})

test_that("the methods say what was fitted", {
  design <- h2x2_design(-0.1, -0.1, p0 = 0.4, rho = 0.02, m_bar = 20, estimand = "natural")
  plan <- h2x2_power(design, 20)
  data <- transform(h2x2_data(plan, 1), age = cos(seq_along(y)))
  expect_text(h2x2_report(plan), "identity link", "it will use the logit link and standardise")
  expect_text(h2x2_report(h2x2_analyse(data, plan)), "identity link", "its coefficient")
  adjusted <- h2x2_analyse(data, plan, covariates = "age")
  for (text in c(h2x2_report(plan, covariates = "age"), h2x2_report(adjusted))) {
    expect_text(text, "logit link", "standardised", "Bell and McCaffrey")
    expect_false(grepl("identity|its coefficient", text))
  }
})
