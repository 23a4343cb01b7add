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
  expect_bad_argument(plot(example_design()), "x")
})

test_that("a plot shows simulated power, and the curve of an unreachable target", {
  simulated <- h2x2_simulate(h2x2_power(example_design(), c(10, 20)), 100, seed = 1)
  expect_true("Simulated" %in% drawn_text(plot(simulated)))
  hopeless <- quietly_unreachable(h2x2_cluster_size(example_design(), 6))
  expect_lt(max(on_null_device(plot(hopeless))$power), 0.3)
})
