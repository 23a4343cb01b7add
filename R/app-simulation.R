# The calculator's check by simulation, within its limit on time.

# The `plan` with as many trials as fit the time and its `nsim`, or else an `error`. Each run is up
# to ten times the last, whose pace says what the time left allows.
simulate_form <- function(plan, limits, show = function(text, done) NULL,
                          clock = function() proc.time()[["elapsed"]]) {
  if (plan$n[1L] > limits$clusters) {
    return(list(error = errorCondition(paste0(
      "This page simulates up to ", format_number(limits$clusters), " {clusters}. The package ",
      "simulates more in R, starting from the script below."
    ))))
  }
  deadline <- clock() + limits$seconds
  earlier <- session$watcher
  on.exit(session$watcher <- earlier)
  found <- NULL
  nsim <- 20
  repeat {
    start <- clock()
    watch <- session$watcher <- watcher(show, paste("Simulating", format_number(nsim), "trials"))
    allowed <- if (is.null(found)) limits else list(seconds = deadline - start)
    result <- attempt(limits = allowed, {
      watch(0)
      run_steps(simulation_steps(nsim), plan)
    })
    if (!is.null(result$error)) {
      is_stopped <- inherits(result$error, "h2x2_stopped")
      return(if (is.null(found)) result["error"] else c(found, is_stopped = is_stopped))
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

simulation_note <- function(found, limits) {
  time <- paste("in the", format_number(limits$seconds), "seconds that the page allows.")
  if (found$nsim < full_nsim) {
    paste(
      "Only", format_number(found$nsim), "of the usual", format_number(full_nsim), "trials ran",
      if (isTRUE(found$is_stopped)) "before you stopped." else time, "The R script can run more."
    )
  }
}
