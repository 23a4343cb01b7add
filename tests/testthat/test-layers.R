wedge <- with_defaults(
  h2x2_design,
  delta_x = 0.3, delta_z = 0.2, rho = 0.05, m_bar = 20, schedule = "wedge", periods = 5, cac = 0.8,
  decay = "none"
)
scheduled <- function(schedule, ...) wedge(schedule = schedule, periods = NULL, ...)
doctors <- with_defaults(
  h2x2_design,
  delta_x = 0.3, delta_z = 0.2, rho = 0.05, m_bar = 24, subcluster_size = 6, rho_subcluster = 0.2
)

test_that("two arms have the powers of SteppedPower's glsPower and powertools' crt.long.cont", {
  arms <- with_defaults(h2x2_design, means = rbind(0, 0.3))
  stepped <- arms(rho = 0.08, m_bar = 10, schedule = "wedge", periods = 5, cac = 1)
  expect_within(h2x2_power(stepped, 12, correction = FALSE)$power, 0.6045, 5e-5)
  followed <- arms(rho = 0.05, m_bar = 30, schedule = "baseline", cac = 0.4, iac = 0.5)
  expect_within(h2x2_power(followed, 16)$power, 0.5850, 5e-5)
})

test_that("a layer with no variance, or one period, leaves the plain trial", {
  use_counted_analyses()
  plain <- h2x2_power(h2x2_design(0.3, 0.2, 0.1, 0.05, 24), 30, all_tests)$power
  power <- function(design) h2x2_power(design, 30, all_tests)$power
  expect_equal(power(doctors(delta_xz = 0.1, rho_subcluster = 0.05)), plain)
  expect_equal(power(scheduled(rbind(0, 1), delta_xz = 0.1, m_bar = 24)), plain)
})

test_that("a word, a matrix, names and a sheet give one schedule, which survives a file", {
  steps <- rbind(c(0, 1, 1), c(0, 0, 1))
  expect_identical(scheduled(steps), wedge(periods = 3))
  named <- matrix(rownames(bleeding)[steps + 1], 2)
  expect_identical(table_design(schedule = named, cac = 1)$schedule, "wedge, 3 periods")
  sheet <- data.frame(
    delta_x = 0.3, ICC = 0.05, m = 20, Schedule = c("Stepped wedge", "0 1 1; 0 0 1"), periods = 3,
    CAC = 0.8, decay = "None"
  )
  expect_equal(h2x2_power(sheet, 20)$power, rep(h2x2_power(wedge(periods = 3), 20)$power, 2))
  odd <- scheduled(rbind(c("baseline", 0, NA), c("baseline", 1, 1), c(NA, 0, 1)), ratio_x = 3:1)
  plan <- h2x2_clusters(rbind(odd, wedge(iac = 0.5), doctors(), table_design()))
  expect_equal(as_h2x2_plan(through_csv(plan))$power, plan$power)
  expect_no_match(paste(h2x2_report(plan), toString(h2x2_table(plan))), "NaN|NA [a-z]+s")
})

test_that("solved sizes are whole subclusters, and solved clusters fill the sequences", {
  sized <- h2x2_cluster_size(doctors(z_unit = "subcluster"), 90, test = c("cluster", "individual"))
  expect_identical(sized$m_bar %% 6, c(0, 0))
  smaller <- h2x2_power(replace(sized, "m_bar", sized$m_bar - 6))
  expect_true(all(sized$power >= 0.8 & smaller$power < 0.8))
  grid <- h2x2_clusters(doctors(m_bar = 6 * 1:30))
  expect_equal(h2x2_cheapest(doctors(), 500, 20)$cost, min(500 * grid$n + 20 * grid$people))
  expect_identical(h2x2_cheapest(doctors(), c(500, 900), 20, choose_pi_x = TRUE)$m_bar %% 6, 0)
  plan <- h2x2_clusters(wedge(periods = c(4, 6, 60)))
  expect_identical(plan$n %% c(3, 5, 59), c(0, 0, 0))
  expect_identical(plan$n[3], 59)
})

test_that("each person counts once, and each measurement is paid for", {
  plan <- h2x2_cheapest(rbind(wedge(), wedge(iac = 0.5)), 1000, 10)
  expect_equal(plan$people, plan$n * plan$m_bar * c(5, 1))
  expect_equal(plan$cost, plan$n * (1000 + 50 * plan$m_bar))
  expect_identical(plan$n_treated, plan$n)
  gaps <- h2x2_power(scheduled(rbind(c(0, 0, 0), c(0, 1, NA)), ratio_x = c(2, 1)), 30)
  expect_identical(c(gaps$people, gaps$n_treated, gaps$pi_x), c(1600, 10, 1 / 8))
  expect_identical(nrow(h2x2_data(gaps, 1)), 1600L)
})

test_that("a report gives the levels, schedule and correlations, and what is assumed", {
  use_counted_analyses()
  text <- h2x2_report(h2x2_power(wedge(iac = 0.4), 24), "training", clusters = "wards")
  for (phrase in c(
    "a stepped wedge of 4 sequences and 5 periods", "(6 in each sequence)", "closed cohort",
    "a fixed effect for each period", "wards, cluster-periods and people",
    "between periods is 0.04",
    "individual autocorrelation is 0.4", "no carry-over", "immediate and constant", "do not decay",
    "**480 people**", "2,400 measurements", "22 degrees of freedom"
  )) {
    expect_match(text, phrase, fixed = TRUE)
  }
  expect_match(text, "3 +[|] 6 +[|] control +[|] control +[|] control +[|] training")
  expect_match(h2x2_report(h2x2_power(wedge(periods = 9), 24)), "1 to 3: control; 4 to 9: the")
  plan <- h2x2_power(doctors(z_unit = "subcluster"), 30, "individual")
  text <- h2x2_report(plan, subclusters = "doctors")
  expect_match(text, "allocates whole doctors", fixed = TRUE)
  # 120 doctors, less 30 practices, less two effects of Z.
  expect_match(text, "t distribution with 88 degrees", fixed = TRUE)
  expect_match(text, "whole clusters is 2.9.", fixed = TRUE)
  expect_match(h2x2_report(h2x2_power(wedge(cac = 1), 40)), "1 is optimistic", fixed = TRUE)
})

test_that("plots draw the schedule, and take periods, cac and subcluster_size as axes", {
  drawn <- on_null_device(plot(wedge(periods = 3)))
  expect_identical(drawn$arm, c("control", "control", "X", "control", "X", "X"))
  lines <- function(design, axes) on_null_device(plot(h2x2_clusters(design), axes))
  by_periods <- lines(wedge(), n ~ periods)
  expect_identical(by_periods$n, h2x2_clusters(wedge(periods = by_periods$x))$n)
  by_cac <- lines(wedge(), n ~ cac)
  expect_identical(by_cac$n, h2x2_clusters(wedge(cac = by_cac$x))$n)
  by_size <- lines(doctors(), n ~ subcluster_size)
  expect_identical(by_size$n, h2x2_clusters(doctors(subcluster_size = by_size$x))$n)
})

test_that("bad layers get their cause", {
  expect_bad_argument(h2x2_power(scheduled(rbind(0:1, 0:1)), 20), "test", "confounded with period")
  expect_lt(h2x2_power(scheduled(rbind(0:1, 0:1)), 20, "individual")$power, 1)
  expect_bad_argument(wedge(periods = 2), "periods", "confounded with period")
  expect_bad_argument(wedge(periods = NULL), "periods", "at least 3")
  expect_bad_argument(doctors(rho_subcluster = 0.02), "rho_subcluster", "at least `rho`")
  expect_bad_argument(doctors(m_bar = 4), "m_bar", "not its subclusters")
  expect_bad_argument(
    table_design(schedule = rbind(c("routine", "new"), "routine"), cac = 1), "schedule",
    "\"personal\" (1)"
  )
  expect_bad_argument(scheduled(rbind(1:2, 1)), "schedule", "has 2, which is no arm")
  expect_bad_argument(scheduled("wege"), "schedule", "Did you mean \"wedge\"")
  expect_bad_argument(h2x2_power(wedge(), 3), "n", "a cluster in each sequence")
  expect_bad_argument(wedge(ratio_x = c(1, 0, 1, 1)), "ratio_x", "sequence with no cluster")
  expect_bad_argument(wedge(ratio_x = 1:2), "ratio_x", "4 sequences")
  expect_bad_argument(wedge(pi_x = 0.3), "pi_x", "`ratio_x`")
  expect_bad_argument(wedge(cac = NULL), "cac", "optimistic")
  expect_bad_argument(table_design(schedule = "crossover", cac = 1, iac = 0,
                                   ratio_z = rbind(1:3, 1)), "iac")
  expect_bad_argument(h2x2_power(wedge(), 20, analysis = "satterthwaite"), "analysis", "\"lmm\" or")
  expect_bad_argument(h2x2_cheapest(wedge(), 1:2, 1), "cost_cluster", "one cost")
  expect_bad_argument(h2x2_power(data.frame(rho = 0.1, m = 9, schedule = "wedge"), 8), "schedule",
                      "`cac`")
  expect_bad_argument(h2x2_simulate(h2x2_power(doctors(m_bar = 6e5), 20)), "n", "a million sub")
})

test_that("a stored plan keeps its own columns of these names", {
  stored <- read_fixture("plan-format-1.csv")
  read <- function(x) suppressMessages(as_h2x2_plan(x))
  named <- capture_warnings(own <- read(cbind(stored, schedule = "weekly", periods = 4, iac = 2)))
  expect_match(named, "^The column `(periods|iac)` is not used")
  expect_identical(own$power, read(stored)$power)
  expect_warning(read(cbind(stored, schedule = "wedge")), "without a column `cac`")
})
