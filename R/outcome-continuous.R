# A measurement.

#' @include check-rules.R field-analyses.R
NULL

# In standard deviations. More suggests that the variance was forgotten.
large_effect <- 2

continuous_outcome <- list(
  name = "continuous", value = "mean", table = "means",
  rule = rule("a number", -1e150, 1e150, in_full = "a number from -1e150 to 1e150"),
  measures = "difference", side = 1, model = "linear",
  analyses = analyses_with(c("linear", "marginal")),
  variance = "constant", link = "identity", usual_variance = 1, work = 2, effect_axis = "effect",
  stand_ins = list(rho = 0, sigma2_y = 1),
  shorthands = "sd", separated = "determine the outcome", averaged_over = "{people}",
  totals_words = c("value, and they are unweighted.", "unweighted value"),
  totals_average = "clusters",
  check_totals = function(row, lead) {
    if (column_of(row, "average") == "people") {
      stop_argument(
        "average", "is \"people\", and `data` ", lead, ", which does not say how many each has. ",
        "Give a row for each person, or `average = \"clusters\"`."
      )
    }
  },
  format = function(x) format_number(x),
  state = function(row, x) amount(row, x, 4L),
  difference = function(row, x, digits) paste0(format_number(x, digits), "{units}"),
  shown_difference = function(per_time) list(1, "{units}"),
  large = function(rows) large_effect * sqrt(rows$sigma2_y),
  assumption = function(row) {
    paste0(", a standard deviation of ", sd_amount(row), " in each group, and ", icc_phrase(row),
           ".")
  },
  effect_scale = function(row) paste("in the units of the SD,", format_number(sqrt(row$sigma2_y))),
  standardised = function(row, value) {
    size <- value / sqrt(row$sigma2_y)
    if (is.finite(size)) paste0(" (standardised size ", format_number(size, 3L), ")")
  },
  read = function(columns, given) {
    column <- columns$outcome
    y <- check_spread(read_measurements(column, instead = given$instead), column)
    list(y = y, reading = paste0(sprintf(", in %s", as.character(column$unit)), "."))
  },
  check_units = function(claims, trial) {
    if (any(tested_margin(claims) != 0, na.rm = TRUE)) check_outcome_unit(claims, trial)
  },
  observed = function(outcomes, total, sizes, group) {
    mean <- total(outcomes$y) / sizes
    variance <- total((outcomes$y - mean[group])^2 / (sizes - 1)[group])
    list(mean = mean, sd = replace(sqrt(variance), sizes == 1, NA))
  },
  check_groups = function(row, y, group) {
    if (!varies_within(y, group)) {
      stop_failed_fit("no group's outcome has any variation")
    }
  },
  cautions = function(rows, own) {
    list(caution(
      own & exceeds(rows, c(rows[effect_columns], list(table_span(rows)))),
      paste("An effect is above", large_effect, "standard deviations, which is unusually large"),
      "Check that `sd` or `sigma2_y` is the outcome's."
    ))
  }
)

sd_amount <- function(row) {
  paste0(
    given_amount(row, sqrt(row$sigma2_y)),
    if (row$sigma2_y == 1) " (so effects are in standard deviations)"
  )
}

# A margin is in the plan's units.
check_outcome_unit <- function(claims, trial) {
  row <- take_rows(claims, 1L)
  share <- if (trial$are_totals) row$rho + (1 - row$rho) / row$m_bar else 1
  planned <- sqrt(row$sigma2_y * share)
  y <- trial$outcomes$y
  group <- group_index(trial$people[c("x", "z", "period")])[trial$outcomes$cell]
  spread <- stats::sd(y - (rowsum(y, group) / tabulate(group))[group])
  if (spread > 0 && is_other_unit(spread / planned)) {
    doubt_column(
      trial$columns$outcome, "units", "has a standard deviation of ", format_number(spread, 3L),
      ", and the plan's is ", format_number(planned, 3L), if (trial$are_totals) " for a mean",
      ". If it is in other units than the margin, convert it.", meant = "they are the same"
    )
  }
}
