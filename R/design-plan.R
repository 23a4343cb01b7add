#' Designs and plans as data frames
#'
#' A *design* comes from [h2x2_design()]. A *plan* is a design with an analysis and a number of
#' clusters, and each of its rows describes a whole trial. Both are ordinary data frames: subset,
#' split, bind, edit or save them, and any planner function takes the result and checks it again.
#' Columns of your own are carried along.
#'
#' `as_h2x2_plan()` makes a plain data frame print and plot as a plan again, as after
#' [read.csv()]. `rbind()` fills with `NA` the columns that only some plans have.
#'
#' @section Columns:
#' A plan has the columns of its design, and these:
#'
#' | Column | Meaning |
#' |---|---|
#' | `test`, `alpha`, `correction` | The analysis |
#' | `n`, `n_treated` | Clusters in all, and those that get X: `floor(n * pi_x + 0.5)` |
#' | `people` | People recruited, before attrition: `n * m_bar` |
#' | `power` | The power achieved, by formula. `NA` if the target was out of reach. |
#' | `target_power` | The power asked for, if any |
#' | `solved` | Which question the row answers |
#'
#' [h2x2_cheapest()] and [h2x2_simulate()] add their own. `sizes` is text, such as `"63 54 37"`,
#' or `NA`. Listed sizes are rescaled in proportion so that their mean is the row's `m_bar`.
#'
#' @section Editing a plan:
#' `h2x2_simulate()`, `h2x2_report()`, `plot()` and `as_h2x2_plan()` compute each row's power
#' again. If an edit has changed it, they say so, use the new value, and drop that row's target
#' and simulation results.
#'
#' @section Storing a plan:
#' A design or plan saved with [saveRDS()] or [write.csv()] opens in every later version.
#' Write numbers in full, as `write.csv()` does. A first column of saved row names is dropped.
#'
#' @param x A data frame with the columns of a design, `test`, `alpha`, `correction` and `n`.
#' @param ... Designs or plans to bind.
#' @return A data frame of class `h2x2_plan`, which inherits from `h2x2_design`. Binding a design
#'   to a plan gives a design.
#' @family planner functions
#' @examples
#' plan <- h2x2_clusters(h2x2_design(delta_x = 0.25, rho = c(0.01, 0.05), m_bar = 50))
#' file <- tempfile(fileext = ".csv")
#' write.csv(plan, file)
#' as_h2x2_plan(read.csv(file))
#' unlink(file)
#' @name h2x2_plan
NULL

#' @rdname h2x2_plan
#' @export
as_h2x2_plan <- function(x) {
  new_plan(read_plan(x, "x"))
}

#' @rdname h2x2_plan
#' @export
rbind.h2x2_design <- function(...) {
  parts <- Filter(Negate(is.null), list(...))
  frames <- vapply(parts, is.data.frame, NA)
  columns <- unique(unlist(lapply(parts[frames], names)))
  all_plans <- all(vapply(parts[frames], function(part) "test" %in% names(part), NA))
  parts[frames] <- lapply(parts[frames], function(part) {
    part <- as.data.frame(part)
    for (column in setdiff(columns, names(part))) part[[column]] <- rep(NA, nrow(part))
    if (all_plans) part else part[setdiff(columns, setdiff(known_columns, design_columns))]
  })
  bound <- do.call(rbind.data.frame, parts)
  class(bound) <- c(if (all_plans) "h2x2_plan", "h2x2_design", "data.frame")
  bound
}

new_plan <- function(rows) {
  new_frame(rows[order(match(names(rows), known_columns))], c("h2x2_plan", "h2x2_design"))
}
