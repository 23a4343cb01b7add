# Cautions about inputs that are probably not what was meant.

# In standard deviations. More suggests that the variance was forgotten.
large_effect <- 2

design_cautions <- function(rows) {
  largest <- do.call(pmax, c(lapply(rows[effect_columns], abs), na.rm = TRUE)) / sqrt(rows$sigma2_y)
  either <- rows[names(margin_columns)]
  steepest <- do.call(pmax, c(lapply(either, function(x) abs(to_link(rows, x))), na.rm = TRUE))
  list(caution(
    is_binary(rows) & steepest > ifelse(is_ratio(rows), log(10), 0.4),
    "An effect on the risk is unusually large",
    "Check that `measure` is right, and that no ratio is a logarithm or a percentage."
  ), caution(
    largest > large_effect,
    paste("An effect is above", large_effect, "standard deviations, which is unusually large"),
    "Check that `sd` or `sigma2_y` is the outcome's."
  ))
}

side_cautions <- function(rows) {
  if (!any(is_directional(rows))) {
    return(NULL)
  }
  list(
    caution(is_beyond_margin(rows), beyond_margin_finding, better_remedy),
    caution(
      is_on_wrong_side(rows),
      "The assumed effect is on the wrong side for the claim, so any success would be a false one"
    )
  )
}
