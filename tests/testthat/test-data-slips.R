# Slips in a file's names, rows and units, in the analysis and the pilot alike.

plan <- h2x2_clusters(table_design(means = rbind(usual = 50, new = 54), sd = 10, m_bar = 20))
layered <- function(...) h2x2_power(h2x2_design(1, rho = 0.1, m_bar = 12, ...), 10)
data <- h2x2_data(plan, 1)
both_refuse <- function(data, argument, text, as_is, own = plan, ...) {
  hint <- paste0("`as_is = \"", as_is, "\"`")
  for (part in c(text, hint)) {
    expect_bad_argument(pilot(data, "y", "cluster", ...), argument, part)
    expect_bad_argument(h2x2_analyse(data, own, ...), argument, part)
  }
  said <- paste0("The data's ", as_is, " are taken as they are.")
  expect_text(pilot_message(data, "y", "cluster", ..., as_is = as_is), said)
  found <- expect_silent(h2x2_analyse(data, own, ..., as_is = as_is))
  expect_text(printed(found), said)
  found
}

test_that("a cluster under two spellings stops, unless they are said to differ", {
  clusters <- max(data$cluster)
  counted <- function(found) generics::glance(found)$clusters
  for (other in c("clinic %d", "Clinic%d", "Clinic-%d", "Clinic %02d", "Clinic %d.")) {
    named <- transform(data, cluster = sprintf(c("Clinic %d", other), cluster))
    found <- both_refuse(named, "cluster", c("\"Clinic 1\"", sprintf(other, 1)), "names")
    expect_equal(counted(found), length(unique(named$cluster)))
  }
  parted <- transform(data, cluster = c("1-11", "11-1", 3:99)[cluster])
  expect_equal(counted(expect_silent(h2x2_analyse(parted, plan))), clusters)
  summed <- transform(data, cluster = replace(cluster, cluster == 1, "Total"))
  both_refuse(summed, "cluster", "a sum of the others", "names")
  nested <- layered(subcluster_size = 6, rho_subcluster = 0.2)
  doctors <- transform(h2x2_data(nested, 1), subcluster = c("Dr A", "Dr B")[subcluster %% 2 + 1])
  across <- transform(doctors, subcluster = ifelse(cluster == 1, toupper(subcluster), subcluster))
  expect_silent(h2x2_analyse(across, nested))
  doctors$subcluster[1] <- toupper(doctors$subcluster[1])
  both_refuse(doctors, "subcluster", "\"DR B\" and \"Dr B\"", "names", nested,
              subcluster = "subcluster")
})

test_that("so does a category, by its case, width, accents or a last full stop", {
  twins <- list(
    c("female", "Female"), c("female", "female."), c("female", "\uff46emale"),
    c("\u00e9l\u00e8ve", "e\u0301le\u0300ve"), c("\u00e9l\u00e8ve", "\u00c9l\u00e8ve"),
    c("\u30ac\u30c3\u30b3\u30a6", "\uff76\uff9e\uff6f\uff7a\uff73")
  )
  for (pair in twins) {
    kept <- transform(data, sex = replace(rep_len(c(pair[1], "male"), nrow(data)), 1, pair[2]))
    both_refuse(kept, "covariates", quote_text(pair), "names", covariates = "sex")
    expect_bad_argument(h2x2_analyse(kept, plan, subgroup = "sex"), "subgroup", "`as_is")
    expect_bad_argument(h2x2_analyse(kept, plan, subgroup = "sex"), "subgroup", "typed (rows 3, 5")
    clinics <- data.frame(cluster = seq_len(plan$n), sex = kept$sex[seq_len(plan$n)])
    draw <- function(...) h2x2_randomise(clinics, plan, seed = 1, ...)
    expect_bad_argument(draw(strata = "sex"), "strata", "`as_is")
    expect_bad_argument(draw(balance = "sex"), "balance", "`as_is")
  }
  for (apart in list(c("A", "A-", "A+"), c("cote", "c\u00f4te"), c("-1", "1", "a"))) {
    expect_silent(h2x2_analyse(cbind(data, v = rep_len(apart, nrow(data))), plan, covariates = "v"))
  }
})

test_that("a file or cluster that is there twice stops, unless its rows are said to count", {
  set.seed(1)
  found <- both_refuse(rbind(data, data)[sample(2 * nrow(data)), ], "data", "every row", "repeats")
  expect_equal(sum(summary(found)$groups$people), 2 * nrow(data))
  both_refuse(data[rep(seq_len(nrow(data)), 3), ], "data", "every row", "repeats")
  both_refuse(data[rep(seq_len(nrow(data)), 11), ], "data", "11 times", "repeats")
  both_refuse(rbind(data, subset(data, cluster == 3)), "data", "every row of cluster 3", "repeats")
  risks <- h2x2_power(h2x2_design(risks = rbind(a = 0.5, b = 0.3), rho = 0.05, m_bar = 20), 6)
  events <- h2x2_data(risks, 1)
  both_refuse(rbind(events, events), "data", "bound to itself", "repeats", risks)
})

test_that("stacked imputations stop, with or without their number", {
  set.seed(1)
  lost <- sample(nrow(data), 0.2 * nrow(data))
  for (count in c(2, 5, 13)) for (digits in c(0, 6)) {
    stacked <- do.call(rbind, lapply(seq_len(count), function(.imp) {
      cbind(.imp, transform(data, y = round(replace(y, lost, sample(y, length(lost))), digits)))
    }))
    both_refuse(stacked, "data", "\".imp\"", "repeats")
    if (digits == 0) stacked$id <- seq_len(nrow(data))
    both_refuse(stacked[sample(nrow(stacked)), -1], "data", "imputations stacked", "repeats")
  }
  expect_silent(h2x2_analyse(subset(stacked, .imp == 2), plan))
})

test_that("a person who repeats in a cluster and period stops, in a cohort or not", {
  numbered <- transform(data, person = sequence(tabulate(cluster)))
  expect_equal(c(expect_silent(h2x2_analyse(numbered, plan))), c(h2x2_analyse(data, plan)))
  numbered$person[2] <- 1
  both_refuse(numbered, "person", "rows 1 and 2", "repeats")
  cohort <- layered(schedule = "crossover", cac = 0.8, iac = 0.5)
  twice <- rbind(h2x2_data(cohort, 1), h2x2_data(cohort, 1))
  for (as_is in list(NULL, "repeats")) {
    expect_bad_argument(h2x2_analyse(twice, cohort, as_is = as_is), "person", "a name of their own")
  }
})

test_that("people who are merely alike pass, in equal clusters and with rare events", {
  set.seed(1)
  draws <- list(
    function(n) rbinom(n, 1, 0.4), function(n) rbinom(n, 1, 0.003), function(n) rpois(n, 0.05),
    function(n) rpois(n, 2), function(n) sample(5, n, TRUE), function(n) round(rnorm(n, 50, 3))
  )
  for (draw in draws) for (i in seq_len(case_count(30, 2000))) {
    cluster <- rep(seq_len(sample(6:40, 1)), each = sample(c(2, 4, 6, 10, 20, 30), 1))
    kept <- data.frame(cluster, y = draw(length(cluster)))
    expect_silent(complete_rows(read_data_columns(kept, list(outcome = "y", cluster = "cluster"),
                                                  NULL, NULL), kept))
  }
})

test_that("blank rows are skipped, and the others keep their numbers", {
  gaps <- rbind(data[1:5, ], NA, data[-(1:5), ], NA, NA)
  gaps$cluster <- replace(paste(gaps$cluster), is.na(gaps$cluster), "")
  found <- lapply(list(gaps, data), function(data) h2x2_analyse(data, plan))
  expect_identical(c(found[[1]]), c(found[[2]]))
  expect_identical(printed(found[[1]]), printed(found[[2]]))
  gaps$x[9] <- "new"
  expect_bad_argument(h2x2_analyse(gaps, plan), "arm", "in row 9.")
  clinics <- data.frame(cluster = LETTERS[c(1:9, NA, 10:20, NA)], size = c(1:9, NA, 10:20, NA))
  clinics$cluster[c(10, 22)] <- c("", " ")
  draw <- function(rows) h2x2_randomise(rows, h2x2_power(plan, 20), balance = "size", seed = 1)
  expect_identical(c(draw(clinics)), c(draw(na.omit(clinics))))
  clinics$size[12] <- NA
  expect_bad_argument(draw(clinics), "balance", "is missing in row 12")
})

rates <- with_defaults(
  h2x2_design, rates = rbind(usual = 2, new = 3), measure = "difference", cv_rate = 0.1, m_bar = 30
)
counts <- h2x2_data(h2x2_power(rates(), 20), 1)
dated <- transform(counts, exposure = as.Date("2025-01-01") - as.Date("2024-01-01") - 0.75)

test_that("counts need their time at risk, under whatever name", {
  ratio <- h2x2_power(rates(measure = "rate ratio"), 20)
  kept <- transform(counts[1:4], person_years = ifelse(x == "new", 0.6, 1))
  expect_bad_argument(h2x2_analyse(kept, ratio), "exposure", "a column of times at risk, or one")
  expect_bad_argument(h2x2_analyse(counts, ratio, exposure = NULL), "exposure", "is missing")
  expect_bad_argument(h2x2_analyse(kept, ratio, exposure = "equal"), "exposure")
  seen <- with(kept, tapply(y, x, sum) / tapply(person_years, x, sum))
  expect_equal(h2x2_analyse(kept, ratio, exposure = "person_years")$estimate, seen[[2]] / seen[[1]])
  expect_equal(c(h2x2_analyse(kept, ratio, exposure = 1)), c(h2x2_analyse(counts, ratio)))
})

test_that("a row with no time at risk is dropped and counted, unless it has events", {
  ratio <- h2x2_power(rates(measure = "rate ratio"), 20)
  idle <- transform(counts, exposure = replace(exposure, 1:2, 0), y = replace(y, 1:3, c(0, 0, NA)))
  found <- h2x2_analyse(idle, ratio)
  expect_equal(c(found), c(h2x2_analyse(counts[-(1:3), ], ratio)))
  expect_text(printed(found), "Dropped 3 rows", "(2 for no time at risk)")
  timed <- function(data) pilot(data, "y", "cluster", exposure = "exposure")
  expect_equal(timed(idle), timed(counts[-(1:3), ]))
  idle$y[2] <- 1
  expect_bad_argument(h2x2_analyse(idle, ratio), "exposure", "not 0 (row 2)")
})

test_that("a unit of time in doubt stops, until `time` names it", {
  margin <- h2x2_power(rates(), 20, "new vs usual < 0.5")
  expected <- c(diff(tapply(counts$y, counts$x, mean))[[1]], 1)
  expect_bad_argument(h2x2_analyse(dated, margin), "exposure", "the plan's unit as `time`")
  expect_bad_argument(h2x2_analyse(dated, transform(margin, follow_up = 365)), "exposure", "days")
  found <- expect_silent(h2x2_analyse(dated, margin, time = "years"))
  expect_equal(c(found$estimate, found$p), expected)
  expect_text(printed(found), "averages 1 years, converted from days", "per person-year.")
  days <- transform(counts, exposure = 365.25)
  for (time in list(NULL, "years", "days")) {
    expect_bad_argument(
      h2x2_analyse(days, margin, time = time), "exposure", "`time = c(plan = , exposure = )`"
    )
  }
  found <- h2x2_analyse(days, margin, time = c(plan = "years", exposure = "days"))
  expect_equal(c(found$estimate, found$p), expected)
  found <- h2x2_analyse(days, margin, time = c(plan = "days", exposure = "days"))
  expect_equal(found$estimate, expected[1] / 365.25)
  expect_bad_argument(h2x2_analyse(counts[1:4], margin, exposure = 12), "exposure", "another unit")
  found <- h2x2_analyse(counts, margin, exposure = 12, time = c(exposure = "mo", plan = "years"))
  expect_equal(found$estimate, expected[1])
  expect_bad_argument(h2x2_analyse(dated, margin, time = c(plan = "y", exposure = "weeks")), "time")
  ratio <- h2x2_power(rates(measure = "rate ratio"), 20)
  expect_text(printed(expect_silent(h2x2_analyse(dated, ratio))), "365 days", "per person-day")
  expect_bad_argument(h2x2_analyse(days, ratio, time = "years"), "exposure", "another unit")
  expect_bad_argument(h2x2_analyse(dated, margin, time = "yaers"), "time", "Did you mean")
  expect_bad_argument(h2x2_analyse(data, plan, time = "years"), "time", "the plan has none")
  expect_bad_argument(
    h2x2_analyse(transform(counts, exposure = Sys.Date()), margin), "exposure", "holds dates"
  )
})

test_that("a pilot's exposure needs its unit where it meets the user's rates or follow-up", {
  ask <- function(data, ..., f = pilot) {
    f(data, "y", "cluster", exposure = "exposure", arm = "x", ...)
  }
  table <- rbind(usual = 2, new = 3)
  expect_text(ask(dated, f = pilot_message), "per person-day")
  expect_bad_argument(ask(dated, rates = table), "exposure", "is in days")
  expect_bad_argument(ask(dated, follow_up = 1), "exposure", "is in days")
  expect_bad_argument(ask(transform(counts, exposure = 365), rates = table), "exposure", "`time = ")
  expect_equal(expect_silent(ask(dated, rates = table, time = "years")), ask(counts, rates = table))
  expect_bad_argument(pilot(data, "y", "cluster", time = "years"), "time", "needs `exposure`")
})

test_that("a column's name without its quotes is refused by its argument", {
  counts <- h2x2_clusters(h2x2_design(rates = rbind(usual = 2, new = 1), cv_rate = 0.2, m_bar = 9))
  drawn <- h2x2_data(counts, 1)
  expect_bad_argument(h2x2_analyse(drawn, counts, exposure = years), "exposure", "'years'")
  expect_bad_argument(h2x2_analyse(drawn, counts, level = second), "level", "in quotes")
})

test_that("an outcome in other units than its margin stops", {
  margin <- h2x2_power(plan, test = "new vs usual > -3")
  expect_silent(h2x2_analyse(data, margin))
  small <- transform(data, y = y / 18)
  expect_bad_argument(h2x2_analyse(small, margin), "outcome", "`as_is = \"units\"`")
  found <- h2x2_analyse(small, margin, as_is = "units")
  expect_equal(found$estimate, h2x2_analyse(data, margin)$estimate / 18)
})

test_that("a file read with the wrong separator or first line is explained", {
  refused <- function(text, ...) {
    expect_bad_argument(h2x2_analyse(read.csv(text = c(...)), plan), "outcome", text)
  }
  refused("read.csv2()", "cluster;x;y", "1;0;50")
  refused("`skip`", "Our trial,,", "cluster,x,y", "1,0,50")
})

test_that("no hint offers to drop a number that is written oddly", {
  aged <- function(odd) cbind(data, age = replace(40 + seq_len(nrow(data)) %% 29, 2, odd))
  adjust <- function(odd, ...) h2x2_analyse(aged(odd), plan, covariates = "age", ...)
  for (odd in c("about 65", "\uff16\uff15", "1,310")) {
    expect_bad_argument(adjust(odd), "covariates", "in row 2. Correct it. If all are categories")
  }
  expect_bad_argument(adjust("n.k."), "covariates", "`na_values = list(age = \"n.k.\")`")
  expect_equal(adjust("n.k.", na_values = list(age = "n.k."))$estimate, adjust(NA)$estimate)
  wards <- transform(aged("41a"), age = paste("Ward", age))
  expect_equal(
    adjust("41a", as_is = "categories")$se, h2x2_analyse(wards, plan, covariates = "age")$se
  )
})
