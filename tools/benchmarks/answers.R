# Times the slowest of ordinary questions, on the default two threads. None should take over 3 s.

source("tools/benchmarks/timing.R")
library(H2x2Factorial)
grDevices::pdf(NULL)

piloted <- list(rho = 0.02, rho_upper = 0.06, r2_cluster = 0.3, cluster_covariates = 2)
design <- function(...) do.call(h2x2_design, c(..., m_bar = 40, CV = 0.5))
groups <- list(
  means = rbind(usual = c(none = 39, call = 36), leaflet = c(35, 32), visit = c(33, 30)), sd = 24
)
claims <- c("leaflet vs usual", "visit vs usual", "call vs none")
family <- function(verb, adjust, ..., assumed = piloted) {
  verb(design(groups, assumed), ..., test = claims, adjust = adjust, success = "all")
}
cheapest <- function(...) family(h2x2_cheapest, "dunnett", 5000, 20, ...)
best <- cheapest()
holm <- family(h2x2_clusters, "holm")
factorial <- design(delta_x = 0.3, delta_z = 0.25, delta_xz = 0.3, piloted)

work <- list(
  `The cheapest design, Dunnett` = cheapest,
  `The best for a budget` = function() cheapest(budget = 4e5),
  `The cheapest design's report` = function() h2x2_report(best),
  `Its plot` = function() plot(best),
  `The plot of a Holm plan` = function() plot(holm),
  `1,000 Holm scenarios, each with a known ICC` = function() {
    family(h2x2_clusters, "holm", assumed = list(rho = seq(0.01, 0.05, length.out = 1000)))
  },
  `100 Holm scenarios, each with a pilot's inputs` = function() {
    family(h2x2_clusters, "holm", assumed = c(list(rho = 100:199 / 1e4), piloted[-1L]))
  },
  `The cheapest allocation of a 2 by 2 for the I-U test` = function() {
    h2x2_cheapest(factorial, c(2000, 5000), 20, test = "I-U", choose_pi_x = TRUE)
  }
)
times <- take_turns(lapply(work, function(f) function() seconds_per_call(f)), 3L)
print_table("The slowest questions", data.frame(
  Work = names(work), Time = against_limit(duration(times), times, 3)
))
