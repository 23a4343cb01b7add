#' Plan, randomise and analyse cluster trials
#'
#' One treatment is randomised by cluster, and another may be randomised within clusters. There may
#' be any number of arms and levels, with subclusters and periods. The outcome is continuous,
#' binary, a count or a time to an event. Describe the trial with [h2x2_design()], size it with
#' [h2x2_clusters()], and pass that plan to [h2x2_randomise()] and [h2x2_analyse()].
#' `vignette("H2x2Factorial")` follows one trial through them all, and [h2x2_app()] is a calculator.
#'
#' @section Vignettes:
#' An install from a checkout has none. Run `tools::Rcmd("build .")` there, with knitr, rmarkdown
#' and pandoc, and install the tarball.
#'
#' @section Options:
#' * `H2x2Factorial.threads`: the number of threads for large jobs, from 1 to 256. The default
#'   is 2. Results do not depend on it. If the system will start no thread, R's own does the work.
#' * `H2x2Factorial.progress`: work that lasts over two seconds shows its progress and the time
#'   left, as a bar in a console and otherwise as one line on standard error. `TRUE` always gives
#'   the bar, and `FALSE` neither. Long work can always be interrupted.
#'
#' @section Limits:
#' | Quantity | Limit |
#' |---|---|
#' | rows in a table, graph, design or plan | 1e7 |
#' | `alpha` | at least 1e-16 |
#' | target power | at most 0.999999999 |
#' | clusters that `calc`, `table` and `graph` search through | 1e12 |
#'
#' Other limits are on the page of the function that has them.
#'
#' @section Conditions:
#' Every error has class `h2x2_error`, and every warning `h2x2_warning`. An error about an
#' argument also has class `h2x2_bad_argument`, and holds the argument's name in `$argument`.
#'
#' @useDynLib H2x2Factorial, .registration = TRUE
#' @keywords internal
"_PACKAGE"

# What must outlast a call: the corrections announced, and the progress of the running job.
session <- new.env(parent = emptyenv())
