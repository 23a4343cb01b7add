# Small designs with everything that the searches must respect.
claim_designs <- function(count, seed) {
  rows <- random_designs(count, seed)
  rows$cluster_attrition <- sample(c(0, 0, 0.15), count, replace = TRUE)
  rows[setdiff(names(rows), c("test", "correction", "alpha"))] |>
    transform(sigma2_y = 0.12, target_power = pmin(rows$target_power, 0.9))
}

some_tests <- function() sample(all_tests, sample(2:3, 1))

test_that("one trial has the fewest clusters, or people in each, that power all its tests", {
  designs <- claim_designs(60, seed = 21)
  for (i in seq_len(nrow(designs))) {
    row <- designs[i, ]
    tests <- some_tests()
    passes <- function(power) {
      colSums(matrix(power >= row$target_power, length(tests))) == length(tests)
    }
    plan <- h2x2_clusters(row, step = 1, test = tests, one_trial = TRUE)
    n <- 4:max(plan$n)
    treated <- floor(n * row$pi_x + 0.5)
    n <- n[floor(pmin(treated, n - treated) * (1 - row$cluster_attrition) + 1e-9) >= 2]
    every <- power_or_none(data.frame(row, n = n, row.names = NULL), test = tests)
    expect_equal(plan$n, rep(n[passes(every)][1], length(tests)))

    sized <- h2x2_cluster_size(row, plan$n[1], test = tests, one_trial = TRUE)
    sizes <- 3:sized$m_bar[1]
    every <- data.frame(row[names(row) != "m_bar"], m_bar = sizes, row.names = NULL)
    enough <- sizes[passes(power_or_none(every, plan$n[1], test = tests))]
    expect_equal(sized$m_bar, rep(enough[1], length(tests)))
  }
})

test_that("the cheapest trial for several tests matches a search of every design and allocation", {
  designs <- claim_designs(70, seed = 22)
  for (any_arms in c(FALSE, TRUE)) {
    compared <- by_row(designs, function(row) {
      expect_cheapest_of_all(row, sample(all_tests, sample(2, 1)), any_arms)
    })
    expect_gt(sum(compared), 30)
  }
})

test_that("a chosen allocation follows the costs, keeps to a step, and breaks ties sensibly", {
  design <- example_design(delta_x = 0.03, delta_xz = NA, estimand = "natural")
  plan <- h2x2_cheapest(design, c(100, 900), 1e-3, choose_pi_x = TRUE)
  expect_within(plan$pi_x, 1 / (1 + sqrt(9)), 0.02)
  expect_identical(h2x2_cheapest(design, c(100, 900), 5, step = 7, choose_pi_x = TRUE)$n %% 7, 0)
  tied <- h2x2_cheapest(design, 0, 5, budget = 600, test = "individual", choose_pi_x = TRUE)
  expect_within(tied$pi_x, 0.5, 0.15)
})

test_that("scenarios stay apart, and a sheet gives each claim its own effect, level and target", {
  tests <- c("cluster", "individual")
  design <- example_design(delta_z = c(0.1, 0.3), rho = c(0.01, 0.1))
  alone <- h2x2_clusters(design, c(0.8, 0.9), test = tests, alpha = c(0.05, 0.01))
  together <- h2x2_clusters(alone, one_trial = TRUE)
  expect_identical(together$n, with(alone, ave(n, delta_z, rho, target_power, alpha, FUN = max)))
  expect_identical(h2x2_clusters(together), together)
  sheet <- data.frame(
    delta_x = c(0.25, NA), delta_z = c(NA, 0.1), rho = 0.05, m_bar = 50, test = tests,
    alpha = c(0.04, 0.01), power = c(0.9, 0.8)
  )
  expect_identical(h2x2_clusters(sheet, one_trial = TRUE)$n, rep(max(h2x2_clusters(sheet)$n), 2))
  expect_warning(
    h2x2_cluster_size(example_design(), 10, test = rev(tests), one_trial = TRUE),
    "Row 2: .* cannot pass"
  )
})

test_that("one trial sized by simulation powers every test, and the next smaller does not", {
  design <- example_design(delta_z = 0.15, m_bar = 30, cluster_attrition = 0.1)
  tests <- c("cluster", "individual")
  plan <- h2x2_clusters(design, method = "simulation", test = tests, seed = 1, one_trial = TRUE)
  expect_true(is_constant(plan$n) && all(plan$sim_power >= 0.8))
  expect_lt(min(h2x2_simulate(h2x2_power(design, plan$n[1] - 2, tests), seed = 1)$sim_power), 0.8)
})

test_that("lost clusters are recruited and costed, but neither analysed nor simulated", {
  lost <- h2x2_simulate(h2x2_power(example_design(cluster_attrition = 0.3), 180), 500, 1)
  kept <- h2x2_simulate(h2x2_power(example_design(), 126), 500, 1)
  expect_identical(lost[c("power", rate_columns)], kept[c("power", rate_columns)])
  expect_identical(lost$people, 9000)
  huge <- example_design(delta_x = 9, sd = 1, cluster_attrition = 0.05)
  expect_identical(h2x2_clusters(huge)$n, 6)
  expect_bad_argument(
    h2x2_power(example_design(cluster_attrition = 0.6), 4), "n", "cluster_attrition"
  )
})

test_that("the simulated type I error at a margin, or on one side, is nominal in a large trial", {
  design <- example_design(delta_x = 0, delta_z = 0.02, margin_x = -0.12, margin_z = 0.08, CV = 0.4)
  margins <- h2x2_power(design, 300, c("cluster", "individual"), sides = 2:1)
  plain <- h2x2_power(example_design(delta_xz = -0.08), 300, "interaction", sides = 1)
  simulated <- h2x2_simulate(rbind(margins, plain), 1e5, seed = 1)
  nominal <- 0.05 / simulated$sides
  expect_within(simulated$sim_type1, nominal, 4 * sqrt(nominal / 1e5))
  expect_within(simulated$sim_power, simulated$power, 0.007)
  expect_false(grepl("exceeds", printed(simulated)))
})

test_that("the detectable effect is measured from the margin, on the side of the claim", {
  distance <- h2x2_effect(example_design(), 40)$delta_x
  plan <- h2x2_effect(example_design(delta_x = c(0, NA, 2), margin_x = 1), 40)
  expect_equal(plan$delta_x, rep(1 - distance, 3))
  plan <- h2x2_effect(example_design(delta_x = c(0, NA, 2), margin_x = 1, better = "higher"), 40)
  expect_equal(plan$delta_x, rep(1 + distance, 3))
  expect_equal(h2x2_effect(example_design(delta_x = NA, better = "lower"), 40)$delta_x, -distance)
  expect_equal(h2x2_effect(example_design(), 40, alpha = 0.025, sides = 1)$delta_x, distance)
})

test_that("an effect of none is refused only by a test that must detect it", {
  use_counted_analyses()
  none <- example_design(delta_x = 0)
  expect_bad_argument(h2x2_power(none, 20), "delta_x", "other than 0")
  expect_bad_argument(h2x2_power(none, 20, "I-U"), "delta_x")
  expect_bad_argument(h2x2_power(example_design(margin_x = 0.25), 20), "delta_x", "its margin")
  expect_equal(
    h2x2_power(none, 20, "joint")$power,
    calc(n_input = 20, delta_x = 1e-12, rho = 0.05, test = "joint", correction = TRUE)
  )
  expect_equal(
    unlist(h2x2_effect(none, 20, test = "joint")[c("delta_x", "power")]),
    c(delta_x = 0, power = 0.8)
  )
  expect_bad_argument(
    h2x2_power(example_design(margin_z = 1), 20, "joint"), "margin_z", "one_trial"
  )
  expect_bad_argument(h2x2_power(example_design(), 20, "I-U", sides = 1), "sides", "one_trial")
  expect_bad_argument(
    h2x2_power(example_design(), 20, alpha = 0.6, sides = 1), "alpha", "below 0.5"
  )
})
