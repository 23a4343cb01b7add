test_that("bad values of every argument get a classed error that names it", {
  bad <- list(NA, NA_real_, NaN, -Inf, "a", "%s%n%d", c(0.1, 0.2), numeric(), list(0.5), sum)
  arguments <- setdiff(names(formals(calc.H2x2Factorial)), c("delta_xz", "..."))
  joint <- with_defaults(calc.H2x2Factorial, test = "joint", verbose = FALSE)
  for (name in arguments) {
    also <- c(
      if (name != "max_n") list(Inf),
      if (!name %in% c("n_input", "seed_mix")) list(NULL)
    )
    for (value in c(bad, also)) {
      expect_bad_argument(do.call(joint, setNames(list(value), name)), name)
    }
  }
})

test_that("errors show the value, what is allowed, a hint and the user's call", {
  error <- expect_error(calc.H2x2Factorial(rho = 5), class = "h2x2_error")
  expect_identical(
    conditionMessage(error), "`rho` must be at least 0 and below 1, not 5. For 5%, use 0.05."
  )
  expect_identical(conditionCall(error), quote(calc.H2x2Factorial(rho = 5)))
  expect_bad_argument(calc(power = "80%"), "power", "For 80%, use 0.8.")
  expect_bad_argument(calc(m_bar = "50"), "m_bar", "Leave out the quotes.")
  expect_bad_argument(calc(test = "IU"), "test", "Did you mean \"I-U\"?")
  expect_bad_argument(calc(test = "\xff%n"), "test")
  expect_bad_argument(calc(CV = 60, rho = 0.05), "CV", "For 60%, use 0.6.")
  expect_bad_argument(tabulate_n(m_bar = c(9, 1), CV = 0, rho = 0), "m_bar", "not 1 (element 2)")
  expect_bad_argument(tabulate_n(m_bar = 9, CV = 0), "rho", "is missing")
})

test_that("designs without an answer are errors, never NaN, Inf or negative", {
  expect_bad_argument(tabulate_n(m_bar = 50, rho = 0.02, CV = c(0, 3)), "CV", "= 3 is too large")
  expect_bad_argument(calc(n_input = 2, correction = TRUE), "n_input")
  expect_bad_argument(calc(max_n = 2, correction = TRUE), "max_n")
  expect_error(calc(n_input = 2.0001, correction = TRUE), "too few degrees", class = "h2x2_error")
  expect_error(calc(delta_x = 1e-200), class = "h2x2_error")
  expect_error(calc(delta_x = 1e-9, correction = TRUE, max_n = Inf), class = "h2x2_error")
})

test_that("oversized work is refused before it is allocated", {
  expect_bad_argument(calc(size_mix = 1e9), "size_mix")
  expect_bad_argument(tabulate_n(m_bar = 3:2e9, CV = 0, rho = 0), "m_bar", "10,000,000")
  expect_bad_argument(tabulate_n(m_bar = 3:9000, CV = 1:999 / 999, rho = 1:9 / 10), "m_bar")
  expect_bad_argument(graph(m_step = 1e-12), "m_step")
})

test_that("integers, names and factors work, and what a test does not use is not checked", {
  expect_identical(calc(m_bar = c(size = 50L), test = factor("cluster"), max_n = Inf), 21)
  expect_identical(calc(delta_z = 0, delta_xz = NA), 21)
  expect_identical(calc(pi_z = 0), calc(pi_z = "unused", estimand = "natural"))
  expect_identical(calc(n_input = 10L, power = NULL), calc(n_input = 10))
  expect_visible(calc.H2x2Factorial(verbose = FALSE))
})

test_that("max_n bounds the searches, with a warning, but not the closed form", {
  expect_warning(n <- calc(test = "joint", max_n = 3.5), class = "h2x2_max_n")
  expect_identical(n, 4)
  expect_identical(expect_silent(calc(test = "joint", max_n = 14)), 14)
  expect_identical(expect_silent(calc(max_n = 3)), 21)
  expect_gt(calc(delta_x = 1e-6), .Machine$integer.max)
  expect_warning(
    table <- tabulate_n(m_bar = c(10, 500), CV = 0, rho = 0, test = "joint", max_n = 5),
    "1 of 2 rows"
  )
  expect_identical(table[[5]][1], calc(n_input = 5, m_bar = 10, test = "joint"))
})

test_that("duplicates are dropped with a warning", {
  expect_warning(table <- tabulate_n(m_bar = c(50, 10, 50), CV = 0, rho = 0), "`m_bar`: 50")
  expect_identical(table$m_bar, c(50, 10))
  expect_warning(graph(CV = c(0, 0)), class = "h2x2_duplicates")
})

test_that("verbose output gives the facts on standard output", {
  expect_output(
    calc.H2x2Factorial(test = "joint", correction = TRUE),
    "controlled.*joint test.*0.25.*0.33.*F distribution.*power of 0.8: 17"
  )
  expect_output(calc.H2x2Factorial(n_input = 21), "normal.*Power of 21 clusters: 0.817")
  expect_output(table.H2x2Factorial(m_bar = 9, CV = 0, rho = 0, estimand = "natural"), "natural")
  expect_message(
    calc.H2x2Factorial(test = "interaction", correction = TRUE, verbose = FALSE),
    class = "h2x2_no_correction"
  )
})

test_that("graph draws its labels, returns its points and keeps the device's layout", {
  text <- drawn_text({
    par(mfrow = c(1, 2))
    points <- expect_invisible(graph.H2x2Factorial(rho = 0.1, power = 0.9, verbose = FALSE))
    expect_true(par("usr")[2] > 100 && par("usr")[4] > max(points$n))
    graph.H2x2Factorial(title = "100% mine", verbose = FALSE)
    expect_identical(par("mfg"), c(1L, 2L, 1L, 2L))
  })
  labels <- c("Test of the controlled cluster-level effect", "CV = 0.9", "100% mine")
  expect_identical(setdiff(labels, text), character())
  expect_named(points, c("m_bar", "CV", "n"))
  expect_identical(unique(points$m_bar), seq(10, 100, 2))
})

test_that("graph refuses bad styles and ranges", {
  expect_bad_argument(graph(CV = 0:5 / 10), "palette", "for each `CV` (6)")
  expect_bad_argument(graph(CV = 0, palette = "rouge"), "palette")
  expect_bad_argument(graph(CV = 0, line_type = "dashd"), "line_type", "\"dashed\"?")
  expect_bad_argument(graph(CV = 0, line_width = -1), "line_width")
  expect_bad_argument(graph(m_upper = 10), "m_upper")
  expect_bad_argument(graph(title = sum), "title")
})
