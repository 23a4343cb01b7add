kinds <- list(
  continuous = function(table) list(means = table, rho = 0.05),
  binary = function(table) list(risks = 0.3 + table / 5, rho = 0.05),
  count = function(table) list(rates = 1 + table, cv_rate = 0.3, dispersion = 0.2)
)
table <- rbind(usual = c(none = 0, text = 0.2), new = c(0.3, 0.6))
numbers <- function(result) c(result)[c("test", estimate_figures)]

test_that("a secondary outcome equals the same analysis under a plan of its own", {
  shapes <- list(
    list(CV = 0.5), list(schedule = "baseline", cac = 0.7, iac = 0.3), list(average = "clusters"),
    list(schedule = "wedge", periods = 4, cac = 0.8, decay = "cluster"),
    list(subcluster_size = 4, rho_subcluster = 0.1)
  )
  for (shape in shapes) {
    own <- kinds[if (is.null(shape$subcluster_size)) 1:3 else 1:2]
    plans <- lapply(own, function(kind) {
      design <- do.call(h2x2_design, c(kind(table), shape, m_bar = 12))
      h2x2_power(design, 18, c(Coaching = "new vs usual", "text vs none"))
    })
    for (kind in names(plans)) {
      data <- transform(h2x2_data(plans[[kind]], seed = 1), age = sin(seq_along(y)))
      expected <- numbers(h2x2_analyse(data, plans[[kind]], covariates = "age"))
      for (plan in plans) {
        found <- h2x2_analyse(data, plan, kind = kind, covariates = "age")
        expect_identical(numbers(found), expected)
        expect_identical(found$claim, c("Coaching", NA))
      }
    }
  }
})

test_that("it has its kind's measure, two sides, and no margin or family", {
  tests <- c("cluster", "individual")
  primary <- h2x2_design(
    1, 0.8, p0 = 0.3, margin_x = 1.3, measure = "odds ratio", rho = 0.05, m_bar = 30
  )
  plan <- h2x2_power(primary, 20, tests, sides = 1, alpha = 0.025, adjust = "holm")
  own <- h2x2_power(h2x2_design(-0.1, -0.1, p0 = 0.3, rho = 0.05, m_bar = 30), 20, tests)
  data <- h2x2_data(own, seed = 1)
  found <- h2x2_analyse(data, plan, kind = "binary")
  expect_identical(numbers(found), numbers(h2x2_analyse(data, own)))
  expect_null(found$p_adjusted)
  ratio <- h2x2_analyse(data, plan, kind = "binary", measure = "risk ratio")
  expect_identical(numbers(ratio), numbers(h2x2_analyse(data, own, measure = "risk ratio")))
  expect_false(grepl("not planned|not in the trial's plan", h2x2_report(ratio)))
  lmm <- h2x2_power(h2x2_design(0.3, 0.3, rho = 0.05, m_bar = 30), 20, tests, analysis = "lmm")
  expect_identical(numbers(h2x2_analyse(data, lmm, kind = "binary")), numbers(found))
})

test_that("a kind that the column cannot be gets its cause", {
  plan <- h2x2_power(do.call(h2x2_design, c(kinds$continuous(table), m_bar = 12)), 12)
  data <- transform(h2x2_data(plan, seed = 1), grade = letters[1 + seq_along(y) %% 3])
  analyse <- function(...) h2x2_analyse(data, plan, ...)
  expect_bad_argument(analyse(kind = "count", exposure = 1), "kind", "whole numbers")
  expect_bad_argument(analyse(kind = "binary"), "kind", "must have two values")
  expect_bad_argument(analyse(outcome = "grade", kind = "continuous"), "kind", "categories")
  expect_bad_argument(analyse(kind = "ordinal"), "kind", "\"binary\"")
  nested <- transform(plan, subcluster_size = 3, rho_subcluster = 0.1)
  expect_bad_argument(h2x2_analyse(data, nested, kind = "count"), "kind", "subclusters")
})

test_that("update() runs it again with changes, and no data are stored for that", {
  plan <- h2x2_power(do.call(h2x2_design, c(kinds$binary(table), m_bar = 12)), 12)
  trial <- transform(h2x2_data(plan, seed = 1), score = sin(seq_along(y)), age = cos(seq_along(y)))
  wrapped <- function(...) h2x2_analyse(trial, plan, ...)
  adjusted <- "age"
  first <- wrapped(covariates = adjusted, event = 0, measure = "odds ratio")
  expect_identical(
    update(first, covariates = NULL), h2x2_analyse(trial, plan, event = 0, measure = "odds ratio")
  )
  expect_identical(
    numbers(update(first, outcome = "score", kind = "continuous")),
    numbers(wrapped(covariates = "age", outcome = "score", kind = "continuous"))
  )
  by_value <- do.call(h2x2_analyse, list(trial, plan))
  expect_lt(length(serialize(by_value, NULL)), length(serialize(first, NULL)) + 1000)
  expect_bad_argument(update(by_value, covariates = "age"), "data", "again")
  expect_identical(numbers(update(by_value, data = trial, plan = plan)), numbers(by_value))
  expect_bad_argument(update(first, "age"), "...", "name")
})
