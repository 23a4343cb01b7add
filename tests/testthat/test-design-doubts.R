# What a typed design or a sheet must say.

typed <- with_defaults(h2x2_design, rho = 0.05, m_bar = 40)
in_sheet <- function(...) as_h2x2_design(data.frame(rho = 0.05, m_bar = 40, ...))

test_that("`sd` may be left out only where every mean and effect is within 2 of 0", {
  large <- list(
    list(means = rbind(usual = 150, new = 146)), list(means = rbind(usual = 150, new = 149.5)),
    list(means = c(neither = 150, x = 149.5)), list(delta_x = c(0.3, -4)),
    list(delta_x = 0.3, delta_xz = 3), list(delta_x = 0, margin_x = -5)
  )
  for (arguments in large) {
    expect_bad_argument(do.call(typed, arguments), "sd", "which is 1 if")
    expect_identical(unique(do.call(typed, c(arguments, sd = 1))$sigma2_y), 1)
  }
  expect_bad_argument(in_sheet(means = "usual: 150; new: 146"), "sd", "150")
  expect_bad_argument(in_sheet(delta_x = 4, sd = c(NA, 15)), "sd", "(row 1)")
  plan <- h2x2_clusters(typed(means = rbind(usual = -2, new = -1.7)))
  for (text in list(printed(plan), h2x2_report(plan))) expect_text(text, "in standard deviations")
  expect_false(grepl("in standard deviations", printed(h2x2_clusters(typed(4, sd = 15)))))
  expect_identical(typed(3, p0 = 0.1, measure = "odds ratio")$delta_x, 3)
  for (f in list(calc, graph, with_defaults(tabulate_n, m_bar = 9, CV = 0, rho = 0))) {
    expect_bad_argument(f(delta_x = 4), "sigma2_y", "which is 1 if")
    expect_equal(f(delta_x = 4, sigma2_y = 1), f(delta_x = 2, sigma2_y = 0.25))
  }
})

test_that("`decay` must be given where three or more periods could have it", {
  open <- list(
    list(schedule = "wedge", periods = 11, cac = 0.8),
    list(schedule = "baseline", periods = 3, cac = 1, iac = 0.4),
    list(schedule = "0 1 1; 0 0 1", cac = c(1, 0.9))
  )
  for (arguments in open) {
    for (f in list(typed, in_sheet)) {
      expect_bad_argument(do.call(f, c(arguments, delta_x = 0.3)), "decay", "(\"none\")")
    }
  }
  expect_silent(typed(0.3, schedule = "wedge", periods = 11, cac = 1))
  two <- expect_silent(typed(0.3, schedule = "crossover", cac = 0.8, iac = 0.4))
  expect_bad_argument(h2x2_clusters(transform(two, periods = 4)), "decay")
  wedge <- function(decay) {
    h2x2_design(
      means = rbind(usual = 0, new = 0.25), rho = 0.1, m_bar = 20, schedule = "wedge", periods = 11,
      cac = 0.8, decay = decay
    )
  }
  expect_within(h2x2_power(wedge(c("none", "cluster")), 20)$power, c(0.98, 0.89), 0.005)
  stored <- as.data.frame(wedge("none"))
  stored$decay <- NULL
  expect_identical(h2x2_power(through_csv(stored), 20)$power, h2x2_power(wedge("none"), 20)$power)
  data <- h2x2_data(h2x2_power(wedge("cluster"), 40), 1)
  expect_bad_argument(
    pilot(data, "y", "cluster", arm = "x", period = "period", schedule = "wedge", periods = 5),
    "decay", "The data favour decay = \"cluster\""
  )
})

test_that("sizes that end with their total stop, and real ones pass", {
  listed <- function(sizes) h2x2_design(0.3, rho = 0.05, sizes = sizes)
  totals <- list(
    c(20, 35, 41, 96), c(96, 20, 35, 41), addmargins(table(rep(1:6, 11:16))), c(9, 12, Total = 21)
  )
  for (sizes in totals) expect_bad_argument(listed(sizes), "sizes", "the total of the others")
  expect_bad_argument(as_h2x2_design(data.frame(rho = 0.05, sizes = "20 35 41 96")), "sizes")
  for (sizes in list(c(10, 20, 30), c(20, 35, 96, 41))) {
    expect_false(grepl("total", printed(h2x2_clusters(listed(sizes)))))
  }
  stored <- replace(h2x2_clusters(listed(c(20, 35, 96, 41))), "sizes", "20 35 41 96")
  expect_text(printed(stored), "may be their total")
  set.seed(1)
  expect_identical(pilot(draw_people(c(5, 10, 15, 30), 2, 0.1), "y", "cluster")$m_bar, 15)
})

test_that("a `CV` above 1 has gamma sizes, whether it is typed, edited or in a sheet", {
  use_counted_analyses()
  design <- function(CV) h2x2_design(0.3, rho = 0.15, m_bar = 6, CV = CV)
  frames <- list(
    design(1.9), transform(design(0.4), CV = 1.9), transform(h2x2_clusters(design(0.4)), CV = 1.9),
    data.frame(delta_x = 0.3, rho = 0.15, m_bar = 6, CV = 1.9)
  )
  for (frame in frames) expect_identical(h2x2_clusters(frame)$n, 196)
  edited <- suppressMessages(as_h2x2_plan(frames[[3]]))
  expect_identical(edited$power, h2x2_power(design(1.9), edited$n)$power)
})

test_that("a confidence level is no significance level", {
  design <- typed(0.2)
  for (alpha in c(0.95, 95)) {
    expect_bad_argument(calc(alpha = alpha), "alpha", "not the confidence level")
  }
  expect_bad_argument(h2x2_clusters(design, alpha = 0.95), "alpha", "not the confidence level")
  expect_bad_argument(h2x2_power(cbind(design, alpha = 0.9), 20), "alpha", "at most 0.5")
  expect_bad_argument(od.2.mod(d = 0.2, gamma = 0.2, icc = 0.1, r12 = 0, r22 = 0, c1 = 1, c2 = 1,
                               c1t = 1, c2t = 1, sig.level = 0.95), "sig.level", "confidence")
  stored <- suppressMessages(as_h2x2_plan(transform(h2x2_power(design, 20), alpha = 0.95)))
  expect_text(printed(stored), "level of 95% is unusually high")
})
