# What the report says of the design, the analysis and the assumptions. It leaves the user's words
# to fill_words().

report_design <- function(row) {
  arms <- as.character(ask(row, "arms"))
  sentences(
    paste0("The trial has ", ask(row, "shape"), "."),
    sprintf("Whole {clusters} are randomised, in fixed numbers, to %s.", arms),
    ask(row, "design"), ask(row, "level_sentences")
  )
}

report_tests <- function(claims, covariates) {
  row <- take_rows(claims, 1L)
  is_standardised <- length(covariates) > 0L && can_standardise(row) && has_curved_link(row)
  sentences(
    model_sentence(claims, covariates),
    if (any(has_estimand(claims$test))) estimand_sentence(row, is_standardised = is_standardised),
    comparison_sentences(claims), each_row(claims, test_sentence),
    if (is_adjusted(row)) {
      family_sentence(row)
    } else if (row_count(claims) > 1L) {
      multiplicity_sentence(claims)
    }
  )
}

# Levels below the usual one may be the user's own adjustment.
multiplicity_sentence <- function(claims) {
  if (all(2 * claims$alpha / column_of(claims, "sides") >= 0.05)) {
    return("No adjustment is made for multiple testing.")
  }
  paste0(
    "Each comparison is tested at its own level, and those levels add up to ",
    format_level(sum(claims$alpha)), "."
  )
}

test_sentence <- function(row) {
  subject <- switch(if (is_given(row, "claim")) "named" else row$test,
    named = paste0("The comparison ", comparison_names(row), named_test_gloss(row)),
    interaction = ask(row, "interaction"),
    joint = "The joint test, which shows that at least one treatment has an effect,",
    `I-U` = "The intersection-union test, which shows that both treatments have an effect,",
    if (is_word(row$test)) {
      capitalise(comparison_names(row))
    } else {
      paste("The comparison", comparison_names(row))
    }
  )
  figures <- solve_scenarios(wrap__engine_describe, row)
  reference <- if (!has_degrees(row, "counted")) {
    about <- format_number(figures$own_df, if (figures$own_df < 100) 2L else 3L)
    own_reference(row, paste("about", about, "at the values assumed"))
  } else if (!row$test %in% two_effect_tests) {
    reference_of(claim_figures(row)$parts, if (uses_correction(row)) format_number(figures$df))
  } else {
    two_effect_reference(row, format_number(figures$df))
  }
  sided <- paste0(c("one", "two")[column_of(row, "sides")], "-sided")
  sentences(
    paste0(
      subject, if (row$test %in% two_effect_tests) " is a " else " is tested by a ",
      if (is_adjusted(row)) {
        paste(sided, "Wald test")
      } else {
        paste("Wald test at a", sided, "significance level of", format_level(row$alpha))
      },
      ", referred to ", reference, "."
    ),
    if (is_directional(row)) side_sentence(row)
  )
}

side_sentence <- function(row) {
  if (is.na(tested_margin(row))) {
    return(paste0("Only an estimate ", side_phrase(row), " counts."))
  }
  aims <- c("superiority by a margin", "superiority", "non-inferiority")
  aim <- aims[2 + test_side(row) * noninferior_side(row)]
  if (is_against_better(row)) aim <- "a margin"
  paste0("It is a test of ", aim, ": ", if (is_adjusted(row)) {
    paste0(
      "the estimate must lie ", side_phrase(row), ", and its p-value is ",
      if (column_of(row, "sides") == 2) "twice ", "the one-sided one against that margin."
    )
  } else {
    paste0(
      "the ", format_level(1 - 2 * nominal_error(row)), " confidence interval must lie ",
      side_phrase(row), "."
    )
  })
}

report_assumptions <- function(claims, row) {
  sentences(
    ask(claims, "assumed"), icc_sentences(row), ask(row, "assumptions"),
    varying_effect_sentence(row), covariate_sentence(row), size_sentence(row), loss_sentence(row),
    ask(claims, "assumed_interaction")
  )
}

varying_effect_sentence <- function(row) {
  if (column_of(row, "sd_z") > 0) {
    paste0(
      "We allow the ", ask(row, "level_effect"), " to vary between {clusters}, with a standard ",
      "deviation of ", given_amount(row, row$sd_z), "."
    )
  }
}

size_sentence <- function(row) {
  size <- format_input(row$m_bar, 3L)
  people <- paste0(" {people}", ask(row, "recruits"))
  if (is.na(row$sizes) && row$CV == 0) {
    return(if (row$m_bar %% 1 == 0) {
      paste0("The {clusters} will each recruit ", size, people, ".")
    } else {
      ends <- format_list(format_number(floor(row$m_bar) + 0:1), "or")
      paste0(
        "The {clusters} will recruit ", ends, " {people} each", ask(row, "recruits"), ", ", size,
        " on average."
      )
    })
  }
  shape <- if (!is.na(row$sizes)) {
    sizes <- text_to_sizes(row$sizes)[[1L]]
    paste0(
      ", following a list of ", format_number(length(sizes)), " sizes from ",
      paste(format_input(range(sizes), 3L), collapse = " to "),
      if (is_rescaled(row, 1e-9)) ", rescaled to that mean"
    )
  } else if (has_size_model(row, "gamma")) {
    " and a gamma distribution above a least size of 2"
  }
  paste0(
    "The {clusters} will recruit ", size, people, " on average, with a coefficient of ",
    "variation of ", format_input(row$CV), shape, "."
  )
}

loss_sentence <- function(row) {
  shares <- c(row$attrition, column_of(row, "cluster_attrition"))
  losses <- paste(format_input_percent(shares), "attrition of", c("{people}", "whole {clusters}"))
  if (any(shares > 0)) {
    paste0("We allow for ", format_list(losses[shares > 0]), ", at random.")
  } else {
    "No allowance is made for attrition."
  }
}

# The published formulas are for two treatments.
report_method <- function(row) {
  if (min(dim(table_of(row))) == 1L) {
    return(paste0(
      "The calculation used the R package H2x2Factorial, version ", package_release(),
      ", which takes ",
      "the power from the large-sample variance of the planned estimates.", ask(row, "method")
    ))
  }
  paste0(
    "The calculation follows Tian et al. (Sample size calculation in hierarchical 2x2 factorial ",
    "trials with unequal cluster sizes. *Statistics in Medicine* 2022;41(4):645-664, ",
    "doi 10.1002/sim.9284), as implemented and extended in the R package H2x2Factorial, version ",
    package_release(), ".", report_extensions(row)
  )
}

report_extensions <- function(row) {
  own <- unlist(lapply(all_kinds()[c(2L, 3L, 1L)], function(kinds) kind_of(row, kinds)$extension))
  if (length(own) > 0L) {
    paste0(
      " The paper is for a 2 by 2 with a continuous outcome, measured once: the extension to ",
      format_list(own), " is the package's own.", ask(row, "method")
    )
  }
}

package_release <- function() {
  unname(getNamespaceVersion("H2x2Factorial"))
}
