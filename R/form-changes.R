# A 2 by 2 that is given by a risk or rate with neither treatment, and the changes in it.

#' @include form-effects.R outcome.R
NULL

changes_form <- like(
  differences_form,
  given_by = base_columns, check_claims = NULL,
  check = function(rows, own) check_possible_values(rows, own),
  assumed = function(claims) {
    row <- take_rows(claims, 1L)
    unstated <- treatment_words[vapply(claims[names(treatment_words)], all_na, NA)]
    c(
      paste0(
        "We assume a ", ask(row, "value"), " of ", ask(row, "state", first_value(row)),
        ask(row, "unit"), " with neither treatment", ask(row, "assumption")
      ),
      if (length(unstated) > 0L) paste("No effect of", format_list(unstated, "or"), "is assumed.")
    )
  },
  effects = function(row) {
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
  },
  other_effects = function(row) {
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
  },
  # One column, or one for each detectable effect.
  value_columns = function(claims) {
    values <- lapply(asplit(groups_of(claims)$cells, 1L), function(x) ask(claims, "state", c(x)))
    by_detectable_effect(values, value_heading(claims), claims)
  },
  two_arm_values = function(row) unlist(four_groups_of(row)[1:2])
)

# "an odds ratio of 0.66", or "a difference of -8 percentage points"
measure_phrase <- function(row, value) {
  paste(with_article(row$measure), "of", given_amount(row, value, row[["solved"]] == "effect"))
}

# Such as: from 30% to 22%, an odds ratio of 0.66.
change_phrase <- function(row, effect) {
  values <- lapply(four_groups_of(row), outcome_of(row)$state, row = row)
  own <- c(delta_x = "x", delta_z = "z")[[effect]]
  other <- setdiff(c("x", "z"), own)
  alone <- paste0("from ", values$neither, " to ", values[[own]], ask(row, "unit"))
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

# For the console: `notes` on the four values, or `columns` of them if they vary.
value_summary <- function(rows) {
  values <- four_groups_of(rows)
  parts <- for_kinds(rows, outcomes, function(outcome, own) {
    each <- do.call(paste, c(unname(lapply(values, outcome$format)), sep = "/"))
    each[!own | is.na(values$neither) | is_unsolved(rows)] <- NA
    heading <- capitalise(outcome$table)
    if (all_na(each)) {
      list(notes = if (any(own & is_given(rows, outcome$table))) outcome$note)
    } else if (is_constant(each)) {
      list(notes = c(change_notes(take_rows(rows, 1L)), outcome$note))
    } else {
      order <- paste0(heading, " are with ", paste(group_names, collapse = " / "), ".")
      list(
        columns = stats::setNames(list(each), outcome$table), notes = sentences(order, outcome$note)
      )
    }
  })
  columns <- do.call(c, lapply(parts, `[[`, "columns"))
  joined <- function(name) Reduce(or_else, columns[names(columns) == name])
  list(
    columns = sapply(unique(names(columns)), joined, simplify = FALSE),
    notes = unlist(lapply(parts, `[[`, "notes"))
  )
}

change_notes <- function(row) {
  outcome <- outcome_of(row)
  row$solved <- column_of(row, "solved")
  changed <- Filter(function(effect) has_effect(row, effect), names(margin_columns))
  changes <- vapply(changed, function(effect) change_phrase(row, effect), "")
  values <- paste(lapply(four_groups_of(row), outcome$state, row = row), "with", group_names)
  c(
    paste0(capitalise(outcome$table), ask(row, "unit"), ": ", format_list(values), "."),
    sprintf(
      "%s changes the %s %s.", c(delta_x = "{X}", delta_z = "{Z}")[changed], outcome$value, changes
    )
  )
}
