# Subclusters and periods in words.

# Each kind of clustering gives its part of what is said of one row:
#
# opening       a sentence for print
# levels        where and to what the levels are allocated
# design        any sentences on the trial's shape
# intercepts, pairs   the mixed model's random intercepts, and GEE's working correlation
# fixed         any fixed effects besides the groups'
# recruits      how the size of a cluster is to be read
# assumptions   any sentences on its correlations
# whole_size    the sizes that a solver tries
layers_of <- function(row) {
  plain <- list(
    levels = c("{clusters}", "{people}"), intercepts = "a random intercept for {clusters}",
    pairs = "an exchangeable working correlation within {clusters} (0 if estimated below that)",
    whole_size = "a whole mean size of at least 3"
  )
  utils::modifyList(plain, as.list(
    if (has_subclusters(row)) subcluster_words(row) else if (has_schedule(row)) period_words(row)
  ))
}

nested_pairs <- function(kinds) {
  paste0(
    "a working correlation for each kind of pair (",
    format_list(c(kinds, "only within {clusters}"), "or"),
    "; each 0 if estimated below that)"
  )
}

subcluster_words <- function(row) {
  size <- format_number(row$subcluster_size)
  is_whole <- row$CV == 0 && row$m_bar %% row$subcluster_size == 0
  list(
    opening = paste("{Subclusters} have", size, "{people} each."),
    levels = if (randomises_subclusters(row)) {
      c("{clusters}", "whole {subclusters}")
    } else {
      c("{subclusters}", "{people}")
    },
    design = paste0(
      "There are ", size, " {people} for each of the {subclusters}, ",
      if (isTRUE(is_whole)) {
        paste("and", format_number(row$m_bar / row$subcluster_size),
              "of those in each of the {clusters}.")
      } else {
        "which they fill in turn, so that a cluster's last may have fewer."
      }
    ),
    intercepts = "random intercepts for {clusters} and for {subclusters}",
    pairs = nested_pairs("within {subclusters}"),
    assumptions = paste0(
      "The ICC is for two {people} of different {subclusters}. For two of the same one it is ",
      format_input(row$rho_subcluster), ".",
      if (has_uncertain_icc(row)) paste(" Their share of the variance within {clusters} is taken",
                                        "as known.")
    ),
    whole_size = "a mean size of whole {subclusters}"
  )
}

# A cluster's last may be part full, so with unequal sizes this is the number expected.
subcluster_count_phrase <- function(row) {
  each <- census_of(row)$subclusters
  if (!is.na(each)) {
    about <- if (row$CV > 0 || each %% 1 > 0) "about "
    paste0(", ", about, "**", format_number(round(row$n * each)), " {subclusters}**")
  }
}

period_words <- function(row) {
  kinds <- c(row$cac < 1, is_cohort(row))
  list(
    opening = paste0(
      "It is ", schedule_phrase(row), ", with ",
      if (is_cohort(row)) "a cohort." else "new {people} in each period."
    ),
    levels = c(if (is_cohort(row)) "{clusters}, once for all periods" else "each cluster-period",
               "{people}"),
    design = if (is_cohort(row)) {
      "The same {people} are measured in every period, as a closed cohort."
    } else {
      "New {people} are measured in each period, as repeated cross-sections."
    },
    intercepts = if (any(kinds)) {
      paste("random intercepts for",
            format_list(c("{clusters}", c("cluster-periods", "{people}")[kinds])))
    },
    pairs = if (any(kinds)) nested_pairs(c("within a cluster-period", "from one person")[kinds]),
    fixed = "a fixed effect for each period",
    recruits = if (!is_cohort(row)) " in each period",
    assumptions = period_assumptions(row)
  ) |> Filter(f = length)
}

schedule_phrase <- function(row) {
  schedule <- schedule_of(row)
  counted <- function(count, noun) paste0(count, " ", noun, if (count > 1L) "s")
  shape <- paste(counted(nrow(schedule), "sequence"), "and", counted(ncol(schedule), "period"))
  switch(paste(schedule_word(row)),
    wedge = paste("a stepped wedge of", shape),
    crossover = paste("a crossover of", shape),
    baseline = paste("a parallel trial of", ncol(schedule), "periods, the first a baseline"),
    paste("a trial of", shape)
  )
}

period_assumptions <- function(row) {
  c(
    paste0(
      "The ICC is within a period. The cluster autocorrelation is ", format_input(row$cac),
      ", so the ICC between periods is ", format_input(row$rho * row$cac),
      if (is_cohort(row)) paste(", and the individual autocorrelation is", format_input(row$iac)),
      "."
    ),
    paste(
      paste("We assume no carry-over from one period to the next, effects that are immediate and",
            "constant,"),
      "and correlations that do not decay with the time between periods."
    ),
    if (!is_continuous(row)) "Risks are planned without a trend over time.",
    if (-1 %in% schedule_of(row)) {
      paste0("At baseline all levels have the first group's ", outcome_of(row)$value, ".")
    },
    if (is_cohort(row) && row$attrition > 0) "Anyone who is lost is lost from all periods."
  )
}

# For the rows' shared opening: nothing unless they all say the same.
layers_opening <- function(rows) {
  if (all(is_layered(rows))) {
    keys <- lapply(c("subcluster_size", "schedule"), column_of, rows = rows)
    if (all(vapply(c(keys, list(is_cohort(rows), count_arms(rows))), is_constant, NA))) {
      layers_of(take_rows(rows, 1L))$opening
    }
  }
}

# The schedule's cells in words.
schedule_cells <- function(row, unmeasured) {
  schedule <- schedule_of(row)
  arms <- if (has_table(row)) literal(arms_in(row)) else c("control", "{x}")
  matrix(replace(c("baseline", arms)[schedule + 2], is.na(schedule), unmeasured), nrow(schedule))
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

# A table of sequences, with a column for each period if there are at most `widest`.
schedule_table <- function(row, is_sized = TRUE, widest = most_table_columns - 2L) {
  if (!has_schedule(row)) {
    return(NULL)
  }
  cells <- schedule_cells(row, "not measured")
  c(
    list(Sequence = paste(seq_len(nrow(cells)))),
    if (is_sized) list(`{Clusters}` = format_number(c(arms_of(row)$recruited))),
    if (ncol(cells) > widest) {
      list(Periods = schedule_runs(cells))
    } else {
      stats::setNames(unname(split(cells, col(cells))), paste("Period", seq_len(ncol(cells))))
    }
  )
}

# One schedule for the console, if it is short.
print_schedule <- function(view, is_sized) {
  row <- take_rows(view$first, 1L)
  is_shared <- is_constant(column_of(view$rows, "schedule")) &&
    (!any(has_table(view$rows)) || !is.null(shared_names(view$rows)))
  if (has_schedule(row) && is_shared && count_sequences(row) <= 12L) {
    columns <- schedule_table(row, is_sized)
    write_text(c("", as_grid(fill_words(rbind(names(columns), do.call(cbind, columns))),
                             length(columns))))
  }
}

sequence_counts_phrase <- function(row) {
  counts <- c(arms_of(row)$recruited)
  if (is_constant(counts)) paste0(" (", format_number(counts[1L]), " in each sequence)")
}

# What the table of groups leaves unsaid.
measurements_sentence <- function(row) {
  if (!has_schedule(row)) {
    return(NULL)
  }
  census <- census_of(row)
  all <- whole_people(census$measurements)
  baseline <- all - whole_people(census$grouped)
  if (is_cohort(row) || -1 %in% schedule_of(row)) {
    paste0(
      "That makes ", format_number(all), " measurements",
      if (-1 %in% schedule_of(row)) paste(", of which", format_number(baseline), "are at baseline"),
      "."
    )
  }
}

layer_cautions <- function(rows) {
  if (!any(is_layered(rows))) {
    return(NULL)
  }
  list(
    caution(
      column_of(rows, "cac") == 1 & rows$rho > 0,
      "A cluster autocorrelation of 1 is optimistic: any change in a cluster's mean costs power",
      "Try `cac = 0.8`."
    ),
    caution(
      has_subclusters(rows) & rows$m_bar == size_step(rows),
      "The {clusters} hold only one of the {subclusters} each, so the two cannot be told apart",
      "`m_bar` counts the people in a whole cluster."
    )
  )
}
