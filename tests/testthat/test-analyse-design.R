# What an analysis and a rehearsal take from an allocation.

test_that("the strata and balanced columns are adjusted for, as lm() adjusts the clusters' means", {
  use_counted_analyses()
  clinics <- transform(some_clinics(24), site = rep(1:3, 8), opened = as.Date("2020-01-01") + size)
  plan <- arms_plan(24)
  drawn <- h2x2_randomise(
    clinics, plan, strata = c("site", "rural"), balance = c(years = "age", "region", "opened"),
    seed = 1
  )
  data <- merge(h2x2_data(drawn, 1), clinics)
  data$y <- data$y + 9 * (data$site == 2) * data$rural + data$age + 6 * sin(data$size)
  means <- merge(aggregate(y ~ cluster, data, mean), drawn)
  expected <- coef(summary(lm(y ~ x + paste(site, rural) + age + region + opened, means)))["xb", ]
  found <- h2x2_analyse(data[c("cluster", "y")], plan, allocation = drawn)
  expect_equal(c(found$estimate, found$se, found$p), unname(expected[-3]), tolerance = 1e-6)
  expect_identical(found$df, 13)
  expect_text(printed(found), "take their arms from", "\"age\", from the allocation, is a number")
  expect_text(h2x2_report(found), "site by rural (6 categories)", "years (linear)")
  expect_false(grepl("not adjust", printed(found)))
  again <- h2x2_analyse(data, plan, covariates = c("age", "region"), allocation = drawn)
  expect_equal(c(again), c(found), tolerance = 1e-7)
  expect_false(grepl("determines", printed(again)))
  own <- h2x2_analyse(transform(data, age = sin(y)), plan, covariates = c(years = "age"),
                      allocation = drawn)
  expect_text(h2x2_report(own), "years (linear)", "years at randomisation (linear)")
})

test_that("where the design cannot be adjusted for, the error offers to leave it out", {
  clinics <- some_clinics(8)
  expect_offer <- function(plan, text, ..., edit = identity) {
    drawn <- h2x2_randomise(clinics, plan, ..., seed = 1)
    data <- edit(merge(h2x2_data(drawn, 1), clinics))
    analyse <- function(...) h2x2_analyse(data, plan, allocation = drawn, ...)
    expect_bad_argument(analyse(), "allocation", text)
    expect_bad_argument(analyse(), "allocation", "`adjust_design = FALSE`")
    expect_equal(analyse(adjust_design = FALSE)$p, h2x2_analyse(data, plan)$p)
  }
  expect_offer(arms_plan(8), "no degree of freedom is left", strata = "pair",
               balance = c("age", "size", "region"))
  risks <- h2x2_design(
    risks = rbind(a = 0.3, b = 0.4), measure = "odds ratio", rho = 0.05, m_bar = 30
  )
  expect_offer(h2x2_power(risks, 8, analysis = "glmm"), "as pairs do", strata = "pair")
  expect_offer(h2x2_power(risks, 8), "no events where it is \"p1\"", strata = "pair",
               edit = function(data) transform(data, y = y * (pair != "p1")))
  drawn <- h2x2_randomise(clinics, arms_plan(8), strata = "pair", balance = "age", seed = 1)
  data <- h2x2_data(drawn, 1)
  few <- h2x2_analyse(data, arms_plan(8), allocation = drawn)
  expect_text(printed(few), "That leaves very few.", "`adjust_design = FALSE`")
  expect_bad_argument(h2x2_analyse(data, arms_plan(8), adjust_design = TRUE), "adjust_design")
})

test_that("a rehearsal has the allocation's clusters and arms, which the data then need not hold", {
  clinics <- transform(some_clinics(13), name = factor(cluster), cluster = NULL)
  plans <- list(
    blocked_plan(20), arms_plan(13, 3, cluster_attrition = 0.2),
    blocked_plan(13, schedule = "baseline", cac = 0.8, iac = 0.3),
    arms_plan(13, schedule = rbind(c(0, NA, 1, 1), c(0, 0, 0, NA)), cac = 0.8, decay = "none")
  )
  for (plan in plans) {
    drawn <- suppressWarnings(h2x2_randomise(clinics, plan, cluster = "name", seed = 1))[13:1, ]
    data <- expect_silent(h2x2_data(drawn, 1))
    expect_length(unique(data$cluster), if (is.null(plan$cluster_attrition)) 13 else 10)
    periods <- if (is.null(data$period)) 1 else data$period
    arms <- schedule_of(as.list(plan))[
      cbind(drawn_arms(drawn)[match(data$cluster, drawn$name)], periods)
    ]
    codes <- c(baseline = -1, `0` = 0, `1` = 1, a = 0, b = 1, c = 2)
    expect_identical(unname(codes[as.character(data$x)]), arms)
    data$y[3] <- data$cluster[9] <- NA
    given <- h2x2_analyse(data, plan, allocation = drawn)
    taken <- h2x2_analyse(transform(data, x = NULL), plan, allocation = drawn)
    expect_identical(c(taken), c(given))
    expect_text(printed(taken), "2 rows with missing values: 1 in \"y\" and 1 in \"cluster\".")
  }
  analyse <- function(...) h2x2_analyse(transform(data, x = NULL, ...), plan, allocation = drawn)
  expect_bad_argument(analyse(period = rev(period)), "period", "is not measured, in rows")
  expect_bad_argument(analyse(period = factor(LETTERS[period])), "period", "the arms follow it")
  expect_bad_argument(analyse(cluster = toupper(cluster)), "allocation", "Spell the names")
})

test_that("an allocation supplies arms only to a plan that means the same by them", {
  drawn <- h2x2_randomise(some_clinics(12), arms_plan(12), seed = 1)
  data <- h2x2_data(drawn, 1)
  difference <- diff(tapply(data$y, data$x, mean))[[1]]
  analyse <- function(means, test) {
    plan <- h2x2_power(h2x2_design(means = means, rho = 0.1, m_bar = 12), 12, test)
    h2x2_analyse(data[c("cluster", "y")], plan, allocation = drawn)$estimate
  }
  expect_equal(analyse(rbind(b = 1, a = 0), "b vs a"), difference)
  expect_bad_argument(analyse(rbind(new = 1, old = 0), "new vs old"), "arm", "\"a\" and \"b\"")
  wedges <- lapply(list(1:2, 2:1), function(order) {
    arms_plan(12, schedule = rbind(c(0, 1, 1), c(0, 0, 1))[order, ], cac = 1)
  })
  drawn <- h2x2_randomise(some_clinics(12), wedges[[1]], seed = 1)
  data <- transform(h2x2_data(drawn, 1), x = NULL)
  expect_bad_argument(h2x2_analyse(data, wedges[[2]], allocation = drawn), "arm", "schedule")
})
