# Times the drop-in functions beside H2x2Factorial 2.0.0 and odr 1.8.3.
# Two versions of one package cannot share a process, so each side has a worker, used in turn.

source("tools/benchmarks/timing.R")

table_call <- function(...) {
  bquote(
    table.H2x2Factorial(
      delta_x = 0.2, delta_z = 0.1, m_bar = c(10, 50, 100), CV = c(0, 0.3, 0.5), rho = c(0.01, 0.1),
      verbose = FALSE, ..(list(...))
    ),
    splice = TRUE
  )
}

cases <- list(
  list("`calc`, closed form", 1, quote(calc.H2x2Factorial(rho = 0.1, verbose = FALSE))),
  list("`calc`, seeded power", 1, quote(calc.H2x2Factorial(
    n_input = 10, delta_x = 0.2, delta_z = 0.1, rho = 0.1, CV = 0.38, estimand = "natural",
    test = "joint", correction = TRUE, seed_mix = 123456, verbose = FALSE
  ))),
  list("table, natural, cluster", 2, table_call(estimand = "natural")),
  list("table, cluster, corrected", 50, table_call(correction = TRUE)),
  list("table, joint, corrected", 200, table_call(test = "joint", correction = TRUE)),
  list("table, I-U", 5000, table_call(test = "I-U")),
  list("table, I-U, corrected", 3000, table_call(test = "I-U", correction = TRUE)),
  list(
    "table, natural joint, corrected", 1000,
    table_call(estimand = "natural", test = "joint", correction = TRUE)
  ),
  list(
    "the same with `seed_mix = 1`", 5,
    table_call(estimand = "natural", test = "joint", correction = TRUE, seed_mix = 1)
  ),
  list("`od.2.mod`", 300, quote(od.2.mod(
    icc = 0.2, r12 = 0.5, r22 = 0.5, c1 = 10, c1t = 100, c2 = 50, c2t = 500, gamma = 0.2, d = 0.2,
    verbose = FALSE
  )))
)

start_worker <- function(libraries, versions) {
  worker <- parallel::makePSOCKcluster(1L)
  parallel::clusterCall(worker, eval, call(".libPaths", libraries))
  for (package in names(versions)) {
    found <- parallel::clusterCall(worker, utils::packageVersion, package)[[1L]]
    if (found != versions[[package]]) stop("Expected ", package, " ", versions[[package]], ".")
    parallel::clusterCall(worker, library, package, character.only = TRUE)
  }
  worker
}

workers <- list(
  peer = start_worker(c(commandArgs(TRUE), .libPaths()), c(H2x2Factorial = "2.0.0", odr = "1.8.3")),
  ours = start_worker(.libPaths(), c(H2x2Factorial = read.dcf("DESCRIPTION", "Version")))
)
times <- vapply(cases, FUN.VALUE = c(peer = 0, ours = 0), function(case) {
  work <- as.function(case[3L], globalenv())
  timer <- function(worker) function() parallel::clusterCall(worker, seconds_per_call, work)[[1L]]
  take_turns(lapply(workers, timer))
})
invisible(lapply(workers, parallel::stopCluster))

speed_up <- times["peer", ] / times["ours", ]
print_table("Beside the originals", data.frame(
  Work = vapply(cases, `[[`, "", 1L), Peer = duration(times["peer", ]),
  Ours = duration(times["ours", ]),
  `Speed-up` = against_target(speed_up, vapply(cases, `[[`, 0, 2L)),
  check.names = FALSE
))
