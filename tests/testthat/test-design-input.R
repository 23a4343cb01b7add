test_that("a design crosses its vectors, and a verb crosses its own with them", {
  design <- example_design(rho = c(0.01, 0.05), within = c("simple", "blocked"))
  expect_named(design, head(names(formals(h2x2_design)), 15))
  expect_identical(design$rho, c(0.01, 0.05, 0.01, 0.05))
  plan <- h2x2_power(design, n = c(10, 21), test = c("cluster", "joint"), alpha = c(0.05, 0.01))
  expect_identical(nrow(unique(plan[c("rho", "within", "n", "test", "alpha")])), 32L)
  expect_identical(plan$n_treated[1:2], c(5, 11))
  expect_identical(plan$people[1:2], c(500, 1050))
})

test_that("sizes may be a table, lose empty clusters with a message, and fill in the mean and CV", {
  clinic <- factor(rep(c("a", "c"), c(10, 30)), levels = c("a", "b", "c"))
  expect_message(design <- h2x2_design(rho = 0.1, sizes = table(clinic)), "cluster \"b\"")
  expect_identical(design, h2x2_design(rho = 0.1, sizes = c(10, 30)))
  expect_equal(c(design$m_bar, design$CV), c(20, sqrt(200) / 20))
})

test_that("bad sizes are errors that say where they are", {
  listed <- function(sizes, ...) h2x2_design(rho = 0.1, sizes = sizes, ...)
  expect_bad_argument(listed(c(5, NA, 9, -1)), "sizes", "clusters 2 and 4")
  expect_bad_argument(listed(c(north = 5, south = NA)), "sizes", "\"south\"")
  expect_bad_argument(listed(c("a", "b")), "sizes", "table(")
  expect_bad_argument(listed(table(1:2, 1:2)), "sizes")
  expect_bad_argument(listed(c(0, 0)), "sizes")
  expect_bad_argument(listed(5:9, m_bar = 7), "sizes", "not both")
})

test_that("listed sizes are rescaled to a solved cluster size", {
  plan <- h2x2_cluster_size(h2x2_design(0.3, rho = 0.02, sizes = c(10, 20, 60)), n = 30)
  rescaled <- h2x2_design(0.3, rho = 0.02, sizes = c(10, 20, 60) / 30 * plan$m_bar)
  expect_equal(plan$power, h2x2_power(rescaled, n = 30)$power)
})

test_that("bad designs and settings name the argument", {
  use_counted_analyses()
  design <- example_design()
  approximate <- with_defaults(example_design, size_model = "approximate")
  expect_bad_argument(h2x2_design(rho = 0.1), "m_bar", "is missing")
  expect_bad_argument(h2x2_design(m_bar = 9), "rho", "is missing")
  expect_bad_argument(example_design(attrition = 15), "attrition", "For 15%, use 0.15.")
  expect_bad_argument(example_design(within = "block"), "within", "\"blocked\"?")
  expect_bad_argument(example_design(delta_x = NaN), "delta_x")
  expect_bad_argument(example_design(m_bar = 3:5000, rho = 1:5000 / 1e4), "rho", "limit")
  expect_bad_argument(h2x2_power(design), "n", "is missing")
  expect_bad_argument(h2x2_power(design, 10.5), "n", "whole")
  expect_bad_argument(h2x2_power(design, 2), "n", "degree of freedom")
  expect_bad_argument(h2x2_power(example_design(pi_x = 0.1), 4), "n", "each arm")
  expect_bad_argument(h2x2_power(list(), 10), "design")
  expect_bad_argument(h2x2_power(design[0, ], 10), "design", "no rows")
  expect_bad_argument(h2x2_power(design[-4], 10), "design", "`rho`")
  expect_bad_argument(h2x2_power(h2x2_design(rho = 0, m_bar = 9), 10), "delta_x", "cluster test")
  expect_bad_argument(h2x2_clusters(design, step = 0), "step")
  expect_bad_argument(h2x2_clusters(approximate(CV = 3)), "CV", "too large")
  expect_bad_argument(h2x2_cluster_size(approximate(CV = 1.8), 20), "CV", "1.73")
  expect_bad_argument(h2x2_cheapest(design, 1:3, 1), "cost_cluster")
  expect_bad_argument(h2x2_cheapest(design, 100, 0), "cost_person")
  expect_bad_argument(h2x2_cheapest(design, 100, 1, power = 0.9, budget = 1e4), "power", "`budget`")
})

test_that("an error shows the call that caused it, also inside a pipe", {
  error <- expect_error(h2x2_design(rho = 5, m_bar = 9) |> h2x2_clusters())
  expect_identical(conditionCall(error), quote(h2x2_design(rho = 5, m_bar = 9)))
})

test_that("named costs are taken by name", {
  expect_identical(
    h2x2_cheapest(example_design(pi_x = 0.3), c(treated = 900, control = 100), 5),
    h2x2_cheapest(example_design(pi_x = 0.3), c(100, 900), 5)
  )
})
