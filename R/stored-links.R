# The calculator's links from before 4.0.0, which lack their `version`, as today's visits.

upgraded_visit <- function(given) {
  if (is.null(given[["own"]])) given <- with_first_link_parts(given)
  if (all(c("table", "from") %in% names(given))) given$table <- with_example_marks(given)
  # Blanks were left out, and an example's shares went with its table.
  if ("table" %in% own_keys(given)) given[setdiff(c("ratio_z", "observed"), names(given))] <- ""
  visit <- linked_visit(given)
  form <- form_of(visit)
  if (form$question == "effect") visit <- with_text(visit, "direction", "assumed")
  # None was analysed by the robust test.
  for (id in setdiff(grep("^analysis", inputs_in_use(form), value = TRUE), names(given))) {
    visit <- with_text(visit, id, counted_choice(form))
  }
  settled <- as_once_read(visit)
  c(with_side_of_effect(settled), if (length(settled$notices) > 0L) list(before = visit))
}

# Text that is now read otherwise, or asked about, is written as it was then read, with a notice.
# That is the first answer on offer, and only columns headed "Period" and a number were periods.
as_once_read <- function(visit) {
  form <- form_of(visit)
  events <- lapply(Filter(length, read_form(form)$offers), function(offers) offers[[1L]]$event)
  texts <- lapply(events[vapply(events, `[[`, "", "id") == names(events)], `[[`, "text")
  changes <- sprintf("%s as %s", quoted(tidy_text(form[names(texts)])), tidy_text(texts))
  cells <- if (if_pasted_schedule(form)) {
    names <- schedule_names(form)
    tryCatch(schedule_cells(form$own_schedule, names), h2x2_error = function(error) NULL)
  }
  is_period <- grepl("^period ?[0-9]+$", cells[1L, ], ignore.case = TRUE)
  if (any(is_period) && !all(is_period)) {
    texts$own_schedule <- grid_to_text(cells[, is_period, drop = FALSE])
    changes <- c(changes, paste("the schedule without", format_list(quoted(cells[1L, !is_period]))))
  }
  for (id in names(texts)) visit <- with_text(visit, id, texts[[id]])
  if (length(texts) == 0L) {
    return(visit)
  }
  with_notice(
    visit, "This link keeps its answer from an earlier version, which read ",
    literal(format_list(changes)), ". If that was not meant, Undo gives what was typed."
  )
}

# A link of 3.1.0 or 3.2.0 names no `shape` and no `own` inputs. It is a 2 by 2 unless it has
# `design=table`, all that it holds is its own, its rates are per person, and nothing decays.
with_first_link_parts <- function(given) {
  implied <- c(
    shape = if (identical(given[["design"]], "table")) "table",
    rate_per = if (identical(given[["outcome"]], "count")) "1",
    decay = if (identical(given[["layers"]], "periods")) "none"
  )
  given <- utils::modifyList(as.list(implied), given)
  c(given, own = paste(names(given), collapse = "-"))
}

# In 3.3.0, a typed table's cells were the example's where they equalled those of the shape it was
# `from`.
with_example_marks <- function(given) {
  grid <- text_to_grid(given[["table"]])
  example <- example_table(given[["from"]], c(given[["outcome"]], "continuous")[1L])
  example <- grown(text_to_grid(example), dim(grid))[seq_len(nrow(grid)), seq_len(ncol(grid))]
  grid_to_text(ifelse(grid == unmarked(example), example, grid))
}

# The side of a margin was taken from the effect.
with_side_of_effect <- function(visit) {
  answer <- function(visit) {
    read <- read_form(form_of(visit))
    if (length(read$problems) == 0L) solve_form(read$values, form_of(visit), list(seconds = 5))
  }
  has_margin <- any(nzchar(form_of(visit)[margin_columns]))
  sides <- if (has_margin && !is.null(answer(visit)$problems$better)) names(better_sides)
  sided <- lapply(sides, with_text, visit = visit, id = "better")
  Find(function(visit) !is.null(answer(visit)$plan), sided, nomatch = visit)
}
