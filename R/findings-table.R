# An analysis's numbers as a paper gives them.

format_fixed <- function(x, decimals) {
  decimals <- rep_len(decimals, length(x))
  vapply(seq_along(x), FUN.VALUE = "", function(i) {
    if (!isTRUE(decimals[i] <= 8 && abs(x[i]) < 1e12)) {
      return(format_number(x[i], 3L))
    }
    formatC(round(x[i], decimals[i]) + 0, decimals[i], format = "f", width = 1L, big.mark = ",",
            decimal.mark = ".")
  })
}

# Those that give a `spread` so many significant `digits`.
decimals_for <- function(spread, digits) {
  pmax(0, digits - 1 - floor(log10(spread)))
}

# An interval's half earns two digits, and more where an end would round onto the null or a margin.
estimate_parts <- function(rows) {
  shown <- lapply(rows[c("estimate", "lower", "upper", "margin")], `*`, rows$scale)
  own <- pmax(decimals_for(shown$estimate - shown$lower, 2L), 2 * is_ratio(rows))
  decimals <- stats::ave(own, rows$analysis, FUN = function(x) max(x, 0, na.rm = TRUE))
  for (step in 1:3) for (end in shown[c("lower", "upper")]) {
    for (mark in list(no_effect(rows), shown$margin)) {
      decimals <- decimals + (abs(round(end, decimals) - mark) < 1e-12 & end != mark) %in% TRUE
    }
  }
  text <- lapply(shown[1:3], format_fixed, decimals)
  list(estimate = text$estimate, interval = paste(text$lower, "to", text$upper))
}

estimate_cells <- function(rows) {
  parts <- estimate_parts(rows)
  ifelse(is.na(rows$estimate), NA, paste0(parts$estimate, " (", parts$interval, ")"))
}

# Never rounded onto or across the level `alpha`.
format_p <- function(p, alpha) {
  decimals <- ifelse(p < 0.1, 3, 2)
  for (step in 1:5) {
    is_hidden <- sign(round(p, decimals) - alpha) != sign(p - alpha) | round(p, decimals) == 0
    decimals <- decimals + is_hidden %in% TRUE
  }
  text <- ifelse(p > 0.99, ">0.99", format_fixed(p, decimals))
  ifelse(p < 0.001 & !(p >= alpha) %in% TRUE, "<0.001", text)
}

p_phrase <- function(p, alpha, name = "p") {
  text <- format_p(p, alpha)
  paste(name, ifelse(grepl("^[<>]", text), sub("^(.)", "\\1 ", text), paste("=", text)))
}

# Such as "Difference, percentage points (95% CI)". A continuous outcome may have no `units`.
estimate_headings <- function(rows, units = "") {
  has_unit <- nzchar(rows$unit) & (rows$unit != "{units}" | nzchar(units))
  level <- ifelse(is.na(rows$level), "", paste0(format_level(rows$level), " "))
  paste0(capitalise(rows$measure), ifelse(has_unit, paste0(",", rows$unit), ""), " (", level, "CI)")
}

# A claim's name in a table or a plot.
finding_labels <- function(rows, unplanned = "%s (not planned)") {
  words <- c(comparison_words[1:2], interaction = "interaction", test_words[4:5])
  names <- finding_names(rows, names = sub("^the ", "", words))
  is_own <- !is.na(finding_column(rows, "claim")) | !is_word(rows$test)
  sprintf(ifelse(rows$is_planned, "%s", unplanned), ifelse(is_own, names, capitalise(names)))
}

# Whether each row is the first of its claim's.
starts_claim <- function(rows) {
  claim <- group_index(rows[intersect(c("analysis", "test", "claim", "label"), names(rows))])
  c(TRUE, diff(claim) != 0)
}

findings_columns <- function(rows, units = "") {
  headings <- estimate_headings(rows, units)
  p <- function(x) if (!is.null(x)) format_given(x, function(x) format_p(x, rows$alpha))
  columns <- c(
    list(
      Outcome = analysis_headings(rows),
      Label = if (!is.null(rows[["label"]])) literal(rows[["label"]]),
      Comparison = finding_labels(rows),
      Subgroup = if (!is.null(rows[["subgroup"]])) literal(rows[["subgroup"]]),
      Measure = if (!is_constant(headings)) headings
    ),
    stats::setNames(list(estimate_cells(rows)), c(if_shared(headings), "Estimate")[1L]),
    list(
      Margin = format_given(rows$margin * rows$scale), p = p(rows[["p"]]),
      `Adjusted p` = p(rows[["p_adjusted"]]), `p for interaction` = p(rows[["p_interaction"]]),
      `Randomisation p` = p(rows[["p_randomisation"]])
    )
  )
  columns <- lapply(Filter(Negate(all_na), columns), or_else, "-")
  if (!is.null(columns[["Outcome"]])) {
    columns$Outcome[c(FALSE, columns$Outcome[-1L] == columns$Outcome[-length(rows$test)])] <- ""
  }
  if (!is.null(columns[["p for interaction"]])) {
    columns[["p for interaction"]][!starts_claim(rows)] <- ""
  }
  columns
}

# A page has no room for columns of outcomes and measures, so those head their rows.
report_columns <- function(rows, units) {
  columns <- findings_columns(rows, units)
  headings <- Filter(length, list(analysis_headings(rows), Estimate = columns[["Measure"]]))
  columns <- columns[!names(columns) %in% c("Outcome", "Measure")]
  firsts <- if (length(headings) > 0L) which(diff(c(0L, group_index(headings))) != 0L)
  added <- lapply(columns, function(cells) character(length(firsts)))
  added[match(names(headings), names(columns), 1L)] <- lapply(headings, function(cells) {
    sprintf("**%s**", cells[firsts])
  })
  take_rows(Map(c, columns, added), order(c(seq_along(rows$test), firsts - 0.5)))
}

# `groups` are a record's own, or those of its subgroups.
groups_table <- function(groups, record, words) {
  counted <- record$counts$counted
  lost <- groups[["clusters_lost"]]
  names <- Filter(length, list(
    Subgroup = if (!is.null(groups[["subgroup"]])) literal(groups$subgroup),
    Group = rep_len(words, length(groups$clusters))
  ))
  if_any <- function(x) if (any(x > 0)) format_number(x)
  flow <- Filter(length, stats::setNames(
    list(
      format_number(groups$clusters), if_any(lost), format_number(groups[[fill_words(counted)]]),
      if_any(groups[["missing"]]), if_any(groups[["incomplete"]])
    ),
    c(
      paste0("{Clusters}", if (any(lost > 0)) " analysed"), "{Clusters} lost",
      paste(capitalise_word(counted), "analysed"), "Outcome missing", "Other value missing"
    )
  ))
  list(c(names, flow, outcome_columns(groups, record$per_time)))
}

# A placeholder too.
capitalise_word <- function(word) {
  sub("^([{]?)([a-z])", "\\1\\U\\2", word, perl = TRUE)
}

outcome_columns <- function(groups, per_time) {
  if (!is.null(groups[["mean"]])) {
    decimals <- decimals_for(max(groups$sd, 0, na.rm = TRUE), 3L)
    sd <- or_else(format_given(groups$sd, function(x) format_fixed(x, decimals)), "-")
    return(list(`Mean (SD)` = paste0(format_fixed(groups$mean, decimals), " (", sd, ")")))
  }
  is_risk <- is.null(per_time)
  values <- if (is_risk) 100 * groups$risk else per_time * groups$rate
  decimals <- max(decimals_for(min(values[values > 0]), 2L), 1)
  shown <- function(x) paste0(format_fixed(x, decimals), if (is_risk) "%")
  events <- format_number(round(groups$events, 1L))
  columns <- if (is_risk) {
    list(`Events (risk)` = paste0(events, " (", shown(values), ")"))
  } else {
    stats::setNames(
      list(paste0(events, " (", format_number(groups$exposure), ")"), shown(values)),
      c("Events ({person_time})", paste("Rate per", format_number(per_time)))
    )
  }
  if (!is.null(groups[["standardised"]])) {
    scaled <- groups$standardised * if (is_risk) 100 else per_time
    columns[[paste("Standardised", if (is_risk) "risk" else "rate")]] <-
      or_else(format_given(scaled, shown), "-")
  }
  columns
}
