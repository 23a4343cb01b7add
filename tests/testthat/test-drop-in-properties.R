scenarios <- random_scenarios(400, seed = 1)

calc_row <- function(row, ...) do.call(with_defaults, c(calc, row))(...)

test_that("power lies in [0, 1] and rises with n and with the effects", {
  along_n <- by_row(scenarios, value = numeric(7), function(row) {
    vapply(c(4, 4.5, 9, 40, 300, 1e4, 1e9), function(n) calc_row(row, n_input = n), 0)
  })
  along_effect <- by_row(scenarios, value = numeric(6), function(row) {
    vapply(c(0.5, 1, 1.1, 3, 30, 1e4), FUN.VALUE = 0, function(factor) {
      row[c("delta_x", "delta_z", "delta_xz")] <- factor * row[c("delta_x", "delta_z", "delta_xz")]
      calc_row(row, n_input = 12)
    })
  })
  # The two-sided I-U test starts from a correlated null, and can dip while still below alpha.
  can_dip <- scenarios$test == "I-U" & scenarios$estimand == "controlled"
  for (power in list(along_n, along_effect)) {
    expect_true(all(power >= 0 & power <= 1))
    exempt <- t(can_dip & t(power[-nrow(power), ]) < scenarios$alpha)
    expect_gt(min(diff(power)[!exempt]), -1e-12)
  }
})

test_that("the number of clusters is the smallest that reaches the target, at any size", {
  for (sigma2_y in c(1, 1e5)) {
    scenarios$sigma2_y <- sigma2_y
    smallest <- by_row(scenarios, value = NA, function(row) {
      n <- calc_row(row, max_n = Inf)
      corrected <- row$correction && !row$test %in% c("individual", "interaction")
      lowest <- 1 + (corrected || row$test %in% c("joint", "I-U")) + corrected
      calc_row(row, n_input = n) >= row$power &&
        (n == lowest || calc_row(row, n_input = n - 1) < row$power)
    })
    expect_identical(which(!smallest), integer())
  }
})

test_that("calc, table and graph agree", {
  n <- by_row(scenarios[1:120, ], value = numeric(3), function(row) {
    sizes <- list(m_lower = row$m_bar, m_upper = row$m_bar + 1, m_step = 1)
    c(
      calc_row(row),
      do.call(graph, c(row[names(row) != "m_bar"], sizes))$n[1],
      do.call(tabulate_n, row)$n
    )
  })
  expect_identical(n[2, ], n[1, ])
  # The natural table also counts the far tail in these tests.
  far_tail <- with(
    scenarios[1:120, ],
    estimand == "natural" & (test == "I-U" | test == "cluster" & correction)
  )
  expect_identical(n[3, !far_tail], n[1, !far_tail])
  expect_true(all(n[3, ] <= n[1, ]))
})

test_that("a table is the same on one thread and on two", {
  large <- function(threads) {
    with_options(list(H2x2Factorial.threads = threads), tabulate_n(
      m_bar = 3:200, CV = 0:9 / 10, rho = 1:5 / 50, test = "I-U"
    ))
  }
  expect_identical(large(1), large(2))
})

test_that("a target below the null rejection rate needs the fewest clusters", {
  expect_identical(calc(power = 0.001, delta_x = 0.001), 1)
  expect_identical(calc(power = 0.001, delta_x = 0.001, correction = TRUE), 3)
})
