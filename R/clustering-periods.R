# Periods, with new people in each or with a cohort.

#' @include clustering-plain.R
NULL

period_columns <- c("schedule", "cac", "iac")

period_clustering <- like(
  c(layered_clustering, listed_arms),
  given_by = "schedule", fields = period_columns[-1L], needs = "there is a `schedule`",
  roles = "period", extension = "periods", allotted_to = "sequence", bands = "cluster-periods",
  picture = "schedule",
  refuses = list(subcluster_size = c(
    "left out with a `schedule`",
    "A design has one or the other. A baseline can enter through `r2_cluster` and `r2_individual`."
  )),
  units = function(rows) count_periods(rows),
  work = function(rows) count_periods(rows) * pmax(count_periods(rows), 10),
  check = function(rows, own) check_periods(rows, own),
  cautions = function(rows, own) {
    list(caution(
      own & rows$cac == 1 & rows$rho > 0,
      "A cluster autocorrelation of 1 is optimistic: any change in a cluster's mean costs power",
      "Try `cac = 0.8`."
    ))
  },
  opening = function(row) paste0("It is ", schedule_phrase(row), ", with ", ask(row, "who"), "."),
  who = "new {people} in each period", levels_within = "each cluster-period",
  design = "New {people} are measured in each period, as repeated cross-sections.",
  period_effects = "a fixed effect for each period", recruits = " in each period",
  each = " in a period", in_one_period = " in one period",
  intercepts = function(row) {
    kinds <- c("{clusters}", if (row$cac < 1) "cluster-periods", ask(row, "own_intercept"))
    many <- paste("random intercepts for", format_list(kinds))
    if (length(kinds) > 1L) many else plain_clustering$intercepts
  },
  pairs = function(row) {
    kinds <- c(if (row$cac < 1) "within a cluster-period", ask(row, "own_pairs"))
    if (length(kinds) > 0L) nested_pairs(kinds) else plain_clustering$pairs
  },
  assumptions = function(row) period_assumptions(row),
  arms = function(row) paste("the sequences in the table below, which make", schedule_phrase(row)),
  counts = function(row) {
    counts <- c(arms_of(row)$recruited)
    if (is_constant(counts)) paste0(" (", format_number(counts[1L]), " in each sequence)")
  },
  measurements = function(row) if (has_baseline(row)) measurements_sentence(row),
  schedule_table = function(row, is_sized = TRUE) schedule_table(row, is_sized),
  check_allocation = function(row, people, columns, readings) {
    check_sequences(people, columns, schedule_of(row), readings$period)
  },
  check_nesting = function(row, people, columns) check_periods_are_linked(row, people, columns)
)

cohort_clustering <- like(
  period_clustering,
  given_by = "iac", extends = "periods", roles = c("period", "person"),
  check = function(rows, own) {
    check_periods(rows, own)
    reject_rows(
      own & has_uneven_levels(rows), rows, "iac",
      "left out if the arms differ in their levels or in `ratio_z`",
      "A member of a cohort keeps one level in every period."
    )
  },
  who = "a cohort", levels_within = "{clusters}, once for all periods",
  design = "The same {people} are measured in every period, as a closed cohort.",
  recruits = NULL, each = NULL, own_intercept = "{people}", own_pairs = "from one person",
  counted = "measurements", group_headings = c("Measurements planned", "Measurements analysed"),
  assumptions = function(row) {
    c(
      period_assumptions(row, ", and the individual autocorrelation is ", format_input(row$iac)),
      if (row$attrition > 0) "Anyone who is lost is lost from all periods."
    )
  },
  measurements = function(row) measurements_sentence(row),
  check_allocation = function(row, people, columns, readings) {
    period_clustering$check_allocation(row, people, columns, readings)
    check_one_row_a_period(columns)
    treated <- people$x >= 0
    is_odd <- odd_ones(people$z, cluster_index(people, "person") * treated, people$count) & treated
    refuse_data_rows(is_odd, columns, "level", "gives a person two levels")
  }
)

check_periods <- function(rows, own) {
  reject_rows(
    own & !is_given(rows, "cac"), rows, "cac", "given with a `schedule`",
    "It is the correlation of a cluster's true means in two periods. 1 is optimistic."
  )
  reject_rows(
    has_baseline(rows) & is_given(rows, "observed"), rows, "observed",
    "left out with a baseline period",
    "That has one mean for all levels. Make it a period in the first arm instead."
  )
  is_taken <- per_row(tables_of(rows), function(table) "baseline" %in% rownames(table), NA)
  reject_rows(has_baseline(rows) & is_taken, rows, "schedule",
              "without a baseline if an arm has that name")
}

has_uneven_levels <- function(rows) {
  differ <- function(x) anyNA(x) || max(abs(t(x / rowSums(x)) - x[1L, ] / sum(x[1L, ]))) > 1e-12
  per_row(tables_of(rows), anyNA, FALSE) | per_row(ratios_of(rows, "ratio_z"), differ, FALSE)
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

# `...` goes on the first sentence.
period_assumptions <- function(row, ...) {
  c(
    paste0(
      "The ICC is within a period. The cluster autocorrelation is ", format_input(row$cac),
      ", so the ICC between periods is ", format_input(row$rho * row$cac), ..., "."
    ),
    "We assume no carry-over from one period to the next, effects that are immediate and constant,",
    "and correlations that do not decay with the time between periods.", ask(row, "over_time"),
    if (has_baseline(row)) {
      paste0("At baseline all levels have the first group's ", ask(row, "value"), ".")
    }
  )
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
