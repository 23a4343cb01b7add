# What webR runs when it has started. The page then calls view_after() for each event.

view_after <- local({
  calculator <- loadNamespace("H2x2Factorial", lib.loc = "/library")
  # No one else waits for this R, and its work can be stopped.
  limits <- list(seconds = 120, clusters = 1000)
  take <- calculator$start_visit(limits, function(text, done) {
    webr::eval_js(sprintf("showProgress(%s, %f)", deparse(text), done))
  })
  function(event) {
    webr::eval_js("renewSignal()")
    take(event)
  }
})
