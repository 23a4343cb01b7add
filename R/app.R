#' A calculator for the whole trial team
#'
#' A Shiny app of one page, for sizing a trial with people who do not write R. It answers each of
#' the planner's questions in a sentence, plots power at a low and a high ICC, checks the plan by
#' simulation, and writes the protocol text. It needs the package shiny, and loads nothing from the
#' network.
#'
#' It opens an example of any trial of `vignette("find")`. The example's values and names are marked
#' until you change or keep them, and the protocol text and downloads name any that are left.
#'
#' @section What you type:
#' * Each kind of trial and outcome keeps its own table, comparisons, margins and schedule. Changing
#'   kind changes only which are shown, and a button copies them to one that has none. Other inputs,
#'   such as the ICC, are shared. The page names any that the answer does not use.
#' * A margin stays with its measure, and another measure asks for its own.
#' * A paste lands at the cursor, with any names beside its rows and above its columns, and grows
#'   the table if it must. The page asks before it takes a new column for a second treatment, or a
#'   row such as "Total" for an arm. A paste or a drop can be undone until you next type.
#' * A schedule may have a row of headers. Every column is a period, unless it names the sequences
#'   or counts their clusters.
#' * In a cost or a size, `5,000` is five thousand. Where a comma could part two numbers, as in
#'   `20,30`, the page asks. Part the numbers of a list by semicolons.
#'
#' @section Links and downloads:
#' The address holds all that you typed, for every kind of trial, so a reload loses nothing. To
#' share one design alone, use the link under the downloads. An older link keeps its answer.
#'
#' The downloads are the report, the plan as CSV, and an R script of the very calls that the page
#' made. The report is for Word if rmarkdown and pandoc are installed, and otherwise HTML, which
#' Word opens. In the CSV, a name that a spreadsheet would take for a formula follows an apostrophe.
#'
#' @section Hosting:
#' The app listens on this machine alone, unless [shiny::runApp()] is given another `host`. On a
#' server, the whole of `app.R` is `H2x2Factorial::h2x2_app()`. Shiny Server needs only that the
#' package is installed there.
#'
#' Posit Connect and shinyapps.io install it again from wherever yours came from, and refuse one
#' that came from a local folder or file. So before you deploy, put the source in a Git repository
#' that the server can read, and install it with `remotes::install_github()`, or from a package
#' repository of your own. The server then needs Rust, unless that repository has a binary for it.
#' CRAN's version 2.0.0 has no calculator. Neither service has been tried.
#'
#' Visitors share one R process, so each calculation is stopped after `max_seconds`, and a
#' simulation runs as many of its 20,000 trials as fit in that time. A field takes
#' 200 characters, and a list, table or schedule 4,000. The app has no login and does not limit how
#' often a visitor asks: leave both to the server. It stores nothing. A design follows the `#` of
#' an address, which a server's log never sees, but a link of version 3 has it before that.
#'
#' @param max_seconds The longest that one calculation may take.
#' @param max_simulated The most clusters in a trial that is checked by simulation.
#' @param ... Must be empty.
#' @return A Shiny app, which runs when it is printed.
#' @family planner functions
#' @inheritSection H2x2Factorial-package Vignettes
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
