# A visit is the kind of trial that is shown, and all the text that was `typed`, oldest first. The
# form is worked out from those, so an example only ever fills a place that the visitor left.
#
# Text is kept under a key: its input's id, and then the choices that the input is `kept_by`, as in
# "table.parallel.binary". So a choice changes which text is shown, and never the text. The keys of
# one kind of trial and outcome are its worksheet.

new_visit <- function(shape = "parallel", typed = list()) {
  list(shape = shape, typed = typed, link_notice = NULL)
}

scale_of <- function(form) {
  switch(form$outcome, binary = form$measure, count = form$measure_count, form$outcome)
}

key_of <- function(id, form) {
  choices <- c(form[c("shape", "outcome", "schedule")], scale = scale_of(form))
  paste(c(id, choices[app_inputs[[id]]$kept_by]), collapse = ".")
}

# A row for each key, with its `id`, `shape`, `outcome` and any further `choice`, or else "".
key_parts <- function(keys) {
  parts <- lapply(strsplit(as.character(keys), ".", fixed = TRUE), `[`, 1:4)
  part <- function(i) or_else(vapply(parts, `[`, "", i), "")
  stats::setNames(lapply(1:4, part), c("id", "shape", "outcome", "choice"))
}

is_key <- function(key) {
  options <- lapply(app_inputs, `[[`, "options")
  allowed <- c(options[c("outcome", "schedule")], list(
    shape = names(app_shapes), scale = c(options$measure, options$measure_count, options$outcome)
  ))
  parts <- strsplit(key, ".", fixed = TRUE)[[1L]]
  kept_by <- app_inputs[[parts[1L]]]$kept_by
  parts[1L] %in% names(app_inputs) && length(parts) == 1L + length(kept_by) &&
    all(unlist(Map(`%in%`, parts[-1L], allowed[kept_by])))
}

# Typing on a worksheet settles the outcome that its kind of trial comes back to.
with_text <- function(visit, id, text) {
  form <- form_of(visit)
  texts <- list()
  if ("outcome" %in% app_inputs[[id]]$kept_by) texts[[key_of("outcome", form)]] <- form$outcome
  texts[[key_of(id, form)]] <- text
  visit$typed <- c(visit$typed[!names(visit$typed) %in% names(texts)], texts)
  visit
}

# The key of the text that an input shows: its own, that which it `starts_from`, or the latest for
# another measure. NA if it shows an example.
source_key <- function(id, form, visit) {
  input <- app_inputs[[id]]
  typed <- as.character(names(visit$typed))
  keys <- c(key_of(id, form), if (!is.null(input$starts_from)) key_of(input$starts_from, form))
  if ("scale" %in% input$kept_by) {
    keys <- c(keys, rev(typed[startsWith(typed, sub("[^.]*$", "", keys[1L]))]))
  }
  keys[keys %in% typed][1L]
}

# The text of every input, the `shape`, and the table's `cells` with their marks.
form_of <- function(visit) {
  form <- c(fixed_examples, shape = visit$shape)
  examples <- app_shapes[[visit$shape]]$examples
  # The example's decay says what its own correlations mean, and nothing of the visitor's.
  if (any(c("cac", "iac") %in% names(visit$typed))) examples$decay <- NULL
  for (id in settling_order) {
    key <- source_key(id, form, visit)
    text <- c(visit$typed[key[!is.na(key)]], examples[[id]], app_inputs[[id]]$example)[[1L]]
    if (is.function(text)) text <- text(form, visit)
    if (!is.na(key) && key != key_of(id, form)) text <- with_open_margins(id, text)
    form[[id]] <- text
    if (id == "table") form[c("cells", "table")] <- list(text, unmarked(text))
  }
  form
}

# For each input in use: "typed", "carried over", "example", "default", or "" if it needs no mark.
origins_of <- function(visit, form = form_of(visit)) {
  own <- setdiff(names(app_shapes[[visit$shape]]$examples), c("layers", "schedule", "outcome"))
  origin <- function(id) {
    input <- app_inputs[[id]]
    key <- source_key(id, form, visit)
    if (id == "table") {
      if (any(example_cells(form)[-1L, -1L])) "example" else "typed"
    } else if (!is.na(key)) {
      if (key == key_of(id, form) || !nzchar(form[[id]])) "typed" else "carried over"
    } else if (!nzchar(form[[id]]) || !is.null(input$options) && !id %in% own) {
      ""
    } else {
      if (input$is_default && !id %in% own) "default" else "example"
    }
  }
  vapply(inputs_in_use(form), origin, "")
}

# The parts of the keys of all that was typed, with its `key`, its `text`, and whether it
# `is_elsewhere`: for another kind of trial or outcome.
typed_rows <- function(visit, form) {
  keys <- as.character(names(visit$typed))
  rows <- c(key_parts(keys), list(key = keys, text = as.character(visit$typed)))
  is_here <- rows$shape %in% c("", form$shape) & rows$outcome %in% c("", form$outcome)
  c(rows, list(is_elsewhere = !is_here))
}

# The rows of the latest worksheet that could fill this one, if nothing is typed here.
copyable_rows <- function(visit, form) {
  rows <- typed_rows(visit, form)
  worksheet <- ifelse(nzchar(rows$outcome), paste(rows$shape, rows$outcome), NA)
  fits <- !rows$choice %in% setdiff(app_inputs$schedule$options, form$schedule)
  usable <- stats::na.omit(worksheet[fits & rows$id %in% inputs_in_use(form)])
  is_empty <- all(rows$is_elsewhere[!is.na(worksheet)])
  take_rows(rows, is_empty & fits & worksheet %in% utils::tail(usable, 1L))
}
