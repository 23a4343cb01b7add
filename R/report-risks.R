# A binary outcome in words, for print, plots and the report.

format_risk <- function(risk) {
  ifelse(risk > 0.999, format_percent(risk, 9L), format_percent(risk, 3L))
}

# "an odds ratio of 0.66", or "a difference of -8 percentage points"
measure_phrase <- function(row, value) {
  paste(
    with_article(row$measure), "of",
    amount(row, value, if (is_typed(value) && row[["solved"]] != "effect") 6L else 3L)
  )
}

# Such as: from 30% to 22%, an odds ratio of 0.66.
risk_change <- function(row, effect) {
  risks <- lapply(risks_of(row), format_risk)
  own <- c(delta_x = "x", delta_z = "z")[[effect]]
  other <- setdiff(c("x", "z"), own)
  alone <- paste("from", risks$neither, "to", risks[[own]])
  measure <- measure_phrase(row, row[[effect]])
  if (row$estimand == "natural" && has_effect(row, "delta_xz")) {
    beside <- paste("from", risks[[other]], "to", risks$both)
    mean <- if (is_ratio(row)) {
      paste0(measure, geometric_mean_phrase(row, effect))
    } else {
      paste("on average", measure)
    }
    paste0(alone, " without {", other, "} and ", beside, " with it, ", mean)
  } else {
    paste0(
      alone,
      if (risks[[other]] != risks$neither || has_effect(row, "delta_xz")) {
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

# What a detectable effect on a risk takes the untested effects to be.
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

# The report's columns of risks: one, or one for each detectable effect.
risk_columns <- function(claims) {
  risks <- risks_of(claims)[c("neither", "z", "x", "both")]
  columns <- lapply(seq_along(claims$test), function(i) format_risk(vapply(risks, `[`, 0, i)))
  by_detectable_effect(columns, "Risk", claims)
}

has_effect <- function(row, effect) {
  !is.na(row[[effect]]) & row[[effect]] != no_effect(row)
}

interaction_size <- function(row) {
  size <- amount(row, row$delta_xz, if (is_typed(row$delta_xz)) 6L else 3L)
  if (is_ratio(row)) paste0(size, " (a ratio of ", row$measure, "s)") else size
}

binary_effects_phrase <- function(row) {
  if (row$test == "interaction") {
    return(paste("an interaction of", interaction_size(row)))
  }
  describe <- function(effect) {
    treatment <- treatment_words[[effect]]
    if (has_effect(row, effect)) {
      paste0("a change in risk due to ", treatment, " ", risk_change(row, effect))
    } else {
      paste("no change in risk due to", treatment)
    }
  }
  paste(vapply(effects_used[[row$test]], describe, ""), collapse = ", and ")
}

risk_sentences <- function(claims) {
  row <- take_rows(claims, 1L)
  unstated <- treatment_words[vapply(claims[names(treatment_words)], all_na, NA)]
  c(
    paste0(
      "We assume a risk of ", format_risk(row$p0), " with neither treatment, and an intracluster ",
      "correlation coefficient (ICC) of ", format_number(row$rho), " on the scale of proportions, ",
      "not the latent scale. Risks are averages over the population."
    ),
    if (length(unstated) > 0L) paste0("No effect of ", format_list(unstated, "or"), " is assumed.")
  )
}

# For the console: the four risks, or a column of them if they vary.
risk_summary <- function(rows) {
  risks <- lapply(risks_of(rows), format_risk)
  each <- replace(
    do.call(paste, c(unname(risks), sep = "/")), !is_given(rows, "p0") | is_unsolved(rows), NA
  )
  scale <- "rho is on the scale of proportions, not the latent scale."
  if (all_na(each)) {
    return(list(notes = if (any(is_given(rows, "risks"))) scale))
  }
  if (!is_constant(each)) {
    return(
      list(
        column = each,
        notes = paste0("Risks are with ", paste(group_names, collapse = " / "), ". ", scale)
      )
    )
  }
  row <- take_rows(rows, 1L)
  row$solved <- column_of(row, "solved")
  changed <- Filter(function(effect) has_effect(row, effect), names(margin_columns))
  changes <- vapply(changed, function(effect) risk_change(row, effect), "")
  list(notes = c(
    paste0("Risks: ", format_list(paste(lapply(risks, `[`, 1L), "with", group_names)), "."),
    sprintf("%s changes the risk %s.", c(delta_x = "{X}", delta_z = "{Z}")[changed], changes), scale
  ))
}

# The fewest events, or people without one, that any group of the trial expects.
fewest_events <- function(rows) {
  groups <- groups_of(rows, is_binary(rows))
  if (length(groups) == 0L) {
    return(rep(NA_real_, row_count(rows)))
  }
  people <- group_sizes(rows, arms_of(rows)$left, groups$shares) * (1 - rows$attrition)
  events <- pmin(groups$cells, 1 - groups$cells) * people
  do.call(pmin, c(unname(split(events, col(events))), na.rm = TRUE))
}
