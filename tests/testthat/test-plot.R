test_that("each plot labels its axis in words, and its lines pass through the solutions", {
  design <- example_design(rho = c(0.01, 0.02))
  plans <- list(
    n = h2x2_clusters(design), m_bar = h2x2_cluster_size(design, 30),
    delta_x = h2x2_effect(design, 30, test = "joint"), cost = h2x2_cheapest(design, 500, 10)
  )
  labels <- c(n = "Number of clusters", m_bar = "Mean cluster", delta_x = "Size of", cost = "Cost")
  for (solved in names(plans)) {
    plan <- plans[[solved]]
    text <- drawn_text(lines <- plot(plan))
    expect_text(toString(text), labels[[solved]], "Power (%)", "ICC", "0.02", "Target")
    marked <- lines[lines$x == plan[[solved]][lines$scenario], ]
    expect_equal(marked$power, plan$power)
  }
})

test_that("up to 12 scenarios get a style each, and more give a warning", {
  grids <- list(
    list(rho = 1:12 / 100), list(rho = 1:3 / 100, CV = 0:3 / 5), list(rho = 1:2 / 9, m_bar = 5:10)
  )
  for (grid in grids) {
    curves <- power_curves(as.list(h2x2_clusters(do.call(example_design, grid))), NULL)
    styles <- line_styles(curves$inputs, 12)
    expect_length(unique(paste(styles$col, styles$lty)), 12)
  }
  many <- h2x2_clusters(example_design(rho = 1:13 / 100))
  expect_warning(on_null_device(plot(many)), "first 12 of 13")
})

test_that("a plot shows simulated power, and the curve of an unreachable target", {
  simulated <- h2x2_simulate(h2x2_power(example_design(), c(10, 20)), 100, seed = 1)
  expect_true("Simulated" %in% drawn_text(plot(simulated)))
  hopeless <- quietly_unreachable(h2x2_cluster_size(example_design(), 6))
  expect_lt(max(on_null_device(plot(hopeless))$power), 0.3)
})

test_that("any result is drawn against any input, and each point is a solved plan", {
  plan <- h2x2_clusters(example_design(m_bar = c(20, 50)), 0.9)
  text <- drawn_text(lines <- plot(plan, y = "n", against = "ICC"))
  expect_text(toString(text), "Clusters for 90% power", "ICC", "Mean cluster size")
  rho <- lines$x[lines$scenario == 1]
  expect_identical(lines$n, h2x2_clusters(example_design(rho = rho, m_bar = c(20, 50)), 0.9)$n)
  expect_identical(on_null_device(plot(plan, n ~ rho)), lines)

  lines <- on_null_device(plot(plan[1, ], delta_x ~ n, xlim = c(0, 40)))
  expect_equal(lines$effect, h2x2_effect(plan[1, ], n = seq(4, 40, 2))$delta_x)
  lines <- on_null_device(plot(plan[1, ], power ~ attrition))
  expect_equal(
    lines$power, h2x2_power(example_design(m_bar = 20, attrition = lines$x), plan$n[1])$power
  )
  both <- h2x2_clusters(
    example_design(delta_z = 0.12), test = c("cluster", "individual"), one_trial = TRUE
  )
  lines <- on_null_device(plot(both, n ~ rho))
  again <- h2x2_clusters(
    example_design(delta_z = 0.12, rho = lines$x), test = both$test, one_trial = TRUE
  )
  expect_identical(lines$n, again$n[again$test == "cluster"])

  expect_bad_argument(plot(plan, y = "n", against = "n"), "against")
  expect_bad_argument(plot(plan, y = "powr", against = "n"), "y", "\"power\"?")
  expect_bad_argument(plot(plan, cost ~ rho), "x", "no `cost`")
})

test_that("colours, types, widths and limits are honoured", {
  plan <- h2x2_clusters(example_design(rho = c(0.01, 0.05)))
  file <- tempfile(fileext = ".pdf")
  on.exit(unlink(file))
  pdf(file, compress = FALSE)
  plot(plan, col = c("red", "green"), lty = "dotted", lwd = 4, xlim = c(10, 60), ylim = c(50, 100))
  expect_equal(par("usr"), c(10, 60, 0.48, 1.02))
  dev.off()
  drawing <- readLines(file, warn = FALSE)
  expect_true(
    all(
      c(
        "1.000 0.000 0.000 SCN", "0.000 1.000 0.000 SCN", "3.00 w", "[ 0.00 12.00] 0 d"
      ) %in% drawing
    )
  )
  expect_bad_argument(on_null_device(plot(plan, col = "rouge")), "col")
})

test_that("the key lists only what is drawn, and a cost plot does not name the solved size", {
  plan <- h2x2_cheapest(example_design(rho = c(0.01, 0.3)), 500, 10)
  expect_false(any(grepl("size", drawn_text(plot(plan)))))
  text <- drawn_text(plot(plan, xlim = c(0, 1.5 * plan$cost[1]), ylim = c(0.85, 1)))
  expect_identical(intersect(c("0.01", "0.3", "Target", "Planned"), text), "0.01")
})

test_that("no label is wider than a small figure", {
  plan <- h2x2_effect(example_design(rho = c(0.01, 0.05)), 30, test = "I-U")
  text <- drawn_text(plot(plan), width = 3.5, height = 3.5)
  expect_text(paste(text, collapse = " "), "Intersection-union test of the two controlled effects")
  expect_lt(max(on_null_device(strwidth(text, "inches", font = 2))), 3.1)
})
