# The protocol as a reviewer reads it.

design <- h2x2_design(4, sd = 15, rho = 0.05, m_bar = 40, CV = 0.5, attrition = 0.1)
report <- function(...) gsub(" +", " ", h2x2_report(...))

test_that("a family's claims have one level, and the rule that the analysis applies", {
  arms <- table_design(means = rbind(usual = 50, A = 51, `A+B` = 53), sd = 10)
  for (adjust in c("bonferroni", "holm", "dunnett")) {
    plan <- h2x2_clusters(arms, test = c("A vs usual > -3", "`A+B` vs usual"), adjust = adjust)
    text <- strsplit(report(plan), "\n\n")[[1]][2]
    expect_text(text, "adjusted p-value is below", "estimate must lie above the margin of -3")
    expect_identical(regmatches(text, gregexpr("[0-9.]+%", text))[[1]], "5%")
    expect_false(grepl("simultaneous|`", report(plan)))
    expect_text(text, "\"A+B vs usual\"")
  }
  expect_identical(h2x2_table(plan)$Test[2], "A+B vs usual")
  expect_identical(without_backticks("`a vs b`:p vs it`s"), "'a vs b':p vs it`s")
})

test_that("a trial without a target needs no more clusters than it has for its own power", {
  for (n in 47:56) {
    text <- report(h2x2_power(design, c(n, 20)))
    expect_match(text, sprintf("[|] 1 [|] %d [|] [0-9.]+%% [|] %d [|]", n, n))
  }
  mixed <- rbind(h2x2_clusters(design, 0.9), h2x2_power(transform(design, rho = 0.1), 50))
  expect_text(report(mixed), "would need for 90% power. With no target of its own, scenario 2 is")
  some <- h2x2_clusters(transform(design, delta_z = 3), 0.9, test = two_claims, one_trial = TRUE)
  some$target_power[2] <- NA
  expect_text(report(some), "of 90% in every comparison that has one.")
})

test_that("only the planned trial is cautioned, and nothing is said of R's functions", {
  plan <- h2x2_power(design, c(50, 8))
  expect_text(printed(plan), "so few clusters")
  expect_false(grepl("Caution|h2x2_", report(plan)))
  expect_text(report(plan[2:1, ]), "so few clusters")
})

test_that("an estimate has the digits that it earns, and a typed value its own", {
  expect_text(report(h2x2_power(transform(design, rho = 0.0125), 50)), "(ICC) of 0.0125.")
  estimated <- transform(
    design[c(1, 1), ], rho = c(0.09723412345, 0.15123412345), sigma2_y = 200, m_bar = 44.90625,
    CV = 1 / 3
  )
  expect_text(
    report(h2x2_power(estimated, 50)), "(ICC) of 0.097.", "deviation of 14.1 ", "44.9 people",
    "variation of 0.33.", "| 0.097 |", "| 0.15 |"
  )
  expect_text(report(h2x2_power(h2x2_effect(design, 40, 0.8996))), "has 89.9% power")
})

test_that("the subclusters are counted, as many as drawn trials have", {
  nested <- function(...) h2x2_design(0.3, rho = 0, subcluster_size = 4, rho_subcluster = 0.1, ...)
  plan <- h2x2_power(nested(m_bar = 22), 40)
  expect_text(report(plan, subclusters = "doctors"), ", **240 doctors** and")
  for (sizes in list(list(m_bar = 20.5), list(m_bar = 22, CV = 0.5), list(sizes = c(5, 9, 40)))) {
    plan <- h2x2_power(do.call(nested, sizes), 4000)
    drawn <- length(unique(h2x2_data(plan, 1)$subcluster))
    expect_within(numbers_in(report(plan), "about [*]{2}\\K[0-9,]+") / drawn, 1, 0.03)
  }
})

test_that("rates are per person-time, and nobody is randomised to an observed level", {
  rates <- h2x2_power(h2x2_design(rates = rbind(a = 2, b = 1.5), cv_rate = 0.2, m_bar = 20), 30)
  expect_text(report(rates, time = "years"), "per 100 person-years", "follow-up, in years")
  expect_text(report(rates, time = "child-months"), "per 100 child-months")
  income <- rbind(low = c(waiting = 1, granted = 2, ineligible = 3), high = 2:4)
  plan <- h2x2_power(h2x2_design(
    means = income, ratio_z = rbind(c(4, 2, 4), c(2, 4, 4)), observed = "ineligible", sd = 3,
    rho = 0.03, m_bar = 80
  ), 20)
  expect_text(
    report(plan), "some people are in ineligible (40%).",
    "allocates the others to waiting (66.7%) or granted (33.3%) in low; waiting (33.3%) or granted"
  )
  expect_false(grepl("allocates[^.]*[a-z ]ineligible", gsub("[0-9][.]", "", report(plan))))
})
