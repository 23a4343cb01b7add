# What R does while Rust works: it shows the progress and notices interrupts.

seconds_before_progress <- 2

# Windows handles no events in a sleep of 0. On Unix a real sleep can jump out of Rust.
poll_sleep <- function(os = .Platform$OS.type) {
  if (os == "windows") 0.001 else 0
}

# Rust calls this ten times a second, and stops when it returns FALSE.
poll <- function(done, seconds) {
  hold <- function(condition) {
    session$held <- condition
    FALSE
  }
  tryCatch(
    {
      # Sleeping is where R looks for Ctrl-C and for time limits.
      allowInterrupts(Sys.sleep(poll_sleep()))
      # The calculator shows progress in its own way.
      if (!is.null(session$watcher)) {
        session$watcher(done)
      } else if (seconds > seconds_before_progress / 2) {
        show_progress(done, seconds)
      }
      TRUE
    },
    interrupt = hold,
    error = hold
  )
}

# Passes on what `poll()` caught, now that Rust has returned.
resume_interrupt <- function() {
  condition <- session$held
  session$held <- NULL
  if (inherits(condition, "error")) stop(condition)
  if (is.null(condition)) stop_h2x2("R could not run a step that the calculation needs.")
  signalCondition(condition)
  # As R itself does when no handler takes an interrupt.
  hook <- getOption("interrupt")
  if (is.null(hook)) eval(getOption("error"), globalenv()) else hook()
  invokeRestart("abort")
}

# A console gets a bar. Anything else, such as a script's log, gets one line for each job.
show_progress <- function(done, seconds) {
  # A job's start is often much quicker or slower than the rest, so its pace is taken from here.
  if (is.null(session$progress)) session$progress <- list(done = done, seconds = seconds)
  wanted <- getOption("H2x2Factorial.progress", if (interactive()) TRUE else "once")
  if (seconds <= seconds_before_progress || isTRUE(session$progress$is_said)) {
    return()
  }
  text <- progress_text(done, seconds, session$progress)
  if (isTRUE(wanted)) {
    filled <- floor(20 * done)
    bar <- sprintf("[%s%s] %s", strrep("=", filled), strrep(" ", 20 - filled), text)
    session$progress$width <- max(session$progress$width, nchar(bar))
    cat("\r", formatC(bar, width = -session$progress$width), sep = "", file = stderr())
  } else if (identical(wanted, "once")) {
    session$progress$is_said <- TRUE
    cat("H2x2Factorial is still working: ", text, ".\n", sep = "", file = stderr())
  }
}

progress_text <- function(done, seconds, since) {
  left <- (1 - done) * (seconds - since$seconds) / (done - since$done)
  paste0(
    if (done > 0) sprintf("%.0f%% done after ", floor(100 * done)), format_duration(seconds),
    if (is.finite(left)) paste0(", about ", format_duration(left), " left") else " so far"
  )
}

format_duration <- function(seconds) {
  unit <- findInterval(seconds, c(100, 6000)) + 1L
  sprintf("%.0f %s", max(seconds / c(1, 60, 3600)[unit], 1), c("s", "min", "h")[unit])
}

end_progress <- function() {
  width <- session$progress$width
  # The terminal may echo ^C after the bar.
  if (!is.null(width)) cat("\r", strrep(" ", width + 2L), "\r", sep = "", file = stderr())
  session$progress <- NULL
}
