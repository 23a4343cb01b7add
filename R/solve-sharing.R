# One trial has one set of effects, whichever of its rows gives each.

# The rows, with those that are one `trial` holding the same effects. `object(effect, pair)` hears
# of two rows that differ. If the effect counts in both, they are left as they are.
share_effects <- function(rows, trial, object = function(...) NULL) {
  given <- rows
  rows <- at_allocation(rows, first_in(trial, rows$pi_x))
  torn <- FALSE
  for (effect in effect_columns) {
    value <- rows[[effect]]
    counts <- effect_counts(rows, effect)
    first_of <- function(marked) first_in(trial, seq_along(value), marked & !is.na(value))
    source <- or_else(first_of(counts), first_of(TRUE))
    differs <- (abs(value - value[source]) > 1e-9 * abs(value)) %in% TRUE
    row <- c(which(differs & counts), which(differs))[1L]
    if (!is.na(row)) object(effect, c(source[row], row))
    torn <- torn | trial %in% trial[differs & counts]
    rows[[effect]] <- value[source]
  }
  torn <- which(torn)
  put_rows(rows, torn, take_rows(given, torn))
}

# A stored plan opens whatever its rows say: those that contradict each other are separate trials.
share_stored_effects <- function(rows, together, solved) {
  if (!any(together)) {
    return(rows)
  }
  shared <- share_effects(rows, only_where(together, given_trial_index(rows, solved)))
  if (!identical(shared[effect_columns], rows[effect_columns])) check_design(shared)
  shared
}

# For a verb with `one_trial` or a family. `.trial` numbers the rows that share a solution.
unite_trials <- function(rows, question) {
  open <- before_solving(rows, question)
  trial <- given_trial_index(open, NULL)
  together <- column_of(rows, "one_trial") | trial %in% trial[is_family(rows)]
  rows$.trial <- only_where(together, trial)
  whole <- join_outcomes(open, rows$.trial)
  if (joins_outcomes(rows)) {
    check_outcomes_are_joined(open, whole)
  } else {
    check_outcomes_are_named(rows)
    check_not_apart(open, whole, together)
  }
  shared <- share_effects(rows, rows$.trial, function(effect, pair) {
    values <- paste(format_elements(rows[[effect]][pair]), "in row", rows$.design_row[pair])
    stop_argument(
      effect, "is ", format_list(values), ", but they are planned as one trial, which has one ",
      "effect. Give the same in both, or leave one blank."
    )
  })
  check_design(shared)
  replace(shared, ".trial", list(whole))
}

# A row that shares its trial with no other test has not had what `one_trial` asks.
check_not_apart <- function(rows, trial, together) {
  has_several <- trial %in% trial[rows$test != first_in(trial, rows$test)]
  alone <- which(together & !has_several)
  other <- which(together & rows$test != rows$test[alone[1L]])
  if (length(other) == 0L) {
    return()
  }
  pair <- c(alone[1L], c(intersect(other, alone), other)[1L])
  differs <- function(name) !is_constant(column_of(rows, name)[pair])
  causes <- Filter(differs, setdiff(intersect(design_columns, names(rows)), per_test_columns()))
  places <- format_places(sort(rows$.design_row[pair]))
  stop_argument(
    "one_trial", "finds no other test to share a trial with ",
    format_places(unique(rows$.design_row[alone])), ". The rows of one trial must agree in all ",
    "but their tests' own effects, margins and analysis",
    if (length(causes) > 0L) paste(", and", places, "differ in", format_names(causes)),
    ". If they are separate trials, size them in separate calls."
  )
}

# A natural effect is an average over the other treatment's arms. For the four means or risks to
# stay as they are, it must move with that treatment's `share`, which is `pi_x` or `pi_z`. `digits`
# rounds it, for comparing rows.
at_allocation <- function(rows, to, share = "pi_x", digits = NULL) {
  effect <- c(pi_x = "delta_z", pi_z = "delta_x")[[share]]
  interacts <- rows$estimand == "natural" & has_effect(rows, "delta_xz")
  value <- assumed_effect(rows, effect)
  moves <- which(interacts & to != rows[[share]])
  if (length(moves) > 0L) {
    moved <- by_formula("natural_at", value, rows$delta_xz, to - rows[[share]], is_ratio(rows))
    rows[[effect]][moves] <- moved[moves]
  }
  if (!is.null(digits)) {
    unit <- abs(rows$delta_xz)
    rows[[effect]][interacts] <- (round(rows[[effect]] / unit, digits) * unit)[interacts]
  }
  ratio <- ratio_columns[[share]]
  if (!is.null(rows[[ratio]])) rows[[ratio]][(to != rows[[share]]) %in% TRUE] <- NA
  replace(rows, share, list(rep_len(to, row_count(rows))))
}

# The rows as if each were its trial's only claim.
as_alone <- function(rows) {
  rows[!names(rows) %in% c(".trial", ".sides", "adjust", "success", fields_in("family", "search"))]
}
