# An analysis in words, for protocols and papers. It leaves the user's words to fill_words().

# The first comparison's analysis, and any other that a comparison has. `covariates` names any.
model_sentence <- function(claims, covariates) {
  row <- take_rows(claims, 1L)
  is_adjusted <- has_covariates(row) || length(covariates) > 0L
  is_standardised <- is_adjusted & can_standardise(claims) & has_curved_link(claims)
  named <- if (length(covariates) > 0L) paste0(" (", format_list(literal(covariates)), ")")
  models <- unlist(Map(function(i, standardises) {
    model_phrase(take_rows(claims, i), if (is_adjusted) paste0("covariates", named), standardises)
  }, seq_along(is_standardised), is_standardised))
  other <- models != models[1L]
  c(
    paste0("The analysis of {outcome} will use ", models[1L], "."),
    sprintf("For %s it will use %s.", comparison_names(claims, other), models[other]),
    if (any(is_standardised)) standardising_sentence(row, "will be"),
    if (!is_adjusted && has_bounded_link(row)) {
      paste0(
        "If it adjusts for covariates, such as those of the randomisation, it will use the ",
        outcome_of(row)$link, " link and standardise each group's ", ask(row, "value"), "."
      )
    },
    if (is_adjusted && !has_covariates(row)) "The size makes no allowance for the covariates.",
    if (any(has_model(claims, "logistic"))) {
      paste(
        "A mixed model estimates odds ratios within {clusters}, which lie a little further from 1",
        "than the population-averaged ones planned here."
      )
    },
    average_sentence(row, "will be")
  )
}

link_names <- c(
  difference = "identity", `risk ratio` = "log", `odds ratio` = "logit", `rate ratio` = "log",
  `hazard ratio` = "log"
)

# `also` has any more fixed effects. Without `is_clustered`, each cluster has one observation.
model_phrase <- function(row, also = NULL, is_standardised = FALSE, is_clustered = TRUE) {
  fixed <- c(ask(row, "fixed"), also, ask(row, "period_effects"))
  terms <- paste0(format_list(c(fixed, ask(row, "intercepts"))), ", fitted by")
  link <- if (is_standardised) outcome_of(row)$link else link_names[[column_of(row, "measure")]]
  robust <- if (is_sandwich(row)) paste(", and", errors_phrase(row))
  own <- ask(row, "model_words", fixed)
  if (!is.null(own)) {
    return(paste0(own, robust))
  }
  switch(working_model(row),
    marginal = paste0(
      "generalised estimating equations with ", format_list(fixed), ", a ",
      outcome_of(row)$variance, " variance, the ", link, " link, ",
      if (is_clustered) paste0(if (has_equal_weights(row)) no_pairs else ask(row, "pairs"), ", "),
      "and ", errors_phrase(row)
    ),
    logistic = paste(
      "a logistic mixed model with", terms, "maximum likelihood with the Laplace approximation"
    ),
    if (is_clustered) {
      paste0("a linear mixed model with ", terms, " restricted maximum likelihood", robust)
    } else {
      paste0("a linear model with ", format_list(fixed), ", fitted by least squares", robust)
    }
  )
}

no_pairs <- "an independence working correlation"

errors_phrase <- function(row) {
  if (is_assessed(row)) {
    return("robust (CR2) standard errors")
  }
  paste("sandwich standard errors with", if (row$correction) {
    "the correction of Kauermann and Carroll"
  } else {
    "no correction"
  })
}

# Whose effect it is. Unweighted values of whole clusters give the average over those.
average_sentence <- function(row, is, average = average_of(row)) {
  paste("Each effect", is, switch(average,
    people = paste0("an average over ", ask(row, "averaged_over"), "."),
    clusters = "an average over {clusters}, whatever their size.",
    model = "an average of those in {clusters}, with the weights that the model gives them."
  ))
}

# The distribution of a test whose degrees of freedom come from the data. `figure` gives those.
own_reference <- function(row, figure) {
  parts <- claim_figures(row)$parts
  method <- if (is_assessed(row)) "Bell and McCaffrey's" else "Satterthwaite's"
  paste0(if (parts == 1L) {
    paste("the t distribution with", method, "degrees of freedom (")
  } else if (row$test == "I-U") {
    paste("a t distribution for each effect with", method, "degrees of freedom (the fewer being ")
  } else if (is_assessed(row)) {
    "the F distribution by Hotelling's T-squared approximation (denominator degrees of freedom "
  } else {
    paste(
      "the F distribution with the least of its parts' degrees of freedom by", method, "method ("
    )
  }, figure, ")")
}

standardising_sentence <- function(row, is, has_subgroups = FALSE) {
  value <- ask(row, "value")
  own <- c(if (has_subgroups) "subgroup", if (is_given(row, "observed")) "observed level")
  paste0(
    "Each group's ", value, " ", is, " standardised, as the mean of that predicted in the group ",
    "for all the {people} analysed", if (has_baseline(row)) " after baseline",
    if (length(own) > 0L) paste(" in its", format_list(own)),
    if (value == "rate") ", weighted by their person-time", ", with errors by the delta method."
  )
}

estimand_sentence <- function(row, shares = "allocated", is_standardised = FALSE) {
  if (row$estimand == "controlled") {
    return("Each treatment's effect is the controlled one: that in the absence of the other.")
  }
  paste0(
    "Each treatment's effect is the natural one: that averaged over the arms of the other",
    if (is_ratio(row)) " on the logarithmic scale",
    if (is_standardised) ", by" else ", which is its coefficient when both are centred at",
    " the shares ", shares, "."
  )
}

two_effect_reference <- function(row, df) {
  reference_phrase(row$test, is_published(row) && row$estimand == "natural", if (row$correction) df)
}

# Whether the measure's own link can predict an impossible risk or rate.
has_bounded_link <- function(row) {
  link_names[[column_of(row, "measure")]] != outcome_of(row)$link
}
