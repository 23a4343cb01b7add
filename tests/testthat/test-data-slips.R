# Slips in a file's names, rows and units, in the analysis and the pilot alike.

plan <- h2x2_clusters(table_design(means = rbind(usual = 50, new = 54), sd = 10, m_bar = 20))
layered <- function(...) h2x2_power(h2x2_design(1, rho = 0.1, m_bar = 12, ...), 10)
data <- h2x2_data(plan, 1)
both_query <- function(data, text, own = plan, ...) {
  expect_query(pilot(data, "y", "cluster", ...), text)
  expect_text(printed(expect_query(h2x2_analyse(data, own, ...), text)), text)
}

test_that("names that differ only in case, spacing or zeros are queried", {
  for (other in c("clinic %d", "Clinic%d", "Clinic-%d", "Clinic %02d")) {
    named <- transform(data, cluster = sprintf(c("Clinic %d", other), cluster))
    both_query(named, "taken as different clusters")
  }
  parted <- transform(data, cluster = c("1-11", "11-1", 3:99)[cluster])
  expect_silent(h2x2_analyse(parted, plan))
  nested <- layered(subcluster_size = 6, rho_subcluster = 0.2)
  doctors <- transform(h2x2_data(nested, 1), subcluster = c("Dr A", "Dr B")[subcluster %% 2 + 1])
  across <- transform(doctors, subcluster = ifelse(cluster == 1, toupper(subcluster), subcluster))
  expect_silent(h2x2_analyse(across, nested))
  doctors$subcluster[1] <- toupper(doctors$subcluster[1])
  both_query(doctors, "different subclusters", nested, subcluster = "subcluster")
})

test_that("a file or cluster that is there twice is queried, and people who are alike are not", {
  set.seed(1)
  both_query(rbind(data, data)[sample(2 * nrow(data)), ], "every row is there twice")
  both_query(rbind(data, data, data), "3 times")
  both_query(rbind(data, subset(data, cluster == 3)), "every row of cluster 3 is there twice")
  risks <- h2x2_power(h2x2_design(risks = rbind(a = 0.5, b = 0.3), rho = 0.05, m_bar = 20), 6)
  both_query(rbind(h2x2_data(risks, 1), h2x2_data(risks, 1)), "bound to itself", risks)
  for (seed in 1:100) expect_silent(h2x2_analyse(h2x2_data(risks, seed), risks))
  cohort <- layered(schedule = "crossover", cac = 0.8, iac = 0.5)
  twice <- rbind(h2x2_data(cohort, 1), h2x2_data(cohort, 1))
  expect_bad_argument(h2x2_analyse(twice, cohort), "person", "bound to itself")
})

rates <- with_defaults(
  h2x2_design, rates = rbind(usual = 2, new = 3), measure = "difference", cv_rate = 0.1, m_bar = 30
)
counts <- h2x2_data(h2x2_power(rates(), 20), 1)
dated <- transform(counts, exposure = as.Date("2025-01-01") - as.Date("2024-01-01") - 0.75)

test_that("a difference of dates needs the plan's unit, and a far exposure is queried", {
  margin <- h2x2_power(rates(), 20, "new vs usual < 0.5")
  expect_bad_argument(h2x2_analyse(dated, margin), "exposure", "`time = \"years\"`")
  found <- expect_silent(h2x2_analyse(dated, margin, time = "years"))
  expect_equal(c(found$estimate, found$p), c(diff(tapply(counts$y, counts$x, mean))[[1]], 1))
  expect_text(printed(found), "averages 1 years, converted from days", "per person-year.")
  expect_query(h2x2_analyse(transform(counts, exposure = 365), margin), "another unit of time")
  expect_query(h2x2_analyse(counts[1:4], margin, exposure = 12), "another unit of time")
  expect_query(h2x2_analyse(dated, transform(margin, follow_up = 365)), "is in days")
  ratio <- h2x2_power(rates(measure = "rate ratio"), 20)
  expect_text(printed(expect_silent(h2x2_analyse(dated, ratio))), "365 days", "same in any unit")
  expect_bad_argument(h2x2_analyse(dated, margin, time = "yaers"), "time", "Did you mean")
  expect_bad_argument(h2x2_analyse(data, plan, time = "years"), "time", "the plan has none")
  expect_bad_argument(
    h2x2_analyse(transform(counts, exposure = Sys.Date()), margin), "exposure", "holds dates"
  )
})

test_that("a pilot's exposure is queried where it meets the user's rates or follow-up", {
  ask <- function(data, ..., f = pilot) {
    f(data, "y", "cluster", exposure = "exposure", arm = "x", ...)
  }
  table <- rbind(usual = 2, new = 3)
  expect_text(ask(dated, f = pilot_message), "per person-day")
  expect_bad_argument(ask(dated, rates = table), "exposure", "is in days")
  expect_bad_argument(ask(dated, follow_up = 1), "exposure", "is in days")
  expect_query(ask(transform(counts, exposure = 365), rates = table), "another unit of time")
  expect_equal(expect_silent(ask(dated, rates = table, time = "years")), ask(counts, rates = table))
  expect_bad_argument(pilot(data, "y", "cluster", time = "years"), "time", "needs `exposure`")
})

test_that("an outcome in other units than its margin is queried", {
  margin <- h2x2_power(plan, test = "new vs usual > -3")
  expect_silent(h2x2_analyse(data, margin))
  expect_query(h2x2_analyse(transform(data, y = y / 18), margin), "in the outcome's units")
})

test_that("a file read with the wrong separator or first line is explained", {
  refused <- function(text, ...) {
    expect_bad_argument(h2x2_analyse(read.csv(text = c(...)), plan), "outcome", text)
  }
  refused("read.csv2()", "cluster;x;y", "1;0;50")
  refused("`skip`", "Our trial,,", "cluster,x,y", "1,0,50")
})
