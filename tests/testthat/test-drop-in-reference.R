test_that("calc gives every expected value in calc.csv", {
  cases <- read_fixture("calc.csv")
  actual <- by_row(cases, function(row) do.call(calc, row_arguments(row, calc.H2x2Factorial)))
  exact <- is.na(cases$n_input) | !is.na(cases$seed_mix)
  expect_identical(actual[exact], cases$expected[exact])
  expect_within(actual[!exact], cases$expected[!exact], 1e-8)
})

test_that("table gives every expected value in table.csv", {
  cases <- read_fixture("table.csv")
  actual <- by_row(cases, value = c(0, 0), function(row) {
    unname(unlist(do.call(tabulate_n, row_arguments(row, table.H2x2Factorial))[4:5]))
  })
  seeded <- !is.na(cases$seed_mix)
  expect_identical(actual[1, ], as.double(cases$expected_n))
  expect_identical(actual[2, seeded], cases$expected_power[seeded])
  expect_within(actual[2, ], cases$expected_power, 1e-8)
})

test_that("the published table prints digit for digit", {
  table <- tabulate_n(
    delta_x = 0.2, delta_z = 0.1, m_bar = c(10, 50, 100), CV = c(0, 0.3, 0.5), rho = c(0.01, 0.1),
    estimand = "natural"
  )
  squeeze <- function(lines) gsub(" +", " ", trimws(gsub("\"", "", lines)))
  published <- readLines(test_path("fixtures", "readme-table.txt"))
  expect_identical(squeeze(capture.output(table)), squeeze(published))
  expect_identical(table, data.frame(lapply(table, as.double), check.names = FALSE))
})

test_that("the published mixed power is reproduced with its seed and exact without", {
  mixed <- with_defaults(
    calc,
    delta_x = 0.2, delta_z = 0.1, rho = 0.1, CV = 0.38, estimand = "natural", test = "joint",
    correction = TRUE
  )
  expect_identical(mixed(n_input = 10, seed_mix = 123456), 0.2131)
  expect_within(mixed(n_input = 10), 0.2069719, 5e-8)
  expect_identical(mixed(), 45)
})

test_that("a correction is announced exactly when version 2.0.0 gave another answer", {
  cases <- read_fixture("calc.csv")
  cases <- cases[!grepl("quadrant|unseeded", cases$differs) & is.na(cases$seed_mix), ]
  announced <- by_row(cases, value = "", function(row) {
    session$announced <- NULL
    kinds <- NULL
    withCallingHandlers(
      do.call(calc.H2x2Factorial, c(row_arguments(row, calc.H2x2Factorial), verbose = FALSE)),
      message = function(message) {
        kinds <<- c(kinds, message$kind)
        invokeRestart("muffleMessage")
      }
    )
    paste(kinds, collapse = "+")
  })
  expect_identical(announced, ifelse(abs(cases$cran - cases$expected) > 1e-9, cases$differs, ""))
})

test_that("each correction is announced once, with its help page", {
  session$announced <- NULL
  individual <- function() {
    table.H2x2Factorial(m_bar = 50, rho = 0.1, CV = 0, test = "individual", verbose = FALSE)$n
  }
  expect_message(individual(), "?h2x2_corrections", fixed = TRUE, class = "h2x2_corrected")
  expect_identical(expect_silent(individual()), 11)
  expect_message(
    calc.H2x2Factorial(delta_z = -0.2, test = "joint", verbose = FALSE),
    "opposite signs"
  )
})
