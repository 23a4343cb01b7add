# All that Shiny does for the calculator: it serves the page, and carries events to step().

page_scripts <- c("elements.js", "pictures.js", "grids.js", "fields.js", "app.js")

app_file <- function(name) system.file("app", name, package = "H2x2Factorial", mustWork = TRUE)

app_page <- function() {
  scripts <- c(page_scripts, "shiny.js")
  html <- function(name) shiny::includeHTML(app_file(name))
  structure(lang = "en", shiny::tagList(
    shiny::tags$head(html("head.html"), shiny::includeCSS(app_file("app.css"))),
    html("body.html"), lapply(lapply(scripts, app_file), shiny::includeScript)
  ))
}

serve_app <- function(input, session, limits) {
  show <- function(text, done) session$sendCustomMessage("progress", list(text = text, done = done))
  view_after <- start_visit(limits, show)
  shiny::observeEvent(input$event, session$sendCustomMessage("view", view_after(input$event)))
}
