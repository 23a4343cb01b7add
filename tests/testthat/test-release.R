test_that("every call recorded with 3.0.0 returns its frame, and its simulated trials exactly", {
  recorded <- readRDS(test_path("fixtures", "release-3.0.0.rds"))
  now <- expect_silent(released_calls())
  expect_named(now, names(recorded))
  # Where a budget buys a power of 1 to rounding, the last bit picks among equally good designs.
  tied <- recorded$budget$power > 1 - 1e-13
  expect_true(all((now$budget$power > 1 - 1e-13 & now$budget$cost <= now$budget$budget)[tied]))
  now$budget[tied, ] <- recorded$budget[tied, ]
  exact <- c("n", "n_treated", "m_bar", "sim_power", "sim_type1", "singular", "failed", "seed")
  for (name in names(recorded)) {
    expect_equal(now[[name]], recorded[[name]], tolerance = 1e-11, label = name)
    counted <- intersect(exact, names(recorded[[name]]))
    expect_identical(now[[name]][counted], recorded[[name]][counted], label = name)
  }
})
