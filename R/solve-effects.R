# Moves the effects or the table of a row, as a detectable effect does.

# The rows with their effects as the engine has `found` them, or NA.
with_moved_effects <- function(rows, found, marked = TRUE) {
  value <- function(part) c(found[[part]], rep(NA_real_, row_count(rows)))[seq_along(rows$test)]
  for (effect in effect_columns) {
    used <- marked & tests_effect(rows, effect)
    rows[[effect]][used] <- value(if (effect == "delta_z") "last" else "first")[used]
  }
  general <- marked & is_general(rows)
  if (any(general)) {
    rows$solved <- replace(column_of(rows, "solved"), general, "effect")
    rows$effect <- replace(column_of(rows, "effect"), general, value("first")[general])
    rows <- with_moved_groups(rows, found$cells, general & !is.na(value("first")))
  }
  rows
}

# The rows with their leading effects moved to these values, and any other that a test uses in
# proportion.
at_effect <- function(rows, value) {
  scale <- (to_link(rows, value) - to_link(rows, leading_null(rows))) /
    (to_link(rows, leading_effect(rows)) - to_link(rows, leading_null(rows)))
  for (effect in effect_columns) {
    other <- from_link(rows, to_link(rows, rows[[effect]]) * scale)
    moved <- ifelse(rows$test %in% two_effect_tests & !is.na(other), other, value)
    rows[[effect]] <- ifelse(tests_effect(rows, effect), moved, rows[[effect]])
  }
  general <- is_general(rows)
  aimed <- replace(rows, "effect", list(value))
  found <- solve_scenarios(wrap__engine_move, aimed, general & !is.na(value))
  with_moved_effects(rows, found, general)
}

with_moved_groups <- function(rows, cells, moved) {
  tables <- tables_of(rows)
  for (name in table_columns) {
    own <- which(moved & is_given(rows, name))
    move <- function(row) {
      table <- tables$values[[tables$position[row]]]
      0 * table + matrix(cells[row, seq_along(table)], nrow(table), byrow = TRUE)
    }
    if (length(own) > 0L) rows[[name]][own] <- tables_to_text(lapply(own, move), exact = TRUE)
  }
  restated <- moved & by_effects(rows)
  if (any(restated)) {
    effects <- effects_of_groups(
      rows, lapply(c(1L, 3L, 2L, 4L), function(i) cells[, i]), restated
    )
    for (effect in effect_columns) rows[[effect]][restated] <- effects[[effect]][restated]
    for (base in intersect(base_columns, names(rows))) {
      own <- restated & is_given(rows, base)
      rows[[base]][own] <- cells[own, 1L]
    }
  }
  rows
}

# The search starts from the null hypothesis, on the side of the effect that a row assumes. So one
# on the other side is turned about, and made small enough to be possible.
with_direction <- function(rows, direction) {
  side <- better_sides[[check_choice(direction, "direction")]]
  is_fixed <- !is.na(tested_margin(rows)) | is_directional(rows) & !is.na(better_side(rows))
  if (any(is_fixed & test_side(rows) != side)) {
    reject(direction, "direction", "the side on which a margin, or `better`, has the test look")
  }
  rows$.side <- rep(side, row_count(rows))
  is_turned <- !is_fixed & effect_side(rows) == -side
  if (!any(is_turned)) {
    return(rows)
  }
  turned <- to_link(rows, leading_null(rows)) + side * effect_distance(rows) / 1000
  at_effect(rows, ifelse(is_turned, from_link(rows, turned), leading_effect(rows)))
}
