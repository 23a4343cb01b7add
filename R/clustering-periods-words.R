# A trial over periods in words: its schedule, its correlations and the terms of its model.

decay_of <- function(rows) {
  column_of(rows, "decay")
}

has_slope <- function(rows) {
  column_of(rows, "sd_x") > 0
}

# Whose deviations in the model are `steady` intercepts, and whose are `decaying`.
timed_terms <- function(row) {
  groups <- c("{clusters}", if (isTRUE(ask(row, "has_subclusters"))) "{subclusters}")
  people <- if (is_given(row, "iac")) "{people}"
  decaying <- c(if (row$cac < 1 && decay_of(row) != "none") groups, people[decay_of(row) == "both"])
  periods <- c(`{clusters}` = "cluster-periods", `{subclusters}` = "subcluster-periods")
  steady <- lapply(setdiff(groups, decaying), function(who) c(who, if (row$cac < 1) periods[[who]]))
  list(steady = c(unlist(steady), setdiff(people, decaying)), decaying = decaying)
}

random_effects <- function(row) {
  terms <- timed_terms(row)
  lead <- if (length(terms$steady) > 1L) "random intercepts for" else "a random intercept for"
  c(
    if (length(terms$decaying) > 0L) {
      paste0(
        "first-order autoregressive effects over the periods for ", format_list(terms$decaying),
        if (length(terms$decaying) > 1L) " (each with its own rate of decay)"
      )
    },
    if (length(terms$steady) > 0L) paste(lead, format_list(terms$steady)),
    if (has_slope(row)) {
      paste("an independent random slope of", ask(row, "arm_words")[2L], "for {clusters}")
    }
  )
}

period_pairs <- function(row) {
  terms <- timed_terms(row)
  if (length(terms$decaying) > 0L || has_slope(row)) {
    return(paste0(
      "a working correlation (fitted by least squares to the products of pairs of residuals) in ",
      "the form of ", format_list(random_effects(row))
    ))
  }
  kinds <- c(
    `subcluster-periods` = "within a subcluster-period", `{subclusters}` = "within {subclusters}",
    `cluster-periods` = "within a cluster-period", `{people}` = "from one person"
  )
  kinds <- unname(kinds[names(kinds) %in% terms$steady])
  if (length(kinds) > 0L) nested_pairs(kinds) else plain_clustering$pairs
}

autocorrelation_sentence <- function(row) {
  paste0(
    "The ICC is within a period. The cluster autocorrelation is ", format_input(row$cac),
    ", so the ICC between ", if ("{clusters}" %in% timed_terms(row)$decaying) "adjacent ",
    "periods is ", format_input(row$rho * row$cac),
    if (is_given(row, "iac")) {
      paste(", and the individual autocorrelation is", format_input(row$iac))
    },
    "."
  )
}

period_assumptions <- function(row) {
  c(
    c(ask(row, "autocorrelation"), autocorrelation_sentence(row))[1L],
    if (isTRUE(ask(row, "has_subclusters"))) "The {subclusters} have the cluster autocorrelation.",
    time_sentence(row), ask(row, "over_time"), slope_sentence(row),
    if (has_baseline(row)) {
      all <- if (count_levels(row) > 1L) "levels" else "arms"
      paste0(
        "At baseline all ", all, " have the first group's ", ask(row, "value"),
        if (any(is_observed(row))) ", or that of the first group with their observed level", "."
      )
    }
  )
}

time_sentence <- function(row) {
  decaying <- timed_terms(row)$decaying
  names <- c(`{clusters}` = "cluster", `{people}` = "individual")
  own <- names[names(names) %in% decaying]
  effects <- if (is_exposure_wedge(row)) {
    "that the effect depends only on the time since the switch"
  } else {
    "no carry-over from one period to the next, effects that are immediate and constant"
  }
  if (length(own) == 0L) {
    return(paste0(
      "We assume ", effects, ", and ", if (is_exposure_wedge(row)) "that correlations" else
        "correlations that", " do not decay with the time between periods."
    ))
  }
  paste0(
    "We assume ", sub(", effects", ", and effects", effects), ". The ", format_list(own),
    if (length(own) > 1L) " autocorrelations decay: each" else " autocorrelation decays: it",
    " is that of adjacent periods, and is raised to the power of the lag for any others",
    if (anyNA(schedule_of(row))) ", in which a period that is not measured still counts", "."
  )
}

slope_sentence <- function(row) {
  if (has_slope(row)) {
    arms <- ask(row, "arm_words")
    paste0(
      "We allow the effect of ", arms[2L], " to vary between {clusters}, independently of their ",
      "means, with a standard deviation of ", given_amount(row, row$sd_x), ". The outcome's ",
      "standard deviation and the ICC are those under ", arms[1L], "."
    )
  }
}

schedule_phrase <- function(row) {
  schedule <- schedule_of(row)
  shape <- paste(counted(nrow(schedule), "sequence"), "and", counted(ncol(schedule), "period"))
  switch(paste(schedule_word(row)),
    wedge = paste("a stepped wedge of", shape),
    crossover = paste("a crossover of", shape),
    baseline = paste("a parallel trial of", ncol(schedule), "periods, the first a baseline"),
    paste("a trial of", shape)
  )
}

exposure_sentence <- function(row) {
  if (is_exposure_wedge(row)) {
    arms <- ask(row, "arm_words")
    paste0(
      "Each arm after ", arms[1L], " is one more period since the switch, and ", arms[length(arms)],
      " lasts to the end."
    )
  }
}

# What the table of groups leaves unsaid.
measurements_sentence <- function(row) {
  census <- census_of(row)
  all <- whole_people(census$measurements)
  baseline <- format_number(all - whole_people(census$grouped))
  paste0(
    "That makes ", format_number(all), " measurements",
    if (has_baseline(row)) paste(", of which", baseline, "are at baseline"), "."
  )
}

# A table of sequences, with a column for each period if they are few.
schedule_table <- function(row, is_sized) {
  schedule <- schedule_of(row)
  cells <- c("baseline", ask(row, "arm_words"))[schedule + 2]
  cells <- matrix(replace(cells, is.na(cells), "not measured"), nrow(schedule))
  c(
    list(Sequence = paste(seq_len(nrow(cells)))),
    if (is_sized) list(`{Clusters}` = format_number(c(arms_of(row)$recruited))),
    if (ncol(cells) > most_table_columns - 2L) {
      list(Periods = schedule_runs(cells))
    } else {
      stats::setNames(unname(split(cells, col(cells))), paste("Period", seq_len(ncol(cells))))
    }
  )
}

# Such as "1 to 2: control; 3: new", for each sequence.
schedule_runs <- function(cells) {
  apply(cells, 1L, function(arms) {
    runs <- rle(arms)
    last <- cumsum(runs$lengths)
    from <- ifelse(runs$lengths > 1L, paste(last - runs$lengths + 1L, "to "), "")
    paste0(from, last, ": ", runs$values, collapse = "; ")
  })
}
