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

test_that("a detectable effect lies in the direction asked for, and has its power there", {
  skip_on_cran()
  directed <- function(case, ask, findings) {
    direction <- one_of("lower", "higher")
    case$question <- list("h2x2_effect", n = 60, power = 0.8, direction = direction)
    case$analysis[c("adjust", "success")] <- NULL
    plan <- tryCatch(ask(case), h2x2_bad_argument = function(error) error$argument)
    if (is.character(plan)) {
      has_margin <- any(grepl("^margin", names(case$design)), case$margin != 0)
      return(unless(has_margin && plan %in% c("direction", "better"), "a direction is refused"))
    }
    sides <- effect_side(as.list(plan))[!is.na(plan$power)]
    c(unless(sides == if (direction == "lower") -1 else 1, "another direction"), findings(case))
  }
  of_effects <- function() directed(draw_case(), function(case) ask_case(case)$plan, findings_of)
  of_tables <- function() directed(draw_table_case(), ask_table_case, table_findings)
  for (findings in c(of_effects, of_tables)) {
    expect_identical(sweep_for_truth(seq_len(case_count(5, 40)), findings), character())
  }
})
