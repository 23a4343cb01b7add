# Named comparisons, and means of comparisons, in every verb.

doses <- rbind(usual = c(none = 50, text = 51, call = 53), b = c(53, 54, 55), c = c(56, 55, 58))
design <- h2x2_design(means = doses, sd = 10, rho = 0.05, m_bar = 30, ratio_x = c(2, 1, 3))
tests <- c(Coaching = "mean(b, c) vs usual", "b + c vs usual", Contact = "mean(text, call) vs none")

test_that("a mean weighs its parts alike, where a plus weighs them by people", {
  value <- function(test) leading_effect(as.list(h2x2_power(design, 24, test)))
  arms <- rowMeans(doses)
  levels <- colSums(doses * c(2, 1, 3) / 6)
  expect_equal(value(tests), unname(c(
    mean(arms[2:3]) - arms[1], sum(arms[2:3] * c(1, 3) / 4) - arms[1], mean(levels[2:3]) - levels[1]
  )))
  expect_equal(value("c:call vs Mean (usual:none, b:text + b:call)"), 58 - (50 + 54.5) / 2)
  expect_equal(value("(mean(b:text, b:call) vs b:none) vs (usual:text vs usual:none)"), 0.5)
  # Each arm's mean has the variance of a cluster's, over its 8, 4 or 12 clusters.
  equal <- h2x2_design(means = cbind(arms), sd = 10, rho = 0.05, m_bar = 30, ratio_x = c(2, 1, 3))
  se <- sqrt((5 + 95 / 30) * (1 / 8 + 1 / 16 + 1 / 48))
  expect_equal(
    h2x2_power(equal, 24, tests[1], correction = FALSE)$power,
    pnorm(value(tests[1]) / se - qnorm(0.975))
  )
  moved <- table_of(as.list(h2x2_effect(design, 24, test = tests[1]))) - doses
  expect_equal(c(moved), moved[2, 1] * rep(c(0, 1, 1), 3))
})

test_that("a mean that cannot be read says why, and an arm may be called mean", {
  refused <- function(test, text) expect_bad_argument(h2x2_power(design, 24, test), "test", text)
  refused("mean(b, b) vs usual", "names a group twice")
  refused("mean(b, text) vs usual", "mixes levels with arms")
  refused("mean(b vs usual, c vs usual)", "must list names in mean()")
  refused("mean() vs usual", "lacks a name")
  odd <- h2x2_design(means = rbind(kind = 0, mean = 1), rho = 0.05, m_bar = 10)
  expect_identical(h2x2_power(odd, 8, "mean vs kind")$power, h2x2_power(odd, 8)$power)
})

test_that("a name goes wherever its test does, and changes no number", {
  plan <- h2x2_clusters(design, test = tests, adjust = "holm")
  expect_identical(plan$claim, c("Coaching", NA, "Contact"))
  plain <- h2x2_clusters(design, test = unname(tests), adjust = "holm")
  expect_identical(plan[names(plain)], plain)
  file <- tempfile()
  write.csv(plan, file)
  expect_equal(as_h2x2_plan(read.csv(file)), plan)
  for (verb in list(h2x2_power, h2x2_cluster_size, \(x) h2x2_simulate(x, 20, seed = 1))) {
    expect_identical(verb(plan)$claim, plan$claim)
  }
  expect_null(h2x2_power(plan, test = "b vs usual")[["claim"]])
  expect_identical(h2x2_table(plan)$Test, c("Coaching", "b + c vs usual", "Contact"))
  expect_text(printed(plan), "It tests \"Coaching\", \"b + c vs usual\" and \"Contact\"")
  expect_text(h2x2_report(plan), "\"Coaching\" (mean(b, c) vs usual) is tested", "for \"Contact\"")
  expect_true(all(c("Coaching", "Contact") %in% drawn_text(plot(plan))))
})

test_that("names stay text, and tell their tests apart", {
  named <- function(...) h2x2_power(design, 24, c(...))
  expect_identical(named(`=A1` = "b vs usual")$claim, "(=A1)")
  expect_identical(named(Arm = "cluster")$claim, sprintf("Arm: %s:none vs usual:none", c("b", "c")))
  expect_bad_argument(named(A = "b vs usual", A = "c vs usual"), "test", "twice")
  expect_text(h2x2_report(named(`*{x}* <b>` = "b vs usual")), "\\*\\{x\\}\\* &lt;b&gt;")
  numbered <- transform(as.data.frame(named("b vs usual")), claim = 7)
  expect_identical(as_h2x2_plan(numbered)$claim, 7)
})

test_that("a 2 by 2's groups are in the user's words, and long ones do not shrink a key", {
  plan <- h2x2_power(h2x2_design(1, 1, rho = 0.1, m_bar = 9), 20, c("x vs neither", "both vs z"))
  expect_text(
    h2x2_report(plan, "training", "texts"), "\"training alone vs neither treatment\"",
    "\"both treatments vs texts alone\""
  )
  rownames(doses) <- paste(strrep(c("Usual", "Weekly", "Monthly"), 3), "coaching of all the staff")
  long <- h2x2_power(h2x2_design(means = doses, sd = 10, rho = 0.05, m_bar = 30), 24)
  expect_lte(max(nchar(drawn_text(plot(long)))), 33)
})
