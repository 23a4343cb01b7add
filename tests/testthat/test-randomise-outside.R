# Allocations that went through a file, or were made elsewhere.

test_that("one that went through a file has its counts, chances, lists and test", {
  data <- transform(some_clinics(15), wave = rep(1:3, c(7, 4, 4)))
  baseline <- blocked_plan(15, schedule = "baseline", cac = 0.8)
  wedge <- blocked_plan(15, schedule = "wedge", periods = 4, cac = 0.8, decay = "none")
  cases <- list(
    list(blocked_plan(15), 1, strata = "region", balance = c("age", "rural")),
    list(baseline, data$wave, balance = "size"), list(wedge, 1, strata = "rural"),
    list(blocked_plan(15), data$wave, strata = "rural", balance = "age", keep = 0.5)
  )
  for (case in cases) {
    plan <- case[[1]]
    drawn <- do.call(draw_in_waves, c(list(transform(data, wave = case[[2]]), plan), case[-(1:2)]))
    back <- do.call(as_h2x2_allocation, c(list(through_file(drawn)[15:1, ], plan), case[-(1:2)]))
    back <- back[15:1, ]
    parts <- setdiff(names(summary(drawn)), "seed")
    expect_equal(summary(back)[parts], summary(drawn)[parts], tolerance = 1e-12)
    expect_true(all(is.na(summary(back)$seed)))
    expect_identical(h2x2_lists(back, 6, 1), h2x2_lists(drawn, 6, 1))
    trial <- trial_under(drawn, plan, 1)
    expect_equal(
      c(h2x2_analyse(trial, plan, allocation = back)),
      c(h2x2_analyse(trial, plan, allocation = drawn))
    )
  }
  for (text in list(printed(back), h2x2_report(back))) {
    expect_text(text, "The draw is not on record")
    expect_false(grepl("seed was|from its seed", text))
  }
  expect_text(h2x2_report(h2x2_analyse(trial, plan, allocation = back)), "is not on record")
  expect_true("Allocated" %in% drawn_text(plot(back)))
})

test_that("names that a spreadsheet would change come back from a file as they were", {
  plan <- h2x2_power(h2x2_design(
    means = rbind(`0` = c(`1-2` = 1, `10%` = 2), `=b` = 3:4) / 2, rho = 0.05, m_bar = 10
  ), 8, "=b vs 0")
  hazards <- list(
    c("=1+1", "-2", "@a", "1-2", "MAR1", "1e5", "12:30", "'s-Hertogenbosch"),
    sprintf("%03d", 1:8), paste0(1:8, ".10"), 123456789010 + 1:8
  )
  for (names in hazards) {
    drawn <- h2x2_randomise(data.frame(cluster = names, site = c("T", "F")), plan, strata = "site",
                            seed = 1)
    sheet <- h2x2_export(drawn)
    expect_true(all(startsWith(c(sheet$cluster, sheet$site, sheet$x[drawn$x == "=b"]), "'")))
    back <- as_h2x2_allocation(through_file(drawn), plan, strata = "site")
    expect_identical(c(back), replace(c(drawn), "cluster", list(as_names(names))))
    data <- through_file(suppressMessages(h2x2_lists(drawn, 10, 1)))
    data <- transform(data, x = rep(drawn$x, each = 10), y = sin(1:80))
    expect_text(printed(h2x2_analyse(data, plan, allocation = drawn)), "follow the allocation.")
  }
  plain <- data.frame(cluster = c("F", "Marston 2", "12"), size = c(1e12, 0.5, 3), day = Sys.Date())
  expect_identical(h2x2_export(plain), plain)
})

test_that("another program's arms and waves are read, and the print says how", {
  data <- data.frame(
    name = 1:8, group = c("B", "A", "A", "B", "A", "B", "B", "A"),
    batch = paste("Wave", rep(c(10, 9), each = 4))
  )
  take <- function(data, ...) as_h2x2_allocation(data, arms_plan(8), "name", "group", ...)
  coded <- take(data, wave = "batch", codes = c(a = "B", b = "A"))
  expect_identical(as.character(coded$x), ifelse(data$group == "B", "a", "b"))
  expect_identical(coded$wave, rep(2:1, each = 4))
  expect_text(printed(coded), "\"B\" is a; \"A\" is b", "\"Wave 9\" is 1; \"Wave 10\" is 2")
  dated <- take(transform(data, batch = as.Date("2026-03-01") - rep(0:1, each = 4)), wave = "batch")
  expect_text(printed(dated), "2026-02-28 is 1")
  expect_bad_argument(take(transform(data, group = rep(0:1, 4))), "arm", "`codes")
  expect_bad_argument(take(transform(data, wave = c("red", "blue"))), "wave", "order in time")
  expect_bad_argument(take(transform(data, x = 1)), "data", "already has a column \"x\"")
  expect_bad_argument(take(`[<-`(data, 3, "group", NA)), "arm", "is missing in row 3")
  expect_bad_argument(take(data, wave = "batch", keep = c(1, 1, 1)), "keep", "each of the 2 waves")
  later <- h2x2_randomise(data.frame(name = 9:12), arms_plan(12), seed = 5, earlier = coded)
  expect_identical(summary(later)$seed, c(NA, NA, 5))
  expect_text(h2x2_report(later), "draw of waves 1 and 2 is not on record", "sequence of wave 3")
})

test_that("exactly the acceptable allocations are taken", {
  data <- some_clinics(7)
  options <- list(strata = "rural", balance = "age", keep = 0.3)
  kept <- do.call(enumerated, c(list(data, c(1, 1)), options))$kept
  all <- as.matrix(expand.grid(rep(list(1:2), 7)))
  plan <- arms_plan(7)
  is_taken <- apply(all, 1, function(arms) {
    data$x <- letters[arms]
    taken <- tryCatch(
      do.call(as_h2x2_allocation, c(list(data, plan), options)), h2x2_bad_argument = identity
    )
    is.data.frame(taken)
  })
  expect_setequal(apply(all[is_taken, ], 1, toString), apply(kept, 1, toString))
})

test_that("one that its restriction rules out gets the cause", {
  data <- data.frame(cluster = 1:12, pair = rep(1:6, each = 2), size = 1:12, x = c("a", "b"))
  take <- function(x, ...) as_h2x2_allocation(replace(data, "x", list(x)), arms_plan(12), ...)
  sorted <- sort(data$x)
  expect_bad_argument(
    take(sorted, strata = "pair"), "data", "\"a\" has 2 of the 2 clusters of the stratum \"1\""
  )
  expect_bad_argument(take(replace(sorted, 1, "b")), "data", "`ratio_x = c(5, 7)`")
  # Only it and its mirror image are so far apart.
  expect_bad_argument(take(sorted, balance = "size"), "data", "99.8% of the possible allocations")
  data$wave <- rep(1:2, each = 6)
  expect_bad_argument(take(sorted), "data", "in wave 1, the arm \"a\" has 6 of the 6")
  expect_s3_class(take(sorted, wave = NULL), "h2x2_allocation")
})

test_that("a sampled cut rises to a score that is within its error, and no further", {
  # With 15 of 30 flags in an arm the score is 0, and with 14 or 16 the next lowest.
  data <- data.frame(cluster = 1:60, flag = rep(c(TRUE, FALSE), each = 30))
  data$x <- rep(c("a", "b", "a", "b"), c(14, 16, 16, 14))
  better <- dhyper(15, 30, 30, 30)
  take <- function(keep) as_h2x2_allocation(data, arms_plan(60), balance = "flag", keep = keep)
  found <- summary(take(better - 0.004))
  expect_within(c(found$cut, found$score), rep(2 / 30 / var(data$flag), 2), 1e-12)
  expect_bad_argument(take(better - 0.012), "data", "better balanced")
})
