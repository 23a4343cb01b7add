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
#' | `test`, `alpha`, `correction`, `analysis` | The analysis |
#' | `label_words` | Any words from [h2x2_label()] |
#' | `claim` | Any name that the test was given |
#' | `n`, `n_treated` | Clusters in all, and those outside the first arm: `floor(n * pi_x + 0.5)` |
#' | `people` | People recruited, before attrition: `n * m_bar` |
#' | `power` | The power achieved, by formula. `NA` if the target was out of reach. |
#' | `power_at_rho` | With `rho_upper`, `power` is the expected power, and this is that at `rho` |
#' | `adjust`, `success`, `family` | How a family is tested and sized, and all of its tests |
#' | `power_all`, `power_any` | The chances that all, and that any, of a family's claims succeed |
#' | `effect` | The value of a comparison that [h2x2_effect()] found |
#' | `target_power` | The power asked for, if any |
#' | `solved` | Which question the row answers |
#' | `plan_trial` | Shared by the rows that are one trial's tests. `rbind()` numbers them anew. |
#' | `plan_outcome`, `plan_step` | The kind of outcome, and the `step` of a search for clusters |
#' | `plan_format` | The version of these columns, 2 |
#'
#' [h2x2_cheapest()] and [h2x2_simulate()] add their own. `sizes` is text, such as `"63 54 37"`,
#' or `NA`. Listed sizes are rescaled in proportion so that their mean is the row's `m_bar`.
#'
#' A table is one cell of text, such as `"[none | yearly] routine: 39 35; personal: 33 30"`. So is a
#' ratio, such as `"2 to 1 to 1"` or, arm by arm, `"1 to 0; 1 to 3"`, and `observed`, as in
#' `"[a | b]"`. `pi_x` and `pi_z` are `NA` where no one share describes the allocation.
#' A schedule is such as `"wedge, 5 periods"`, or `"baseline 0 NA; baseline 1 1"` with the arms
#' counted from 0. With one, `n_treated` counts the clusters that are ever outside the first arm,
#' and `people` counts each person once.
#'
#' @section Editing a plan:
#' `print()`, `plot()`, `h2x2_report()`, `h2x2_simulate()` and `as_h2x2_plan()` compute each row's
#' results again. If an edit has changed its power or size, they say so, use the new values, and
#' drop that row's target and simulation. Agreement to the digits stored is no edit.
#'
#' A column `sd`, `rho_latent` or `periods` that you add replaces what it fills in, with a message.
#' A table's plan holds its tests as comparisons, so after an edit to `estimand` give `test` again.
#'
#' `print()` and `h2x2_report()` also solve each row again before they call it the smallest or the
#' cheapest, and repeat its simulation unless this R session has just run it. A stored simulation
#' that would take more than about a second (half a minute for a report) is marked as not repeated.
#' To change a plan's target, edit `target_power` and give the plan to its planner function again.
#'
#' @section Storing a plan:
#' A design or plan saved with [saveRDS()] or [write.csv()] opens in every later version.
#' Write the inputs in full, as `write.csv()` does. A first column of saved row names is dropped.
#' A column that later versions added, such as `size_model`, appears only when it is used: absent or
#' `NA`, it means its default, which for `decay` is `"none"`. But a plan with no `plan_format`
#' and no `analysis` has `"lmm"`, or `"gee"` for risks, rates or an `sd_z`. `as_h2x2_plan()` adds
#' the columns that an earlier format lacks, and leaves blank a step that it did not store.
#'
#' @param x A data frame that [as_h2x2_design()] can read, with the column `n`.
#' @param ... For `rbind()`, designs or plans to bind. Otherwise it must be empty.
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
as_h2x2_plan <- function(x, ...) {
  if (...length() > 0L) refuse_extra(environment())
  new_plan(read_plan(x, "x"))
}

#' @rdname h2x2_plan
#' @export
rbind.h2x2_design <- function(...) {
  parts <- Filter(Negate(is.null), list(...))
  frames <- which(vapply(parts, is.data.frame, NA))
  is_plan <- function(part) inherits(part, "h2x2_plan") || holds_results(names(part))
  are_plans <- vapply(parts[frames], is_plan, NA)
  parts[frames] <- lapply(parts[frames], as.data.frame)
  if (!all(are_plans)) parts[frames[are_plans]] <- lapply(parts[frames[are_plans]], without_plan)
  bound <- bind_filled(parts)
  if (!is.null(bound[["plan_trial"]]) && length(parts) > 1L) bound$plan_trial <- bound_trials(bound)
  class(bound) <- c(if (all(are_plans)) "h2x2_plan", "h2x2_design", "data.frame")
  bound
}

# Each part may have numbered its own. Whatever uses the whole will say what is wrong with it.
bound_trials <- function(bound) {
  rows <- tryCatch(
    suppressWarnings(suppressMessages(read_stored_plan(bound[names(bound) != "plan_trial"], "x"))),
    h2x2_error = function(error) NULL
  )
  if (row_count(rows) == nrow(bound)) trial_numbers(c(rows, bound["plan_trial"])) else NA_real_
}

# The arguments of rbind(), with NA in the columns that only some frames have.
bind_filled <- function(parts) {
  frames <- which(vapply(parts, is.data.frame, NA))
  columns <- unique(unlist(lapply(parts[frames], names)))
  parts[frames] <- lapply(parts[frames], function(part) {
    part <- as.data.frame(part)
    for (column in setdiff(columns, names(part))) part[[column]] <- rep(NA, nrow(part))
    part[columns]
  })
  do.call(rbind.data.frame, parts)
}

without_plan <- function(plan) {
  own <- is_foreign(plan, names(plan), is_whole_design(names(plan)))
  plan[own | !names(plan) %in% setdiff(known_columns, c(design_columns, "label_words"))]
}

# With what it is: its trials, their outcomes, the step of any search, and its format.
new_plan <- function(rows) {
  trial <- trial_numbers(rows)
  step <- or_else(column_of(rows, ".step"), column_of(rows, "plan_step"))
  rows[about_columns] <- list(
    trial, ask_each(rows, outcomes, "name"),
    replace(step, !is_stepped_search(rows$solved), NA), rep(plan_format, length(trial))
  )
  ordered_frame(rows, c("h2x2_plan", "h2x2_design"))
}

# Those of a stored plan stay, unless an edit has parted a trial.
trial_numbers <- function(rows) {
  index <- rows[[".scenario"]]
  if (is.null(index)) {
    index <- if (is_constant(rows$test)) seq_along(rows$test) else scenario_index(rows)
  }
  index <- join_outcomes(rows, index)
  stored <- column_of(rows, "plan_trial")
  if (!anyNA(stored) && all(group_index(list(stored)) == index)) stored else as.double(index)
}
