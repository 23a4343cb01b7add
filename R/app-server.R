# All that Shiny does for the calculator: it serves the page, and carries events to step().

app_page <- function() {
  asset <- function(name) system.file("app", name, package = "H2x2Factorial", mustWork = TRUE)
  scripts <- c("elements.js", "pictures.js", "grids.js", "fields.js", "app.js", "shiny.js")
  structure(lang = "en", shiny::tagList(
    shiny::tags$head(shiny::includeHTML(asset("head.html")), shiny::includeCSS(asset("app.css"))),
    shiny::includeHTML(asset("body.html")), lapply(lapply(scripts, asset), shiny::includeScript)
  ))
}

serve_app <- function(input, session, limits) {
  visit <- new_visit()
  show <- function(nsim, done) {
    text <- paste("Simulating", format_number(nsim), "trials")
    session$sendCustomMessage("progress", list(text = text, done = done))
  }
  shiny::observeEvent(input$event, {
    view <- step(visit, input$event, limits, show)
    visit <<- view$visit
    session$sendCustomMessage("view", view[names(view) != "visit"])
  })
}
