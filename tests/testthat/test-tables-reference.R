test_that("power matches every row of tables.csv", {
  use_counted_analyses()
  cases <- read_fixture("tables.csv")
  expect_within(by_row(cases, function(row) reference_plan(row)$power), cases$expected, 1e-6)
})

test_that("each claim's power, and that of all and of any, match families.csv", {
  use_counted_analyses()
  cases <- read_fixture("families.csv")
  for (i in seq_len(nrow(cases))) {
    plan <- reference_plan(cases[i, ], success = "all")
    expected <- c(as_matrix(cases$expected[i]), cases$expected_all[i], cases$expected_any[i])
    expect_within(c(plan$power, plan$power_all[1], plan$power_any[1]), expected, 0.002)
  }
})

test_that("simulated rates match those of trials drawn person by person", {
  use_counted_analyses()
  cases <- rbind(read_fixture("counts-simulation.csv"), read_fixture("layers-simulation.csv"))
  for (i in seq_len(nrow(cases))) {
    plan <- h2x2_simulate(reference_plan(cases[i, ]), seed = 1)
    expected <- c(cases$expected_power[i], cases$expected_type1[i])
    expect_within(c(plan$sim_power, plan$sim_type1), expected, chance(expected, cases$nsim[i], 2e4))
  }
})
