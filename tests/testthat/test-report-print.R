test_that("print shows what is constant once and what varies as a table", {
  text <- printed(h2x2_clusters(example_design(rho = c(0.05, 0.1))))
  expect_text(text, "2 scenarios", "m_bar = 50", "rho n n_treated people power")
  expect_false(grepl("rho =|h2x2_simulate", text))
  expect_text(printed(h2x2_design(rho = 0.1, sizes = 3:9)), "sizes = 7 listed")
  expect_text(printed(h2x2_power(example_design(), 10:60), max_rows = 5), "and 46 more")
  expect_text(printed(h2x2_power(example_design(), 10)[c("rho", "n")]), "rho n 1 0.05 10")
})

test_that("print points to simulation, and says what it found", {
  use_counted_analyses()
  few <- h2x2_power(example_design(delta_x = 0.5, m_bar = 30, CV = 0.3), 8)
  expect_text(printed(few), "few clusters", "h2x2_simulate()")
  expect_text(printed(h2x2_power(example_design(CV = 0.9), 60)), "unequal clusters")
  expect_text(printed(h2x2_simulate(few, seed = 1)), "falls short")
  uncorrected <- h2x2_simulate(h2x2_power(few, correction = FALSE), seed = 1)
  expect_text(printed(uncorrected), "type I error exceeds alpha")
  sound <- h2x2_simulate(h2x2_power(example_design(), 80), seed = 1)
  expect_false(grepl("falls short|exceeds|h2x2_simulate", printed(sound)))
})

test_that("a plan leads with its trial and its answer, and leaves out defaults", {
  trial <- worked_example("continuous")
  text <- printed(h2x2_clusters(trial, 0.9, test = two_claims, one_trial = TRUE))
  expect_match(
    text, "^A 2x2 factorial trial .* two-sided 5% level. .*You need 52 clusters and 2,080"
  )
  expect_false(grepl("pi_x|r2_|within|correction|alpha", text))
  expect_text(printed(h2x2_power(example_design(pi_x = 0.4), 60)), "pi_x = 0.4")
})
