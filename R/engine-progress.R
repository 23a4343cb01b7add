# What R does while Rust works: it draws a progress bar and notices interrupts.

seconds_before_bar <- 2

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
      wanted <- isTRUE(getOption("H2x2Factorial.progress", interactive()))
      if (wanted && seconds > seconds_before_bar) draw_progress(done, seconds)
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

draw_progress <- function(done, seconds) {
  filled <- floor(30 * done)
  bar <- sprintf(
    "[%s%s] %3.0f%%  %.0f s", strrep("=", filled), strrep(" ", 30 - filled), 100 * done, seconds
  )
  # The terminal may echo ^C after the bar.
  session$bar_width <- nchar(bar) + 2L
  cat("\r", bar, sep = "", file = stderr())
}

clear_progress <- function() {
  cat("\r", strrep(" ", session$bar_width), "\r", sep = "", file = stderr())
  session$bar_width <- NULL
}
