# All that Shiny does for the calculator: it serves the page, and carries events to step().

app_file <- function(name) system.file("app", name, package = "H2x2Factorial", mustWork = TRUE)

app_page <- function() {
  scripts <- c("elements.js", "pictures.js", "grids.js", "fields.js", "app.js", "shiny.js")
  html <- function(name) shiny::includeHTML(app_file(name))
  structure(lang = "en", shiny::tagList(
    shiny::tags$head(html("head.html"), shiny::includeCSS(app_file("app.css"))),
    html("body.html"), lapply(lapply(scripts, app_file), shiny::includeScript)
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
