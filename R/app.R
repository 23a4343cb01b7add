#' A calculator for the whole trial team
#'
#' A Shiny app of one page, for sizing a trial with people who do not write R. It answers each of
#' the planner's questions in a sentence, plots power at a low and a high ICC, checks the plan by
#' simulation, and writes the protocol text. It needs the package shiny, loads nothing from the
#' network, and listens on this machine alone. `vignette("calculator")` says how it reads what you
#' type, and how to host it, with or without a server.
#'
#' @param max_seconds The longest that one calculation may take.
#' @param max_simulated The most clusters in a trial that is checked by simulation.
#' @param ... Must be empty.
#' @return A Shiny app, which runs when it is printed.
#' @inheritSection H2x2Factorial-package Vignettes
#' @family planner functions
#' @examplesIf interactive() && requireNamespace("shiny", quietly = TRUE)
#' h2x2_app()
#' @export
h2x2_app <- function(max_seconds = 5, max_simulated = 1000, ...) {
  if (...length() > 0L) refuse_extra(environment())
  limits <- list(
    seconds = check_number(max_seconds, "max_seconds", rule("from 0.1 to 86,400", 0.1, 86400)),
    clusters = check_number(max_simulated, "max_simulated", whole_rule(2, max_simulated_clusters))
  )
  need_package("shiny")
  shiny::shinyApp(
    app_page(), function(input, output, session) serve_app(input, session, limits),
    options = list(host = "127.0.0.1")
  )
}
