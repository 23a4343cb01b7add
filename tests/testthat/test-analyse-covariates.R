# How covariates and subgroups are read and refused, and the level that adjusted tests keep.

plan <- h2x2_power(h2x2_design(means = rbind(a = 0, b = 1), rho = 0.1, m_bar = 12), 20)
risks <- h2x2_design(
  risks = rbind(a = 0.5, b = 0.4), measure = "odds ratio", rho = 0.05, m_bar = 12
)
set.seed(1)
data <- transform(
  h2x2_data(plan, 1), age = round(rnorm(240, 50, 9)), pair = cluster %% 10 + 1,
  sex = sample(c("f", "m"), 240, TRUE)
)
events <- transform(data, y = as.double(y > 0.5))
adjust <- function(covariate, own = data, with = plan, ...) {
  own$v <- covariate
  h2x2_analyse(own, with, covariates = "v", ...)
}

test_that("a covariate that cannot be one is refused with its cause", {
  refused <- function(covariate, text, ...) {
    expect_bad_argument(adjust(covariate, ...), "covariates", text)
  }
  refused(3 - 2 * data$y, "determines the outcome")
  refused(data$x == "b", "determines the comparison \"b vs a\"")
  refused(paste(data$x, data$sex), "determines the comparison")
  refused(paste("Clinic", data$cluster), "identifier: each cluster")
  refused(1000 + data$cluster, "identifier: each cluster")
  refused(sample(240), "identifier: each row")
  refused(format(20000 + 7 * 1:240, big.mark = ","), "convert them to plain numbers")
  dates <- format(as.Date("2025-01-01") + 7 * data$cluster)
  refused(dates, "20 values such as \"2025-01-08\". If they are dates")
  refused(replace(data$age, c(4, 9), 999), "999, far from its other values, in rows 4 and 9")
  expect_bad_argument(
    adjust(replace(data$age, data$x == "a", NA)), "data",
    "nobody in the group \"a\". Dropped 120 rows with missing values: 120 in \"v\""
  )
  expect_bad_argument(h2x2_analyse(data, plan, covariates = "y"), "covariates", "`outcome`")
  expect_bad_argument(h2x2_analyse(data, plan, covariates = "Age"), "covariates", "\"age\"?")
  expect_bad_argument(
    h2x2_analyse(transform(data, gain = y - age), plan, covariates = c("age", "gain")),
    "covariates", "Together they may determine the outcome"
  )
  many <- cbind(data, w = matrix(rnorm(20 * 18), 20)[data$cluster, ])
  wide <- function(count) h2x2_analyse(many, plan, covariates = paste0("w.", seq_len(count)))
  expect_identical(wide(17)$df, 1)
  expect_bad_argument(wide(18), "covariates", "more than 20 clusters can bear")

  for (analysis in c("gee", "glmm")) {
    own <- h2x2_power(risks, 20, analysis = analysis)
    refused(c("no", "yes")[events$y + 1], "determines the outcome", events, own)
    refused(data$y, "separates the events", events, own)
    rare <- ifelse(events$y == 0 & data$age > 55, "rare", "usual")
    refused(rare, "no events where it is \"rare\"", events, own)
    expect_bad_argument(
      h2x2_analyse(transform(events, v = data$y - age), own, covariates = c("v", "age")),
      "covariates", "Together they may separate the events"
    )
  }
  refused(factor(data$pair), "`analysis = \"robust\"`", events, own)
})

test_that("separation is judged on all the rows, however they are sorted", {
  long <- transform(events[rep(1:240, 50), ], v = rnorm(12000))
  long <- long[order(long$y), ]
  own <- h2x2_power(risks, 20)
  apart <- 20 * long$y + long$v
  expect_bad_argument(adjust(apart, long, own), "covariates", "separates the events: it is")
  mixed <- c(1:2500, 12000:9501, 2501:9500)
  long$v <- replace(apart, 2501:9500, long$v[2501:9500])
  expect_equal(adjust(long$v[mixed], long[mixed, ], own)$se, adjust(long$v, long, own)$se)
})

test_that("the print says how each was read, and which were dropped", {
  plan <- h2x2_power(plan, analysis = "lmm")
  kept <- transform(
    data, age = replace(paste(age), 1:2, c(".", "999")), pair = factor(pair), twice = 2 * age,
    half = ifelse(pair > 5, "East", c("west ", "west", " west")), one = "same"
  )
  found <- h2x2_analyse(
    kept, plan, covariates = c("half", "age", "twice", "one", "pair"), na_values = 999
  )
  expect_equal(c(found), c(h2x2_analyse(kept[-(1:2), ], plan, covariates = c("twice", "pair"))))
  expect_identical(found$df, 20 - 2 - 9)
  expect_text(
    printed(found), "Dropped 2 rows", "\"half\" has the categories \"East\" and \"west\"",
    paste("\"age\" is a number from", min(data$age), "to", max(data$age)),
    sprintf("determines \"%s\", which is left out", c("half", "twice", "one")), "are 9 fewer"
  )
  expect_text(
    printed(adjust(replace(data$age, 2:4, NA), transform(data, y = replace(y, 1:2, NA)))),
    "Dropped 4 rows with missing values: 2 in \"y\" and 3 in \"v\"."
  )
  expect_bad_argument(adjust(data$pair), "covariates", "give its factor()")
  written <- paste0("2,", 10 * data$age)
  expect_bad_argument(adjust(written), "covariates", "convert them to plain numbers")
  expect_equal(adjust(written, as_is = "categories")$se, adjust(factor(data$age))$se)
  expect_silent(adjust(scale(data$pair)))
  expect_text(printed(adjust(data$age, conditional = TRUE)), "`conditional` changes nothing")
  assumed <- transform(plan, r2_individual = 0.3)
  expect_text(printed(adjust(1, with = assumed)), "adjusts for none")
  expect_false(grepl("adjusts for none", printed(adjust(data$age, with = assumed))))
})

test_that("a count from 1 to 6 is a measurement, unless its header names categories", {
  doctors <- c(1, 2, 2, 3, 6, 4, 1, 5, 3, 3, 2, 4, 6, 1, 2, 5, 3, 4, 2, 3)[data$cluster]
  expect_equal(expect_silent(adjust(doctors))$se, adjust(doctors + 0.5)$se)
  named <- cbind(data, region = doctors, doctors_per_site = doctors)
  expect_silent(h2x2_analyse(named, plan, covariates = "doctors_per_site"))
  expect_bad_argument(h2x2_analyse(named, plan, covariates = "region"), "covariates", "scale()")
  expect_bad_argument(pilot(named, "y", "cluster", "region"), "covariates", "scale()")
})

test_that("dates are shown as dates, and refused if they are text", {
  day <- as.Date("2025-01-01") + c(0, 59, sample(0:59, 238, TRUE))
  for (dates in list(day, as.POSIXct(format(day), "Pacific/Auckland"))) {
    expect_equal(adjust(dates)$se, adjust(as.double(day))$se)
    expect_text(printed(adjust(dates)), "a date from 2025-01-01 to 2025-03-01")
  }
  for (form in c("%Y-%m-%d", "%d/%m/%y", "%d.%m.%Y", "%dJAN%Y", "%Y-%m-%d 09:30")) {
    expect_bad_argument(adjust(format(day, form)), "covariates", "as.Date()")
    expect_silent(adjust(factor(format(day, form))))
  }
  expect_silent(adjust(paste0(data$age %/% 4 * 4, "-", data$age %/% 4 * 4 + 3)))
  waves <- transform(data, wave = as.Date("2025-01-01") + 90 * (pair %% 2))
  expect_identical(
    h2x2_analyse(waves, plan, subgroup = "wave")$subgroup, c("2025-01-01", "2025-04-01")
  )
})

test_that("events out of a total give their people's adjusted result", {
  totals <- aggregate(cbind(y, of = 1) ~ cluster + x + sex + pair, events, sum)
  totals <- rbind(totals, transform(totals[1, ], y = 0, of = 0, sex = "nobody"))
  for (analysis in c("gee", "glmm")) {
    analyse <- function(data, ...) {
      data$size <- log(data$pair)
      own <- h2x2_power(risks, 20, analysis = analysis)
      h2x2_analyse(data, own, covariates = c("sex", "size"), ...)
    }
    expect_equal(c(analyse(totals, total = "of")), c(analyse(events)), tolerance = 1e-5)
    expect_equal(summary(analyse(totals, total = "of"))$groups, summary(analyse(events))$groups)
  }
})

test_that("a subgroup must be a trial of its own", {
  use_counted_analyses()
  refused <- function(by, text, own = data, with = plan) {
    expect_bad_argument(h2x2_analyse(cbind(own, by), with, subgroup = "by"), "subgroup", text)
  }
  refused(ifelse(data$x == "a", data$sex, "f"), "\"m\", in which nobody is in the group \"b\"")
  refused(data$age, "cut()")
  refused("all", "never varies")
  refused(replace(data$sex, 3, "Unknown"), "reads as missing")
  own <- h2x2_power(risks, 20)
  refused(events$y == 0 & data$age > 50, "\"TRUE\", in which the group \"a\" has no", events, own)
  refused(data$pair == 1, "only one cluster", events, own)
  both <- h2x2_analyse(data, plan, subgroup = "sex", covariates = c("sex", "age"))
  expect_equal(c(both), c(h2x2_analyse(data, plan, subgroup = "sex", covariates = "age")))
  expect_named(both, c(
    "test", "subgroup", "estimate", "lower", "upper", "se", "df", "p", "p_interaction"
  ))
  expect_text(printed(both), "not needed as a covariate", "Subgroups, from \"sex\"")
})

test_that("several subgroups are compared by the Wald test of their estimates", {
  plan <- h2x2_power(plan, analysis = "lmm")
  data$band <- cut(data$age, c(0, 45, 55, 99), c("young", "middle", "old"))
  found <- h2x2_analyse(data, plan, subgroup = "band")
  expect_identical(found$subgroup, levels(data$band))
  gaps <- cbind(-1, diag(2))
  wald <- mahalanobis(c(gaps %*% coef(found)), c(0, 0), gaps %*% vcov(found) %*% t(gaps))
  expect_equal(found$p_interaction, rep(pf(wald / 2, 2, 18, lower.tail = FALSE), 3))
})

test_that("tests that can reject too often are cautioned", {
  use_counted_analyses()
  many <- cbind(events, w = matrix(rnorm(60), 20)[data$cluster, ])
  said <- function(...) {
    printed(h2x2_analyse(many, h2x2_power(risks, 20, ...), covariates = paste0("w.", 1:3)))
  }
  expect_text(said(analysis = "glmm"), "With 3 added columns", "so few clusters in an arm")
  expect_false(grepl("added columns that never vary within any", said()))
  expect_text(printed(null_analyses(1, "rates", is_paired = TRUE)[[1]]), "in an arm for this model")
  expect_false(grepl("Caution", printed(null_analyses(1, "rates")[[1]])))
})

test_that("GEE is not cautioned in a few equal clusters, where it holds its level", {
  use_counted_analyses()
  design <- h2x2_design(
    risks = rbind(usual = 0.4, new = 0.2), measure = "risk ratio", rho = 0.05, m_bar = 50
  )
  for (n in c(6, 12, 20)) {
    plan <- h2x2_power(design, n)
    expect_within(h2x2_simulate(plan, 1e4, 1)$sim_type1, 0.05, 0.008)
    drawn <- h2x2_data(plan, 1)
    expect_false(grepl("too often", paste(printed(plan), printed(h2x2_analyse(drawn, plan)))))
  }
  unequal <- list(subset(drawn, cluster > 7), drawn[drawn$cluster %% 4 == 0 | 1:1000 %% 5 == 0, ])
  for (kept in unequal) expect_text(printed(h2x2_analyse(kept, plan)), "can reject too often")
  expect_text(printed(h2x2_power(transform(design, CV = 0.6), 12)), "reject too often")
})

test_that("null trials with prognostic covariates hold their level", {
  skip_on_cran()
  count <- case_count(60, 2000)
  holds <- function(..., column = "p") {
    expect_within(rejections(null_analyses(count, ...), column), 0.05, chance(0.05, count, Inf))
  }
  holds("means", columns = 8)
  holds("risks")
  holds("rates", is_paired = TRUE)
  holds("risks", subgroup = "sex", column = "p_interaction")
})

test_that("an indicator keeps those who lack a covariate, as its mean or a category does", {
  designs <- list(
    h2x2_design(means = rbind(a = 0, b = 0.3), rho = 0.05, m_bar = 30, CV = 0.4),
    h2x2_design(risks = rbind(a = 0.4, b = 0.3), rho = 0.05, m_bar = 30, CV = 0.4)
  )
  for (plan in lapply(designs, h2x2_power, 20)) {
    data <- h2x2_data(plan, seed = 1)
    place <- seq_len(nrow(data))
    data$age <- replace(round(50 + 9 * sin(place)), place %% 11 == 0, NA)
    data$sex <- replace(c("f", "m")[1 + place %% 2], place %% 13 == 0, "")
    ours <- h2x2_analyse(data, plan, covariates = c("age", "sex"), missing_covariates = "indicator")
    by_hand <- transform(
      data, lacks = is.na(age) + 0, age = replace(age, is.na(age), mean(age, na.rm = TRUE)),
      sex = replace(sex, sex == "", "other")
    )
    theirs <- h2x2_analyse(by_hand, plan, covariates = c("age", "lacks", "sex"))
    expect_equal(c(ours)[estimate_figures], c(theirs)[estimate_figures], tolerance = 1e-6)
    expect_identical(nobs(ours), nrow(data))
    expect_text(
      h2x2_report(ours),
      "adjusted for age (linear) and sex (2 categories). Records that lacked age or"
    )
  }
  # The few who lack it may well have no events.
  data$age <- replace(place, which(data$y == 0)[1:2], NA) %% 40
  kept <- h2x2_analyse(data, plan, covariates = "age", missing_covariates = "indicator")
  data$age[is.na(data$age)] <- quantile(data$age, 0.5, TRUE, type = 1)
  expect_equal(kept$p, h2x2_analyse(data, plan, covariates = "age")$p)
  expect_text(h2x2_report(kept), "lacked age were kept, at its median")
  expect_bad_argument(h2x2_analyse(data, plan, missing_covariates = "mean"), "missing_covariates")
})

test_that("a numbered stratum is categories in every sentence", {
  plan <- h2x2_power(h2x2_design(means = rbind(a = 0, b = 0.3), rho = 0.05, m_bar = 10), 24)
  for (count in c(2, 4)) {
    clusters <- data.frame(cluster = 1:24, band = rep_len(seq_len(count), 24))
    allocation <- h2x2_randomise(clusters, plan, strata = "band", seed = 1)
    data <- merge(h2x2_data(allocation, seed = 1), clusters)
    named <- h2x2_analyse(data, plan, covariates = "band", allocation = allocation)
    expect_equal(named$p, h2x2_analyse(data, plan, allocation = allocation)$p)
    expect_text(h2x2_report(named), paste0("We adjusted for band (", count, " categories)."))
  }
})
