design <- h2x2_design(0.3, 0.2, rho = 0.05, m_bar = 20, CV = 0.4)
plan <- h2x2_power(h2x2_label(design, clusters = "clinics", cluster_treatment = "coaching"), 12)
set.seed(1)
trial <- transform(
  h2x2_data(plan, seed = 1), age = round(rnorm(length(y), 60, 12)), beds = 10 * cluster,
  smokes = runif(length(y)) < 0.3, band = sample(c("low", "high", ""), length(y), TRUE)
)
trial$age[1:5] <- NA
trial$y[6:30] <- NA
line_of <- function(table, name) unlist(table[table$Characteristic == name, -1], use.names = FALSE)
mean_sd <- function(x, group, digits = 1) {
  shown <- function(f) formatC(c(tapply(x, group, f, na.rm = TRUE)), digits, format = "f")
  unname(paste0(shown(mean), " (", shown(sd), ")"))
}

test_that("the table has the clusters' and then the people's figures, as plain R gives them", {
  table <- h2x2_baseline(trial, plan, c(`Age, years` = "age", "beds", "smokes", "band"))
  expect_identical(table$Characteristic, c(
    "Clinics, n", "People in each, mean (SD)", "Beds, mean (SD)", "People, n",
    "Age, years, mean (SD)", "Age, years: missing, n", "Smokes, n (%)", "Band: high, n (%)",
    "Band: low, n (%)", "Band: missing, n"
  ))
  expect_named(
    table, c("Characteristic", "Neither treatment", "Z alone", "Coaching alone", "Both treatments")
  )
  group <- 2 * trial$x + trial$z
  count <- function(x) unname(c(tapply(x, group, sum)))
  expect_identical(line_of(table, "People, n"), paste(count(group >= 0)))
  expect_identical(line_of(table, "Age, years, mean (SD)"), mean_sd(trial$age, group))
  expect_identical(line_of(table, "Age, years: missing, n"), paste(count(is.na(trial$age))))
  once <- !duplicated(paste(trial$cluster, group))
  expect_identical(line_of(table, "Beds, mean (SD)"), mean_sd(trial$beds[once], group[once]))
  low <- count(trial$band == "low")
  expect_identical(
    line_of(table, "Band: low, n (%)"),
    sprintf("%d (%.1f)", low, 100 * low / count(trial$band != ""))
  )
  skip_if_not_installed("knitr")
  expect_match(knitr::knit_print(table), "| Clinics, n ", fixed = TRUE)
})

test_that("it reads data as the analysis does", {
  expected <- c(h2x2_baseline(trial, plan, c("age", "band")))
  kept <- transform(
    trial, x = c("B", "A")[x + 1], z = c("no", "yes")[z + 1], age = paste(replace(age, 1:5, -99))
  )
  baseline <- function(...) {
    h2x2_baseline(kept[rev(seq_len(nrow(kept))), ], plan, c("age", "band"), ...)
  }
  codes <- list(arm = c(control = "B", treated = "A"))
  expect_bad_argument(baseline(na_values = -99), "arm", "codes")
  expect_bad_argument(baseline(codes = codes), "variables", "-99")
  expect_identical(c(baseline(codes = codes, na_values = -99)), expected)
  expect_text(printed(baseline(codes = codes, na_values = -99)), "\"B\" is control")
  expect_length(h2x2_baseline(trial, plan, "age", level = NULL), 3)
  twins <- transform(trial, band = replace(band, 1, "LOW"))
  expect_bad_argument(h2x2_baseline(twins, plan, "band"), "variables", "as_is")
  expect_bad_argument(h2x2_baseline(rbind(trial, trial), plan, "age"), "data", "repeats")
  expect_bad_argument(
    h2x2_baseline(transform(trial, id = paste0("p", seq_along(y))), plan, "id"), "variables"
  )
})

test_that("the outcome is a variable only at a baseline, whose people are those described", {
  expect_bad_argument(h2x2_baseline(trial, plan, "y"), "variables", "outcome at follow-up")
  copied <- transform(trial, before = y)
  expect_bad_argument(h2x2_baseline(copied, plan, "before"), "variables", "as in \"y\"")
  recoded <- transform(trial, y = y > 0, well = ifelse(y > 0, "no", "yes"))
  expect_bad_argument(h2x2_baseline(recoded, plan, "well"), "variables", "outcome at follow-up")
  for (iac in c(NA, 0.5)) {
    later <- h2x2_power(transform(design, schedule = "baseline", cac = 0.8, iac = iac), 12)
    data <- h2x2_data(later, seed = 1)
    first <- transform(data, x = as.integer(cluster > 6))[data$period == 1, ]
    table <- h2x2_baseline(data, later, "y")
    expect_identical(
      line_of(table, "Y, mean (SD)"), mean_sd(first$y, first$x, if (is.na(iac)) 2 else 3)
    )
    wide <- first[c("cluster", "x", "y")]
    expect_bad_argument(h2x2_baseline(wide, later, "y"), "variables", "outcome at follow-up")
    expect_identical(c(h2x2_baseline(wide, later, "y", outcome = NULL)), c(table))
  }
})

test_that("an allocation gives the arms, and a cohort's people count once in their sequence", {
  wedge <- transform(
    design, schedule = "wedge, 4 periods", cac = 1, iac = 0.5, decay = "none", CV = 0
  )
  wedge <- h2x2_power(wedge, 12)
  clinics <- data.frame(cluster = 1:12, area = rep(1:4, 3))
  allocation <- h2x2_randomise(clinics, wedge, strata = "area", seed = 1)
  data <- merge(h2x2_data(allocation, seed = 1), clinics)
  table <- h2x2_baseline(data[names(data) != "x"], wedge, "area", allocation = allocation)
  expect_named(table, c("Characteristic", paste("Sequence", 1:3)))
  expect_identical(line_of(table, "People, n"), rep("80", 3))
  expect_identical(line_of(table, "Area: 3, n (%)"), rep("1 (25.0)", 3))
})
