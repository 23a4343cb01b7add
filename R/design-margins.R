# The null hypothesis of each row's test, and the side on which its effect must lie.

# NA where an effect has none.
margin_of <- function(rows, effect) {
  column_of(rows, if (effect %in% names(margin_columns)) margin_columns[[effect]] else "none")
}

# The margin of each row's own test, or NA.
tested_margin <- function(rows) {
  ifelse(
    rows$test == "cluster", margin_of(rows, "delta_x"),
    ifelse(rows$test == "individual", margin_of(rows, "delta_z"), NA)
  )
}

# The effect under the null hypothesis.
null_effect <- function(rows, effect) {
  margin <- margin_of(rows, effect)
  ifelse(is.na(margin), no_effect(rows), margin)
}

# The first effect that each row's test uses.
leading_effect <- function(rows) {
  ifelse(
    rows$test == "individual" | rows$test == "joint" & !has_effect(rows, "delta_x"), rows$delta_z,
    ifelse(rows$test == "interaction", rows$delta_xz, rows$delta_x)
  )
}

leading_null <- function(rows) {
  margin <- tested_margin(rows)
  ifelse(is.na(margin), no_effect(rows), margin)
}

effect_distance <- function(rows) {
  abs(to_link(rows, leading_effect(rows)) - to_link(rows, leading_null(rows)))
}
