# The risks or rates of a 2 by 2, and their changes, in words for print, plots and the report.

# "an odds ratio of 0.66", or "a difference of -8 percentage points"
measure_phrase <- function(row, value) {
  paste(
    with_article(row$measure), "of",
    amount(row, value, if (is_typed(value) && row[["solved"]] != "effect") 6L else 3L)
  )
}

# Such as: from 30% to 22%, an odds ratio of 0.66.
change_phrase <- function(row, effect) {
  values <- lapply(four_groups_of(row), outcome_of(row)$state, row)
  unit <- outcome_of(row)$unit(row)
  own <- c(delta_x = "x", delta_z = "z")[[effect]]
  other <- setdiff(c("x", "z"), own)
  alone <- paste0("from ", values$neither, " to ", values[[own]], unit)
  measure <- measure_phrase(row, row[[effect]])
  if (row$estimand == "natural" && has_effect(row, "delta_xz")) {
    beside <- paste("from", values[[other]], "to", values$both)
    mean <- if (is_ratio(row)) {
      paste0(measure, geometric_mean_phrase(row, effect))
    } else {
      paste("on average", measure)
    }
    paste0(alone, " without {", other, "} and ", beside, " with it, ", mean)
  } else {
    paste0(
      alone,
      if (values[[other]] != values$neither || has_effect(row, "delta_xz")) {
        paste0(" without {", other, "}")
      },
      ", ", measure
    )
  }
}

geometric_mean_phrase <- function(row, effect) {
  share <- row[[c(delta_x = "pi_z", delta_z = "pi_x")[[effect]]]]
  ratios <- row[[effect]] * row$delta_xz^(0:1 - share)
  paste0(
    " (the geometric mean of ", format_list(format_number(ratios, 3L)),
    if (share != 0.5) paste(", weighted", format_list(format_percent(c(1 - share, share), 3L))), ")"
  )
}

# What a detectable effect takes the untested effects to be.
other_effects_phrase <- function(row) {
  others <- setdiff(effect_columns, effects_used[[row$test]])
  describe <- function(effect) {
    treatment <- treatment_words[effect]
    if (!has_effect(row, effect)) {
      if (is.na(treatment)) "no interaction" else paste("no effect of", treatment)
    } else if (is.na(treatment)) {
      paste("an interaction of", interaction_size(row))
    } else {
      paste(measure_phrase(row, row[[effect]]), "for", treatment)
    }
  }
  paste0(", assuming ", format_list(vapply(others, describe, "")))
}

treatment_words <- c(delta_x = "{x}", delta_z = "{z}")

# The report's columns of values: one, or one for each detectable effect.
value_columns <- function(claims) {
  values <- four_groups_of(claims)[c("neither", "z", "x", "both")]
  row <- take_rows(claims, 1L)
  column <- function(i) outcome_of(row)$state(vapply(values, `[`, 0, i), row)
  by_detectable_effect(lapply(seq_along(claims$test), column), value_heading(row), claims)
}

has_effect <- function(row, effect) {
  !is.na(row[[effect]]) & row[[effect]] != no_effect(row)
}

interaction_size <- function(row) {
  size <- amount(row, row$delta_xz, if (is_typed(row$delta_xz)) 6L else 3L)
  if (is_ratio(row)) paste0(size, " (a ratio of ", row$measure, "s)") else size
}

changes_phrase <- function(row) {
  if (row$test == "interaction") {
    return(paste("an interaction of", interaction_size(row)))
  }
  describe <- function(effect) {
    treatment <- treatment_words[[effect]]
    if (has_effect(row, effect)) {
      paste("a change in", outcome_of(row)$value, "due to", treatment, change_phrase(row, effect))
    } else {
      paste("no change in", outcome_of(row)$value, "due to", treatment)
    }
  }
  paste(vapply(effects_used[[row$test]], describe, ""), collapse = ", and ")
}

base_sentences <- function(claims) {
  row <- take_rows(claims, 1L)
  unstated <- treatment_words[vapply(claims[names(treatment_words)], all_na, NA)]
  outcome <- outcome_of(row)
  c(
    paste0(
      "We assume a ", outcome$value, " of ", outcome$state(first_value(row), row),
      outcome$unit(row), " with neither treatment", outcome$assumption(row)
    ),
    if (length(unstated) > 0L) paste0("No effect of ", format_list(unstated, "or"), " is assumed.")
  )
}

# For the console: `notes` on the four values, or `columns` of them if they vary.
value_summary <- function(rows) {
  values <- four_groups_of(rows)
  parts <- for_outcomes(rows, function(outcome, own) {
    each <- do.call(paste, c(unname(lapply(values, outcome$format)), sep = "/"))
    each[!own | !has_base(rows) | is_unsolved(rows)] <- NA
    heading <- capitalise(outcome$table)
    if (all_na(each)) {
      list(notes = if (any(own & has_table(rows))) outcome$note)
    } else if (is_constant(each)) {
      list(notes = c(change_notes(take_rows(rows, 1L)), outcome$note))
    } else {
      order <- paste0(heading, " are with ", paste(group_names, collapse = " / "), ".")
      list(
        columns = stats::setNames(list(each), outcome$table), notes = sentences(order, outcome$note)
      )
    }
  })
  list(
    columns = do.call(c, lapply(parts, `[[`, "columns")),
    notes = unlist(lapply(parts, `[[`, "notes"))
  )
}

change_notes <- function(row) {
  outcome <- outcome_of(row)
  row$solved <- column_of(row, "solved")
  changed <- Filter(function(effect) has_effect(row, effect), names(margin_columns))
  changes <- vapply(changed, function(effect) change_phrase(row, effect), "")
  values <- paste(lapply(four_groups_of(row), outcome$state, row), "with", group_names)
  c(
    paste0(capitalise(outcome$table), outcome$unit(row), ": ", format_list(values), "."),
    sprintf(
      "%s changes the %s %s.", c(delta_x = "{X}", delta_z = "{Z}")[changed], outcome$value, changes
    )
  )
}
