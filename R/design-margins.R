# The null hypothesis of each row's test, and the side on which its effect must lie.

# NA where an effect has none.
margin_of <- function(rows, effect) {
  column_of(rows, if (effect %in% names(margin_columns)) margin_columns[[effect]] else "none")
}

# The margin of each row's own test, or NA.
tested_margin <- function(rows) {
  margin <- claim_part(rows, "margin", NA_real_)
  for (effect in names(margin_columns)[margin_columns %in% names(rows)]) {
    own <- rows$test == names(effects_used)[match(effect, effects_used)]
    margin[own] <- margin_of(rows, effect)[own]
  }
  margin
}

# The effect under the null hypothesis.
null_effect <- function(rows, effect) {
  or_else(margin_of(rows, effect), no_effect(rows))
}

# A comparison's value, or the first effect that each row's test uses.
leading_effect <- function(rows) {
  on_z <- rows$test == "individual" | rows$test == "joint" & !has_effect(rows, "delta_x")
  on_both <- rows$test == "interaction"
  effect <- replace(
    replace(rows$delta_x, on_z, rows$delta_z[on_z]), on_both, rows$delta_xz[on_both]
  )
  replace(with_claim_figure(effect, rows, "value"), lacks_solved_effect(rows), NA)
}

leading_null <- function(rows) {
  or_else(tested_margin(rows), no_effect(rows))
}

effect_distance <- function(rows) {
  abs(to_link(rows, leading_effect(rows)) - to_link(rows, leading_null(rows)))
}

# Whether only results on one side of the null hypothesis count.
is_directional <- function(rows) {
  column_of(rows, "sides") == 1 | !is.na(tested_margin(rows))
}

# Sides are 1 above the null hypothesis and -1 below it.
better_sides <- c(higher = 1, lower = -1)

# An effect that is left out counts as none. 0 at the null hypothesis.
effect_side <- function(rows) {
  sign(or_else(leading_effect(rows), no_effect(rows)) - leading_null(rows))
}

# The side of a margin that shows non-inferiority. 0 or NA without one.
noninferior_side <- function(rows) {
  sign(no_effect(rows) - tested_margin(rows))
}

# The side that a comparison states, or else the better one. An interaction has none.
better_side <- function(rows) {
  side <- claim_part(rows, "side", NA_real_)
  if (!is.null(rows[["better"]])) {
    open <- is.na(side) & !is_interaction(rows)
    side[open] <- better_sides[rows$better[open]]
  }
  side
}

# NA where it is left to the effect. `.side` holds it while a row's inputs are moved.
given_side <- function(rows) {
  or_else(column_of(rows, ".side"), better_side(rows))
}

# The side on which each row's test looks.
test_side <- function(rows) {
  side <- given_side(rows)
  assumed <- if (anyNA(side)) effect_side(rows)
  or_else(side, ifelse(assumed == 0, ask_each(rows, outcomes, "side"), assumed))
}

# No trial can show such a row's claim.
is_on_wrong_side <- function(rows) {
  is_directional(rows) & !is.na(leading_effect(rows)) & effect_side(rows) == -test_side(rows)
}

# Rows that are sized to beat their margin, though nothing says that this is meant.
is_beyond_margin <- function(rows) {
  is.na(better_side(rows)) & (effect_side(rows) * noninferior_side(rows) < 0) %in% TRUE
}

# Scenarios on both sides of a margin are one question. Its direction goes into `better`, so that
# each row keeps it apart from the others.
settle_straddles <- function(rows) {
  if (all_na(tested_margin(rows))) {
    return(rows)
  }
  side <- noninferior_side(rows)
  question <- group_index(list(rows$test, side, kind_index(rows, outcomes)))
  inside <- which(effect_side(rows) == side & test_side(rows) == side)
  straddles <- question %in% intersect(question[inside], question[is_beyond_margin(rows)])
  open <- straddles & is.na(better_side(rows))
  if (any(open)) {
    better <- names(better_sides)[match(side[open], better_sides)]
    rows$better <- replace(column_of(rows, "better"), open, better)
  }
  rows
}

# "above the margin of -2", or "below 0" for a test with one side and no margin.
side_phrase <- function(row) {
  margin <- tested_margin(row)
  null <- if (is.na(margin)) no_effect(row) else paste("the margin of", amount(row, margin))
  paste(if (test_side(row) > 0) "above" else "below", null)
}
