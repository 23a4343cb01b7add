# The number of cases in a long comparison or sweep. H2X2_FULL=1 runs each at its full length, and a
# larger number that many times longer.
case_count <- function(quick, full) {
  multiple <- as.integer(Sys.getenv("H2X2_FULL", "0"))
  if (multiple > 0) full * multiple else quick
}

# Every so many rows, from the first to the last, or at full length all of them.
some_rows <- function(frame, quick) {
  count <- min(case_count(quick, nrow(frame)), nrow(frame))
  frame[round(seq(1, nrow(frame), length.out = count)), ]
}

read_fixture <- function(name) {
  utils::read.csv(testthat::test_path("fixtures", name), na.strings = "")
}

# A row's non-empty cells that are arguments of `f`.
row_arguments <- function(row, f) {
  names <- names(formals(c(attr(f, "verb"), f)[[1]]))
  Filter(Negate(is.na), as.list(row[intersect(names(row), names)]))
}

by_row <- function(frame, f, value = 0) {
  vapply(seq_len(nrow(frame)), function(i) f(frame[i, ]), value)
}

# `f` with default arguments, which later ones replace.
with_defaults <- function(f, ...) {
  defaults <- list(...)
  function(...) {
    given <- list(...)
    do.call(f, c(given, defaults[setdiff(names(defaults), names(given))]))
  }
}

calc <- function(...) suppressMessages(calc.H2x2Factorial(..., verbose = FALSE))
tabulate_n <- function(...) suppressMessages(table.H2x2Factorial(..., verbose = FALSE))
graph <- function(...) on_null_device(suppressMessages(graph.H2x2Factorial(..., verbose = FALSE)))

on_null_device <- function(code) {
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  code
}

# The strings that `code` draws.
drawn_text <- function(code, ...) {
  file <- tempfile(fileext = ".pdf")
  on.exit(unlink(file))
  grDevices::pdf(file, compress = FALSE, useKerning = FALSE, ...)
  tryCatch(code, finally = grDevices::dev.off())
  lines <- grep(") Tj$", readLines(file, warn = FALSE), value = TRUE, useBytes = TRUE)
  gsub("\\", "", sub("^.* Tm [(](.*)[)] Tj$", "\\1", lines), fixed = TRUE)
}

with_options <- function(new, code) {
  old <- options(new)
  on.exit(options(old))
  code
}

expect_within <- function(actual, expected, tolerance) {
  testthat::expect_length(actual, length(expected))
  testthat::expect_lt(max(abs(actual - expected) - tolerance), 0)
}

expect_bad_argument <- function(code, argument, text = "") {
  error <- testthat::expect_error(code, class = "h2x2_bad_argument")
  testthat::expect_identical(error$argument, argument)
  testthat::expect_match(conditionMessage(error), paste0("`", argument, "`"), fixed = TRUE)
  if (nzchar(text)) testthat::expect_match(conditionMessage(error), text, fixed = TRUE)
}

# Work that would last for minutes must notice a time limit, which R checks along with Ctrl-C.
expect_interruptible <- function(code) {
  on.exit(setTimeLimit())
  testthat::expect_error(
    {
      setTimeLimit(elapsed = 0.3, transient = TRUE)
      code
    },
    gettext("reached elapsed time limit", domain = "R")
  )
}

all_tests <- c("cluster", "individual", "interaction", "joint", "I-U")

# `count` seeded designs over the range of real use, with an analysis each.
random_scenarios <- function(count, seed) {
  set.seed(seed)
  pick <- function(values) sample(values, count, replace = TRUE)
  effect <- function() pick(c(-1, 1)) * stats::runif(count, 0.1, 0.7)
  data.frame(
    test = pick(all_tests), estimand = pick(c("controlled", "natural")),
    correction = pick(c(TRUE, FALSE)), alpha = pick(c(0.1, 0.05, 0.001)),
    delta_x = effect(), delta_z = effect(), delta_xz = effect(), sigma2_y = pick(c(0.5, 1, 4)),
    pi_x = pick(c(0.2, 0.5, 2 / 3)), pi_z = pick(c(0.25, 0.5, 0.7)),
    m_bar = pick(c(3, 12.5, 50, 400)), CV = pick(c(0, 0.4, 1.2)), rho = pick(c(0, 0.02, 0.3)),
    power = stats::runif(count, 0.3, 0.99)
  )
}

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
