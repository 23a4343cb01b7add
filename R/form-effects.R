# A 2 by 2 that is given by the differences that its treatments make.

differences_form <- list(
  heading = "Hierarchical 2x2 factorial design",
  summary = function(rows, outcome, unit) {
    paste0("A 2x2 factorial trial", outcome, ": {x} is randomised by cluster, and {z} by ", unit,
           ".")
  },
  shape = "a hierarchical 2x2 factorial design",
  arms = function(row) paste0("{x} (", format_percent(row$n_treated / row$n, 3L), ") or control"),
  level_sentences = function(row) {
    paste0(allocation_lead(row, "each"), "{z} (", format_percent(row$pi_z, 3L), ") or control.")
  },
  counts = function(row) {
    counts <- format_number(c(row$n_treated, row$n - row$n_treated))
    paste0(" (", counts[1L], " allocated to {x} and ", counts[2L], " to control)")
  },
  name_counts = function(row, counts) paste(counts, effect_groups),
  allocation = function(row) {
    counts <- format_number(c(row$n_treated, row$n - row$n_treated))
    paste("Of the {clusters},", counts[1L], "get {x} and", counts[2L], "do not. The trial has:")
  },
  fixed = c("both treatments", "their interaction"), level_effect = "effect of {z}",
  interaction = "The interaction, the change in the effect of {z} when {x} is given,",
  assumed = function(claims) {
    row <- take_rows(claims, 1L)
    paste0("We assume a standard deviation of ", sd_amount(row), " and ", icc_phrase(row), ".")
  },
  assumed_interaction = function(claims) interaction_sentence(claims),
  effects = function(row) {
    used <- effects_used[[row$test]]
    sizes <- vapply(row[used], effect_phrase, "", row = row)
    if (row$test != "interaction") sizes <- paste(sizes, "due to", treatment_words[used])
    format_list(sizes)
  },
  group_columns = function(claims) {
    c(differences_form$group_words, ask(claims, "value_columns"))
  },
  group_words = list(Group = c("Neither treatment", "{Z} alone", "{X} alone", "Both treatments")),
  level_words = c("control", "{z}"),
  unit_cost = function(row, unit, noun) {
    costs <- format_number(unlist(row[cost_pair(unit)]), 7L)
    treated <- paste0(" (", costs[2L], " with ", c(cluster = "{x}", person = "{z}")[[unit]], ")")
    paste0(costs[1L], " for each of the ", noun, if (costs[1L] != costs[2L]) treated)
  },
  arm_words = c("control", "{x}"), drawn_names = list(c("No {x}", "{x}"), c("No {z}", "{z}")),
  group_names = c("neither", "z", "x", "both"),
  two_arm_values = function(row) c(0, row$delta_x),
  two_arm_remedy = function(row) {
    values <- ask(row, "two_arm_values")
    values <- ifelse(is.na(values), "", sprintf("%.4g", values))
    paste0(
      "A design that is given by effects is a 2 by 2. For two arms alone, give h2x2_design() or ",
      "h2x2_pilot() a table in place of the effects, as in `", ask(row, "table"),
      " = rbind(control = ", values[1L], ", treated = ", values[2L], ")`."
    )
  },
  # A comparison of the four groups needs the effects that it spans.
  check_claims = function(rows, own) {
    treated <- list(delta_x = 3:4, delta_z = c(2L, 4L))
    weights <- claim_figures(rows, own)$weights
    for (effect in if (any(own)) names(treated)) {
      spans <- abs(rowSums(weights[, treated[[effect]], drop = FALSE])) > 1e-9
      reject_rows(spans & is.na(rows[[effect]]), rows, effect, "given for this `test`",
                  "For none, give 0.")
    }
  }
)

treatment_words <- c(delta_x = "{x}", delta_z = "{z}")

has_effect <- function(row, effect) {
  !is.na(row[[effect]]) & row[[effect]] != no_effect(row)
}

interaction_size <- function(row) {
  paste0(given_amount(row, row$delta_xz), ratio_of_ratios(row))
}

ratio_of_ratios <- function(row) {
  if (is_ratio(row)) paste0(" (a ratio of ", row$measure, "s)")
}

interaction_sentence <- function(claims) {
  tested <- match(TRUE, is_interaction(claims))
  row <- take_rows(claims, if (is.na(tested)) 1L else tested)
  assumed <- if (!has_effect(row, "delta_xz")) {
    paste0("No interaction between the treatments is assumed", ask(row, "interaction_scale"))
  } else if (row$solved != "effect" || is.na(tested)) {
    paste("An interaction of", interaction_size(row), "is assumed")
  } else {
    "An interaction is allowed for"
  }
  paste0(assumed, if (is.na(tested)) ", and the trial is not sized to detect one", ".")
}

# Such as "an odds ratio of 0.66", for the value of a row's own claim.
effect_phrase <- function(row, value) {
  size <- paste0(given_amount(row, value, row$solved == "effect"), ask(row, "standardised", value))
  if (value == no_effect(row)) {
    "no difference"
  } else if (is_interaction(row)) {
    paste0("an interaction of ", size, ratio_of_ratios(row))
  } else {
    paste(with_article(column_of(row, "measure")), "of", size)
  }
}
