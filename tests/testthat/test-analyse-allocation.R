# Data beside their allocation, and the randomisation test.

natural_plan <- function(n, ..., test = "cluster", sides = 2) {
  design <- h2x2_design(..., m_bar = 12, CV = 0.4, estimand = "natural")
  h2x2_power(design, n, test = test, sides = sides)
}

test_that("the p-value is that of plain R, for every outcome and clustering", {
  clinics <- some_clinics(10)
  cases <- list(
    list(list(0.5, rho = 0.1), y ~ z + size + own),
    list(list(-0.5, rho = 0.1, sides = 1, better = "lower"), y ~ z + size + own, side = -1),
    list(list(0.1, p0 = 0.4, rho = 0.05), y ~ z + size + own, binomial),
    list(list(1.3, rate0 = 2, cv_rate = 0.2, follow_up = 3),
         y ~ z + size + own + offset(log(exposure)), poisson),
    list(list(0.5, rho = 0.1, subcluster_size = 4, rho_subcluster = 0.2), y ~ z + size + own)
  )
  kept <- enumerated(clinics, c(5, 5), balance = "size", keep = 0.4)$kept
  for (case in cases) {
    plan <- do.call(natural_plan, c(10, case[[1]]))
    drawn <- h2x2_randomise(clinics, plan, balance = "size", keep = 0.4, seed = 2)
    data <- transform(trial_under(drawn, plan, 1), own = sin(seq_along(y)))
    if (!is.null(data$exposure)) data$exposure <- 2 + seq_along(data$y) %% 3
    for (rows in list(TRUE, data$cluster != "Clinic 3" & seq_along(data$y) %% 7 > 0)) {
      found <- h2x2_analyse(data[rows, ], plan, covariates = c("size", "own"), allocation = drawn)
      expected <- do.call(plain_randomisation_p, c(list(data[rows, ], drawn, kept), case[-1]))
      expect_equal(found$p_randomisation, expected, tolerance = 1e-12)
    }
    expect_match(printed(found), "nothing of its cluster \"Clinic 3\".*1 had nothing to analyse")
  }
})

test_that("with a schedule it is that of the score in plain R, under the plan's terms", {
  clinics <- some_clinics(10)
  wedge <- list(schedule = "wedge", periods = 3, cac = 0.7)
  baseline <- list(schedule = "baseline", cac = 0.8)
  cases <- list(
    list(c(0.5, rho = 0.2, baseline, iac = 0.4)),
    list(c(1.5, p0 = 0.4, measure = "odds ratio", rho = 0.15, baseline), binomial()),
    list(c(0.5, rho = 0.2, wedge, iac = 0.5, decay = "both", sd_x = 0.1)),
    list(c(1.3, rate0 = 2, cv_rate = 0.4, wedge, decay = "cluster"), poisson()),
    list(c(0.5, rho = 0.1, subcluster_size = 4, rho_subcluster = 0.3, baseline)),
    list(list(0.5, rho = 0.2, schedule = "crossover", cac = 1))
  )
  kept <- enumerated(clinics, c(1, 1))$kept
  for (case in head(cases, case_count(3, 6))) {
    plan <- do.call(natural_plan, c(10, case[[1]]))
    drawn <- h2x2_randomise(clinics, plan, seed = 2)
    data <- transform(trial_under(drawn, plan, 1), own = sin(seq_along(y)))
    data <- data[seq_along(data$y) %% 7 > 0, ]
    if (!is.null(data$exposure)) {
      data$exposure <- 1 + seq_along(data$y) %% 3
      data$y <- data$y * data$exposure
    }
    terms <- model.matrix(~ I(z * (x != "baseline")) + own + factor(period), data)
    units <- do.call(plain_scores, c(list(list(plan = plan, data = data, terms = terms)), case[-1]))
    expect_equal(
      h2x2_analyse(data, plan, covariates = "own", allocation = drawn)$p_randomisation,
      plain_p(units, drawn, kept, schedule_of(as.list(plan)))
    )
  }
})

test_that("two arms among more trade only their clusters, and a level has only its people", {
  clinics <- some_clinics(11)
  means <- rbind(a = c(p = 1, q = 2), b = 3:4, c = 5:6)
  tests <- c("b:p + b:q vs a:p + a:q", "c:p vs a:p", "b:q vs c:q")
  plan <- h2x2_power(h2x2_design(means = means, sd = 8, rho = 0.1, m_bar = 12), 11, tests,
                     alpha = 0.2)
  options <- list(strata = "rural", balance = "size", keep = 0.7)
  drawn <- do.call(h2x2_randomise, c(list(clinics, plan, seed = 1), options))
  kept <- do.call(enumerated, c(list(clinics, c(1, 1, 1)), options))$kept
  data <- trial_under(drawn, plan, 1)
  found <- h2x2_analyse(data, plan, covariates = c("rural", "size"), allocation = drawn)
  expected <- Map(list(1:2, c(1, 3), 2:3), list(c("p", "q"), "p", "q"), f = function(arms, levels) {
    other <- drawn_arms(drawn) == setdiff(1:3, arms)
    plain_randomisation_p(
      subset(data, as.integer(x) %in% arms & z %in% levels), drawn,
      kept[colSums(t(kept == setdiff(1:3, arms)) != other) == 0, ],
      y ~ as.integer(z) + rural + size, schedule = cbind(1:3 == arms[2]), alpha = 0.2
    )
  })
  expect_false(anyNA(expected))
  expect_equal(found$p_randomisation, unlist(expected))
  expect_match(printed(found), "people at the level p, under all [0-9]+ .* leave the other arms")
})

test_that("a one-sided p-value is on the claim's side, however the plan is typed", {
  clinics <- some_clinics(9)
  drawn <- h2x2_randomise(clinics, arms_plan(9, ratio_x = 4:5), seed = 1)
  data <- trial_under(drawn, arms_plan(9), 1)
  above <- plain_randomisation_p(data, drawn, enumerated(clinics, 4:5)$kept, y ~ 1, side = 1)
  tables <- list(rbind(a = 1, b = 2), rbind(b = 2, a = 1))
  for (means in tables) for (test in c("b vs a", "a vs b")) {
    plan <- h2x2_power(h2x2_design(means = means, rho = 0.1, m_bar = 12), 9, test, sides = 1)
    found <- h2x2_analyse(data, plan, allocation = drawn)
    expect_equal(found$p_randomisation, above)
  }
  expect_match(printed(found), "unequal numbers of clusters", fixed = TRUE)
  totals <- aggregate(y ~ cluster + x, transform(data, y = y * 1e-14), mean)
  expect_equal(h2x2_analyse(totals, plan, allocation = drawn)$p_randomisation, above)
})

test_that("beyond 50 million, it is estimated from 100,000 and the one drawn", {
  clinics <- data.frame(cluster = 1:60, pair = 1:30)
  drawn <- h2x2_randomise(clinics, arms_plan(60), strata = "pair", seed = 1)
  # With differences of 1 or -1 in every pair, it is the sign test.
  data <- transform(as.data.frame(drawn), y = (x == "b") * ifelse(pair <= 20, 1, -1) + pair / 7)
  p <- h2x2_analyse(data, arms_plan(60), allocation = drawn)$p_randomisation
  expect_within(p, binom.test(20, 30)$p.value, 4 * sqrt(0.1 * 0.9 / 1e5))
  data$y <- data$y + 100 * (data$x == "b")
  least <- h2x2_analyse(data, arms_plan(60), allocation = drawn)$p_randomisation
  expect_identical(least, 1 / 100001)
})

test_that("each form holds its level in null trials, whose outcome follows what was balanced", {
  skip_on_cran()
  trials <- case_count(12, 2000)
  p <- vapply(randomisation_forms, FUN.VALUE = numeric(trials), function(form) {
    do.call(null_randomisation_tests, c(trials, form))[, "p_randomisation"]
  })
  # Waves with an arm held sometimes leave too few allocations.
  expect_false(anyNA(p[, colnames(p) != "among_waves"]))
  expect_gt(binom.test(sum(p <= 0.2, na.rm = TRUE), sum(!is.na(p)), 0.2)$p.value, 0.001)
  for (own in lapply(asplit(p, 2), na.omit)) {
    expect_gt(binom.test(sum(own < 0.05), length(own), 0.05, "greater")$p.value, 0.001)
  }
})

test_that("with a schedule its power is within 5 points of the Wald test's", {
  skip_on_cran()
  for (design in head(scheduled_designs, case_count(1, 6))) {
    expect_lt(abs(diff(scheduled_powers(case_count(100, 1000), design))), 0.05)
  }
})

test_that("where there is no test, the print says why, and the report claims none", {
  clinics <- some_clinics(12)
  expect_untested <- function(plan, reason, ...) {
    drawn <- h2x2_randomise(clinics, plan, seed = 1)
    found <- h2x2_analyse(trial_under(drawn, plan, 1), plan, allocation = drawn, ...)
    expect_true(all(is.na(found$p_randomisation)))
    expect_match(printed(found), paste0("There is no randomisation test: ", reason))
    expect_false(grepl("randomisation test", h2x2_report(found)))
  }
  usual <- natural_plan(12, 0.5, 0.5, rho = 0.1)
  expect_untested(arms_plan(12, 4), "too few allocations are left to reach the 5% level.*under 0.1")
  expect_untested(arms_plan(12, 3), "it is not one comparison", test = "b + c vs a")
  turns <- arms_plan(12, 3, schedule = rbind(0:2, c(1, 2, 0), c(2, 0, 1)), cac = 1)
  expect_untested(turns, "no two sequences have only its arms")
  expect_untested(usual, "it is not one comparison", test = c("individual", "interaction", "joint"))
  expect_untested(arms_plan(12), "it has a margin", test = "b vs a > -1")
  expect_untested(usual, "it is of the whole trial", subgroup = "rural")
  shares <- h2x2_design(
    means = rbind(a = 1:2, b = 3:4), sd = 1, rho = 0.1, m_bar = 20, ratio_z = rbind(1, 1:2)
  )
  expect_untested(h2x2_power(shares, 12), "the arms differ")
  gaps <- arms_plan(12, schedule = rbind(c(0, NA, 1), c(0, 0, 0)), cac = 0.8, decay = "none")
  expect_untested(gaps, "another allocation would have measured other periods")
})

test_that("data must follow the allocation, under names as people keep them", {
  clinics <- transform(some_clinics(10), cluster = sprintf("%03d", 1:10))
  plan <- arms_plan(10)
  drawn <- h2x2_randomise(clinics, plan, seed = 1)
  data <- trial_under(drawn, plan, 1)
  p <- function(data, ...) h2x2_analyse(data, plan, allocation = drawn, ...)$p_randomisation
  expect_identical(p(transform(data, cluster = as.integer(cluster))), p(data))
  coded <- labelled(as.integer(data$cluster) + 50, stats::setNames(51:60, clinics$cluster))
  expect_identical(p(replace(data, "cluster", list(coded))), p(data))
  expect_identical(p(data, cluster = c("region", "cluster")), p(data))
  moved <- data$cluster == "004"
  other <- transform(data, x = ifelse(x == "a", "b", "a"))
  expect_bad_argument(p(rbind(data[!moved, ], other[moved, ])), "allocation", "cluster \"004\"")
  expect_bad_argument(p(other), "allocation", "That is every cluster")
  expect_bad_argument(
    p(`[<-`(data, moved, "cluster", "OO4")), "allocation",
    "no cluster \"OO4\" of `data`. Spell the names as it does. Unmatched in it: \"004\"."
  )
  expect_bad_argument(
    h2x2_analyse(h2x2_data(arms_plan(12, 3), 1), arms_plan(12, 3), allocation = drawn),
    "allocation", "has 2 arms"
  )
})

test_that("an analysis that ignores the strata or the balance is cautioned, also in its report", {
  plan <- natural_plan(12, 0.5, rho = 0.1)
  drawn <- h2x2_randomise(
    some_clinics(12), plan, strata = "region", balance = c(years = "age"), keep = 0.5, seed = 1
  )
  data <- transform(trial_under(drawn, plan, 1), area = toupper(region), months = 12 * age)
  analyse <- function(...) h2x2_analyse(data, plan, allocation = drawn, adjust_design = FALSE, ...)
  bare <- analyse()
  expect_match(h2x2_report(bare), "used region and years, which this analysis does not adjust")
  expect_match(h2x2_report(bare), "stratified by region.*randomisation p [=<]")
  expect_match(printed(analyse(covariates = c("region", "size"))), "used years, which")
  data <- transform(data, other = sin(age), code = c(scale(as.integer(factor(region)))))
  unlike <- analyse(covariates = c("code", "other"))
  expect_match(printed(unlike), "used region and years, which")
  expect_false(grepl("not adjust", printed(analyse(covariates = c("area", "months")))))
  expect_identical(bare[1:7], h2x2_analyse(data, plan)[1:7], ignore_attr = TRUE)
  expect_identical(tidy.h2x2_analysis(bare)$randomisation.p.value, bare$p_randomisation)
  expect_identical(names(h2x2_table(bare))[4], "Randomisation p")
})
