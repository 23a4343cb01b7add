# Expected power by R's integrate(), over the powers of plans with a known ICC.
integrated_power <- function(row) {
  ratio <- function(rho) sqrt(rho / (1 - rho))
  mean <- ratio(row$rho)
  sd <- (ratio(row$rho_upper) - mean) / qnorm(0.975)
  known <- function(s) {
    rows <- row[rep(1, length(s)), setdiff(names(row), c("rho_upper", "power_at_rho"))]
    h2x2_power(transform(rows, rho = s^2 / (1 + s^2)))$power
  }
  cuts <- unique(pmax(0, c(mean - 8 * sd, (mean + 8 * sd) * 4^(-8:0))))
  cuts <- cuts[cuts >= cuts[1]]
  panel <- function(from, to) {
    integrate(function(s) known(s) * dnorm(s, mean, sd), from, to, rel.tol = 1e-9)$value
  }
  known(0) * pnorm(0, mean, sd) + sum(mapply(panel, head(cuts, -1), cuts[-1]))
}

uncertain <- with_defaults(example_design, rho = 0.03, rho_upper = 0.1, CV = 0.5)

test_that("expected power matches integrate(), from tiny to huge clusters and intervals", {
  use_counted_analyses()
  plan <- rbind(
    h2x2_power(uncertain(rho = c(0, 0.3), rho_upper = 0.95, m_bar = c(3, 1e6)), 12, alpha = 1e-4),
    h2x2_power(uncertain(rho_upper = c(0.030001, 0.2), CV = 5), 60, test = c("cluster", "I-U")),
    h2x2_power(uncertain(r2_individual = 0.99, delta_x = 0.1), 6, analysis = "satterthwaite")
  )
  expect_within(plan$power, by_row(plan, integrated_power), 1e-7)
  expect_equal(plan$power_at_rho, h2x2_power(transform(plan, rho_upper = NA))$power)
  expect_identical(
    h2x2_power(uncertain(rho_upper = 0.03), 20)$power,
    h2x2_power(uncertain(rho_upper = NA), 20)$power
  )
  expect_null(h2x2_power(uncertain(rho_upper = NA), 20)[["power_at_rho"]])
})

test_that("every solver aims at expected power", {
  use_counted_analyses()
  grid <- h2x2_power(uncertain(m_bar = 3:120), n = seq(4, 250, 2))
  enough <- grid[grid$power >= 0.8, ]
  expect_identical(h2x2_clusters(uncertain())$n, min(enough$n[enough$m_bar == 50]))
  expect_identical(h2x2_cluster_size(uncertain(), 60)$m_bar, min(enough$m_bar[enough$n == 60]))
  expect_equal(h2x2_cheapest(uncertain(), 900, 20)$cost, min(enough$n * (900 + 20 * enough$m_bar)))
  expect_equal(integrated_power(h2x2_effect(uncertain(), 30)), 0.8, tolerance = 1e-7)
  expect_gt(h2x2_clusters(uncertain(), 0.9)$n, h2x2_clusters(uncertain(rho_upper = NA), 0.9)$n)
})

test_that("simulated and computed expected power agree in a large trial", {
  wide <- with_defaults(h2x2_design, rho = 0.01, rho_upper = 0.2, m_bar = 40, CV = 0.3)
  plan <- rbind(
    h2x2_power(wide(delta_x = 0.08), 400, analysis = c("lmm", "satterthwaite", "gee")),
    h2x2_power(wide(delta_x = -0.04, p0 = 0.3), 400)
  )
  simulated <- h2x2_simulate(plan, seed = 1)
  expect_within(simulated$sim_power, plan$power, chance(plan$power, 20000, Inf))
  expect_within(simulated$sim_type1, rep(0.05, 4), chance(0.05, 20000, Inf))
  expect_gt(min(plan$power_at_rho - plan$power), 0.05)
  expect_identical(h2x2_simulate(plan[4, ], 500, 1, threads = 1), h2x2_simulate(plan[4, ], 500, 1))
})

test_that("print, table and report say expected power, with the power at both ICCs", {
  plan <- h2x2_clusters(uncertain())
  known <- h2x2_power(uncertain(rho = c(0.03, 0.1), rho_upper = NA), plan$n)$power
  expect_text(printed(plan), "expected power", "97.5% point", sprintf("%.3f", known))
  expect_text(
    h2x2_report(h2x2_simulate(plan, 500, 1)), "% expected power to detect", "97.5% point is 0.1",
    sprintf("Power is %.1f%% at an ICC of 0.03 and %.1f%% at 0.1.", 100 * known[1], 100 * known[2]),
    "with an ICC drawn from that distribution"
  )
  table <- h2x2_table(plan)
  expect_identical(table[["Power at upper ICC"]], sprintf("%.1f%%", 100 * known[2]))
  expect_true("Expected power" %in% names(table))
  expect_text(h2x2_report(h2x2_clusters(uncertain(rho_upper = c(NA, 0.1)))), "Upper ICC", "normal")
  expect_equal(as.list(as_h2x2_plan(through_csv(plan))), as.list(plan))
  plan$power_at_rho <- 0.99
  expect_text(printed(plan), "edited", sprintf("%.3f", known[1]))
})

test_that("a plot against the ICC shows the power at each true ICC, and the distribution", {
  plan <- h2x2_clusters(uncertain())
  expect_true(
    all(c("Distribution of the ICC", "Expected power") %in% drawn_text(plot(plan, power ~ rho)))
  )
  expect_true("Expected power (%)" %in% drawn_text(plot(plan)))
  lines <- on_null_device(plot(plan, power ~ rho))
  expect_equal(lines$power, h2x2_power(uncertain(rho = lines$x, rho_upper = NA), plan$n)$power)
  expect_equal(by_formula("icc_below", c(0.03, 0.1), 0.03, 0.1), c(0.5, 0.975))
})

test_that("slips in the upper ICC get their cause", {
  expect_bad_argument(uncertain(rho_upper = 0.02), "rho_upper", "at least `rho`, 0.03")
  expect_bad_argument(uncertain(rho_upper = 8), "rho_upper", "For 8%, use 0.08.")
})
