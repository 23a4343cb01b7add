mixed <- with_defaults(
  calc,
  estimand = "natural", test = "joint", correction = TRUE, delta_x = 0.3, delta_z = 0.15, rho = 0.1,
  seed_mix = 7
)

test_that("the seeded power is the documented recipe in plain R", {
  n <- 9.5
  mu <- c(0.3 * sqrt(n * 50 / 5.9 / 4), 0.15 * sqrt(n * (50 - 5 / 5.9) / 0.9 / 4))
  set.seed(7)
  critical <- quantile(rf(777, 1, n - 2) + rchisq(777, 1), 0.95)
  draws <- rchisq(777, 1, mu[1]^2) / (rchisq(777, n - 2) / (n - 2)) + rchisq(777, 1, mu[2]^2)
  expect_equal(mixed(n_input = n, size_mix = 777.9), mean(draws > critical), tolerance = 1e-14)
})

test_that("the seeded search finds the first n that a full scan finds", {
  cases <- expand.grid(seed_mix = 1:4, size_mix = c(5, 200, 3000), alpha = c(0.05, 0.001))
  cases$power <- rep_len(c(0.8, 0.2, 0.99), nrow(cases))
  scanned <- by_row(cases, function(row) {
    n <- 3
    while (do.call(mixed, c(row, n_input = n)) < row$power) n <- n + 1
    n
  })
  expect_identical(by_row(cases, function(row) do.call(mixed, row)), scanned)
})

test_that("the caller's random stream is left alone, or left absent", {
  set.seed(1)
  before <- .Random.seed
  mixed()
  mixed(seed_mix = NULL)
  calc(test = "I-U", correction = TRUE)
  expect_identical(.Random.seed, before)

  rm(".Random.seed", envir = globalenv())
  mixed()
  expect_false(exists(".Random.seed", envir = globalenv()))
})

test_that("long work can be interrupted, and the stream survives that too", {
  set.seed(1)
  before <- .Random.seed
  expect_interruptible(mixed(delta_x = 1e-3, delta_z = 1e-3))
  expect_identical(.Random.seed, before)
  expect_interruptible(
    tabulate_n(m_bar = 3:1000, CV = 0:99 / 100, rho = 1:20 / 50, test = "I-U", correction = TRUE)
  )
})

test_that("R code that draws during a poll does not move a seeded result", {
  arguments <- list2env(head(formals(calc.H2x2Factorial), -1))
  list2env(list(n_input = 10, seed_mix = 7, size_mix = 2e6, correction = TRUE), arguments)
  columns <- drop_in_columns(arguments, drop_in_case("power", "joint", "natural"))
  polls <- 0
  drawing <- function(...) (polls <<- polls + 1) + runif(1) > 0
  disturbed <- .Call(wrap__engine_seeded, columns, function() set.seed(7), keeping_stream(drawing))
  expect_gt(polls, 0)
  expect_identical(disturbed, solve_seeded(columns))
})

test_that("Box-Muller's spare value does not leak to the caller", {
  kinds <- RNGkind(normal.kind = "Box-Muller")
  on.exit(RNGkind(normal.kind = kinds[2]))
  for (size in 101:106) {
    set.seed(1)
    expected <- rnorm(2)
    set.seed(1)
    mixed(n_input = 10, size_mix = size)
    expect_identical(rnorm(2), expected)
  }
})

test_that("a poll sleeps on Windows, and only there", {
  expect_identical(c(poll_sleep("windows"), poll_sleep("unix")), c(0.001, 0))
})
