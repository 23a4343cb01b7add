# The way into Rust, whose `engine_x` extendr registers as `wrap__engine_x`.
# A failure comes back as a value, and is worded and raised here.

# Interrupts wait for `poll()`, because a jump out of Rust would leave its locks held.
run_engine <- function(routine, columns, ..., watch = poll) {
  result <- suspendInterrupts(call_routine(routine, columns, ..., watch))
  if (!is.null(session$progress)) end_progress()
  if (!is.null(result[["problem"]])) raise_problem(result, columns)
  result
}

# R CMD check takes a routine in a variable only as the dots.
call_routine <- function(...) .Call(...)

# One of those that src/rust/src/formulas.rs lists, with its arguments in order.
by_formula <- function(name, ...) {
  columns <- lapply(list(...), as.double)
  run_engine(wrap__engine_formula, stats::setNames(columns, seq_along(columns)), name)$value
}

default_threads <- function() {
  threads <- getOption("H2x2Factorial.threads")
  if (is.null(threads)) 2 else check_number(threads, "H2x2Factorial.threads", rules$threads)
}

free_people_hint <- c(
  "If people are free, larger clusters are always better, so find their size instead.",
  remedy = "Use h2x2_cluster_size()."
)

raise_problem <- function(result, columns) {
  at_row <- function(name) columns[[name]][(result$row - 1) %% length(columns[[name]]) + 1]
  value <- function(name) paste0("`", name, "` = ", format_value(at_row(name)))
  switch(result$problem,
    Stopped = resume_interrupt(),
    UnevenSizes = stop_uneven_sizes(at_row, value),
    TooFewDegrees = stop_h2x2(
      "There are too few degrees of freedom to compute a critical value at this significance ",
      "level. Use more clusters."
    ),
    TooManyClusters = stop_h2x2(
      "This design needs over a trillion clusters, which is more than can be counted reliably.",
      remedy = paste0(
        " Check that the effects (`delta_x`, `delta_z`, `delta_xz`) are on the scale of ",
        value("sigma2_y"), ", and that `pi_x` and `pi_z` are not tiny."
      )
    ),
    Overflow = stop_h2x2(
      "The calculation overflows: an effect, variance, share or size is too extreme. ",
      "Rescale the outcome, and keep shares away from 0 and 1."
    ),
    ImpossibleRisk = stop_h2x2(
      "The effects put a risk at or outside 0 or 1, a rate at 0, or a cohort's risks further ",
      "apart than `iac` allows."
    ),
    FreePeople = stop_argument(
      "cost_person", "must be at least a million-millionth of `cost_cluster`, or it is lost in ",
      "rounding. ", free_people_hint[1L], remedy = paste("", free_people_hint[[2L]])
    ),
    NoResources = stop_h2x2("The system refused the memory that this call needs."),
    stop_h2x2("Internal error in H2x2Factorial: the engine lacks the column ", result$column, ".")
  )
}

stop_uneven_sizes <- function(at_row, value) {
  clustering <- value(if (is.na(at_row("rho"))) "cv_rate" else "rho")
  trial <- c(size = paste(value("m_bar"), "and "), clustering)
  if (at_row("CV") < 1 || isTRUE(at_row("sizes") > 0)) {
    stop_argument(
      "attrition", "= ", format_value(at_row("attrition")), " leaves too few people in a cluster ",
      "for the formulas, with ", trial, ". Use larger clusters."
    )
  }
  stop_argument(
    "CV", "= ", format_value(at_row("CV")), " is too large for the approximation with ",
    trial, ": it gives a negative variance. Without attrition, ",
    "any `CV` below 2 is allowed. ",
    if (at_row("CV") >= 10) paste0(percent_hint(at_row("CV")), " "),
    "For very unequal clusters, use ", remedy = "h2x2_design() with ",
    "`size_model = \"gamma\"` or listed `sizes`."
  )
}

# What the engine reads, besides fields. It knows them without their dots.
working_columns <- c(".step", ".trial", ".is_beside", ".neither", ".x", ".z", ".both")

# Runs a routine on the rows marked `ready`, and gives its columns back with NA elsewhere. One with
# several values for each row is a matrix.
solve_scenarios <- function(routine, rows, ready = TRUE, ...) {
  count <- row_count(rows)
  index <- which(rep_len(ready, count))
  if (length(index) == 0L) {
    return(list())
  }
  if (length(index) < count) rows <- take_rows(rows, index)
  members <- if (any(is_given(rows, "family"))) with_members(rows) else list(rows = rows)
  result <- run_scenarios(routine, members$rows, ...)
  if (!is.null(members$back)) result <- take_rows(result, members$back)
  if (length(index) < count) take_rows(result, match(seq_len(count), index)) else result
}

without_claims <- function(rows) {
  rows[!names(rows) %in% c("test", "family")]
}

# `...` goes to the routine.
run_scenarios <- function(routine, rows, ..., threads = default_threads()) {
  columns <- rows[names(rows) %in% c(known_columns, working_columns)]
  for (name in names(rows)[names(rows) %in% optional_columns]) {
    columns[[name]] <- column_of(rows, name)
  }
  for (name in names(columns)[names(columns) %in% names(choices)]) {
    columns[[name]] <- choice_code(columns[[name]], name)
  }
  lists <- engine_lists(rows)
  coded <- c(lists$columns, method_codes(rows))
  columns[names(coded)] <- coded
  columns <- columns[!vapply(columns, is.character, NA)]
  names(columns) <- sub(".", "", names(columns), fixed = TRUE)
  run_engine(routine, c(lapply(columns, as.double), threads = threads), lists$values, ...)
}

# What rows hold as text, as lists of numbers, and the `columns` that point into those.
engine_lists <- function(rows) {
  sizes <- index_sizes(rows$sizes)
  columns <- list(sizes = sizes$position)
  vectors <- list()
  listed <- c(table_columns, ratio_columns, fields_in("prices"), "schedule")
  for (name in listed[listed %in% names(rows)]) {
    is_table <- name %in% c(table_columns, "schedule")
    index <- if (name == "schedule") {
      schedules_of(rows)
    } else if (is_table) {
      tables_of(rows[c("rho", name)])
    } else {
      ratios_of(rows, name)
    }
    columns[[name]] <- index$position + length(vectors) * (index$position > 0L)
    vectors <- c(vectors, lapply(index$values, function(x) c(if (is_table) ncol(x), t(x))))
  }
  if (!is.null(rows[["observed"]])) {
    columns$observed <- unlist(by_distinct(list(rows$observed, shapes_of(rows)), function(i) {
      sum(2^(which(is_observed(take_rows(rows, i))) - 1))
    }))
  }
  claims <- list()
  if (!is.null(rows[["test"]])) {
    columns$side <- given_side(rows)
    columns$family <- if (is.null(rows[[".joined"]])) is_given(rows, "family") else rows$.joined
    if (any(is_general(rows))) {
      index <- claims_of(rows)
      claims <- lapply(index$values, `[[`, "codes")
      columns$comparison <- index$position
      columns$margin <- per_row(index, function(claim) claim$margin, NA_real_)
    }
  }
  list(columns = columns, values = list(sizes$values, vectors, claims))
}

# Sets `columns` to what a routine finds, or NA. The routine knows a working column without its dot.
with_solution <- function(rows, columns, routine, ready, ...) {
  found <- solve_scenarios(routine, rows, ready, ...)
  for (column in columns) {
    values <- found[[sub(".", "", column, fixed = TRUE)]]
    rows[[column]] <- if (is.null(values)) rep(NA_real_, row_count(rows)) else values
  }
  rows
}

# Each arm's or sequence's clusters, as src/rust/src/census.rs describes them.
arms_of <- function(rows) {
  solve_scenarios(wrap__engine_arms, without_claims(rows))
}

# The people, events and degrees of freedom that src/rust/src/census.rs describes.
census_of <- function(rows) {
  solve_scenarios(wrap__engine_census, without_claims(rows))
}

# The `cells` and `shares` of each row's groups, arm by arm.
groups_of <- function(rows, ready = TRUE) {
  solve_scenarios(wrap__engine_groups, without_claims(rows), ready)
}
