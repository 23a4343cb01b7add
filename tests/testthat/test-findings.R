# An analysis's methods, table, plot and report.

design <- h2x2_design(
  0.7, 0.8, p0 = 0.4, measure = "risk ratio", rho = 0.03, m_bar = 50, CV = 0.4, estimand = "natural"
)
plan <- h2x2_power(design, 40, c(Training = "cluster", "individual", "joint"))
set.seed(1)
data <- h2x2_data(plan, 1)
data <- transform(data, age = rnorm(length(y)) + y, sex = sample(c("f", "m"), length(y), TRUE))
data$y[data$cluster == 1 | runif(nrow(data)) < 0.05] <- NA
data$age[sample(nrow(data), 30)] <- NA
data$z[100] <- NA
found <- h2x2_analyse(data, plan, covariates = c(`age at *entry*` = "age"))
by_sex <- h2x2_analyse(data, plan, subgroup = "sex", test = c("cluster", "individual"))

test_that("the summary counts each group's people, losses and outcomes", {
  is_kept <- complete.cases(data)
  by_group <- function(x, f = sum, own = TRUE) c(tapply(x[own], list(data$z[own], data$x[own]), f))
  groups <- summary(found)$groups
  expect_equal(as.list(groups)[3:9], list(
    clusters = by_group(data$cluster, function(x) length(unique(x)), is_kept),
    people = by_group(is_kept), missing = by_group(is.na(data$y)),
    incomplete = by_group(!is_kept & !is.na(data$y)), clusters_lost = c(1, 1, 0, 0),
    events = by_group(data$y, sum, is_kept), risk = by_group(data$y, mean, is_kept)
  ))
  expect_text(printed(summary(found)), "clusters_lost", "Training")
})

test_that("the ICC's interval is that of the analysis of variance, in equal clusters", {
  own <- h2x2_power(h2x2_design(means = rbind(a = 0, b = 1), rho = 0.3, m_bar = 9), 16)
  data <- h2x2_data(own, 1)
  ratio <- anova(lm(y ~ x + factor(cluster), data))$`F value`[2] /
    c(1, qf(c(0.975, 0.025), 14, 128))
  summary <- summary(h2x2_analyse(data, own))
  expect_within(summary$icc, (ratio - 1) / (ratio + 8), 1e-6)
  expect_equal(summary$groups$sd, as.vector(tapply(data$y, data$x, sd)))
})

test_that("the interval covers the ICC of rare events in unequal clusters", {
  skip_on_cran()
  design <- h2x2_design(risks = rbind(a = 0.05, b = 0.048), rho = 0.05, m_bar = 30, CV = 0.5)
  own <- h2x2_power(design, 40)
  count <- case_count(100, 1000)
  covers <- vapply(seq_len(count), FUN.VALUE = NA, function(seed) {
    is_between(0.05, summary(h2x2_analyse(h2x2_data(own, seed), own))$icc[2:3])
  })
  expect_within(mean(covers), 0.95, chance(0.05, count, Inf))
})

test_that("coef(), vcov(), confint(), tidy() and glance() agree with the table", {
  expect_equal(coef(found), c(Training = 1, individual = 1, joint = 1) * log(found$estimate))
  expect_equal(unname(diag(vcov(found))), found$se^2)
  expect_equal(unname(exp(confint(found))), cbind(found$lower, found$upper))
  expect_equal(
    confint(found, "individual", 0.9)[1, ],
    coef(found)[[2]] + c(`5 %` = -1, `95 %` = 1) * qt(0.95, found$df[2]) * found$se[2]
  )
  expect_identical(vcov(subset(by_sex, subgroup == "m")), vcov(by_sex)[c(2, 4), c(2, 4)])
  bound <- rbind(found[1, ], by_sex[1:2, ])
  expect_identical(unname(is.na(vcov(bound)[1, ])), c(FALSE, TRUE, TRUE))
  expect_bad_argument(nobs(bound), "object", "one at a time")
  expect_bad_argument(coef(replace(found, "estimate", 1)), "object", "as h2x2_analyse() gave")
  expect_bad_argument(confint(found, level = 95), "level")
  skip_if_not_installed("generics")
  tidy <- generics::tidy(found, conf.int = TRUE, exponentiate = TRUE)
  expect_equal(
    unname(c(tidy)[c("estimate", "conf.low", "conf.high", "std.error", "p.value")]),
    unname(c(found)[c("estimate", "lower", "upper", "se", "p")])
  )
  expect_equal(2 * pt(-abs(tidy$statistic), tidy$df)[1:2], found$p[1:2])
  expect_equal(
    c(generics::glance(found))[c("nobs", "clusters", "icc")],
    list(nobs = sum(complete.cases(data)), clusters = 39, icc = attr(found, "correlations")[[1]])
  )
})

test_that("the methods are found from outside the package", {
  for (generic in c("coef", "vcov", "confint", "summary", "plot", "[")) {
    expect_type(getS3method(generic, "h2x2_analysis", envir = globalenv()), "closure")
  }
})

test_that("rounding never moves a number onto the null or across the level", {
  expect_identical(
    format_p(c(0.0496, 0.05004, 0.5, 0.012, 4e-4, 0.995), 0.05),
    c("0.0496", "0.05004", "0.50", "0.012", "<0.001", ">0.99")
  )
  expect_identical(format_p(4e-4, 1e-4), "0.0004")
  rows <- list(
    estimate = c(0.8, 0.8), lower = c(0.64, 0.64), upper = c(0.998, 1.01), margin = NA, scale = 1,
    measure = "risk ratio", analysis = 1
  )
  expect_identical(estimate_cells(rows), c("0.800 (0.640 to 0.998)", "0.80 (0.64 to 1.01)"))
})

test_that("the report has its rows' numbers, the interaction and the user's words", {
  text <- h2x2_report(found, "coaching", "texts", "falls", "wards", people = "patients")
  interaction <- h2x2_analyse(data, plan, covariates = "age", test = "interaction")
  shown <- function(x) sprintf("%.2f (95%% CI %.2f to %.2f;", x$estimate, x$lower, x$upper)
  expect_text(
    text, paste("For \"Training\", the risk ratio was", shown(found[1, ])),
    paste("For the effect of texts, the risk ratio was", shown(found[2, ])),
    paste("the ratio of risk ratios was", shown(interaction)), "age at \\*entry\\* (linear)",
    "40 randomised wards (20 to control and 20 to coaching)", "standardised",
    "(ICC), given the covariates, was",
    "1 (in control) had no outcome", "The group of 1 of the records was missing",
    "Patients analysed"
  )
  expect_false(grepl("[{}]|\\b(will|people|clusters|NA|X|Z)\\b", text))
  expect_false(grepl("For \"Training\", the risk", h2x2_report(found[2, ])))
  expect_text(h2x2_report(by_sex), "by sex", "p for interaction", "| m ")
  expect_bad_argument(h2x2_report(found, covariates = "age"), "covariates", "h2x2_analyse()")
  expect_named(h2x2_table(found), c("Comparison", "Risk ratio (95% CI)", "p"))
})

test_that("the report names an event that has words", {
  report <- function(y, ...) h2x2_report(h2x2_analyse(replace(data, "y", list(y)), plan, ...))
  worded <- ifelse(data$y == 1, c("*Fell*", "Slipped"), "Stood")
  expect_text(report(worded, event = c("*Fell*", "Slipped")), "was \"\\*Fell\\*\" or \"Slipped\".")
  expect_false(grepl("The event was", report(data$y)))
})

test_that("an analysis is not taken for a plan, nor its CSV for an analysis", {
  file <- tempfile(fileext = ".csv")
  write.csv(found, file)
  expect_no_warning(expect_bad_argument(h2x2_report(read.csv(file)), "plan", "saveRDS()"))
  expect_bad_argument(h2x2_analyse(data, found), "plan", "holds an analysis's results")
  expect_bad_argument(h2x2_power(found, 40), "design", "holds an analysis's results")
})

test_that("a report gives margins, units of time and every caution", {
  use_counted_analyses()
  rates <- h2x2_design(
    rates = rbind(old = 0.4, new = 0.4), measure = "difference", cv_rate = 0.1, m_bar = 80
  )
  own <- h2x2_power(rates, 12, c("new vs old < 0.2", "new vs old < 0.01"))
  kept <- transform(
    h2x2_data(own, 1), exposure = as.difftime(365.25 * exposure, units = "days"),
    cluster = replace(paste("Ward", cluster), 1:5, "ward 1")
  )
  result <- h2x2_analyse(kept, own, time = "years", as_is = "names")
  expect_text(
    h2x2_report(result), "margin of 20 per 100 person-years, and non-inferiority was shown",
    "margin of 1 per 100 person-years, and non-inferiority was not shown"
  )
  uneven <- h2x2_analyse(kept[kept$cluster != "Ward 12", ], own, time = "years", as_is = "names")
  expect_text(h2x2_report(uneven), "With so few clusters in an arm")
  expect_bad_argument(h2x2_report(result, time = "days"), "time", "\"years\"")
  expect_text(paste(drawn_text(plot(result)), collapse = " "), "dashed line is a margin")
})

test_that("a protocol names its adjustment", {
  assumed <- h2x2_power(h2x2_design(1, rho = 0.1, m_bar = 9, r2_individual = 0.3), 40)
  expect_text(h2x2_report(assumed), "their interaction, covariates and a random intercept")
  expect_text(
    h2x2_report(plan, covariates = c("age", "region")), "covariates (age and region)",
    "the logit link", "will be standardised", "makes no allowance for the covariates"
  )
})

test_that("the forest plot has each row's name and numbers", {
  text <- drawn_text(plot(by_sex, individual_treatment = "texts"))
  expect_true(all(c("Training", "Effect of texts", "f", "m", "Risk ratio") %in% text))
  expect_true(all(h2x2_table(by_sex)[["Risk ratio (95% CI)"]] %in% text))
  differences <- h2x2_analyse(data, plan, measure = "difference")
  both <- rbind(found, differences)
  expect_true(all(c("Risk ratio", "Difference, percentage points") %in% drawn_text(plot(both))))
  expect_bad_argument(on_null_device(plot(both, xlim = 1:2)), "xlim", "several scales")
  expect_bad_argument(on_null_device(plot(found, xlim = c(-1, 2))), "xlim")
})

test_that("stored analyses keep their methods, or say what they lack", {
  old <- readRDS(test_path("fixtures", "analysis-3.2.0.rds"))
  expect_equal(unname(confint(old)), cbind(old$lower, old$upper))
  expect_identical(nrow(h2x2_table(old)), nrow(old))
  expect_gt(length(drawn_text(plot(old))), 6)
  expect_s3_class(summary(old), "table")
  expect_bad_argument(h2x2_report(old), "plan", "an earlier version")
  stored <- readRDS(test_path("fixtures", "analysis-3.3.0.rds"))
  expect_equal(unname(diag(vcov(stored))), stored$se^2)
  expect_text(h2x2_report(stored), "We adjusted for age", "by sex")
  expect_identical(sum(summary(stored)$subgroups$people), sum(summary(stored)$groups$people))
})

test_that("an analysis that was stored as facts is worded when it is shown", {
  stored <- readRDS(test_path("fixtures", "analysis-4.0.0.rds"))
  expect_equal(unname(diag(vcov(stored))), stored$se^2)
  expect_text(printed(stored), "robust (CR2)", "average over people")
  expect_text(h2x2_report(stored, clusters = "wards"), "We adjusted for age", "by sex", "24 wards")
  expect_equal(sum(summary(stored)$subgroups$people), nobs(stored))
  expect_gt(length(drawn_text(plot(stored))), 6)
})

test_that("stored outcomes keep their flow, labels and other estimates", {
  stored <- readRDS(test_path("fixtures", "outcomes-4.0.0.rds"))
  expect_text(
    h2x2_report(stored), "We randomised 16 wards", "imputed 3 times", "We analysed falls",
    "Averaged over wards", "missing-indicator"
  )
  expect_identical(h2x2_flow(stored[1, ])$people_lost, c(10, 0))
  expect_gt(length(drawn_text(plot(stored))), 6)
})

test_that("the template knits to Word", {
  skip_on_cran()
  skip_if_not_installed("rmarkdown")
  skip_if_not_installed("mice")
  skip_if_not_installed("lme4")
  skip_if_not(rmarkdown::pandoc_available())
  file <- rmarkdown::draft(
    tempfile(fileext = ".Rmd"), "trial-results", package = "H2x2Factorial", edit = FALSE
  )
  code <- readLines(knitr::purl(file, tempfile(), documentation = 0, quiet = TRUE))
  expect_lt(sum(!grepl("^ *(#|$)", code)), 40)
  expect_length(grep("systolic blood pressure|clinics\"|mmHg", code), 1)
  word <- rmarkdown::render(file, "word_document", quiet = TRUE, envir = new.env())
  xml <- readLines(unzip(word, "word/document.xml", exdir = tempfile()), warn = FALSE)
  expect_text(
    paste(xml, collapse = ""), "We adjusted for baseline blood pressure", "<w:tbl>", "Rubin",
    "Characteristic", "We analysed falls", "p for interaction"
  )
})

test_that("a table keeps its words whole on a page, in parts if it must", {
  columns <- c(list(Group = c("usual care", "new")), rep(list(Standardised = c("1.5", "2")), 8))
  parts <- strsplit(markdown_table(columns), "\n\n")[[1]]
  expect_gt(length(parts), 1)
  expect_true(all(startsWith(parts, "| Group ")))
  expect_identical(sum(lengths(gregexpr("Standardised", parts))), 8L)
  narrow <- markdown_table(list(Randomisation = "1", Note = strrep("a b ", 60)))
  rule <- strsplit(narrow, "\n")[[1]][2]
  dashes <- nchar(strsplit(rule, "|", fixed = TRUE)[[1]][-1])
  # The word is 7.6 ems wide in DejaVu Serif, on a page of 39 and with margins of 0.9.
  expect_gt(dashes[1] / sum(dashes), 8.5 / 39)
})
