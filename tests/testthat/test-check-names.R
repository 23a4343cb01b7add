forward <- function(f, ...) f(...)
# Each way of passing the same arguments to `f`.
callers <- list(
  function(f, arguments) eval(as.call(c(f, arguments))), do.call,
  function(f, arguments) do.call(forward, c(f, arguments)),
  function(f, arguments) do.call(function(...) lapply(list(f), forward, ...)[[1]], arguments)
)
trial <- list(delta_x = 4, rho = 0.05, m_bar = 40)
costs <- list(icc = 0.2, r12 = 0.5, r22 = 0.5, c1 = 10, c1t = 100, c2 = 50, c2t = 500)

test_that("an abbreviation that would land on another argument stops, with the full names", {
  for (call in callers) {
    expect_bad_argument(call(h2x2_design, c(trial, sigma = 15)), "sigma", "`sd`")
    expect_bad_argument(call(h2x2_design, list(0.3, rho = 0.05, size = 20:21)), "size", "`m_bar`")
    expect_identical(
      call(h2x2_design, c(trial, sigma2 = 225)), call(h2x2_design, c(trial, sd = 15))
    )
    for (f in list(calc, tabulate_n, graph)) {
      arguments <- c(if (identical(f, graph)) trial[1:2] else trial, CV = 0)
      expect_bad_argument(call(f, c(arguments, sigma = 15)), "sigma", "`sigma2_y`")
      expect_bad_argument(call(f, c(arguments, size = 20)), "size", "`size_mix`")
      expect_identical(call(f, c(arguments, sigma2 = 15)), call(f, c(arguments, sigma2_y = 15)))
    }
  }
  expect_identical(calc(n = 20, sigma2_y = 2), calc(n_input = 20, sigma2_y = 2))
  expect_identical(h2x2_clusters(do.call(h2x2_design, c(trial, sd = 15)), power = 0.8)$n, 46)
  expect_bad_argument(example_design(sd = 2, sigma2_y = 4), "sd", "not both")
})

test_that("a name that a function lacks gets the argument or the function that was meant", {
  design <- example_design()
  plan <- h2x2_power(design, 20)
  slips <- list(
    list(h2x2_design, icc = 0.05, "`rho`"), list(h2x2_design, cv = 0.5, "`CV`"),
    list(h2x2_design, atrition = 0.1, "`attrition`"),
    list(h2x2_design, power = 0.9, "h2x2_clusters()"),
    list(h2x2_clusters, design, n = 20, "h2x2_power"),
    list(h2x2_clusters, design, m = 9, "`m_bar`"),
    list(h2x2_clusters, design, icc = 0.1, "h2x2_design()"),
    list(h2x2_clusters, design, target_power = 0.9, "`power`"),
    list(h2x2_power, design, 20, power = 0.9, "h2x2_clusters()"),
    list(h2x2_effect, design, 20, Alpha = 0.01, "`alpha`"),
    list(h2x2_cluster_size, design, clusters = 20, "`n`"),
    list(h2x2_cheapest, design, 1, 1, n = 9, "h2x2_power()"),
    list(h2x2_simulate, plan, n = 30, "`nsim`"),
    list(h2x2_report, plan, outcom_ = "a", "`outcome`"),
    list(as_h2x2_plan, plan, alpha = 0.01, "h2x2_power()"),
    list(calc.H2x2Factorial, icc = 0.05, "`rho`"), list(calc.H2x2Factorial, sd = 15, "its square"),
    list(table.H2x2Factorial, attrition = 0.1, "h2x2_design()"),
    list(graph.H2x2Factorial, m_bar = 9, "`m_lower`"), list(power.2.mod, rho = 0.1, "`icc`"),
    list(od.2.mod, alpha = 0.01, "`sig.level`"), list(od.2.221m, ICC = 0.1, "`icc`")
  )
  for (slip in slips) {
    arguments <- slip[-c(1, length(slip))]
    for (call in callers) {
      expect_bad_argument(
        call(slip[[1]], arguments), rev(names(arguments))[1], slip[[length(slip)]]
      )
    }
  }
  expect_bad_argument(h2x2_power(design, 20, "joint", 0.05, TRUE, 3), "...", "without a name")
  expect_bad_argument(h2x2_simulate(plan, n = 1000, seed = 1), "n", "`nsim`")
  expect_bad_argument(do.call(od.2.mod, c(costs, d = 0.2, gamma = 0.2, q = 2)), "q", "`q.mod`")
})

test_that("a hint for a misspelt name gives all that are as near", {
  data <- data.frame(cluster = 1:4, score0 = 1:4, score1 = 1:4)
  expect_bad_argument(pilot(data, "score", "cluster"), "outcome", "\"score0\" or \"score1\"?")
})

test_that("costs are matched by name in any case, and unclear names are refused", {
  cheapest <- function(cost) h2x2_cheapest(example_design(pi_x = 0.3), cost, cost / 100)
  named <- list(
    c(intervention = 6000, control = 2000), c(Treated = 6000, Control = 2000),
    c(training = 6000, usual_care = 2000), c(treatment = 6000, `no treatment` = 2000),
    c(treated = 6000, 2000), c(CONTROL = 2000, b = 6000)
  )
  for (cost in named) expect_identical(cheapest(cost), cheapest(c(2000, 6000)))
  for (cost in list(c(a = 1, b = 2), c(treated = 1, intervention = 2), c(treated = 1))) {
    expect_bad_argument(cheapest(cost), "cost_cluster", "control")
  }
})

test_that("a vector named by arm is not taken for two scenarios", {
  arms <- c(control = 30, treated = 20)
  for (verb in list(h2x2_power, h2x2_effect, h2x2_cluster_size)) {
    expect_bad_argument(verb(example_design(), n = rev(arms)), "n", "`n = 50, pi_x = 0.4`")
  }
  expect_bad_argument(example_design(m_bar = arms), "m_bar", "both arms")
  expect_bad_argument(example_design(delta_x = arms), "delta_x", "in a table")
  expect_bad_argument(h2x2_design(rho = 0.1, sizes = arms), "sizes")
  expect_bad_argument(tabulate_n(m_bar = arms, CV = 0, rho = 0), "m_bar")
  expect_bad_argument(
    do.call(power.2.mod, c(costs, cost.model = FALSE, gamma = 0.2, n = 9, p = 0.5, J = list(arms))),
    "J", "`J = 50, p = 0.4`"
  )
  expect_identical(example_design(rho = c(low = 0.01, high = 0.1))$rho, c(0.01, 0.1))
})

test_that("an allocation ratio, and a two-arm trial, get a hint", {
  for (f in list(example_design, with_defaults(calc, test = "joint"))) {
    expect_bad_argument(f(pi_x = 2), "pi_x", "for 2:1, use 2/3")
    expect_bad_argument(f(pi_x = 40), "pi_x", "For 40%, use 0.4")
    expect_bad_argument(f(pi_z = 0), "pi_z", "natural cluster test")
    expect_bad_argument(f(pi_z = 0), "pi_z", "a table of one column")
  }
  expect_bad_argument(do.call(od.2.mod, c(costs, d = 0.2, gamma = 0.2, p = 2)), "p", "2/3")
})

test_that("calc, table, graph and odr's functions caution once for each design", {
  session$cautioned <- NULL
  uneven <- list(
    delta_x = 0.3, rho = 0.15, estimand = "natural", correction = TRUE, verbose = FALSE
  )
  ask <- function(f, ...) on_null_device(do.call(f, c(uneven, list(...))))
  expect_message(ask(calc.H2x2Factorial, m_bar = 6, CV = 1.95), "2,031 clusters where 143 ")
  expect_silent(ask(calc.H2x2Factorial, m_bar = 6, CV = 1.95))
  expect_silent(ask(calc.H2x2Factorial, m_bar = 6, CV = 0.7))
  expect_length(capture_messages(ask(table.H2x2Factorial, m_bar = 5:9, CV = c(1.5, 1.9))), 1)
  expect_length(capture_messages(ask(graph.H2x2Factorial, CV = c(0, 1.8))), 1)
  expect_message(
    calc.H2x2Factorial(n_input = 4, m_bar = 4, test = "interaction", verbose = FALSE),
    "only 10 residual"
  )
  expect_message(do.call(power.2.mod, c(costs, gamma = 4, n = 9, p = 0.5, m = 1e5)), "standard dev")
})

test_that("the drop-in says once where its z test promises over 2 points more than the t test", {
  session$cautioned <- NULL
  ask <- function(..., f = calc.H2x2Factorial) f(..., estimand = "natural", verbose = FALSE)
  # Two arms of 7 clusters of 50, with an ICC of 0.05.
  shift <- 0.4 / sqrt(4 * (1 + 49 * 0.05) / 50 / 14)
  t_power <- function(n) pt(qt(0.975, n - 2), n - 2, shift * sqrt(n / 14), lower.tail = FALSE)
  said <- sprintf(
    "power of %.3f.*`correction = TRUE` the power is %.3f, and %d clusters",
    pnorm(shift - qnorm(0.975)), t_power(14), 2L + match(TRUE, t_power(3:30) >= 0.8)
  )
  expect_message(n <- ask(delta_x = 0.4, rho = 0.05), said, class = "h2x2_caution")
  expect_identical(n, 14)
  expect_silent(ask(delta_x = 0.4, rho = 0.05))
  expect_silent(ask(delta_x = 0.4, rho = 0.05, correction = TRUE))
  expect_silent(ask(delta_x = 0.2, rho = 0.05))
  expect_message(ask(delta_x = 0.4, rho = 0.05, n_input = 12), sprintf("is %.3f[.]", t_power(12)))
  rows <- list(delta_x = 0.4, m_bar = 50, CV = 0, rho = 1:9 / 50, f = table.H2x2Factorial)
  expect_length(capture_messages(do.call(ask, rows)), 1)
  expect_message(ask(delta_x = 2), "With 1 cluster, ")
})
