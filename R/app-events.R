# What each event does to a visit. One that replaces or drops any text leaves `notices`, and the
# visit `before` it to go back to.

after_event <- function(visit, event) {
  # A paste is read again in its own place.
  is_again <- event$kind == "reread" && !is.null(visit$pasted)
  previous <- if (is_again) visit$before else visit[names(visit) != "work"]
  before <- previous[names(new_visit())]
  after <- switch(event$kind,
    open = return(open_link(event$link)),
    undo = return(if (is.null(visit$before)) visit else visit$before),
    shape = if (event$id %in% names(app_shapes)) replace(before, "shape", event$id),
    edit = edit_input(before, event$id, event$text),
    add = add_to_grid(before, event$id),
    drop = drop_from_grid(before, event$id),
    agree = agree_to_side(before, event$id),
    paste = paste_table(before, event$text, place_in(event$id, "cell")),
    reread = reread_paste(before, visit$pasted, event$id),
    copy = copy_worksheet(before),
    keep = keep_examples(before),
    reset = with_notice(new_visit(before$shape), "Cleared all, for every kind of trial.")
  )
  if (is.null(after)) visit else c(after, if (length(after$notices) > 0L) list(before = previous))
}

with_notice <- function(visit, ...) {
  visit$notices <- c(visit$notices, paste0(...))
  visit
}

# The numbers in an id such as "cell-1-0" or "arm-2", which count from 0.
place_in <- function(id, prefix) {
  is_place <- grepl(paste0("^(", prefix, ")(-[0-9]{1,2}){1,2}$"), id)
  if (is_place) strtoi(strsplit(id, "-", fixed = TRUE)[[1L]][-1L], 10L) + 1L
}

edit_input <- function(visit, id, text) {
  at <- place_in(id, "cell|claim")
  if (length(at) == 2L) {
    return(edit_cell(visit, sub("-.*", "", id), at, text))
  }
  if (is_usable_text(text, id)) with_text(visit, id, text)
}

keep_examples <- function(visit) {
  form <- form_of(visit)
  # The unit of the example's rates is kept with them.
  ids <- c(names(which(origins_of(visit, form) == "example")), "rate_per"[if_count(form)])
  for (id in setdiff(ids, "table")) visit <- with_text(visit, id, form[[id]])
  if (if_table(form)) visit <- with_text(visit, "table", unmarked(form$cells, "example"))
  visit
}

copy_worksheet <- function(visit) {
  form <- form_of(visit)
  rows <- copyable_rows(visit, form)
  is_alike <- rows$outcome == form$outcome & rows$choice == scale_of(form)
  # The table comes first, since it decides what else is in use.
  for (i in order(rows$id != "table", is_alike)) {
    text <- if (is_alike[i]) rows$text[i] else with_open_margins(rows$id[i], rows$text[i])
    if (rows$id[i] %in% inputs_in_use(form_of(visit))) visit <- with_text(visit, rows$id[i], text)
  }
  if (length(rows$key) > 0L) with_notice(visit, "Copied from ", worksheet_names(rows), ".")
}
