# Periods, with new people in each or with a cohort.

#' @include clustering-plain.R
NULL

period_columns <- c("schedule", "cac", "iac", "decay", "sd_x")

period_clustering <- like(
  c(layered_clustering, listed_arms),
  given_by = "schedule", fields = period_columns[-1L],
  needs = c(
    "there is a `schedule`", decay = "It is how correlations fall over the periods.",
    sd_x = "Without periods, a cluster's own effect is part of `rho`."
  ),
  roles = "period", extension = "periods", allotted_to = "sequence", bands = "cluster-periods",
  picture = "schedule", shorthands = "periods", fills = "pi_x", row_unit = "cluster-period",
  as_totals = function(rows) {
    # What decays can still be told from the residual, which does not.
    decays <- decay_of(rows) == "both" | decay_of(rows) == "cluster" & rows$cac < 1
    replace(
      rows, c("cac", "decay"), list(ifelse(decays, 0.5, 1), c("none", "cluster")[1L + decays])
    )
  },
  allotted_header = "sequence", allotted_values = function(row, places) places + 1L,
  # After a baseline, each keeps to one arm and is known by that.
  has_sequences = function(row) !schedule_word(row) %in% "baseline",
  randomised = function(row, arms) {
    shape <- paste0(schedule_phrase(row), if (!are_totals(row)) paste(", with", ask(row, "who")))
    paste0(
      "Whole {clusters} were randomised to ", if (ask(row, "has_sequences")) {
        paste0("the sequences of ", shape, ", comparing ", format_list(arms))
      } else {
        paste0(format_list(arms, "or"), ", in ", shape)
      }, ".", sprintf(" %s", as.character(exposure_sentence(row)))
    )
  },
  lists_by_period = function(row) {
    has_uneven_levels(row) && !randomises_subclusters(row)
  },
  weighs_periods = TRUE,
  caption = function(row, lines) {
    decaying <- timed_terms(row)$decaying
    sentences(
      paste0(capitalise(ask(row, "who")), "."),
      if (length(decaying) > 0L) paste0("Correlations decay for ", format_list(decaying), "."),
      if (has_slope(row)) "The effect varies by cluster."
    )
  },
  refuses = list(average = c(
    "\"model\" with a `schedule`", "Its effects rest on the model's weights for periods."
  )),
  units = function(rows) count_periods(rows),
  work = function(rows) {
    periods <- count_periods(rows)
    periods * pmax(periods, 10) * ifelse(decay_of(rows) != "none" | has_slope(rows), 2 * periods, 1)
  },
  check = function(rows, own) check_periods(rows, own),
  cautions = function(rows, own) {
    list(caution(
      own & rows$cac == 1 & clusters_vary(rows),
      "A cluster autocorrelation of 1 is optimistic: any change in a cluster's mean costs power",
      "Try `cac = 0.8`."
    ))
  },
  opening = function(row) {
    shape <- paste0("It is ", schedule_phrase(row), ", with ", ask(row, "who"), ".")
    sentences(shape, exposure_sentence(row))
  },
  who = "new {people} in each period", levels_within = "each cluster-period",
  design = function(row) c(exposure_sentence(row), ask(row, "measured")),
  measured = "New {people} are measured in each period, as repeated cross-sections.",
  period_effects = "a fixed effect for each period", recruits = " in each period",
  each = " in a period", in_one_period = " in one period",
  intercepts = function(row) random_effects(row), pairs = function(row) period_pairs(row),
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
    check_kept_levels(rows, own, "iac", "left out", "A member of a cohort")
    check_frechet_bound(rows, own)
  },
  who = "a cohort", levels_within = "{clusters}, once for all periods",
  measured = "The same {people} are measured in every period, as a closed cohort.",
  recruits = NULL, each = NULL, lists_by_period = FALSE,
  effect_limit = function(row) {
    if (is_outcome(row, "binary")) "the risks differ more than `iac` allows"
  },
  work = function(rows) {
    period_clustering$work(rows) * ifelse(is_continuous(rows), 1, 1 + rows$m_bar / 20)
  },
  limits = function(rows, own) {
    c(layered_clustering$limits(rows, own), list(list(
      rows = own & !is_continuous(rows) & rows$n * rows$m_bar * count_periods(rows) > 1e7,
      name = "n",
      allowed = "small enough for ten million measurements, in a cohort with risks or rates,"
    )))
  },
  counted = "measurements", group_headings = c("Measurements planned", "Measurements analysed"),
  assumptions = function(row) {
    c(
      period_assumptions(row),
      if (row$attrition > 0) "Anyone who is lost is lost from all periods."
    )
  },
  measurements = function(row) measurements_sentence(row),
  check_allocation = function(row, people, columns, readings) {
    period_clustering$check_allocation(row, people, columns, readings)
    check_keeps_level(row, people, columns, "person")
  }
)

check_periods <- function(rows, own) {
  reject_rows(
    own & !is_given(rows, "cac"), rows, "cac", "given with a `schedule`",
    "It is the correlation of a cluster's true means in two periods. 1 is optimistic."
  )
  check_decay(rows, own)
  reject_rows(
    own & has_slope(rows) & count_arms(rows) != 2L, rows, "sd_x", "0 unless there are two arms",
    analysis_hints$varying_effect
  )
  check_kept_levels(
    rows, own & randomises_subclusters(rows), "z_unit", "\"person\"", "A subcluster"
  )
  is_taken <- per_row(tables_of(rows), function(table) "baseline" %in% rownames(table), NA)
  reject_rows(has_baseline(rows) & is_taken, rows, "schedule",
              "without a baseline if an arm has that name")
}

has_uneven_levels <- function(rows) {
  differ <- function(x) anyNA(x) || max(abs(t(x / rowSums(x)) - x[1L, ] / sum(x[1L, ]))) > 1e-12
  per_row(tables_of(rows), anyNA, FALSE) | per_row(ratios_of(rows, "ratio_z"), differ, FALSE)
}

# Whoever keeps a level has one that their sequence's leading arm gives. In any other arm they have
# the same, or the only one that it randomises.
check_kept_levels <- function(rows, own, name, allowed, who) {
  own <- own & has_uneven_levels(rows)
  if (!any(own)) {
    return()
  }
  is_torn <- function(i) {
    row <- take_rows(rows, i)
    shares <- group_shares(row)
    torn <- function(arm, leading) {
      is_one <- sum(shares[arm, !is_observed(row)] > 0) == 1L
      any(abs(shares[arm, ] - shares[leading, ])[is_observed(row) | !is_one] > 1e-12)
    }
    arms <- schedule_of(row) + 1
    at <- which(arms > 0, arr.ind = TRUE)
    any(mapply(torn, arms[at], leading_arms(row)[at[, 1L]]))
  }
  inputs <- c(list(own, shapes_of(rows)), rows[c("schedule", "ratio_z", "observed")])
  reject_rows(
    unlist(by_distinct(inputs, function(i) own[i] && is_torn(i))), rows, name,
    paste(allowed, "if a sequence has two arms that differ in their levels or in `ratio_z`"),
    who, "keeps one level in every period, but in an arm that has only one."
  )
}

check_decay <- function(rows, own) {
  reject_rows(
    own & decay_of(rows) == "both" & !is_given(rows, "iac"), rows, "decay",
    "\"cluster\" or \"none\" without an `iac`",
    "\"both\" is for a cohort: new people have no correlation of their own to decay."
  )
}

# One person's events at two risks can come together only so often.
check_frechet_bound <- function(rows, own) {
  own <- own & !is_continuous(rows)
  pair <- solve_scenarios(wrap__engine_tightest_pair, without_claims(rows), own)
  beyond <- pair$correlation > pair$bound & !is_unsolved(rows)
  first <- take_rows(pair, which(beyond)[1L])
  reject_rows(
    beyond, rows, "iac",
    if (first$iac >= 0) {
      paste("at most", format_number(floor(1e3 * first$iac) / 1e3), "with these risks")
    } else {
      "left out with these risks, `rho` and `cac`"
    },
    paste0(
      "It makes the correlation of one person's outcomes in two periods ",
      format_number(first$correlation, 3L), ", but at risks of ",
      format_list(format_number(c(first$earlier, first$later), 3L)), " that cannot pass ",
      format_number(first$bound, 3L), ", their Frechet bound."
    )
  )
}

# How far a drawn correlation may be from the planned one without a caution.
tolerated_miss <- 0.01

# Correlations that each pair of periods allows can be out of reach together.
drawn_miss_caution <- function(rows, marked) {
  own <- marked & is_given(rows, "iac") & is_outcome(rows, "binary")
  miss <- solve_scenarios(wrap__engine_drawn_miss, without_claims(rows), own)$miss
  caution(miss > tolerated_miss, function(i) {
    paste(
      "So high an individual autocorrelation cannot be drawn in full with these risks: the",
      "correlation of one person's simulated outcomes is off by up to", format_number(miss[i], 2L)
    )
  })
}
