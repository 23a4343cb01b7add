# What a trial over periods would have if time passed otherwise than its plan assumes.

# With fewer periods, decay changes little.
fewest_decay_periods <- 4L

could_decay <- function(rows) {
  (count_periods(rows) >= fewest_decay_periods & decay_of(rows) == "none" &
     column_of(rows, "cac") < 1 & clusters_vary(rows)) %in% TRUE
}

# By formula, and NA where there is no call for it. NULL if there is none in any row.
power_if_decayed <- function(rows) {
  asked <- could_decay(rows) & !is.na(rows$power)
  if (any(asked)) {
    rows$decay <- replace(decay_of(rows), asked, "cluster")
    replace(with_solution(rows, "power", wrap__engine_power, !is.na(rows$power))$power, !asked, NA)
  }
}

# For the console.
time_notes <- function(rows) {
  c(
    if (!is.null(rows[[".power_if_decay"]])) {
      paste(
        "power_if_decay is the power, by formula, if cac held only for adjacent periods and",
        "decayed with the time between them. To plan for that, give decay = \"cluster\"."
      )
    },
    if (any(is_stepped(rows))) {
      paste(
        "A wedge of two arms assumes an effect that is full at once. If it may build up or fade,",
        "give schedule = \"wedge\" a table with an arm for each period since the switch."
      )
    }
  )
}

# For the report.
time_sensitivity <- function(claims) {
  row <- take_rows(claims, 1L)
  power <- power_if_decayed(claims)
  own <- if (row_count(claims) > 1L) paste(" for", comparison_names(claims))
  text <- c(
    if (!is.null(power)) {
      paste0(
        "If the cluster autocorrelation held only for adjacent periods and decayed with the time ",
        "between them, and the analysis allowed for that, the ", power_noun(claims),
        if (any(claims$solved == "simulated_clusters")) " by formula", " would be ",
        format_list(paste0(format_achieved(power, claims$target_power), own)), "."
      )
    },
    if (is_stepped(row)) {
      paste(
        "The effect is taken to be full in the first period after the switch. One that builds up",
        "or fades would bias this analysis, and needs a plan with an arm for each period since."
      )
    }
  )
  if (length(text) > 0L) sentences("**Sensitivity to time.**", text)
}
