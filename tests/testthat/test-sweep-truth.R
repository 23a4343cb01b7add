# Random combinations of every feature, verb and way in.

test_that("every answer is true of what was typed", {
  skip_on_cran()
  seeds <- seq_len(case_count(30, 100))
  expect_identical(sweep_for_truth(seeds), character())
})

test_that("every answer for a table is true of its groups", {
  skip_on_cran()
  seeds <- seq_len(case_count(11, 40))
  expect_identical(sweep_for_truth(seeds, random_table_findings), character())
})

test_that("every answer for counts is true of their rates", {
  skip_on_cran()
  seeds <- seq_len(case_count(6, 15))
  expect_identical(sweep_for_truth(seeds, random_count_findings), character())
})

test_that("every answer for times to an event is true of their hazards", {
  skip_on_cran()
  seeds <- seq_len(case_count(5, 40))
  expect_identical(sweep_for_truth(seeds, random_survival_findings), character())
  by_default <- function() random_robust_findings(draw_survival_case)
  expect_identical(sweep_for_truth(seeds, by_default), character())
})

test_that("every answer for subclusters or periods is true of their people", {
  skip_on_cran()
  seeds <- seq_len(case_count(8, 20))
  expect_identical(sweep_for_truth(seeds, random_layered_findings), character())
})

test_that("every answer with decay, a slope, both layers or counts over periods is true", {
  skip_on_cran()
  # The eleventh is the first with a slope.
  seeds <- union(11, seq_len(case_count(4, 40)))
  expect_identical(sweep_for_truth(seeds, random_timed_findings), character())
})

test_that("every answer under the default analysis is true, for each average", {
  skip_on_cran()
  seeds <- seq_len(case_count(10, 80))
  expect_identical(sweep_for_truth(seeds, random_robust_findings), character())
})

test_that("a trial's data give one answer however they are kept, or say why not", {
  skip_on_cran()
  seeds <- seq_len(case_count(30, 60))
  expect_identical(sweep_for_truth(seeds, random_kept_findings), character())
})

test_that("no number that a plan assumes reaches its analysis", {
  skip_on_cran()
  seeds <- seq_len(case_count(20, 200))
  expect_identical(sweep_for_truth(seeds, random_assumed_findings), character())
})

test_that("every flow, baseline table, pooling and secondary outcome is true of its trial", {
  skip_on_cran()
  seeds <- seq_len(case_count(15, 150))
  expect_identical(sweep_for_truth(seeds, random_paper_findings), character())
})

test_that("every allocation, list and randomisation test is true of its clusters", {
  skip_on_cran()
  seeds <- seq_len(case_count(12, 200))
  expect_identical(sweep_for_truth(seeds, random_allocation_findings), character())
})

test_that("an edit to any argument's column gives what typing it would, or says why not", {
  skip_on_cran()
  arguments <- c(names(formals(h2x2_design)), names(formals(h2x2_power)))
  expect_setequal(names(edited_values), setdiff(arguments, c("design", "...")))
  seeds <- seq_len(case_count(100, 200))
  expect_identical(sweep_for_truth(seeds, random_edit_findings), character())
})
