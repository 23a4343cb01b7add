# Times constrained randomisation and its test, with five covariates. Each is run in a new R, whose
# memory is read from Linux. The argument is any library that holds cvcrand.

source("tools/benchmarks/timing.R")

# Its seconds, and the megabytes that it adds at its peak.
measure <- function(clusters, arms, strata, waves, work, peers) {
  library(H2x2Factorial)
  options(H2x2Factorial.threads = 1, H2x2Factorial.progress = FALSE)
  means <- cbind(stats::setNames(seq_len(arms), letters[seq_len(arms)]))
  plan <- h2x2_power(h2x2_design(means = means, sd = 1, rho = 0.05, m_bar = 20), clusters)
  set.seed(1)
  data <- data.frame(cluster = seq_len(clusters), matrix(rnorm(5 * clusters), clusters))
  data$site <- rep_len(seq_len(strata), clusters)
  balance <- paste0("X", 1:5)
  run <- function() {
    each <- split(data, sort(rep_len(seq_len(waves), clusters)))
    suppressWarnings(Reduce(x = each, init = NULL, function(earlier, own) {
      h2x2_randomise(
        own, plan, strata = if (strata > 1) "site", balance = balance, seed = 1, earlier = earlier
      )
    }))
  }
  if (work == "test") {
    allocation <- run()
    trial <- transform(allocation, y = rnorm(clusters))
    run <- function() h2x2_analyse(trial, plan, allocation = allocation)
  } else if (work == "cvcrand") {
    .libPaths(c(peers, .libPaths()))
    peer <- getExportedValue("cvcrand", "cvrall")
    run <- function() {
      utils::capture.output(peer(
        x = data[balance], ntotal_cluster = clusters, ntrt_cluster = clusters / 2, nosim = TRUE,
        bhist = FALSE, seed = 1
      ))
    }
  }
  # The first call of a session also loads the package's code.
  h2x2_randomise(data[seq_len(2 * arms), ], h2x2_power(plan, 2 * arms), balance = "X1", seed = 1)
  source("tools/benchmarks/timing.R")
  time_and_memory(run())[1:2]
}

peers <- commandArgs(TRUE)
cases <- utils::read.table(header = TRUE, text = "
  Clusters Arms Strata Waves Work
  20       2    1      1     draw
  24       2    1      1     draw
  28       2    1      1     draw
  40       2    1      1     draw
  1000     6    1      1     draw
  1000     6    130    1     draw
  25       2    1      1     draw
  60       2    1      5     draw
  24       2    1      1     test
  40       2    1      1     test
  60       2    1      5     test
  24       2    1      1     cvcrand
")
if (!any(dir.exists(file.path(peers, "cvcrand")))) cases <- cases[cases$Work != "cvcrand", ]
found <- vapply(seq_len(nrow(cases)), FUN.VALUE = c(0, 0), function(i) {
  rounds <- replicate(3, callr::r(measure, c(unname(cases[i, ]), list(peers))))
  apply(rounds, 1L, min)
})
limits <- replace(rep(Inf, nrow(cases)), c(2L, 5L, 11L), c(0.15, 5, 3))
print_table("Constrained randomisation", data.frame(
  cases, Time = against_limit(duration(found[1L, ]), found[1L, ], limits),
  `Memory added, MB` = figure(found[2L, ]), check.names = FALSE
))
for (peer in which(cases$Work == "cvcrand")) {
  cat("\nSpeed-up over cvcrand:", figure(found[1L, peer] / found[1L, 2L]), "\n")
}
