# What was done, for the print and for a paper. It leaves the user's words to fill_words().

methods_paragraphs <- function(record) {
  claims <- record$claims
  trial <- record$trial
  found <- record$found
  row <- take_rows(claims, 1L)
  models <- each_row(claims, function(row) fitted_model(row, trial))
  other <- models != models[1L]
  list(
    c(
      paste0("The trial had ", ask(row, "shape"), "."), allocation_sentences(row, trial),
      event_sentence(trial$event_words), ask(row, "censoring"),
      if (are_totals(row)) totals_sentence(row)
    ),
    estimand_sentences(claims, trial, record[["beside"]]),
    c(
      paste0("We analysed {outcome} with ", models[1L], "."),
      sprintf("For %s we used %s.", comparison_names(claims, other), models[other]),
      adjustment_sentence(trial), dropped_covariates(trial, \(own) literal(own$label)),
      sure_sentences(trial, \(own) literal(own$label)),
      unadjusted_sentence(row, trial), estimate_sentences(claims, trial, "was", "were"),
      working_sentences(row, trial, found), missing_sentences(claims, trial)
    ),
    c(
      tested_sentences(claims, found, is_imputed(trial)), multiplicity_done(claims),
      subgroup_sentence(trial),
      randomisation_sentences(claims, trial)$done,
      unplanned_sentences(claims, "The following was not in the trial's plan: "),
      if (has_model(row, "marginal") && has_correlations(row, found)) {
        "Correlations are those of a linear mixed model, by restricted maximum likelihood."
      },
      if (!anyNA(found$limits) && !are_totals(row)) {
        "The ICC's interval is approximate, and follows Searle's from the F distribution."
      },
      paste0("We used the R package H2x2Factorial, version ", record$version, ".")
    )
  )
}

# Its population, comparison, outcome, measure and average.
estimand_sentences <- function(claims, trial, beside) {
  row <- take_rows(claims, 1L)
  measure <- if (is_ratio(row)) row$measure else paste(ask(row, "value"), "difference")
  others <- setdiff(beside$what[!is.na(beside$estimate)], "measure")
  c(
    paste0(
      "The estimand was the ", measure, if (is_ratio(row)) " of" else " in", " {outcome}, for ",
      format_list(unique(comparison_names(claims))), "."
    ),
    "Its population was the {people} of the {clusters} in the trial, as they were randomised.",
    if (any(has_estimand(claims$test))) {
      estimand_sentence(row, "planned", is_standardised(row, trial))
    },
    comparison_sentences(claims), average_sentence(row, "was", fitted_average(row)),
    if (length(others) > 0L) others_sentence(row, others)
  )
}

others_sentence <- function(row, others) {
  paste0(
    if (length(others) == 2L) {
      paste0(
        "If effects vary with the size of {clusters}, the model's average is neither that over ",
        ask(row, "averaged_over"), " nor that over {clusters}, so we give those"
      )
    } else {
      "We give the other average"
    },
    " beside it, from ",
    c(ask(row, "reweighted"), paste("estimating equations with", no_pairs))[1L], "."
  )
}

missing_sentences <- function(claims, trial) {
  imputed <- trial[["imputed"]]
  if (is.null(imputed)) {
    lead <- if (any(vapply(trial$covariates, is_indicator, NA))) "Other records" else "Records"
    left_out <- paste(lead, "with a missing value were left out, and none was imputed.")
    return(left_out[trial$dropped > 0L])
  }
  outcomes <- sub("^0$", "none", format_number(imputed$outcomes))
  c(
    paste0(
      "Missing values", sprintf(", %s of them outcomes,", outcomes), " were imputed ",
      format_number(imputed$count), " times. We analysed each completed data set, and pooled the ",
      "estimates by Rubin's rules, with Barnard and Rubin's degrees of freedom."
    ),
    if (any(is_multiple(claims) & claims$test != "I-U", count_subgroups(trial) > 1L)) {
      "Joint tests were pooled by the method of Li, Raghunathan and Rubin."
    },
    "The groups' figures and the correlations are means over the imputations.",
    if (trial$dropped > 0L) "Records that still had a missing value were left out."
  )
}

event_sentence <- function(words) {
  if (!all(words %in% c("1", "TRUE"))) {
    paste0("The event was ", format_list(paste0("\"", literal(words), "\""), "or"), ".")
  }
}

allocation_sentences <- function(row, trial) {
  arms <- ask(row, "arm_words")
  levels <- ask(row, "level_words")
  is_split <- randomises_levels(row)
  c(
    ask(row, "randomised", arms),
    trial$allocation$sentences,
    if (any(is_split)) {
      paste0(
        "Within {clusters}", if (!all(is_split)) paste(" under", format_list(arms[is_split], "or")),
        ", ", ask(row, "levels_to"), " were randomised to ",
        format_list(levels[!is_observed(row)], "or"), "."
      )
    },
    sprintf("Belonging to %s was observed, not randomised.", levels[is_observed(row)])
  )
}

totals_sentence <- function(row) {
  paste0("The data were one ", ask(row, "totals_words")[2L], " for each of the {clusters}",
         ask(row, "recruits"), ".")
}

fitted_model <- function(row, trial) {
  between <- if (isTRUE(trial[["by_period"]])) "follow-ups" else "subgroups"
  also <- c(
    if (count_subgroups(trial) > 1L) paste("each group's differences between", between),
    if (length(fitted_covariates(trial)) > 0L) "the covariates"
  )
  model_phrase(row, also, is_standardised(row, trial), is_clustered(row))
}

adjustment_sentence <- function(trial) {
  covariates <- Filter(Negate(is_indicator), fitted_covariates(trial))
  terms <- vapply(covariates, FUN.VALUE = "", function(covariate) {
    is_named <- covariate$kind == "category"
    form <- if (is_named) paste(format_number(covariate$width + 1), "categories") else "linear"
    paste0(literal(covariate$label), " (", form, ")")
  })
  c(
    sprintf("We adjusted for %s.", format_list(terms))[length(terms) > 0L],
    indicator_sentences(trial, function(own) literal(own$label))
  )
}

indicator_sentences <- function(trial, name) {
  indicators <- Filter(is_indicator, trial$covariates)
  ways <- c(
    "by the missing-indicator method.",
    "at its median or commonest value: they had one outcome, so an indicator had no estimate."
  )
  lacked <- split(vapply(indicators, name, ""), ways[2L - vapply(indicators, `[[`, 0, "width")])
  sprintf(
    "Records that lacked %s were kept, %s", vapply(lacked, format_list, "", "or"), names(lacked)
  )
}

dropped_covariates <- function(trial, name) {
  unlist(lapply(Filter(Negate(is_indicator), trial$covariates), function(covariate) {
    if (covariate$kept == 0) {
      paste0("The rest of the model determines ", name(covariate), ", which is left out.")
    } else if (covariate$kept < covariate$width) {
      paste0(
        "The rest of the model determines ", format_number(covariate$width - covariate$kept),
        " of the ", format_number(covariate$width), " columns of ", name(covariate), "."
      )
    }
  }))
}

# Where the data made the working model other than the usual one.
working_sentences <- function(row, trial, found) {
  c(
    if (trial$has_sure_group) {
      paste0(
        "A group had ", ask(row, "scarce_words")[2L], ", so no working variance was less than ",
        "that of half an event in it."
      )
    },
    if (any(found$borrowed == 1)) {
      "The moments gave no usable working correlation, so the linear mixed model's took its place."
    }
  )
}

sure_sentences <- function(trial, name) {
  vapply(if (!trial$has_sure_group) with_sure_strata(trial), FUN.VALUE = "", function(covariate) {
    paste0(
      "In ", format_number(covariate$sure), " of the ", format_number(covariate$width + 1),
      " categories of ", name(covariate), " everyone has the same outcome, which the model then ",
      "predicts for them in every group."
    )
  })
}

unadjusted_sentence <- function(row, trial) {
  if (has_covariates(row) && length(fitted_covariates(trial)) == 0L) {
    "The plan allowed for covariates, but this analysis adjusts for none."
  }
}

# What the estimates are of, where the model could leave that in doubt.
estimate_sentences <- function(claims, trial, is, are) {
  is_adjusted <- length(fitted_covariates(trial)) > 0L
  unique(each_row(claims, function(row) {
    if (has_model(row, "logistic")) {
      paste0(
        "The mixed model's odds ratios ", are, " within {clusters}",
        if (is_adjusted) ", and conditional on the covariates", "."
      )
    } else if (is_adjusted && (has_curved_link(row) || is_given(row, "observed"))) {
      if (is_standardised(row, trial)) {
        standardising_sentence(row, is, count_subgroups(trial) > 1L)
      } else {
        paste("The estimates", are, "conditional on the covariates.")
      }
    }
  }))
}

# Claims that are tested alike share a sentence.
tested_sentences <- function(claims, found, is_pooled) {
  spans <- apply(
    found$df, 1L, function(df) paste(unique(format_number(range(df), 3L)), collapse = " to ")
  )
  ways <- vapply(seq_len(row_count(claims)), FUN.VALUE = "", function(i) {
    span <- if (is_multiple(claims)[i]) spans[i] else "{df}"
    test_way(take_rows(claims, i), if (all(is.finite(found$df[i, ]))) span, is_pooled)
  })
  names <- comparison_names(claims)
  glosses <- each_row(claims, function(row) paste0("", named_test_gloss(row)))
  c(
    vapply(unique(ways), FUN.VALUE = "", USE.NAMES = FALSE, function(way) {
      own <- paste0(names, glosses)[ways == way]
      span <- format_list(
        if (is_constant(spans[ways == way])) spans[ways == way][1L] else spans[ways == way]
      )
      paste0("For ", format_list(own), " we used ", gsub("{df}", span, way, fixed = TRUE), ".")
    }),
    each_row(take_rows(claims, is_directional(claims)), function(row) {
      paste0(
        "For ", comparison_names(row), " the p-value is ",
        if (column_of(row, "sides") == 2) "twice the one-sided one " else "one-sided, ",
        "for an effect ", if (test_side(row) > 0) "above " else "below ",
        if (is.na(tested_margin(row))) no_effect(row) else "its margin", "."
      )
    })
  )
}

# `span` stands for any degrees of freedom.
test_way <- function(row, span, is_pooled) {
  reference <- if (is_pooled) {
    reference_of(if (row$test == "I-U") 1L else claim_figures(row)$parts, span)
  } else if (!has_degrees(row, "counted")) {
    own_reference(row, span)
  } else if (row$test %in% two_effect_tests) {
    two_effect_reference(row, span)
  } else {
    reference_of(claim_figures(row)$parts, span)
  }
  paste0(
    "a ", c("one", "two")[column_of(row, "sides")], "-sided Wald test",
    if (!is_adjusted(row)) paste(" at the", format_level(row$alpha), "level"),
    ", referred to ", reference
  )
}

multiplicity_done <- function(claims) {
  adjusted <- which(each_row(claims, is_adjusted))
  if (length(adjusted) == 0L) {
    is_said <- row_count(claims) > 1L && !is_secondary(claims)
    return(if (is_said) "P-values were not adjusted for multiple testing.")
  }
  row <- take_rows(claims, adjusted[1L])
  paste0(
    "The p-values of the family of ", family_size(row), " comparisons were adjusted by ",
    adjustment_names[[row$adjust]], if (row$adjust == "dunnett") ", at their fitted correlations",
    ", and judged at the ", format_level(row$alpha), " level. Confidence intervals were not ",
    "adjusted", if (length(adjusted) < row_count(claims)) ", nor were the other comparisons", "."
  )
}

subgroup_sentence <- function(trial) {
  if (isTRUE(trial[["by_period"]])) {
    paste(
      "Each comparison was estimated at each follow-up, from one model, and a Wald test of",
      "interaction asked if it was the same at each. Nothing was adjusted for their number."
    )
  } else if (count_subgroups(trial) > 1L) {
    paste0(
      "Each comparison was estimated within the subgroups of ", literal(trial$subgroup_label),
      ", from one model, and a Wald test of interaction asked if it was the same in all. Nothing ",
      "was adjusted for the number of subgroups."
    )
  }
}

unplanned_sentences <- function(claims, lead) {
  own <- which(!claims$.is_planned)
  what <- c(
    if (any(claims$.has_other_analysis)) paste("the use of", analysis_words(claims)[1L]),
    if (any(claims$.has_other_average)) "the choice of average",
    comparison_names(claims, own)
  )
  c(
    if (length(what) > 0L) paste0(lead, format_list(what), "."),
    if (is_secondary(claims)) {
      "As a secondary outcome, it has no margin, and no adjustment for multiple testing."
    } else if (any(claims$.is_rescaled)) {
      "The trial was sized on another measure."
    },
    if (any(claims$.lost_margin)) {
      "The plan's margins are on another scale, so neither they nor any family of claims apply."
    }
  )
}

# For a paper: one for each model.
correlation_sentences <- function(claims, trial, found) {
  first <- which(!duplicated(column_of(claims, "analysis")))
  unlist(lapply(first[has_correlations(claims, found)], function(i) {
    row <- take_rows(claims, i)
    is_one <- ncol(found$correlations) == 1L && !are_totals(row)
    paste0(
      if (length(first) > 1L) paste0("In the model of ", comparison_names(row), ", the") else "The",
      if (is_one) " intracluster correlation coefficient (ICC)" else " fitted correlation",
      if (length(fitted_covariates(trial)) > 0L) ", given the covariates,", " was ",
      correlation_phrase(row, take_rows(found, i), 2L), "."
    )
  }))
}

correlation_phrase <- function(row, found, digits) {
  values <- found$correlations[1L, ]
  shared <- c(
    cluster = if (length(values) > 1L) "for others in one cluster" else "within {clusters}",
    subcluster = "within a subcluster", period = "within a cluster-period",
    subcluster_period = "within a subcluster-period", person = "within a person"
  )
  if ("subcluster_period" %in% names(values)) {
    shared[["subcluster"]] <- "for others in one subcluster"
    shared[["period"]] <- "for others in one cluster-period"
  }
  paste0(
    format_list(rev(paste(format_number(values, digits), shared[names(values)]))),
    if (are_totals(row)) ", which is that of their rows, not their people",
    if (has_model(row, "logistic")) ", on the latent scale",
    if (has_model(row, "marginal")) ask(row, "icc_scale"),
    if (!anyNA(found$limits)) {
      paste0(" (95% CI ", paste(format_number(found$limits, digits), collapse = " to "), ")")
    },
    over_time_clause(row, over_time_of(found), digits)
  )
}

# Any further sentences, without their last full stop.
over_time_clause <- function(row, figures, digits) {
  whose <- c(cac = "{clusters}", cac_subcluster = "{subclusters}", iac = "{people}")
  rates <- figures[intersect(names(whose), names(figures))]
  paste0(
    "",
    if (decay_of(row) != "none" && length(timed_terms(row)$decaying) > 0L) {
      ". Between periods these are for adjacent ones"
    },
    if (length(rates) > 0L) {
      each <- format_list(paste(format_number(rates, digits), "for", whose[names(rates)]))
      paste(", and with each further period the autocorrelation is multiplied by", each)
    },
    if ("sd_x" %in% names(figures)) {
      paste0(
        ". These hold under ", ask(row, "arm_words")[1L], ", and the effect of ",
        ask(row, "arm_words")[2L], " has a standard deviation between {clusters} of ",
        format_number(figures[["sd_x"]], digits), "{units}"
      )
    }
  )
}

# Those that were `done`, which a paper gives too, and those that are `lacking`.
randomisation_sentences <- function(claims, trial) {
  if (is.null(trial$allocation)) {
    return(NULL)
  }
  tests <- trial$allocation$tests
  tested <- is.na(tests$reason)
  whose <- function(marked) sprintf(" of %s", as.character(claim_places(claims)(which(marked))))
  each <- function(values, word) {
    distinct <- unique(values[!is.na(values)])
    vapply(distinct, function(own) word(own, values %in% own), "", USE.NAMES = FALSE)
  }
  done <- c(
    if (any(tested)) {
      paste0(
        "The randomisation test", whose(tested), " has the null hypothesis of no effect in any of ",
        "the {clusters}",
        if (any(is_family(claims)[tested])) ", and is not adjusted for multiple testing", "."
      )
    },
    each(tests$among, function(among, own) {
      paste0(if (all(own == tested)) "It" else paste0("That", whose(own)), " compares ", among, ".")
    })
  )
  list(done = done, lacking = each(tests$reason, function(reason, own) {
    paste0("There is no randomisation test", whose(own), ": ", reason, ".")
  }))
}
