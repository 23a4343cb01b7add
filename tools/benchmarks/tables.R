# Times tables of groups: the simulator beside nlme, and the planner on its own. All on one thread.

source("tools/benchmarks/timing.R")
library(H2x2Factorial)
options(H2x2Factorial.threads = 1)

means <- rbind(routine = c(none = 39, yearly = 35, twice = 33), personal = c(33, 30, 28))
claims <- c("personal vs routine", "yearly vs none", "twice vs none", "twice vs yearly")
trial <- function(rho = 0.05) h2x2_design(means = means, sd = 24, rho = rho, m_bar = 48, CV = 0.6)
timer <- function(f, count = 1) function() seconds_per_call(f) / count

plan <- h2x2_power(trial(), 40, claims[1], analysis = "lmm")
drawn <- lapply(1:20, function(seed) h2x2_data(plan, seed))
lme <- function(data) {
  nlme::lme(y ~ x * z, data, ~ 1 | cluster, control = nlme::lmeControl(apVar = FALSE))
}
times <- take_turns(list(
  timer(function() lapply(drawn, lme), length(drawn)),
  timer(function() h2x2_simulate(plan, 1e5, 1, 1), 1e5)
))
print_table("One trial of 2 arms by 3 levels", data.frame(
  `Time of lme` = duration(times[1L]), Ours = duration(times[2L]),
  `Speed-up` = against_target(times[1L] / times[2L], 3000), check.names = FALSE
))

family <- function(adjust) {
  timer(function() h2x2_clusters(trial(), test = claims, adjust = adjust, success = "all"))
}
scenarios <- function(count) {
  design <- trial(seq(0.01, 0.2, length.out = count))
  timer(function() h2x2_clusters(design, test = claims[1]))
}
simulated <- function(n) {
  plan <- h2x2_power(trial(), n, claims[1])
  timer(function() h2x2_simulate(plan, 1e4, 1, 1))
}
uncertain <- h2x2_design(0.3, 0.25, rho = 0.05, rho_upper = 0.12, m_bar = 30, CV = 0.5)
steps <- outer(stats::setNames(1:12, letters[1:12]), stats::setNames(1:12, LETTERS[13:24]), `+`)
largest <- h2x2_design(means = steps, sd = 24, rho = 0.05, m_bar = 48)
twenty <- c(paste(letters[2:11], "vs a"), paste(LETTERS[14:23], "vs M"))
work <- list(
  `A family of four, Holm` = list(family("holm"), 0.5),
  `A family of four, Dunnett` = list(family("dunnett"), 0.5),
  `1,000 scenarios of one claim` = list(scenarios(1000), 0.2),
  `10,000 scenarios of one claim` = list(scenarios(1e4), Inf),
  `10,000 trials of 40 clusters` = list(simulated(40), Inf),
  `10,000 trials of 400 clusters` = list(simulated(400), Inf),
  `A family of 20 in 12 arms by 12 levels, Dunnett` = list(
    timer(function() h2x2_clusters(largest, test = twenty, adjust = "dunnett", success = "any")),
    Inf
  ),
  `Cheapest allocation for the I-U test, uncertain ICC` = list(
    timer(function() h2x2_cheapest(uncertain, c(500, 2000), 20, test = "I-U", choose_pi_x = TRUE)),
    2
  )
)
times <- take_turns(lapply(work, `[[`, 1L), 3L)
limits <- vapply(work, `[[`, 0, 2L)
print_table("Tables and families", data.frame(
  Work = names(work),
  Time = against_limit(duration(times), times, limits)
))
