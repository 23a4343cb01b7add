# Times the static calculator's first answer, in a new browser each time. `tools/web test` runs it.

source("tools/benchmarks/timing.R")
source("tests/testthat/helper-browser.R")

first_visit <- function(start) {
  app <- start_app()
  browser <- start()
  on.exit({
    stop_browser(browser)
    app$process$kill()
  })
  seconds <- system.time(visit(browser, app$url))[["elapsed"]]
  c(seconds = seconds, megabytes = sum(sent_sizes(app)) / 1e6)
}

found <- sapply(list(Chromium = start_browser, Firefox = start_firefox), function(start) {
  apply(replicate(3L, first_visit(start)), 1L, stats::median)
})
print_table("The static calculator", data.frame(
  Browser = colnames(found),
  `First answer` = mapply(against_limit, vapply(found[1L, ], duration, ""), found[1L, ], 10),
  Download = mapply(against_limit, sprintf("%.1f MB", found[2L, ]), found[2L, ], 20),
  check.names = FALSE
))
