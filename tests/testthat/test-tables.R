three_arms <- rbind(control = c(usual = 30, nudged = NA), low = c(27, 20), high = c(24, 17))

test_that("a 2 by 2 table has the power of the same trial by effects, for all five words", {
  table <- rbind(c(0, 0.2), c(0.3, 0.75))
  for (estimand in choices$estimand) {
    shared <- list(rho = 0.05, m_bar = 20, CV = 0.5, pi_x = 0.4, pi_z = 0.3, estimand = estimand)
    effects <- effect_weights(estimand, 0.4, 0.3) %*% c(table)
    power <- function(...) h2x2_power(do.call(h2x2_design, c(..., shared)), 30, all_tests)$power
    expect_equal(power(list(means = table)), power(as.list(effects[, 1])))
  }
})

test_that("one column is the plain cluster trial, and one row the multisite trial", {
  use_counted_analyses()
  plain <- h2x2_design(means = rbind(usual = 50, new = 54), sd = 10, rho = 0.05, m_bar = 20)
  expected <- power.t.test(12, 4, 10 * sqrt((1 + 19 * 0.05) / 20))$power
  expect_equal(h2x2_power(plain, 24)$power, expected)
  sites <- table_design(means = cbind(usual = 50, new = 54), sd = 10, within = "blocked")
  expect_equal(h2x2_power(sites, 8)$power, pnorm(4 / sqrt(4 * 95 / 200) - qnorm(0.975)))
})

test_that("a joint test of several parts is the F test", {
  use_counted_analyses()
  design <- table_design(means = rbind(a = 0, b = 4, c = 9, d = 5))
  between <- var(c(0, 4, 9, 5))
  expected <- power.anova.test(4, 10, between, 24^2 * (1 + 24 * 0.05) / 25)$power
  expect_equal(h2x2_power(design, 40, "b vs a, c vs a, d vs a")$power, expected)
})

test_that("a design given by effects has cells to compare", {
  design <- h2x2_design(0.2, 0.1, 0.05, rho = 0.05, m_bar = 20)
  same <- table_design(means = rbind(a = c(p = 0, q = 0.1), b = c(0.2, 0.35)), sd = 1, m_bar = 20)
  expect_equal(
    h2x2_power(design, 20, "both vs neither")$power, h2x2_power(same, 20, "b:q vs a:p")$power
  )
})

test_that("arms get whole clusters by largest remainders, and a ratio sets the step", {
  design <- table_design(means = three_arms, ratio_x = c(high = 1, control = 2, low = 1))
  drawn <- h2x2_data(h2x2_power(design, 10, "high vs control"), seed = 1)
  expect_identical(c(table(unique(drawn[1:2])$x)), c(control = 5L, low = 2L, high = 3L))
  expect_identical(levels(drawn$z), c("usual", "nudged"))
  expect_true(all(drawn$z[drawn$x == "control"] == "usual"))
  expect_identical(h2x2_clusters(design, test = "high vs control")$n %% 4, 0)
})

test_that("costs may differ by arm, and reach the print and the report", {
  costs <- c(low = 300, control = 100, high = 500)
  plan <- h2x2_cheapest(table_design(means = three_arms), costs, 5, test = "high vs control")
  expect_equal(plan$cost, plan$n * 300 + plan$people * 5)
  expect_text(printed(through_csv(plan) |> as_h2x2_plan()), format_number(plan$cost))
  expect_text(h2x2_report(plan), "100 in control, 300 in low and 500 in high")
})

test_that("a detectable effect moves the first-named groups", {
  plan <- h2x2_effect(table_design(), 40, test = "personal vs routine")
  moved <- table_of(as.list(plan))
  expect_equal(moved[1, ], bleeding[1, ])
  expect_equal(mean(moved[2, ] - moved[1, ]), plan$effect)
  expect_equal(power.t.test(20, plan$effect, 24 * sqrt(2.2 / 25))$power, 0.8, tolerance = 1e-6)
})

test_that("the latent ICC gives the ICC of proportions that integration does", {
  design <- h2x2_design(0.05, p0 = 0.2, rho_latent = 0.1, m_bar = 20)
  sd <- sqrt(0.1 / 0.9 * pi^2 / 3)
  moment <- function(centre, power) {
    integrate(
      function(u) plogis(centre + sd * u)^power * dnorm(u), -Inf, Inf, rel.tol = 1e-10
    )$value
  }
  centre <- uniroot(function(x) moment(x, 1) - 0.2, c(-5, 5), tol = 1e-10)$root
  expect_equal(design$rho, (moment(centre, 2) - 0.04) / 0.16, tolerance = 1e-6)
  expect_bad_argument(h2x2_design(0.3, rho_latent = 0.1, m_bar = 20), "rho_latent")
  expect_error(h2x2_design(0.05, p0 = 0.2, rho = 0.1, rho_latent = 0.1, m_bar = 20), "rho_latent")
})

test_that("bad tables and comparisons get their cause", {
  use_counted_analyses()
  power <- function(test, n = 30, ...) h2x2_power(table_design(means = three_arms, ...), n, test)
  expect_bad_argument(power("medium vs control"), "test", "\"low\"")
  expect_bad_argument(power("control:nudged vs low:usual"), "test", "exist")
  expect_bad_argument(power("low vs low"), "test")
  expect_bad_argument(power("joint"), "test", "2 by 2")
  expect_bad_argument(power("low vs control", 3), "n")
  expect_bad_argument(power("low vs control", ratio_x = 1:2), "ratio_x", "3 arms")
  expect_bad_argument(power("low vs control", observed = "other"), "observed", "\"usual\"")
  expect_bad_argument(table_design(means = matrix(1:26, 13)), "means", "12")
  expect_bad_argument(table_design(means = 1:3), "means", "rbind(")
  shared <- table_design(means = rbind(no = c(no = 1, yes = 2), yes = c(4, 7)))
  expect_bad_argument(h2x2_power(shared, 20, "yes vs no"), "test", "yes:*")
})

test_that("names stay text in files and reports", {
  odd <- bleeding
  dimnames(odd) <- list(c("=SUM(1); \"a\"", "tr\u00e8s, *haut*"), c("<b>|x", "1:2", "{people}"))
  plan <- h2x2_clusters(table_design(means = odd), test = c("cluster", "individual"))
  expect_false(any(grepl("^[=+@-]", c(plan$means, plan$test))))
  stored <- as_h2x2_plan(through_csv(plan))
  expect_identical(dimnames(table_of(take_rows(stored, 1))), dimnames(odd))
  expect_equal(h2x2_clusters(stored)$n, plan$n)
  text <- h2x2_report(plan)
  expect_text(text, "tr\u00e8s, \\*haut\\*", "&lt;b", "people")
  expect_false(grepl("<b>", text, fixed = TRUE))
})

test_that("the print, the table, the report and the plots use the table's names", {
  plan <- h2x2_power(table_design(), 60, bleeding_claims, adjust = "holm")
  expect_text(printed(plan), "personal 33 (250) 30 (250) 28 (250) 30", "all 3 succeed")
  expect_identical(h2x2_table(plan)$`Clusters, personal`, rep("30", 3))
  expect_text(h2x2_report(plan), "30 allocated to routine and 30 to personal", "Holm")
  expect_true(all(c("routine", "yearly", "28") %in% drawn_text(plot(table_design()))))
  expect_true(all(bleeding_claims %in% drawn_text(plot(plan))))
  expect_true("Mean in each group" %in% drawn_text(plot(example_design())))
})

test_that("a stored plan of a table opens whole", {
  stored <- as_h2x2_plan(read_fixture("plan-table.csv"))
  expect_identical(stored$n, rep(98, 3))
  expect_equal(h2x2_clusters(stored)$power_all, stored$power_all)
  expect_equal(table_of(take_rows(stored, 1)), bleeding, ignore_attr = "shape")
})

test_that("a stored plan of subclusters, periods, counts and covariates opens whole", {
  sheet <- read_fixture("plan-layers.csv")
  stored <- expect_silent(as_h2x2_plan(sheet))
  expect_equal(
    as.list(h2x2_clusters(stored)[c("n", "people", "power")]),
    as.list(sheet[c("n", "people", "power")])
  )
})

test_that("very large clusters get a caution where risks are compared within them", {
  design <- h2x2_design(2, 2, 1.05, p0 = 0.3, measure = "odds ratio", rho = 0.1, m_bar = 5000)
  expect_text(printed(h2x2_power(design, 60, "interaction")), "overstate power")
  expect_false(grepl("overstate power", printed(h2x2_power(design, 60))))
})

test_that("a table with no solution prints, and an effect lost to rounding is refused", {
  expect_warning(
    plan <- h2x2_cheapest(table_design(means = three_arms), 100, 5, budget = 1),
    class = "h2x2_unreachable"
  )
  expect_text(printed(plan), "out of reach")
  expect_identical(nrow(h2x2_table(plan)), 2L)
  expect_error(h2x2_effect(table_design(sd = 1e-16), 30), "too extreme")
})
