# The calculator's links of earlier versions, in today's form.

# A link of 3.1.0 or 3.2.0 names no `shape` and no `own` inputs. It is a 2 by 2 unless it has
# `design=table`, all that it holds is its own, its rates are per person, and nothing decays.
visit_of_first_link <- function(shape, texts) {
  implied <- c(
    if (identical(texts$outcome, "count")) list(rate_per = "1"),
    if (identical(texts$layers, "periods")) list(decay = "none")
  )
  new_visit(shape, utils::modifyList(as.list(implied), texts))
}

# One from before 4.0.0 lacks its `version`. It takes the side of a margin from the effect, and is
# never analysed by the robust test. `named` are the inputs that it has.
upgraded_visit <- function(visit, named) {
  unnamed <- setdiff(grep("^analysis", inputs_in_use(form_of(visit)), value = TRUE), named)
  visit$typed[unnamed] <- list(counted_choice(form_of(visit)))
  list(visit = with_side_of_effect(visit), named = c(named, unnamed))
}

with_side_of_effect <- function(visit) {
  answer <- function(visit) {
    read <- read_form(form_of(visit))
    if (length(read$problems) == 0L) solve_form(read$values, form_of(visit), list(seconds = 5))
  }
  has_margin <- any(nzchar(form_of(visit)[margin_columns]))
  sides <- if (has_margin && !is.null(answer(visit)$problems$better)) names(better_sides)
  sided <- lapply(sides, function(side) edit_input(visit, "better", side))
  Find(function(visit) !is.null(answer(visit)$plan), sided, nomatch = visit)
}
