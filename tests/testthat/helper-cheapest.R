# Every design of `row` that costs at most `limit`, with its least power over `tests`.
every_design <- function(row, tests, cluster, person, limit, any_arms) {
  per_person <- sum(person * c(1 - row$pi_z, row$pi_z))
  grid <- expand.grid(n_treated = 2:(limit / cluster[2]), controls = 2:(limit / cluster[1]))
  grid$n <- grid$n_treated + grid$controls
  left <- floor(pmin(grid$n_treated, grid$controls) * (1 - row$cluster_attrition) + 1e-9)
  fits <- grid$n_treated == floor(grid$n * row$pi_x + 0.5) & (row$pi_x != 0.5 | grid$n %% 2 == 0)
  grid$fixed <- grid$n_treated * cluster[2] + grid$controls * cluster[1]
  sizes <- pmax(floor((limit + 1e-6 - grid$fixed) / (grid$n * per_person)) - 2, 0)
  sizes[left < 2 | !(any_arms | fits)] <- 0
  grid <- data.frame(grid[rep(seq_along(sizes), sizes), ], m_bar = sequence(sizes) + 2)
  grid$pi_x <- if (any_arms) grid$n_treated / grid$n else row$pi_x
  sheet <- data.frame(
    row[!names(row) %in% c("m_bar", "pi_x")], grid[c("n", "m_bar", "pi_x")],
    row.names = NULL
  )
  if (any_arms && row$estimand == "natural") {
    # The four means or risks stay, so the natural effect of Z is averaged anew.
    on_z <- drop(cells_of(row) %*% c(-1, 1))
    sheet$delta_z <- as_measured(on_z[1] + sheet$pi_x * diff(on_z), measure_of(row))
  }
  power <- function(test) power_or_none(sheet, test = test)
  grid$power <- do.call(pmin, lapply(tests, power))
  grid$cost <- grid$fixed + grid$n * grid$m_bar * per_person
  if (any_arms && column_of(row, "analysis") == "gee") grid[holds_level(sheet, tests), ] else grid
}

expect_cheapest_of_all <- function(row, tests, any_arms) {
  cluster <- sample(c(100, 150, 400), 2, replace = TRUE)
  person <- sample(c(5, 12, 40), 2)
  buy <- function(...) {
    h2x2_cheapest(row, cluster, person, ..., test = tests, one_trial = TRUE, choose_pi_x = any_arms)
  }
  cheapest <- buy()
  if (cheapest$cost[1] > 9000) {
    return(0)
  }
  grid <- every_design(row, tests, cluster, person, cheapest$cost[1], any_arms)
  expect_equal(cheapest$cost, rep(min(grid$cost[grid$power >= row$target_power]), length(tests)))
  expect_gte(min(cheapest$power), row$target_power)
  budget <- 0.9 * cheapest$cost[1]
  affordable <- grid$power[grid$cost <= budget + 1e-6]
  if (any(affordable > 0)) expect_equal(min(buy(budget = budget)$power), max(affordable))
  1
}

# The rule of the methods vignette, for corrected tests at 5%.
holds_level <- function(sheet, tests) {
  treated <- round(sheet$n * sheet$pi_x)
  k <- floor(cbind(sheet$n - treated, treated) * (1 - sheet$cluster_attrition) + 1e-9)
  cv <- suppressMessages(as_h2x2_design(sheet[1, ]))$CV
  holds <- function(test) {
    on_controls <- sheet$estimand[1] == "controlled" && !test %in% c("cluster", "interaction")
    critical <- stats::qt(0.975, if (on_controls) k[, 1] - 1 else rowSums(k) - 2)
    error <- function(parts) {
      2 * stats::pt(-critical, rowSums(parts)^2 / rowSums(parts^2 * (1 + cv^2) / (k - 1)))
    }
    within <- if (on_controls) cbind(k[, 1], 0) else k
    pmax((test != "individual") * error(1 / k), uses_effect(test, "delta_z") * error(within)) <=
      0.0625
  }
  Reduce(`&`, lapply(tests, holds))
}
