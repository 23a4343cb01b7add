# The calculator's links from before 4.0.0, which lack their `version`, as today's visits.

upgraded_visit <- function(given) {
  if (is.null(given[["own"]])) given <- with_first_link_parts(given)
  if (all(c("table", "from") %in% names(given))) given$table <- with_example_marks(given)
  # Blanks were left out, and an example's shares went with its table.
  if ("table" %in% own_keys(given)) given[setdiff(c("ratio_z", "observed"), names(given))] <- ""
  visit <- linked_visit(given)
  form <- form_of(visit)
  # None was analysed by the robust test.
  for (id in setdiff(grep("^analysis", inputs_in_use(form), value = TRUE), names(given))) {
    visit <- with_text(visit, id, counted_choice(form))
  }
  with_side_of_effect(visit)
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
