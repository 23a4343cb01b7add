# The cautions that several outcomes share, and their measures of an effect that is too large.

# As a ratio, either way.
large_ratio <- 10

# GEE's comparison of risks or rates varies a little between clusters, which the formula leaves out.
# That shows once the mean size times the ICC is past this.
saturated_cluster <- 10

# Whether any of these effects is a large difference for its outcome, or beyond this ratio.
exceeds <- function(rows, effects, ratio = large_ratio) {
  largest <- do.call(pmax, c(lapply(effects, function(x) abs(to_link(rows, x))), na.rm = TRUE))
  largest > ifelse(is_ratio(rows), log(ratio), ask_each(rows, outcomes, "large"))
}

# The largest effect between two groups of a table, on the scale of its measure.
table_span <- function(rows) {
  ends <- lapply(
    c(min, max), function(end) per_row(tables_of(rows), function(x) end(x, na.rm = TRUE), NA_real_)
  )
  ends <- lapply(ends, function(x) {
    by_hazard <- column_of(rows, "measure") == "hazard ratio"
    odds <- ifelse(column_of(rows, "measure") == "odds ratio", x / (1 - x), x)
    replace(odds, by_hazard, -log1p(-x[by_hazard]))
  })
  ifelse(is_ratio(rows), ends[[2L]] / ends[[1L]], ends[[2L]] - ends[[1L]])
}

large_change_caution <- function(rows, own, value) {
  caution(
    own & exceeds(rows, c(rows[names(margin_columns)], list(table_span(rows)))),
    paste("An effect on the", value, "is unusually large"),
    "Check that `measure` is right, and that no ratio is a logarithm or a percentage."
  )
}

saturation_caution <- function(rows, own, icc) {
  caution(
    own & rows$m_bar * icc > saturated_cluster & (is_within(rows) | is_multiple(rows)),
    "With such large {clusters}, the formula can overstate power to compare levels within them",
    simulation_remedy
  )
}

skewed_rates_caution <- function(marked) {
  caution(
    marked, "With rates that vary so much, the formula can be off and the test reject too often",
    simulation_remedy
  )
}
