# The user's options and locale must not change the outcome.

# What a script prints in an R of its own.
run_in_new_r <- function(code, env = character()) {
  file <- tempfile(fileext = ".R")
  writeLines(c("library(H2x2Factorial)", code), file, useBytes = TRUE)
  output <- suppressWarnings(system2(
    file.path(R.home("bin"), "Rscript"), shQuote(file),
    stdout = TRUE, stderr = TRUE, env = env, timeout = 60
  ))
  Encoding(output) <- "UTF-8"
  paste(output, collapse = "\n")
}

test_that("an interrupt in the engine runs the hook that R would run", {
  skip_on_cran()
  skip_on_os("windows")
  for (option in c("interrupt", "error")) {
    expect_match(fixed = TRUE, regexp = "the hook ran", run_in_new_r(c(
      sprintf("options(%s = function() cat('the hook', 'ran'))", option),
      "plan <- h2x2_power(h2x2_design(1, rho = 0.1, m_bar = 9), 40)",
      "system(paste('(sleep 1; kill -INT', Sys.getpid(), ')'), wait = FALSE)",
      "h2x2_simulate(plan, nsim = 1e9)"
    )))
  }
})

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
