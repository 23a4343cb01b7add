# The user's options and locale must not change the outcome.

test_that("in the C locale, text of a known encoding is read, and other bytes are refused", {
  skip_on_cran()
  skip_on_os("windows")
  report <- function(typed) {
    run_in_new_r(env = "LC_ALL=C", c(
      "plan <- h2x2_clusters(h2x2_design(0.3, rho = 0.05, m_bar = 20))",
      paste0("writeLines(h2x2_report(plan, people = '", typed, "'), useBytes = TRUE)")
    ))
  }
  expect_text(report("\\u00e9l\\u00e8ves"), "| \u00e9l\u00e8ves recruited |")
  expect_text(report("\u00e9l\u00e8ves"), "Error", "UTF-8 locale", "`fileEncoding`")
})

test_that("bytes that are not text stop, wherever they come in", {
  skip_if_not(l10n_info()[["UTF-8"]])
  bytes <- "Cr\xe9teil"
  plan <- h2x2_power(example_design(), 20)
  data <- transform(h2x2_data(plan, 1), town = c(bytes, "Paris"))
  named <- transform(data, cluster = paste0(bytes, cluster))
  clinics <- data.frame(cluster = c(bytes, LETTERS[1:19]))
  expect_bad_argument(h2x2_randomise(clinics, plan, seed = 1), "cluster", "`fileEncoding`")
  expect_bad_argument(h2x2_analyse(named, plan), "cluster", "`fileEncoding`")
  expect_bad_argument(pilot(data, "y", "cluster", "town"), "covariates", "`fileEncoding`")
  expect_bad_argument(h2x2_report(transform(plan[c(1, 1), ], label = bytes, n = 20:21)), "label")
  expect_bad_argument(h2x2_power(transform(plan, m_bar = "1\xa0200")), "m_bar", "`fileEncoding`")
  means <- matrix(0:1, dimnames = list(c("usual", bytes), NULL))
  expect_error(table_design(means = means), "`fileEncoding`", class = "h2x2_error")
})

test_that("a decimal comma in the options reaches no report or file", {
  plan <- h2x2_clusters(example_design(m_bar = 12.5))
  outputs <- function() list(h2x2_report(plan), printed(plan), plan_as_csv(plan, list(), NULL))
  expect_identical(with_options(list(OutDec = ",", scipen = -5), outputs()), outputs())
})
