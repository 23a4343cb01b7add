# How a trial's groups are given. The engine makes a table of either, so they differ only in words.
# Besides what trial-parts.R lists, each kind has:
#
# heading, summary(rows, outcome, unit)   for print
# shape, arms(row), level_sentences(row), counts(row), fixed   for the report
# assumed(claims), effects(row), group_columns(claims), unit_cost(row, unit)   likewise
# arm_words, level_words, group_words   its arms and levels in a sentence, and its groups in a table
# drawn_names, group_names   its arms and levels in a plot, and its groups in a message

#' @include form-effects.R form-changes.R form-table.R
NULL

forms <- list(differences = differences_form, changes = changes_form, table = table_form)

by_effects <- function(rows) {
  takes(rows, effect_columns[1L])
}

# Whether the arms are a control and a treated one, so that `n_treated` gives them both.
has_treated_arm <- function(rows) {
  by_effects(rows) & allots_arms(rows)
}

allocation_lead <- function(row, otherwise = "{clusters}") {
  paste0(
    "Within ", c(ask(row, "levels_within"), otherwise)[1L], ", ", row$within,
    " randomisation allocates ", ask(row, "levels_to"), " to "
  )
}

# Whole numbers for one row's groups that exist, as the columns of a table.
people_by_group <- function(row) {
  census <- census_of(row)
  whole <- function(total, sizes) format_number(apportion(total, stats::na.omit(c(sizes))))
  recruited <- whole_people(census$grouped)
  stats::setNames(
    list(
      whole(recruited, census$by_group),
      whole(if (loses_none(row)) recruited else round(census$grouped_left), census$by_group_left)
    ),
    ask(row, "group_headings")
  )
}

loses_none <- function(row) {
  arms_of(row)$total == row$n && row$attrition == 0
}

# Whole numbers in proportion to `shares` that add up to `total`.
apportion <- function(total, shares) {
  diff(c(0, round(cumsum(shares) / sum(shares) * total)))
}

# One column, or one for each detectable effect.
by_detectable_effect <- function(columns, heading, claims) {
  if (is_constant(columns)) {
    return(stats::setNames(columns[1L], heading))
  }
  stats::setNames(columns, paste0(heading, ", to detect ", comparison_names(claims)))
}

value_heading <- function(row) {
  paste0(capitalise(ask(row, "value")), ask(row, "unit"))
}

# That which can speak for all the rows.
widest_form <- function(rows) {
  forms[[max(kind_index(rows, forms))]]
}

# Arms or levels, by their `side` of the table, from whole numbers that count from 0.
coded_groups <- function(places, row, side) {
  names <- ask(row, "codes")[[side]]
  is_shifted <- side == 1L && has_baseline(row)
  if (is_shifted) names <- c("baseline", if (is.null(names)) 0:1 else names)
  if (is.null(names)) places else factor(names[places + 1L + is_shifted], names)
}
