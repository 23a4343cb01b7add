# A measurement.

#' @include check-rules.R
NULL

# In standard deviations. More suggests that the variance was forgotten.
large_effect <- 2

continuous_outcome <- list(
  name = "continuous", value = "mean", table = "means",
  rule = rule("a number from -1e150 to 1e150", -1e150, 1e150),
  measures = "difference", analyses = c("lmm", "satterthwaite", "gee"), side = 1,
  variance = "constant",
  format = function(x) format_number(x),
  state = function(x, row) amount(row, x, 4L),
  unit = function(row) "",
  difference = function(x, row, digits) paste0(format_number(x, digits), "{units}"),
  large = function(rows) large_effect * sqrt(rows$sigma2_y),
  assumption = function(row) {
    paste0(
      ", a standard deviation of ", sd_amount(row), " in each group, and ",
      icc_phrase(row), "."
    )
  },
  check = function(rows, own) NULL,
  cautions = function(rows, own) {
    list(caution(
      own & exceeds(rows, c(rows[effect_columns], list(table_span(rows)))),
      paste("An effect is above", large_effect, "standard deviations, which is unusually large"),
      "Check that `sd` or `sigma2_y` is the outcome's."
    ))
  }
)
