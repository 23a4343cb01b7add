design <- h2x2_design(means = rbind(usual = 0, new = 4), sd = 12, rho = 0.05, m_bar = 20, CV = 0.6)
plan <- h2x2_power(h2x2_label(design, "pressure", "clinics", units = "mmHg"), 20)
trial <- transform(
  h2x2_data(plan, seed = 1), falls = seq_along(y) %% 3, died = seq_along(y) %% 7 == 0,
  weight = 70 + sin(seq_along(y)), fat = 20 + cos(seq_along(y))
)
primary <- h2x2_analyse(trial, plan)
interval <- function(x, digits, scale = 1) {
  shown <- formatC(scale * unlist(c(x)[c("estimate", "lower", "upper")]), digits, format = "f")
  list(shown[1], paste("CI", shown[2], "to", shown[3]))
}

test_that("bound outcomes are one table, plot and report, with the primary first", {
  falls <- update(primary, outcome = "falls", kind = "count", exposure = 1, time = "years")
  weight <- update(primary, outcome = c(`body *weight*` = "weight"), kind = "continuous")
  bound <- rbind(
    falls, primary, weight, h2x2_label(update(weight, outcome = "fat"), units = "kg")
  )
  expect_identical(bound$outcome, c("pressure", "falls", "body *weight*", "fat"))
  expect_identical(bound$p[1:3], c(primary$p, falls$p, weight$p))
  table <- h2x2_table(bound)
  expect_identical(table$Outcome, c("Pressure", "Falls", "Body *weight*", "Fat"))
  expect_identical(
    table$Measure,
    paste(c("Difference, mmHg", "Rate ratio", "Difference", "Difference, kg"), "(95% CI)")
  )
  expect_true(all(c(table$Outcome, table$Estimate, "Difference, kg") %in% drawn_text(plot(bound))))
  text <- h2x2_report(bound)
  expect_match(text, "Methods.*We analysed pressure.*We analysed falls.*Results. Pressure.*Falls")
  expect_text(text, "per 100 person-years", "**Body \\*weight\\*.**", "As a secondary outcome")
  expect_false(grepl("mmHg", sub(".*[*][*]Falls(.*)[|] Comparison.*", "\\1", text)))
  expect_length(gregexpr("The trial had", text)[[1]], 1)
  expect_text(
    h2x2_report(bound, outcome = "SBP"), "| **SBP** ", "We analysed SBP",
    "We analysed falls"
  )
  expect_bad_argument(h2x2_label(bound, units = "kg"), "units", "several outcomes")
})

test_that("a later analysis says which of the first's methods it lacks", {
  allocation <- h2x2_randomise(data.frame(cluster = 1:20), plan, seed = 1)
  data <- transform(h2x2_data(allocation, seed = 1), age = sin(seq_along(y)))
  data$sex <- c("f", "m")[1 + seq_along(data$y) %% 2]
  first <- h2x2_analyse(data, plan, covariates = "age", allocation = allocation)
  sets <- lapply(1:3, function(i) transform(data, y = replace(y, 1, i)))
  imputed <- update(first, data = sets)
  expect_text(h2x2_report(rbind(first, imputed)), "We did not use the randomisation test.")
  expect_text(h2x2_report(rbind(imputed, first)), "We did not use imputation.")
  by_sex <- update(first, subgroup = "sex", covariates = NULL, allocation = NULL)
  expect_text(
    h2x2_report(rbind(first, by_sex)),
    "We did not use covariates, the randomisation test or other averages."
  )
  expect_text(h2x2_report(rbind(by_sex, first)), "We did not use subgroups.")
  expect_false(grepl("did not use", h2x2_report(rbind(first, update(first, kind = "continuous")))))
})

test_that("each bound rate is in its own unit of time", {
  trial$visits <- seq_along(trial$y) %% 4
  falls <- update(primary, outcome = "falls", kind = "count", exposure = 1, time = "years")
  later <- function(...) sub(".*[*][*]Visits(.*)[|] Comparison.*", "\\1", h2x2_report(rbind(...)))
  visits <- update(falls, outcome = "visits", time = NULL)
  expect_false(grepl("year", later(falls, visits)))
  expect_text(later(falls, h2x2_label(visits, time = "weeks")), "person-weeks")
  monthly <- update(falls, exposure = 12, time = "months", data = trial[-1, ])
  expect_text(h2x2_report(rbind(falls, monthly)), "person-years", "person-months")
  differences <- lapply(list(falls, visits, monthly), \(own) update(own, measure = "difference"))
  units <- h2x2_table(do.call(rbind, differences))$Measure
  expect_identical(grepl("years", units), c(TRUE, FALSE, FALSE))
  expect_identical(grepl("months", units), c(FALSE, FALSE, TRUE))
  mislabelled <- h2x2_label(differences[[1]], time = "weeks")
  expect_match(c(names(h2x2_table(mislabelled))[2], h2x2_report(mislabelled)), "person-years")
  expect_match(drawn_text(plot(mislabelled)), "person-years", all = FALSE)
})

test_that("a subgroup's heading is no part of a table", {
  trial$sex <- c("f", "m")[1 + seq_along(trial$y) %% 2]
  plain <- h2x2_analyse(trial, plan, outcome = "died", kind = "binary", covariates = "weight")
  text <- h2x2_report(rbind(plain, update(plain, subgroup = "sex")))
  expect_text(text, "**Died, by sex.** Below, we describe died by sex.")
  expect_length(gregexpr("We analysed 3", text)[[1]], 1)
})

test_that("results of different trials are not shown as one's", {
  others <- list(
    `put the same clusters in different arms` = h2x2_data(h2x2_power(design, 30), seed = 1),
    `have no cluster in common` = transform(trial, cluster = cluster + 100, y = y + (x == "new"))
  )
  for (cause in names(others)) {
    bound <- rbind(primary, h2x2_analyse(others[[cause]], plan))
    expect_bad_argument(h2x2_table(bound), "plan", cause)
    expect_bad_argument(on_null_device(plot(bound)), "x", cause)
    expect_text(printed(bound), "These are of different trials")
    bound$label <- c("ours", "theirs")
    expect_identical(h2x2_table(bound)$Label, bound$label)
    expect_bad_argument(h2x2_report(bound), "plan", cause)
  }
  expect_text(h2x2_report(rbind(primary, update(primary, data = trial[trial$cluster > 2, ]))), "18")
})

test_that("where size matters, the report gives the averages over people and clusters too", {
  size <- ave(trial$y, trial$cluster, FUN = length)
  trial$y <- trial$y + ifelse(size > 20, -10, 20) * (trial$x == "new")
  means <- aggregate(y ~ cluster + x, trial, mean)
  averages <- vapply(list(trial, means), function(data) diff(tapply(data$y, data$x, mean)), 0)
  expect_gt(abs(diff(averages)), 5)
  text <- h2x2_report(h2x2_analyse(trial, plan))
  expect_text(
    text, "The estimand was the mean difference in pressure", "neither that over people",
    sprintf("Averaged over %s, the difference was %.1f mmHg", c("people", "clinics"), averages)
  )
  chosen <- h2x2_analyse(trial, plan, average = "clusters")
  expect_equal(summary(chosen)$beside$estimate, averages[1])
  expect_identical(summary(chosen)$beside$what, "people")
})

test_that("a risk has its absolute and its relative effect, and neither is unplanned", {
  died <- update(primary, outcome = "died", kind = "binary")
  ratio <- update(died, measure = "risk ratio")
  for (text in list(h2x2_report(died), h2x2_report(ratio))) {
    expect_text(text, unlist(interval(died, 1, 100)), unlist(interval(ratio, 2)))
    expect_false(grepl("not planned|not in the trial's plan", text))
  }
  spared <- update(died, data = transform(trial, died = died & x == "usual"))
  expect_text(h2x2_report(spared), "The risk ratio could not be estimated.")
})

test_that("a report has nothing that is meant for the console", {
  clinics <- data.frame(cluster = 1:700)
  large <- h2x2_power(transform(design, schedule = "baseline", cac = 1), 700, analysis = "lmm")
  allocation <- h2x2_randomise(clinics, large, seed = 1)
  data <- transform(h2x2_data(allocation, seed = 1), y = y + 9 * sin(cluster * period))
  found <- h2x2_analyse(data, large, allocation = allocation, test = "new vs usual > -2")
  expect_text(printed(found), "give the plan any cac", "There is no randomisation test")
  text <- h2x2_report(found)
  expect_text(text, "The data suggest a cluster autocorrelation", "more than a million million")
  expect_false(grepl("give the|There is no|first side|[0-9]e[0-9]|`|h2x2_", text))
})
