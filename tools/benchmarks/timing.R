# Timing and reporting for the benchmarks.

# Seconds for one call of `f`, from a batch of calls that lasts at least `budget` seconds.
seconds_per_call <- function(f, budget = 0.3) {
  calls <- 1
  repeat {
    started <- Sys.time()
    for (i in seq_len(calls)) f()
    spent <- as.double(Sys.time() - started, units = "secs")
    if (spent >= budget) {
      return(spent / calls)
    }
    calls <- ceiling(calls * min(10, 1.2 * budget / max(spent, 1e-6)))
  }
}

# The best of each timer over rounds in which they take turns, so that no slow spell counts.
take_turns <- function(timers, rounds = 7L) {
  times <- replicate(rounds, vapply(timers, function(timer) timer(), 0))
  apply(matrix(times, length(timers), dimnames = list(names(timers))), 1L, min)
}

# The seconds that `code` takes, the megabytes that it adds at its peak, and those held before it,
# as Linux counts them.
time_and_memory <- function(code) {
  megabytes <- function(name) {
    as.double(gsub("\\D", "", grep(name, readLines("/proc/self/status"), value = TRUE))) / 1024
  }
  gc()
  cat("5", file = "/proc/self/clear_refs")
  before <- megabytes("VmRSS")
  c(system.time(code)[["elapsed"]], megabytes("VmHWM") - before, before)
}

figure <- function(x) {
  formatC(signif(x, 3L), format = "fg", digits = 3L, width = 1L, big.mark = ",")
}

duration <- function(seconds) {
  unit <- findInterval(seconds, c(1e-3, 1)) + 1L
  paste(figure(seconds * c(1e6, 1e3, 1)[unit]), c("\u00b5s", "ms", "s")[unit])
}

against_target <- function(ratio, target) {
  paste0(figure(ratio), ifelse(ratio < target, paste0(" (MISSED ", figure(target), ")"), ""))
}

against_limit <- function(text, value, limit) {
  paste0(text, ifelse(value > limit, paste0(" (MISSED ", limit, ")"), ""))
}

print_table <- function(title, table) {
  lines <- c(
    paste(names(table), collapse = " | "),
    paste(c("---", rep("---:", ncol(table) - 1L)), collapse = " | "),
    do.call(paste, c(unname(table), sep = " | "))
  )
  writeLines(c("", title, "", paste("|", lines, "|")))
}

print_simulator_table <- function(title, work, peer_names, peer, one, two, targets) {
  print_table(title, data.frame(
    Analysis = work, Peer = peer_names, `Its time` = duration(peer),
    `Ours, 1 thread` = duration(one), `Speed-up` = against_target(peer / one, targets),
    `Gain from 2 threads` = against_target(one / two, 1.7),
    check.names = FALSE
  ))
}
