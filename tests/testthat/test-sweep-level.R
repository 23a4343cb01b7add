# The default test's level and power, in few and unequal clusters and under wrong assumptions.
# vignette("simulation") reports the cells that miss 6.5% or 2 points, which are named here.

# The rows of `cells` whose `value` is beyond `limit`, in words.
beyond <- function(cells, value, limit) {
  paste(do.call(paste, cells), signif(value, 3))[is.na(value) | value > limit]
}

test_that("it rejects at most 6.5% of null trials, and has the power that it promises", {
  skip_on_cran()
  nsim <- case_count(4000, 10000)
  cells <- some_rows(level_cells, 24)
  found <- do.call(rbind, lapply(seq_len(nrow(cells)), function(i) {
    as.data.frame(simulated_cell(cells[i, ], nsim))[c("power", "sim_power", "sim_type1")]
  }))
  limit <- ifelse(cells$design %in% c("baseline", "cohort"), 0.075, 0.065)
  expect_identical(beyond(cells, found$sim_type1, limit + chance(0.05, nsim, Inf)), character())
  gap <- ifelse(cells$each >= 6 & cells$CV <= 0.6, abs(found$sim_power - found$power), 0)
  expect_identical(beyond(cells, gap, 0.02 + chance(found$power, nsim, Inf)), character())
})

test_that("so does a family, though each arm has its own estimate of variance", {
  skip_on_cran()
  nsim <- case_count(10000, 20000)
  cells <- unique(rbind(some_rows(family_cells, 5), subset(family_cells, arms == 6)[1, ]))
  errors <- by_row(cells, function(cell) simulated_family(cell, nsim)$sim_type1_any)
  expect_identical(beyond(cells, errors, 0.05 + chance(0.05, nsim, Inf)), character())
})

test_that("so it does with pairs, and where the plan's correlations are wrong", {
  skip_on_cran()
  trials <- case_count(100, 1000)
  cells <- some_rows(broken_cells, 3)
  errors <- by_row(cells, function(cell) broken_rejections(cell, trials))
  expect_identical(beyond(cells, errors, 0.065 + chance(0.05, trials, Inf)), character())
})

test_that("a baseline in few clusters has a caution, in the plan and in its analysis", {
  design <- h2x2_design(
    means = rbind(a = 0, b = 0.3), rho = 0.05, m_bar = 30, schedule = "baseline", cac = 0.8
  )
  says <- function(n) {
    plan <- h2x2_power(design, n)
    grepl("reject too often", c(printed(plan), printed(h2x2_analyse(h2x2_data(plan, 1), plan))))
  }
  expect_identical(c(says(22), says(24)), c(TRUE, TRUE, FALSE, FALSE))
})

test_that("skew in a small arm's risks is allowed for, and so are groups of one to a cluster", {
  skip_on_cran()
  cell <- list(design = "unequal_risks", each = 6, CV = 0, icc = 0.2)
  expect_within(simulated_cell(cell, 20000)$sim_power, 0.8, 0.02)
  sparse <- h2x2_effect(h2x2_design(rho = 0.02, m_bar = 10, pi_z = 0.9), 48)
  expect_within(h2x2_simulate(sparse, seed = 1)$sim_power, 0.8, 0.02)
  expect_text(printed(h2x2_power(sparse, 12)), "the formula can be off")
})
