# Times a time to an event beside coxph, on one thread. It is timed on the fit alone, and we on a
# draw with its test. A simulated trial is two of those: one for power and one for type I error.

source("tools/benchmarks/timing.R")
library(H2x2Factorial)
options(H2x2Factorial.threads = 1, H2x2Factorial.progress = FALSE)

design <- function(risks, ...) {
  h2x2_design(risks = risks, rho = 0.03, m_bar = 50, measure = "hazard ratio", ...)
}
two_arms <- rbind(usual = 0.3, new = 0.22)
factorial <- c(neither = 0.3, x = 0.22, z = 0.25)
designs <- list(
  `Two arms` = design(two_arms),
  `Two arms, with accrual and losses` = design(two_arms, CV = 0.5, accrual = 1, attrition = 0.1),
  `2 by 2, likewise` = design(factorial, CV = 0.5, accrual = 1, attrition = 0.1)
)
times <- vapply(designs, FUN.VALUE = c(0, 0), function(design) {
  plan <- h2x2_power(design, 40)
  trials <- lapply(1:8, function(seed) h2x2_data(plan, seed))
  terms <- if (is.null(design$risks)) "x * z" else "x"
  formula <- stats::reformulate(terms, quote(survival::Surv(exposure, y)))
  coxph <- function(data) {
    do.call(survival::coxph, list(formula, quote(data), cluster = quote(cluster)))
  }
  take_turns(list(
    function() seconds_per_call(function() lapply(trials, coxph)) / length(trials),
    function() seconds_per_call(function() h2x2_simulate(plan, 5000, 1, 1)) / 1e4
  ))
})
print_table("One trial with a time to an event", data.frame(
  Trial = names(designs), `Time of coxph` = duration(times[1L, ]), Ours = duration(times[2L, ]),
  `Speed-up` = against_target(times[1L, ] / times[2L, ], 50), check.names = FALSE
))

uncertain <- transform(designs[[3L]], rho_upper = 0.08)
cheapest <- function(design, ...) {
  h2x2_cheapest(design, cost_cluster = c(500, 2000), cost_person = 20, ...)
}
plans <- list(
  Clusters = function() h2x2_clusters(designs[[3L]]),
  `Detectable effect` = function() h2x2_effect(designs[[3L]], 40),
  `Cheapest, choosing the arms` = function() cheapest(designs[[3L]], choose_pi_x = TRUE),
  `Cheapest, with an uncertain ICC` = function() cheapest(uncertain),
  `Both of those` = function() cheapest(uncertain, choose_pi_x = TRUE)
)
seconds <- take_turns(lapply(plans, function(plan) function() seconds_per_call(plan)), 3L)
print_table("Plans of that 2 by 2", data.frame(
  Plan = names(plans), Time = against_limit(duration(seconds), seconds, 3)
))

# In a new R: its seconds, and the megabytes that it adds at its peak, as Linux counts them.
measure <- function(by, clusters) {
  library(H2x2Factorial)
  loadNamespace("survival")
  options(H2x2Factorial.threads = 1)
  plan <- h2x2_power(n = clusters, h2x2_design(
    0.8, p0 = 0.3, rho = 0.03, m_bar = 500, CV = 0.6, accrual = 1, measure = "hazard ratio"
  ))
  set.seed(1)
  data <- h2x2_data(plan, 1)
  data <- as.data.frame(lapply(data, `[`, sample(nrow(data))))
  covariates <- paste0("v", 1:10)
  data[covariates] <- replicate(10, rnorm(nrow(data)) + 0.2 * data$y, simplify = FALSE)
  formula <- reformulate(c("x * z", covariates), quote(survival::Surv(exposure, y)))
  source("tools/benchmarks/timing.R")
  time_and_memory(if (by == "coxph") {
    # Without `cluster`, whose errors take a time that grows with the square of the rows.
    survival::coxph(formula, data)
  } else {
    h2x2_analyse(data, plan, covariates = covariates)
  })
}
best_of <- function(by, clusters) {
  apply(replicate(2L, callr::r(measure, list(by, clusters))), 1L, min)
}
found <- rbind(
  `Ours, a quarter of the rows` = best_of("ours", 500), Ours = best_of("ours", 2000),
  `Ours, four times the rows` = best_of("ours", 8000), coxph = best_of("coxph", 2000)
)
print_table("A million times with ten covariates", data.frame(
  Analysis = rownames(found), Time = duration(found[, 1L]),
  `Memory added, MB` = figure(found[, 2L]), check.names = FALSE
))
cat("\nSpeed-up over coxph:", against_target(found["coxph", 1L] / found["Ours", 1L], 1), "\n")
