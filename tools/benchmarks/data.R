# Times a pilot and an analysis of a million rows, and an analysis of totals.

source("tools/benchmarks/timing.R")
library(H2x2Factorial)

cohort <- list(m_bar = 50, schedule = "wedge", periods = 5, cac = 0.8, decay = "none", iac = 0.4)
cases <- list(
  `2,000 clusters of 500` = list(m_bar = 500, CV = 0.6, n = 2000),
  `A cohort wedge with gaps` = c(cohort, n = 4400)
)
times <- vapply(cases, FUN.VALUE = c(0, 0), function(case) {
  design <- do.call(h2x2_design, c(delta_x = 0.1, rho = 0.05, case[names(case) != "n"]))
  plan <- h2x2_power(design, case$n)
  data <- h2x2_data(plan, 1)
  set.seed(1)
  data <- data[sample(nrow(data), min(nrow(data), 1e6)), ]
  layers <- as.list(stats::setNames(nm = intersect(c("period", "person"), names(data))))
  pilot <- function() do.call(h2x2_pilot, c(list(quote(data), "y", "cluster", arm = "x"), layers))
  take_turns(rounds = 2L, list(
    function() seconds_per_call(function() suppressMessages(pilot())),
    function() seconds_per_call(function() h2x2_analyse(data, plan))
  ))
})
print_table("A million rows", data.frame(
  Data = names(cases), Pilot = duration(times[1L, ]), Analysis = duration(times[2L, ])
))

wedge <- h2x2_power(n = 200, h2x2_design(
  risks = rbind(control = 0.3, new = 0.27), rho = 0.02, m_bar = 1800, schedule = "wedge",
  periods = 11, cac = 0.8, decay = "none"
))
set.seed(1)
totals <- expand.grid(cluster = 1:200, period = 1:11)
totals$x <- as.integer(totals$period > (totals$cluster - 1) %% 10 + 1)
totals$visits <- rpois(2200, 1820)
risks <- plogis(-0.85 + rnorm(200, sd = 0.3) + rnorm(2200, sd = 0.1))
totals$y <- rbinom(2200, totals$visits, risks)
print_table("Totals", data.frame(
  Data = "4 million visits in 2,200 rows",
  Analysis = duration(seconds_per_call(function() h2x2_analyse(totals, wedge, total = "visits")))
))
