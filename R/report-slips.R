# Cautions about inputs that are probably not what was meant.

# As a ratio, either way.
wide_ratio_margin <- 2

design_cautions <- function(rows) {
  margins <- c(
    lapply(margin_columns, column_of, rows = rows),
    if ("n_treated" %in% names(rows)) list(tested_margin(rows))
  )
  losses <- pmax(rows$attrition, column_of(rows, "cluster_attrition"))
  is_wide <- exceeds(rows, margins, wide_ratio_margin)
  c(ask_all(rows, "cautions"), list(
    observed_caution(rows),
    caution(
      is_ratio(rows) & is_wide,
      function(i) paste("A margin is unusually far from 1 for", with_article(rows$measure[i])),
      "A ratio's margin is a ratio too. For a difference, use `measure = \"difference\"`."
    ),
    caution(
      !is_ratio(rows) & is_wide, "A margin is unusually wide",
      "Check that it is a difference, on the outcome's scale."
    ),
    caution(
      losses > 0.5, "Over half of the {people} or {clusters} are assumed to be lost",
      "Attrition is the share lost, not the share kept."
    ),
    caution(
      per_row(index_sizes(rows$sizes), ends_with_total, FALSE),
      "One of the listed sizes is the sum of the others, and may be their total",
      "If it is no cluster, take it out of `sizes`."
    ),
    caution(column_of(rows, "alpha") > level_rule$highest, function(i) {
      paste0("A significance level of ", format_level(rows$alpha[i]), " is unusually high")
    }, alpha_remedy),
    caution(column_of(rows, "target_power") < 0.5, function(i) {
      paste0("A target power of ", format_level(rows$target_power[i]), " is unusually low")
    }, "Power is the chance of success: 1 - beta.")
  ))
}

side_cautions <- function(rows) {
  if (!any(is_directional(rows))) {
    return(NULL)
  }
  list(
    caution(is_beyond_margin(rows), paste(
      "The assumed effect lies beyond its margin, so the test is one of superiority by a margin,",
      "not of non-inferiority"
    )),
    caution(
      is_on_wrong_side(rows),
      "The assumed effect is on the wrong side for the claim, so any success would be a false one"
    )
  )
}
