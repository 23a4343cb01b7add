test_that("power matches every row of planner.csv", {
  use_counted_analyses()
  cases <- read_fixture("planner.csv")
  actual <- by_row(cases, function(row) {
    h2x2_power(design_of(row), row$n, row$test, row$alpha, row$correction)$power
  })
  expect_within(actual, cases$expected_power, 1e-8)
  expect_identical(h2x2_power(cases)$power, actual)
})

test_that("with no additions and whole arms, the planner's power is calc's", {
  use_counted_analyses()
  rows <- random_scenarios(200, seed = 2)
  planned <- by_row(rows, function(row) {
    h2x2_power(design_of(row), 30, row$test, row$alpha, row$correction)$power
  })
  expect_within(planned, by_row(rows, function(row) do.call(calc, c(row, n_input = 30))), 1e-12)
})

designs <- random_designs(600, seed = 3)

test_that("h2x2_clusters() gives the smallest allowed multiple of the step", {
  for (step in list(NULL, 5)) {
    plan <- h2x2_clusters(designs, step = step)
    by <- if (is.null(step)) ifelse(plan$pi_x == 0.5, 2, 1) else step
    expect_true(all(plan$power >= designs$target_power & plan$n %% by == 0))
    expect_true(all(plan$n_treated >= 2 & plan$n - plan$n_treated >= 2))
    plan$n <- plan$n - by
    treated <- floor(plan$n * plan$pi_x + 0.5)
    fewer <- plan[treated >= 2 & plan$n - treated >= 2, ]
    expect_gt(nrow(fewer), 400)
    expect_true(all(power_or_none(fewer) < fewer$target_power))
  }
})

test_that("h2x2_cluster_size() gives the smallest whole size, or NA when none will do", {
  plan <- quietly_unreachable(h2x2_cluster_size(designs, n = 31))
  solved <- !is.na(plan$m_bar)
  expect_true(all(plan$power[solved] >= plan$target_power[solved] & plan$m_bar[solved] >= 3))
  plan$m_bar <- ifelse(solved, plan$m_bar - 1, 1e9)
  smaller <- plan[plan$m_bar >= 3, ]
  expect_gt(min(table(solved)), 50)
  expect_true(all(h2x2_power(smaller)$power < smaller$target_power))
})

test_that("h2x2_effect() gives the smallest effect, and keeps signs and ratios", {
  plan <- h2x2_effect(designs, n = 17)
  expect_true(all(plan$power >= plan$target_power))
  effects <- c("delta_x", "delta_z", "delta_xz")
  factors <- as.matrix(plan[effects]) / as.matrix(designs[effects])
  two <- plan$test %in% c("joint", "I-U")
  expect_true(all(factors > 0))
  expect_equal(factors[two, 1], factors[two, 2])
  expect_equal(unname(rowSums(factors != 1)), 1 + two)
  plan[effects] <- plan[effects] * (1 - 1e-7)
  expect_true(all(h2x2_power(plan)$power < plan$target_power))
})

test_that("h2x2_effect() needs no effect for a single test, and matches the z formula", {
  design <- h2x2_design(rho = 0.1, m_bar = 11, sigma2_y = 9, estimand = "natural")
  expected <- (qnorm(0.975) + qnorm(0.8)) * sqrt(9 * 2 / 11 * 4 / 20)
  expect_equal(h2x2_effect(design, 20, correction = FALSE)$delta_x, expected, tolerance = 1e-9)
  expect_bad_argument(h2x2_effect(design, 20, test = "joint"), "delta_x")
})

test_that("h2x2_cheapest() matches a search of every design, for a target and for a budget", {
  small <- transform(designs[1:60, ], sigma2_y = 0.3, alpha = 0.05, correction = test != "I-U")
  set.seed(4)
  for (i in seq_len(nrow(small))) {
    row <- small[i, ]
    cluster <- sample(c(0, 20, 100, 300), 2, replace = TRUE)
    person <- sample(c(5, 12, 40), 2)
    cheapest <- h2x2_cheapest(row, cluster, person)
    budget <- 0.9 * cheapest$cost
    strongest <- quietly_unreachable(h2x2_cheapest(row, cluster, person, budget = budget))

    per_person <- sum(person * c(1 - row$pi_z, row$pi_z))
    people <- cheapest$cost / per_person * (1 + 1e-9)
    n <- seq(4, people / 3, by = if (row$pi_x == 0.5) 2 else 1)
    grid <- data.frame(n = rep(n, people %/% n - 2), m_bar = sequence(people %/% n - 2) + 2)
    treated <- floor(grid$n * row$pi_x + 0.5)
    grid$cost <- treated * cluster[2] + (grid$n - treated) * cluster[1] +
      grid$n * grid$m_bar * per_person
    grid <- grid[treated >= 2 & grid$n - treated >= 2 & grid$cost <= cheapest$cost + 1e-6, ]
    sheet <- data.frame(row[names(row) != "m_bar"], grid, row.names = NULL)
    power <- power_or_none(sheet)

    expect_equal(cheapest$cost, min(grid$cost[power >= row$target_power]))
    within_budget <- power[grid$cost <= budget + 1e-6]
    expect_equal(strongest$power, if (length(within_budget)) max(within_budget) else NA_real_)
  }
})

test_that("an unreachable target gives NA and one warning that says what would help", {
  design <- example_design(rho = c(0.05, 0.001), estimand = "natural")
  limit <- function(n) pt(qt(0.975, n - 2), n - 2, 0.25 * sqrt(n / 4 / 0.05), lower.tail = FALSE)
  enough <- Find(function(n) limit(n) >= 0.8, seq(4, 99, 2))
  power <- function(n, m_bar) {
    calc(n_input = n, m_bar = m_bar, rho = 0.05, estimand = "natural", correction = TRUE)
  }
  size <- Find(function(m_bar) power(enough, m_bar) >= 0.8, 3:9999)
  expect_true(power(38, 50) >= 0.8 && power(36, 50) < 0.8)
  warnings <- capture_warnings(plan <- h2x2_cluster_size(design, n = 10))
  expect_identical(warnings, sprintf(
    "Row 1: With 10 clusters power cannot pass %.2f however large they are. %s %d clusters of %s.",
    limit(10), "A power of 0.80 needs 38 clusters of 50 or", enough, prettyNum(size, ",")
  ))
  expect_identical(is.na(plan$m_bar), c(TRUE, FALSE))

  expect_warning(h2x2_clusters(example_design(delta_x = 1e-9)), "more than 1,000,000,000 clusters")
  expect_warning(h2x2_clusters(example_design(pi_x = 1e-12)), "two clusters in each arm")
  expect_warning(h2x2_effect(design, 10, power = 0.01), "power of 0.025 even with no effect")
  expect_warning(h2x2_cheapest(design, 100, 1, budget = 50), "4 clusters of 3, costs 412.")
})

test_that("long planning can be interrupted", {
  design <- example_design(m_bar = 3:2000, rho = 1:100 / 200)
  expect_interruptible(h2x2_effect(design, 10, test = "I-U"))
})

test_that("a person's cost that rounding would hide is refused, and not searched without end", {
  for (any_arms in c(FALSE, TRUE)) {
    expect_bad_argument(
      h2x2_cheapest(example_design(), c(1e100, 10), 5, choose_pi_x = any_arms), "cost_person"
    )
  }
})
