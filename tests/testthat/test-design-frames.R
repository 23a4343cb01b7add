design <- rbind(
  example_design(rho = c(0.01, 0.05), CV = 0.4),
  h2x2_design(0.25, 0.33, 0.3, rho = 0.03, sizes = c(11, 29, 64), attrition = 0.1)
)
plan <- h2x2_clusters(design, power = 0.9, test = c("cluster", "I-U"), alpha = 0.01)

test_that("a verb keeps a plan's own analysis, target and n unless given others", {
  expect_identical(h2x2_clusters(plan), plan)
  expect_identical(h2x2_power(plan)$power, plan$power)
  expect_identical(unique(h2x2_power(plan, test = "joint")$test), "joint")
  expect_identical(unique(h2x2_clusters(h2x2_power(plan))$target_power), 0.8)
})

test_that("a plan survives subset, split, rbind, CSV and RDS", {
  file <- tempfile(fileext = ".rds")
  on.exit(unlink(file))
  saveRDS(plan, file)
  copies <- list(
    readRDS(file), through_csv(plan), through_csv(plan, stringsAsFactors = TRUE),
    do.call(rbind, split(plan, plan$rho))[c(1, 2, 5, 6, 3, 4), ], plan[rev(names(plan))],
    through_csv(do.call(rbind, split(plan, seq_len(6))))
  )
  for (copy in copies) {
    expect_equal(h2x2_clusters(copy), plan)
    expect_equal(expect_silent(as_h2x2_plan(copy)), plan)
  }
  expect_identical(h2x2_power(subset(plan, rho == 0.03))$power, plan$power[5:6])
})

test_that("columns that a CSV file retypes are read back", {
  one_size <- h2x2_clusters(h2x2_design(0.3, rho = 0.1, sizes = 30))
  no_sizes <- h2x2_effect(h2x2_design(rho = 0.1, m_bar = 30), 20)
  for (saved in list(one_size, no_sizes)) expect_equal(as_h2x2_plan(through_csv(saved)), saved)
  expect_gte(h2x2_power(through_csv(no_sizes))$power, 0.8)
})

test_that("plans with different columns bind, and a user's columns are carried along", {
  bound <- rbind(
    plan[1, ], h2x2_cheapest(design[1, ], 100, 5), h2x2_simulate(plan[2, ], 100, seed = 1)
  )
  expect_identical(is.na(bound$cost), c(TRUE, FALSE, TRUE))
  expect_equal(as_h2x2_plan(through_csv(bound)), bound, ignore_attr = "row.names")
  bound$step <- c("a", "b", "c")
  again <- h2x2_power(bound, n = c(10, 20))
  expect_identical(again$step, rep(c("a", "b", "c"), each = 2))
  expect_null(again$sim_power)
  expect_identical(class(rbind(plan, design)), class(design))
})

test_that("rows without a solution pass through later verbs as NA, with a warning", {
  partial <- quietly_unreachable(h2x2_cluster_size(design, n = 14))
  for (verb in list(h2x2_power, h2x2_clusters, h2x2_effect)) {
    expect_warning(again <- verb(through_csv(partial)), "rows 2 and 3", class = "h2x2_unreachable")
    expect_identical(is.na(again$power), c(FALSE, TRUE, TRUE))
  }
  expect_false(anyNA(h2x2_cluster_size(partial, n = 60)$power))
  expect_warning(h2x2_simulate(partial[2, ]), class = "h2x2_unreachable")
})

test_that("an edited plan is checked again, and stale results do not survive", {
  edited <- h2x2_simulate(plan, 100, seed = 1)
  edited$rho[1] <- 0.2
  expect_message(fresh <- as_h2x2_plan(edited), "row 1", class = "h2x2_edited")
  expect_identical(fresh$power, h2x2_power(edited)$power)
  expect_identical(is.na(fresh$sim_power) & is.na(fresh$target_power), 1:6 == 1)
  expect_bad_argument(h2x2_power(transform(plan, rho = c(0.1, 5))), "rho", "rows 2, 4 and 6")
  expect_bad_argument(h2x2_power(transform(plan, CV = 0)), "CV", "listed")
  expect_bad_argument(h2x2_power(transform(plan, sizes = "3 x")), "sizes")
})

test_that("a plan says what it is, and its trials and step are not guessed", {
  design <- h2x2_design(c(0.3, 0.4), 0.2, rho = 0.05, m_bar = 20)
  both <- h2x2_clusters(design, test = c("cluster", "individual"), step = 14)
  expect_identical(
    as.list(both[about_columns]),
    list(
      plan_trial = c(1, 1, 2, 2), plan_outcome = rep("continuous", 4), plan_step = rep(14, 4),
      plan_format = rep(2, 4)
    )
  )
  expect_text(h2x2_report(both), "smallest trial with a multiple of 14 clusters")
  expect_identical(as_h2x2_plan(both[3:4, ])$plan_trial, c(2, 2))
  expect_identical(as_h2x2_plan(in_format_1(both))$plan_trial, both$plan_trial)
  apart <- lapply(c("cluster", "individual"), function(test) h2x2_power(design[2, ], 20, test))
  expect_identical(rbind(both[1, ], apart[[1]], apart[[2]])$plan_trial, c(1, 2, 2))
  edited <- suppressMessages(as_h2x2_plan(replace(both, "rho", list(c(0.05, 0.1, 0.05, 0.05)))))
  expect_identical(edited$plan_trial, c(1, 2, 3, 3))
  expect_bad_argument(as_h2x2_plan(replace(both, "plan_format", 3)), "plan_format", "later version")
})

test_that("plans stored in each format open whole", {
  files <- c("plan-format-1", "plan-format-1-fields", "plan-3.2.0", "plan-format-2")
  for (file in test_path("fixtures", files)) {
    stored <- readRDS(paste0(file, ".rds"))
    for (copy in list(stored, read.csv(paste0(file, ".csv")))) {
      expect_equal(expect_silent(as_h2x2_plan(copy))[names(stored)], stored)
    }
  }
})
