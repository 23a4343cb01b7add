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
