arms <- function(...) h2x2_design(means = rbind(usual = 0, new = 0.3), rho = 0.05, m_bar = 10, ...)
plan <- h2x2_power(arms(), 12)
counts <- function(flow) unname(as.matrix(Filter(is.numeric, as.data.frame(flow))))

test_that("the flow counts those randomised, lost and analysed, with clusters that the data lack", {
  allocation <- h2x2_randomise(data.frame(cluster = letters[1:12]), plan, seed = 1)
  trial <- h2x2_data(allocation, seed = 1)
  usual <- unique(trial$cluster[trial$x == "usual"])
  trial <- trial[trial$cluster != usual[1], ]
  trial$y[trial$cluster == usual[2] | seq_along(trial$y) > 107] <- NA
  trial$age <- replace(sin(seq_along(trial$y)), 100, NA)
  trial$why <- c(rep("closed", 10), rep(NA, 97), "Died", "died", "")
  result <- h2x2_analyse(trial, plan, covariates = "age", allocation = allocation)
  flow <- h2x2_flow(result, assessed = 20, reasons = "why")
  expect_identical(counts(flow), rbind(c(6, 2, 4, 50, 10, 40), c(6, 0, 6, 60, 4, 56)))
  expect_identical(
    flow$reasons, c("closed (10)", "Died (2); another value missing (1); no reason given (1)")
  )
  expect_identical(h2x2_flow(result, reasons = trial$why)$reasons, flow$reasons)
  expect_text(
    h2x2_report(result), "We randomised 12 clusters (6 to usual and 6 to new). Of those, 2"
  )
  drawn <- paste(drawn_text(plot(flow)), collapse = " ")
  expect_text(
    drawn, "Clusters: 20", "Clusters: 8", "Allocated to usual", "People: 56", "closed (10)"
  )
  expect_identical(counts(h2x2_flow(update(result, allocation = NULL)))[1, 1:3], c(5, 1, 4))

  expect_bad_argument(h2x2_flow(result, assessed = 11), "assessed", "at least the 12 clusters")
  expect_bad_argument(h2x2_flow(result, assessed = c(sites = 20)), "assessed")
  expect_bad_argument(h2x2_flow(result, reasons = 1:3), "reasons", "110 rows")
  expect_bad_argument(h2x2_flow(result, reasons = "why", data = trial[110:1, ]), "data", "in order")
  expect_bad_argument(h2x2_flow(plan), "result")
  old <- readRDS(test_path("fixtures", "analysis-3.3.0.rds"))
  expect_bad_argument(h2x2_flow(old), "result", "earlier version")
})

test_that("a cohort's people count once, and need an outcome after baseline", {
  cohort <- h2x2_power(arms(schedule = "baseline", cac = 0.8, iac = 0.5), 12)
  trial <- h2x2_data(cohort, seed = 1)
  trial$y[trial$person %in% 1:3 & trial$period == 2 | trial$person == 4 & trial$period == 1] <- NA
  trial <- trial[!(trial$cluster == 12 & trial$period == 2), ]
  flow <- h2x2_flow(h2x2_analyse(trial, cohort))
  expect_identical(flow$arm, c("usual", "new", "not known"))
  expect_identical(
    counts(flow), rbind(c(6, 0, 6, 60, 3, 57), c(5, 0, 5, 50, 0, 50), c(1, 1, 0, 10, 10, 0))
  )
})

test_that("a wedge has a row for each sequence, and totals count their people or none", {
  wedge <- h2x2_power(arms(schedule = "wedge", periods = 7, cac = 1), 12)
  flow <- h2x2_flow(h2x2_analyse(h2x2_data(wedge, seed = 1), wedge))
  expect_identical(flow$people_analysed, rep(140, 6))
  expect_text(paste(drawn_text(plot(flow)), collapse = " "), "Allocated to sequence 6")
  risks <- h2x2_power(h2x2_design(risks = rbind(a = 0.4, b = 0.3), rho = 0.05, m_bar = 10), 12)
  totals <- aggregate(cbind(y, of = 1 + 0 * y) ~ cluster + x, h2x2_data(risks, seed = 1), sum)
  totals$y[1] <- NA
  flow <- h2x2_flow(h2x2_analyse(totals, risks, total = "of"))
  expect_identical(counts(flow)[1, ], c(6, 1, 5, 60, 10, 50))
  means <- aggregate(y ~ cluster + x, h2x2_data(plan, seed = 1), mean)
  expect_null(h2x2_flow(h2x2_analyse(means, plan))$people_analysed)
})
