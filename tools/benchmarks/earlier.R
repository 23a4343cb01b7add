# Times this version beside earlier ones, which it builds, on one thread and each in a new R.

source("tools/benchmarks/timing.R")

library_of <- function(commit) {
  folder <- tempfile()
  dir.create(file.path(folder, "sources"), recursive = TRUE)
  stopifnot(0 == system(paste(
    "git archive", commit, "| tar -xf - -C", shQuote(file.path(folder, "sources")), "&& cd",
    shQuote(folder), "&& env -u CARGO_TARGET_DIR R CMD INSTALL -l . sources >/dev/null 2>&1"
  )))
  c(folder, .libPaths())
}

# `job` gives the function to time, in the `libraries`.
timer <- function(libraries, job, ...) {
  run <- function(job, time, ...) {
    options(H2x2Factorial.threads = 1)
    time(job(...), 1)
  }
  function() callr::r(run, list(job, seconds_per_call, ...), libpath = libraries)
}

simulating <- function(n, ...) {
  given <- list(delta_x = 0.2, delta_z = 0.2, rho = 0.05, ...)
  design <- H2x2Factorial::h2x2_design
  design <- do.call(design, given[names(given) %in% names(formals(design))])
  plan <- H2x2Factorial::h2x2_power(design, n, analysis = "lmm")
  function() H2x2Factorial::h2x2_simulate(plan, seed = 1)
}

analysing <- function(...) {
  design <- H2x2Factorial::h2x2_design(..., rho = 0.05, m_bar = 500, CV = 0.6)
  plan <- H2x2Factorial::h2x2_power(design, 2000)
  data <- H2x2Factorial::h2x2_data(plan, 1)
  function() H2x2Factorial::h2x2_analyse(data, plan)
}

earlier <- list(`3.2.0` = library_of("901f9ae"), `3.3.0` = library_of("cf12b1c"))
wedge <- list(24, m_bar = 20, schedule = "wedge", periods = 5, cac = 0.8, decay = "none")
cases <- list(
  Subclusters = list(
    "3.2.0", simulating, 40, m_bar = 48, subcluster_size = 8, rho_subcluster = 0.15
  ),
  Wedge = c("3.2.0", simulating, wedge),
  `A million rows, by the default` = list("3.3.0", analysing, 0.1),
  `The same, binary` = list("3.3.0", analysing, -0.02, p0 = 0.3)
)
times <- vapply(cases, FUN.VALUE = c(0, 0), function(case) {
  timers <- lapply(list(earlier[[case[[1L]]]], .libPaths()), function(libraries) {
    do.call(timer, c(list(libraries), case[-1L]))
  })
  take_turns(timers, 3L)
})
print_table("Beside earlier versions", data.frame(
  Work = names(cases), Version = vapply(cases, `[[`, "", 1L), `Its time` = duration(times[1L, ]),
  Ours = duration(times[2L, ]), check.names = FALSE,
  `Relative speed` = against_target(times[1L, ] / times[2L, ], c(1, 1, 0.5, 0.5))
))
