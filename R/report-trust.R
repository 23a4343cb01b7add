# Cautions about where the formula or the test cannot be trusted.

# vignette("simulation") derives these from its map, and a test holds them to it.
few_events <- 20
glmm_high_icc <- 0.05

# With fewer people of a group in a cluster, the robust test's formula needs so many in an arm.
sparse_limits <- c(people = 3, clusters = 15)

# How rarely chance alone may raise an alarm.
false_alarm_rate <- 0.005

# How many times its level a test's predicted type I error may be without a caution, and without a
# strong one.
inflation_limits <- c(mild = 1.25, gross = 1.5)

# The corrected sandwich holds its level in few clusters too, if they and the arms are about equal
# and the `icc` is not high.
is_even_sandwich <- function(rows, icc) {
  is_plain <- is_counted_sandwich(rows) & rows$correction & icc <= 0.3 &
    kind_index(rows, clusterings) == 1L
  found <- with_solution(rows, "inflation", wrap__engine_inflation, is_plain %in% TRUE)
  inflation <- found$inflation
  (inflation < 1.1) %in% TRUE
}

# `unsettled` marks the rows whose simulation was too small to clear them.
inflation_cautions <- function(rows, unchecked, unsettled) {
  doubtful <- (unchecked | unsettled) & (is_counted_sandwich(rows) | !rows$correction)
  inflation <- with_solution(rows, "inflation", wrap__engine_inflation, doubtful)$inflation
  is_gross <- is_counted_sandwich(rows) & inflation > inflation_limits[["gross"]]
  is_told <- is_gross | unchecked & (rows$.has_few_clusters | rows$CV > unequal_cv)
  list(
    caution(is_gross, function(i) {
      arms <- each_row(take_rows(rows, i), function(row) {
        format_list(ask(row, "name_counts", format_number(arms_of(row)$left)))
      })
      paste(
        "With", arms, "{clusters} to analyse, sandwich standard errors can reject far too often"
      )
    }, analysis_hints$small_arm),
    caution(
      inflation > inflation_limits[["mild"]] & !is_told,
      "With these {clusters}, the test can reject too often at this level",
      if (any(unsettled)) "Check it with a larger `nsim`." else simulation_remedy
    )
  )
}

suits_satterthwaite <- function(rows) {
  rows$.has_few_clusters & is_published(rows) & !is_within(rows) &
    !is_multiple(rows) & can_use_satterthwaite(rows)
}

# A two-sided interval can exclude a margin on one side only.
nominal_error <- function(rows) {
  rows$alpha / ifelse(is.na(tested_margin(rows)), 1, column_of(rows, "sides"))
}

# Whether a simulated `rate` is too low, or too high, to have come from this `chance`.
is_too_seldom <- function(rows, rate, chance) {
  nsim <- column_of(rows, "nsim")
  by_formula("binomial_at_most", round(rate * nsim), nsim, chance) < false_alarm_rate
}

is_too_often <- function(rows, rate, chance) {
  is_too_seldom(rows, 1 - rate, 1 - chance)
}

# `NA` where a row has not been simulated.
simulation_findings <- function(rows) {
  level <- nominal_error(rows)
  errors <- column_of(rows, "sim_type1")
  inflated <- is_too_often(rows, errors, level)
  list(
    short = is_too_seldom(rows, column_of(rows, "sim_power"), rows$power), inflated = inflated,
    unsettled = !inflated &
      !is_too_seldom(rows, errors, pmin(inflation_limits[["gross"]] * level, 1)),
    failing = column_of(rows, "failed") > tolerated_failures
  )
}

formula_cautions <- function(rows) {
  findings <- simulation_findings(rows)
  solved <- !is.na(rows$power)
  census <- census_of(rows)
  events <- census$fewest_events
  # A mixed model pools the periods since a switch, as it does those of one arm.
  is_pooled <- is_exposure_wedge(rows) & is_published(rows)
  if (any(is_pooled)) census$smallest_arm[is_pooled] <- arms_of(rows)$total[is_pooled] / 2
  rows$.has_few_clusters <- round(census$smallest_arm, 6L) <
    pmax(few_in_arm(rows), sparse_limits[["clusters"]] * has_sparse_group(rows))
  unchecked <- solved & is.na(findings$short)
  unsettled <- findings$unsettled %in% TRUE
  c(unchecked_cautions(rows, unchecked), inflation_cautions(rows, unchecked, unsettled), list(
    caution(!solved, "The target is out of reach"),
    caution(
      solved & is_z_within(rows) & census$residual_df < few_residual_df,
      "With so few residual degrees of freedom, a z test within {clusters} rejects too often",
      if (all(can_use_satterthwaite(rows))) analysis_hints$few_within
    ),
    caution(solved & events < few_events, function(i) {
      paste(
        "One group expects only", format_number(events[i], 2L),
        paste0(ask_each(rows, outcomes, "scarce_words")[i], ","),
        "so its normal approximation is poor"
      )
    })
  ), absence_cautions(rows, unchecked & census$absence_chance > tolerated_failures),
  simulation_cautions(rows, findings), covariate_cautions(rows, !is.na(findings$short)))
}

has_sparse_group <- function(rows) {
  by_chance <- is_assessed(rows) & rows$within == "simple" & !is.na(rows$power)
  if (!any(by_chance)) {
    return(by_chance)
  }
  shares <- groups_of(rows, by_chance)$shares
  is_few <- rows$m_bar * (1 - rows$attrition) * shares < sparse_limits[["people"]]
  by_chance & rowSums(shares > 0 & shares < 1 & is_few, na.rm = TRUE) > 0
}

# Where the maps of vignette("simulation") find the formula off.
unchecked_cautions <- function(rows, unchecked) {
  check <- simulation_remedy
  is_liberal <- unchecked & !is_assessed(rows) & (!has_model(rows, "linear") | !rows$correction) &
    (rows$.has_few_clusters | rows$CV > unequal_cv)
  if (any(is_liberal)) {
    is_liberal <- is_liberal & !is_even_sandwich(rows, or_else(highest_icc(rows), 0))
  }
  is_liberal <- is_liberal | rows$.has_few_clusters & weighs_baseline(rows)
  by_analysis <- function(marked, cause, remedy = check) {
    off <- paste0(cause, ", the formula can be off")
    list(
      caution(unchecked & marked & !is_liberal, off, remedy),
      caution(unchecked & marked & is_liberal, paste(off, "and the test reject too often"), check)
    )
  }
  c(
    by_analysis(
      rows$.has_few_clusters, "With so few {clusters} in an arm",
      c(check, if (any(unchecked & suits_satterthwaite(rows))) analysis_hints$more_power)
    ),
    by_analysis(rows$CV > unequal_cv, "With such unequal {clusters}"),
    ask_all(rows, "doubts", unchecked),
    glmm_cautions(rows, unchecked & has_model(rows, "logistic"))
  )
}

# Its odds ratios are within a cluster, and the ICC takes each its own way from the population's.
glmm_cautions <- function(rows, marked) {
  doubtful <- marked & highest_icc(rows) >= glmm_high_icc
  list(
    caution(
      doubtful, "At this ICC the formula can understate the power of a logistic mixed model",
      "To use that, size the trial with h2x2_clusters(method = \"simulation\")."
    ),
    caution(
      doubtful & is_interaction(rows),
      paste(
        "Odds ratios within {clusters} can interact where the population's do not, so this model",
        "can find an interaction too often"
      ),
      simulation_remedy
    )
  )
}

simulation_cautions <- function(rows, findings) {
  simulated <- !is.na(findings$short)
  sized <- rows$solved == "simulated_clusters"
  shortfall <- function(i) {
    paste0(
      "Simulated power, at ", format_achieved(rows$sim_power[i], rows$target_power[i]),
      ", falls short of the formula's ", format_achieved(rows$power[i], rows$target_power[i])
    )
  }
  list(
    caution(
      findings$short & !sized, shortfall,
      c(
        "To size the trial by simulation, use h2x2_clusters(method = \"simulation\").",
        if (TRUE %in% (findings$short & suits_satterthwaite(rows))) analysis_hints$more_power
      )
    ),
    caution(findings$short & sized, shortfall, "The number of clusters allows for that."),
    caution(findings$inflated, function(i) {
      level <- ifelse(nominal_error(rows)[i] < rows$alpha[i], "alpha / 2", "alpha")
      paste(
        "The simulated type I error exceeds", level, "by more than chance, at",
        format_rate(rows$sim_type1[i])
      )
    }),
    caution(
      simulated & is.na(column_of(rows, "sim_type1")) & moves_variance(rows),
      function(i) {
        paste(
          "The type I error was not simulated, because the null hypothesis makes a",
          ask_each(rows, outcomes, "value")[i], "impossible"
        )
      }
    ),
    caution(
      findings$failing, "Over 1% of simulated trials could not be fitted, and count as not rejected"
    ),
    drawn_miss_caution(rows, simulated)
  )
}

is_z_within <- function(rows) {
  is_z <- is_within(rows) & !uses_correction(rows) |
    rows$test %in% two_effect_tests & (!rows$correction | rows$estimand == "natural")
  is_published(rows) & is_z
}

absence_cautions <- function(rows, at_risk) {
  doubt <- function(marked, problem) {
    caution(
      at_risk & marked,
      paste0("Chance could leave a group ", problem, ", and the analysis would then fail. ",
             "The formula does not allow for that"),
      simulation_remedy
    )
  }
  list(doubt(!is_sandwich(rows), "empty"), doubt(is_sandwich(rows), "in fewer than two {clusters}"))
}

can_use_satterthwaite <- function(rows) {
  allows(rows, clusterings, "analyses", analyses_with("linear", "Satterthwaite")) &
    !is_given(rows, "cluster_covariates")
}
