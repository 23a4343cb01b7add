# What is said of an analysis.

correlation_sentence <- function(row, values) {
  shared <- c(
    cluster = if (length(values) > 1L) "for others in one cluster" else "within clusters",
    subcluster = "within a subcluster", period = "within a cluster-period",
    person = "within a person"
  )
  paste0(
    "The fitted correlation is ",
    format_list(rev(paste(format_number(values, 3L), shared[names(values)]))),
    if (column_of(row, "analysis") == "glmm") ", on the latent scale", "."
  )
}

analysis_notes <- function(claims, trial, found) {
  row <- take_rows(claims, 1L)
  models <- fill_words(each_row(claims, model_phrase))
  fits <- vapply(which(!duplicated(models)), FUN.VALUE = "", function(i) {
    own <- if (!is_constant(models)) paste(
      " of", format_list(format_elements(claims$test[models == models[i]]))
    )
    paste0("The analysis", own, " uses ", models[i], ". ",
           correlation_sentence(take_rows(claims, i), found$correlations[i, ]))
  })
  list(
    before = c(
      sentences(
        paste0(
          "From ", format_number(sum(trial$people$count)), " ", fill_words(ask(row, "counted")),
          " in ",
          format_number(length(unique(trial$people$cluster))), " clusters."
        ),
        if (trial$dropped > 0L) dropped_sentence(trial$dropped) else "No rows were dropped.",
        fits, if (isTRUE(column_of(row, "cac") == 1)) {
          "The plan's cac is 1, so there is no term for a cluster's period."
        }
      ),
      "", trial$readings
    ),
    after = c(
      sentences(interval_sentence(claims), unused_sentences(row, trial$unused)),
      rbind(character(length(trial$cautions)), sprintf("Caution: %s", trial$cautions))
    )
  )
}

unused_sentences <- function(row, columns) {
  c(
    if (has_covariates(row)) "The plan allowed for covariates, but this analysis adjusts for none.",
    if (row$.scenarios > 1L) {
      paste0("Only the first of the plan's ", format_number(row$.scenarios), " scenarios is used.")
    },
    if (length(columns) > 0L) {
      paste0("The plan has no use for the ", format_places(format_elements(columns), "column"), ".")
    }
  )
}

side_sentences <- function(claims) {
  each_row(take_rows(claims, is_directional(claims)), function(row) {
    paste0(
      "For ", format_value(row$test), ", p is for an effect ",
      if (test_side(row) > 0) "above " else "below ", format_number(leading_null(row), 6L),
      if (is.na(better_side(row))) ", which is the side that the plan assumed", "."
    )
  })
}

interval_sentence <- function(claims) {
  row <- take_rows(claims, 1L)
  levels <- unique(1 - claims$alpha * 2 / column_of(claims, "sides"))
  adjust <- column_of(row, "adjust")
  c(
    paste0(
      "Estimates are ", column_of(row, "measure"), "s, with ",
      format_list(format_level(levels), "or"), " intervals",
      if (is_ratio(row)) ", and se is that of their logarithm", "."
    ),
    if (any(is_word(claims$test) & claims$test != "interaction")) {
      paste0("Effects are the ", row$estimand, " ones.")
    },
    side_sentences(claims),
    if (adjust != "none") {
      paste0(
        "p_adjusted is by ", capitalise(adjust), "'s method, and the intervals are unadjusted."
      )
    }
  )
}
