# A visit is the kind of trial that was chosen and the text that was `typed`, by input. The form is
# worked out from those, so an example only ever fills a place that the visitor left.

# A typed table that began as the example of the shape `table_from` may still hold some of that.
# One that does not fit this kind of trial waits `aside`.
new_visit <- function(shape = "parallel", typed = list(), table_from = NULL) {
  list(shape = shape, typed = typed, table_from = table_from, aside = NULL, link_notice = NULL)
}

# The text of every input, and the `shape`.
form_of <- function(visit) {
  sources <- carried_from(visit)
  given <- c(visit$typed, stats::setNames(visit$typed[sources], names(sources)))
  own <- app_shapes[[visit$shape]]$examples
  own <- own[!names(own) %in% names(given)]
  # The example's decay says what its own correlations mean, and nothing of the visitor's.
  if (any(c("cac", "iac") %in% names(given))) own$decay <- NULL
  is_bound <- names(own) %in% table_bound
  settled <- c(given, own[!is_bound])
  form <- utils::modifyList(c(fixed_examples, shape = visit$shape), settled)
  for (id in setdiff(worked_out_inputs, names(settled))) {
    form[[id]] <- app_inputs[[id]]$example(form, visit)
  }
  if (has_example_groups(visit, form)) {
    form <- utils::modifyList(form, own[is_bound])
    # By its place, since the level may have been renamed.
    if (!is.null(own$observed)) form$observed <- utils::tail(text_to_grid(form$table)[1L, ], 1L)
  }
  form
}

has_example_groups <- function(visit, form) {
  size <- function(text) dim(text_to_grid(text))
  is.null(visit$typed[["table"]]) || identical(visit$table_from, visit$shape) &&
    identical(size(form$table), size(example_table(visit$shape, form$outcome)))
}

# For each input that was left, the typed one whose value it takes.
carried_from <- function(visit) {
  typed <- names(visit$typed)
  carried_inputs[!names(carried_inputs) %in% typed & carried_inputs %in% typed]
}

# Which cells of the table's grid hold an example's text.
example_cells <- function(visit, form = form_of(visit)) {
  grid <- text_to_grid(form$table)
  from <- if (is.null(visit$typed[["table"]])) visit$shape else visit$table_from
  if (is.null(from)) {
    return(array(FALSE, dim(grid)))
  }
  grid != "" & grid == resized(text_to_grid(example_table(from, form$outcome)), dim(grid))
}

typed_values <- function(visit, form) {
  is_typed <- text_to_grid(form$table) != "" & !example_cells(visit, form)
  is_typed & row(is_typed) > 1L & col(is_typed) > 1L
}

# For each input in use: "typed", "carried over", "example", "default", or "" if it needs no mark.
origins_of <- function(visit, form = form_of(visit)) {
  own <- setdiff(names(app_shapes[[visit$shape]]$examples), c(shape_choices, "outcome"))
  origin <- function(id) {
    input <- app_inputs[[id]]
    if (id == "table") {
      if (any(example_cells(visit, form)[-1L, -1L])) "example" else "typed"
    } else if (id %in% names(visit$typed)) {
      "typed"
    } else if (id %in% names(carried_from(visit))) {
      "carried over"
    } else if (!nzchar(form[[id]]) || !is.null(input$options) && !id %in% own) {
      ""
    } else {
      if (input$is_default && !id %in% own) "default" else "example"
    }
  }
  vapply(inputs_in_use(form), origin, "")
}

# What was typed, and has no part in this trial.
unused_inputs <- function(visit, form = form_of(visit)) {
  in_use <- inputs_in_use(form)
  carried <- carried_from(visit)
  ids <- setdiff(
    names(visit$typed), c(in_use, carried[names(carried) %in% in_use], "schedule", "rate_per")
  )
  is_idle <- function(id) form[[id]] %in% c("", fixed_examples[[id]][app_inputs[[id]]$is_default])
  intersect(names(app_inputs), Filter(Negate(is_idle), ids))
}
