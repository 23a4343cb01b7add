# What the print says of an analysis, before its table and after it.

analysis_notes <- function(record, cautions) {
  claims <- record$claims
  trial <- record$trial
  found <- record$found
  row <- take_rows(claims, 1L)
  models <- each_row(claims, function(row) fitted_model(row, trial))
  fits <- vapply(which(!duplicated(models)), FUN.VALUE = "", function(i) {
    own <- if (!is_constant(models)) {
      paste(" of", format_list(literal(format_elements(claims$test[models == models[i]]))))
    }
    sentences(
      paste0("The analysis", own, " uses ", models[i], "."),
      if (has_correlations(row, found)) {
        phrase <- correlation_phrase(take_rows(claims, i), take_rows(found, i), 3L)
        by <- if (has_model(take_rows(claims, i), "marginal")) ", by REML,"
        paste0("The fitted correlation", by, " is ", phrase, ".")
      }
    )
  })
  opening <- sentences(
    paste0(
      "From ", format_number(record$counts$observations), " ", counted_noun(row), " in ",
      format_number(record$counts$clusters), " clusters."
    ),
    if (trial$dropped > 0L) literal(trial$losses) else "No rows were dropped.",
    if (is_imputed(trial)) missing_sentences(claims, trial)[1L], fits,
    if (isTRUE(column_of(row, "cac") == 1) && !are_totals(row)) {
      "The plan's cac is 1, so there is no term for a cluster's period."
    }
  )
  closing <- sentences(
    interval_sentence(claims), estimate_sentences(claims, trial, "is", "are"),
    average_sentence(row, "is", fitted_average(row)), working_sentences(row, trial, found),
    if (count_subgroups(trial) > 1L) {
      "p_interaction is for a Wald test that the claim is the same in all the subgroups."
    },
    unlist(randomisation_sentences(claims, trial)), unplanned_sentences(claims, "Not planned: "),
    unused_sentences(claims, trial)
  )
  list(
    before = c(
      fill_words(opening), "", trial$readings, following_sentence(trial),
      covariate_readings(trial, found, claims)
    ),
    after = fill_words(c(
      closing, rbind(character(length(cautions)), sprintf("Caution: %s", cautions))
    ))
  )
}

unused_sentences <- function(claims, trial) {
  row <- take_rows(claims, 1L)
  named <- function(columns) format_places(literal(format_elements(columns)), "column")
  is_adjusted <- length(fitted_covariates(trial)) > 0L
  can_differ <- any(has_model(claims, "logistic") | can_standardise(claims)) &&
    (has_curved_link(row) || is_given(row, "observed")) && !trial$has_sure_group
  c(
    unadjusted_sentence(row, trial),
    if (trial$conditional && !(is_adjusted && can_differ)) {
      "`conditional` changes nothing in this analysis."
    },
    if (length(trial$repeated) > 0L) {
      paste0("As the subgroup, the ", named(trial$repeated), " is not needed as a covariate.")
    },
    if (row$.scenarios > 1L) {
      paste0("Only the first of the plan's ", format_number(row$.scenarios), " scenarios is used.")
    },
    if (length(trial$unused) > 0L) {
      paste0(if (are_totals(row)) "Such rows have" else "The plan has", " no use for the ",
             named(trial$unused), ".")
    }
  )
}

side_sentences <- function(claims) {
  each_row(take_rows(claims, is_directional(claims)), function(row) {
    paste0(
      "For ", literal(format_value(row$test)), ", p is for an effect ",
      if (test_side(row) > 0) "above " else "below ", format_number(leading_null(row), 6L),
      if (is.na(better_side(row))) ", which is the side that the plan assumed", "."
    )
  })
}

interval_sentence <- function(claims) {
  row <- take_rows(claims, 1L)
  adjust <- setdiff(column_of(claims, "adjust"), "none")
  c(
    paste0(
      "Estimates are ", column_of(row, "measure"), "s, with ",
      format_list(unique(format_level(interval_level(claims))), "or"), " intervals",
      if (is_ratio(row)) ", and se is that of their logarithm", "."
    ),
    if (any(has_estimand(claims$test))) {
      paste0("Effects are the ", row$estimand, " ones.")
    },
    side_sentences(claims),
    sprintf("p_adjusted is by %s's method, and the intervals are unadjusted.", capitalise(adjust))
  )
}

covariate_readings <- function(trial, found, claims) {
  reading <- function(covariate) {
    whose <- if (is_design_covariate(covariate)) ", from the allocation,"
    span <- paste(covariate$values, collapse = " to ")
    paste(paste0(format_value(covariate$column$header), whose), switch(covariate$kind,
      constant = "never varies", date = paste0("is a date from ", span, ", with one slope"),
      number = paste("is a number from", span),
      category = paste0("has the categories ", format_some(covariate$values, 4L))
    ))
  }
  read <- Filter(Negate(is_indicator), trial$covariates)
  if (length(read) > 0L) {
    sentences(
      paste0("Covariates: ", paste(vapply(read, reading, ""), collapse = "; "), "."),
      indicator_sentences(trial, function(own) format_value(own$column$header)),
      dropped_covariates(trial, function(covariate) format_value(covariate$column$header)),
      sure_sentences(trial, function(covariate) format_value(covariate$column$header)),
      spent_sentence(claims, found$spent[1L]), scarce_degrees_sentence(trial, found)
    )
  }
}

spent_sentence <- function(claims, spent) {
  counts_df <- claims$correction & has_degrees(claims, "counted")
  if (spent > 0 && any(counts_df & !is_within(claims))) {
    paste0(
      "Degrees of freedom between arms are ", format_number(spent), " fewer, for the added ",
      if (spent > 1) "columns that never vary" else "column that never varies", " within a cluster."
    )
  }
}

design_remedy <- paste(
  "To leave out what the randomisation used, give `adjust_design = FALSE`, and name in",
  "`covariates` any of it that is to stay."
)

# With fewer, the t distribution's 97.5% point is over 3.
fewest_design_degrees <- 4

scarce_degrees_sentence <- function(trial, found) {
  has_design <- any(vapply(fitted_covariates(trial), is_design_covariate, NA))
  if (has_design && min(found$df, na.rm = TRUE) < fewest_design_degrees) {
    paste("That leaves very few.", design_remedy)
  }
}

following_sentence <- function(trial) {
  if (!is.null(trial$allocation)) {
    lost <- format_elements(trial$allocation$lost)
    paste0(
      "The data ",
      if (trial$allocation$gives_arms) "take their arms from" else "follow",
      " the allocation",
      if (length(lost) > 0L) paste(", but have nothing of its", format_places(lost, "cluster")), "."
    )
  }
}
