# The calculator's check by simulation, within its limit on time.

# The `plan` with as many trials as fit the time and its `nsim`, or else an `error`. Each run is up
# to ten times the last, whose pace says what the time left allows. `show(nsim, done)` is told how
# far a run has come.
simulate_form <- function(plan, limits, show = function(nsim, done) NULL,
                          clock = function() proc.time()[["elapsed"]]) {
  if (plan$n[1L] > limits$clusters) {
    return(list(error = errorCondition(paste0(
      "This page simulates up to ", format_number(limits$clusters), " {clusters}. The package ",
      "simulates more in R, starting from the script below."
    ))))
  }
  deadline <- clock() + limits$seconds
  on.exit(session$watcher <- NULL)
  session$watcher <- function(done) show(nsim, done)
  found <- NULL
  nsim <- 20
  repeat {
    start <- clock()
    show(nsim, 0)
    allowed <- if (is.null(found)) limits else list(seconds = deadline - start)
    result <- attempt(run_steps(simulation_steps(nsim), plan), allowed)
    if (!is.null(result$error)) {
      return(if (is.null(found)) list(error = result$error) else found)
    }
    found <- list(plan = result$value, nsim = nsim)
    nsim <- next_nsim(nsim, clock() - start, deadline - clock())
    if (nsim <= found$nsim) {
      return(found)
    }
  }
}

full_nsim <- 20000

# A round number, with time to spare.
next_nsim <- function(nsim, seconds, left) {
  fitting <- max(0.8 * nsim * left / max(seconds, 1e-3), 1)
  unit <- 10^max(floor(log10(fitting)) - 1, 0)
  min(unit * floor(fitting / unit), 10 * nsim, full_nsim)
}

simulation_note <- function(nsim, limits) {
  if (nsim < full_nsim) {
    paste0(
      "Only ", format_number(nsim), " of the usual ", format_number(full_nsim),
      " trials ran in the ",
      format_number(limits$seconds), " seconds that the page allows. The R script can run more."
    )
  }
}
