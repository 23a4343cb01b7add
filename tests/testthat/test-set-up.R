# The user's options and locale must not change the outcome.

test_that("accents survive the C locale, whether or not their encoding is declared", {
  skip_on_cran()
  skip_on_os("windows")
  for (typed in c("\u00e9l\u00e8ves", "\\u00e9l\\u00e8ves")) {
    text <- run_in_new_r(env = "LC_ALL=C", c(
      paste0("name <- '", typed, "'"),
      "design <- h2x2_design(0.3, rho = c(0.05, 0.1), m_bar = 20)",
      "plan <- h2x2_clusters(transform(design, label = c(name, 'other')))",
      "report <- h2x2_report(plan, people = name)",
      "print(report)",
      "writeLines(report, useBytes = Encoding(name) == 'UTF-8')"
    ))
    expect_text(text, "| \u00e9l\u00e8ves recruited |", "| \u00e9l\u00e8ves   | 0.05 |")
    expect_false(grepl("U+00|<c3>|\\\\", text))
  }
})

test_that("a decimal comma in the options reaches no report or file", {
  plan <- h2x2_clusters(example_design(m_bar = 12.5))
  outputs <- function() list(h2x2_report(plan), printed(plan), plan_as_csv(plan, list()))
  expect_identical(with_options(list(OutDec = ",", scipen = -5), outputs()), outputs())
})
