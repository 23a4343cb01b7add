sheet <- data.frame(
  p0 = 0.2, measure = "risk ratio", rho = 0.01, m_bar = 40, estimand = "natural",
  test = two_claims, delta_x = c(0.5, NA), delta_z = c(NA, 0.75)
)

test_that("the rows of one trial have one set of risks, in every verb", {
  use_counted_analyses()
  whole <- transform(sheet, delta_x = 0.5, delta_z = 0.75)
  plan <- h2x2_clusters(sheet, 0.9, one_trial = TRUE)
  expect_identical(plan$n, c(102, 102))
  expect_within(oracle_power(replace(plan[2, ], "n", 64), cells_of(plan[2, ])), 0.73, 0.005)
  verbs <- list(
    function(x) h2x2_clusters(x, c(0.8, 0.9), alpha = c(0.05, 0.01), one_trial = TRUE),
    function(x) h2x2_cluster_size(x, 80, one_trial = TRUE),
    function(x) h2x2_cheapest(x, 500, 20, one_trial = TRUE, choose_pi_x = TRUE),
    function(x) h2x2_power(cbind(x, one_trial = TRUE), 64)
  )
  for (verb in verbs) expect_identical(expect_silent(verb(sheet)), verb(whole))
  two <- rbind(sheet, transform(sheet, delta_x = delta_x + 0.1, delta_z = delta_z - 0.1))
  paired <- h2x2_clusters(two, one_trial = TRUE)
  expect_equal(c(paired$delta_x, paired$delta_z), rep(c(0.5, 0.6, 0.75, 0.65), each = 2))
})

test_that("rows that contradict each other are refused, and those left alone are named", {
  clash <- transform(sheet, delta_x = c(0.5, 0.8))
  expect_bad_argument(h2x2_clusters(clash, one_trial = TRUE), "delta_x", "0.5 in row 1 and 0.8")
  measured <- data.frame(delta_x = c(0.3, 0.5), delta_z = 0.2, rho = 0.05, m_bar = 9)
  solve <- function(test) h2x2_clusters(cbind(measured, test), one_trial = TRUE)
  expect_bad_argument(solve(c("cluster", "joint")), "delta_x")
  expect_bad_argument(solve(two_claims), "delta_x", "leave one blank")
  expect_bad_argument(
    h2x2_clusters(transform(sheet, p0 = c(0.2, 0.3)), one_trial = TRUE), "one_trial",
    "differ in `p0`"
  )
  expect_bad_argument(
    h2x2_clusters(transform(sheet, delta_x = delta_x * 6, delta_z = delta_z * 3), one_trial = TRUE),
    "delta_z", "both treatments"
  )
})

test_that("a stored plan whose rows each took the other's effect as none shows its true power", {
  use_counted_analyses()
  stored <- transform(in_format_1(h2x2_power(sheet, 64)), one_trial = TRUE, solved = "clusters")
  expect_message(opened <- as_h2x2_plan(stored), "corrects it")
  expect_within(opened$power[2], 0.73, 0.005)
  edited <- replace(opened, "delta_x", list(c(0.5, 0.8)))
  expect_text(suppressMessages(h2x2_report(edited)), "under other assumptions")
})

test_that("a report does not pass rows with different risks off as one trial", {
  text <- h2x2_report(h2x2_power(sheet, 64))
  expect_text(text, "No effect of the individual-level treatment is assumed", "other assumptions")
  expect_false(grepl("due to the individual-level", text))
})

test_that("choosing an allocation never moves the four risks or means", {
  use_counted_analyses()
  risks <- c(neither = 0.3, x = 0.24, z = 0.28, both = 0.14)
  design <- h2x2_design(risks = risks, rho = 0.03, m_bar = 40, estimand = "natural")
  buy <- function(design, ...) {
    h2x2_cheapest(design, c(500, 1e4), 50, 0.9, test = two_claims, choose_pi_x = TRUE, ...)
  }
  for (plan in list(buy(design, one_trial = TRUE), buy(design))) {
    for (row in plan_rows(plan)) {
      expect_equal(c(cells_of(row)), unname(risks))
      expect_within(oracle_power(row, matrix(risks, 2)), row$power, 1e-6)
    }
    expect_identical(scenario_index(plan), c(1L, 1L))
    expect_false(grepl("solving again|edited", printed(plan)))
  }
  means <- example_design(estimand = "natural")
  expect_equal(cells_of(buy(means, one_trial = TRUE)[2, ]), cells_of(means))
  line <- on_null_device(plot(h2x2_power(design, 100, "individual"), power ~ pi_x))
  typed <- h2x2_design(risks = risks, rho = 0.03, m_bar = 40, estimand = "natural", pi_x = line$x)
  expect_equal(line$power, h2x2_power(typed, 100, "individual")$power)
})

test_that("a chosen allocation holds its level under GEE, and says when that has a price", {
  use_counted_analyses()
  design <- h2x2_design(-0.2, p0 = 0.4, rho = 0.02, m_bar = 30)
  buy <- function(treated, ...) h2x2_cheapest(design, c(500, treated), 20, choose_pi_x = TRUE, ...)
  plan <- buy(5e4)
  expect_lt(h2x2_simulate(plan, seed = 1)$sim_type1, 0.0625)
  expect_text(printed(plan), "enough clusters in each arm")
  expect_text(h2x2_report(plan), "enough clusters in each arm", "whose tests hold their level")
  expect_false(grepl("in each arm", printed(buy(500))))
  lopsided <- h2x2_power(transform(design, pi_x = 2 / 11), 11)
  expect_gt(h2x2_simulate(lopsided, seed = 1)$sim_type1, 0.1)
  expect_text(printed(lopsided), "9 control and 2 treated clusters")
  expect_warning(buy(5e4, budget = 2e5, correction = FALSE), "too few clusters for sandwich")
})
