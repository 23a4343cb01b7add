# What is said of an analysis.

# Of two outcomes, by what they share.
fitted_correlations <- function(row, ratios) {
  total <- 1 + ratios$cluster + ratios$unit + ratios$person
  all <- (ratios$cluster + c(cluster = 0, unit = ratios$unit, person = ratios$person)) / total
  has_units <- has_subclusters(row) || isTRUE(column_of(row, "cac") < 1)
  names(all)[2L] <- if (has_subclusters(row)) "subcluster" else "period"
  all[c(TRUE, has_units, is_cohort(row))]
}

correlation_sentence <- function(row, ratios) {
  values <- fitted_correlations(row, ratios)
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
           correlation_sentence(take_rows(claims, i), take_rows(found, i)))
  })
  list(
    before = sentences(
      paste0(
        "From ", format_number(length(trial$people$y)),
        if (is_cohort(row)) " measurements" else " people", " in ",
        format_number(length(unique(trial$people$cluster))), " clusters."
      ),
      if (trial$dropped > 0L) dropped_sentence(trial$dropped) else "No rows were dropped.",
      if (!is.null(trial$event)) paste0("The event is ", trial$event, "."),
      if (is_outcome(row, "count") && is.null(trial$people$exposure)) {
        paste0(
          "Everyone's exposure is taken to be ", format_number(column_of(row, "follow_up")), "."
        )
      },
      fits
    ),
    after = sentences(interval_sentence(claims), if (has_covariates(row)) {
      "The plan allowed for covariates, but this analysis adjusts for none."
    })
  )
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
    if (any(is_directional(claims))) "With a margin or one side, p is for the planned direction.",
    if (adjust != "none") {
      paste0(
        "p_adjusted is by ", capitalise(adjust), "'s method, and the intervals are unadjusted."
      )
    }
  )
}

#' @export
print.h2x2_analysis <- function(x, ...) {
  notes <- attr(x, "notes")
  if (is.null(notes) || nrow(x) == 0L) {
    return(NextMethod())
  }
  cells <- lapply(names(x), function(name) c(name, analysis_cells(x[[name]], name)))
  wrap <- function(text) strwrap(text, getOption("width"))
  write_text(
    c(wrap(notes$before), "", as_grid(do.call(cbind, cells), length(x)), "", wrap(notes$after))
  )
  invisible(x)
}

analysis_cells <- function(values, name) {
  text <- if (!is.numeric(values)) {
    as.character(values)
  } else if (name %in% c("p", "p_adjusted")) {
    ifelse(values < 1e-16, "<1e-16", format_number(values, 3L))
  } else {
    format_number(values)
  }
  replace(text, is.na(values), "")
}
