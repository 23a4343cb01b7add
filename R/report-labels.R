# Inputs in words, to tell scenarios apart in a legend or a table.

#' @include field.R
NULL

input_names <- c(
  unlist(field_values("label")), effect_ratio = "Ratio of effects, Z to X", effect = "Effect"
)

# Scenarios are told apart by these first.
leading_inputs <- c("test", "estimand", "rho", "rho_upper", "cv_rate", "m_bar", "CV", "sizes", "n")

# An estimate of one of these earns two digits.
rough_inputs <- c(
  "rho", "rho_upper", "rho_subcluster", "cac", "iac", "cv_rate", "dispersion", "CV", "r2_cluster",
  "r2_individual"
)

# A named list with the text of each input that differs between rows. An input is NA where it has
# no use, which counts as a difference only if `complete`.
varying_inputs <- function(rows, except = NULL, complete = FALSE) {
  for (effect in effect_columns) {
    unused <- !tests_effect(rows, effect) & !is_family(rows)
    rows <- forget(rows, unused & !effect_counts(rows, effect), effect)
    rows <- forget(rows, unused, margin_columns[effect])
  }
  for (name in intersect(optional_columns, names(rows))) rows[[name]] <- column_of(rows, name)
  if (length(families_of(rows)$values) < 2L) rows$family <- NULL
  # A ratio says all that its share does.
  for (share in names(ratio_columns)) rows <- forget(
    rows, is_given(rows, ratio_columns[[share]]), share
  )
  inputs <- rows[
    setdiff(intersect(c(leading_inputs, names(input_names)), names(rows)), c(except, "effect"))
  ]
  lists <- index_sizes(rows$sizes)$position
  if (!is_constant(lists)) inputs$sizes <- ifelse(lists == 0L, "none", paste("list", lists))
  inputs <- Filter(function(x) length(unique(x[complete | !is.na(x)])) > 1L, inputs)
  texts <- Map(input_text, inputs, names(inputs))
  if (!is.null(texts[["test"]])) texts$test <- name_tests(rows, stats::setNames(nm = choices$test))
  texts
}

input_text <- function(x, name) {
  if (is.logical(x)) {
    return(ifelse(x, "yes", "no"))
  }
  if (name %in% table_columns) {
    return(compact_tables(x, name))
  }
  if (is.character(x)) {
    return(if (name %in% written_columns) literal(x) else x)
  }
  as_text <- if (name %in% c("attrition", "cluster_attrition", "target_power", "p0")) {
    format_percent
  } else {
    format_number
  }
  # The fewest digits that keep different values apart.
  distinct <- unique(signif(x, 12L))
  apart <- function(least) Find(function(digits) !anyDuplicated(signif(distinct, digits)), least:12)
  worked_out <- as_text(x, apart(if (name %in% rough_inputs) 2L else 3L))
  ifelse(is.na(x), NA_character_, ifelse(is_typed(x) %in% TRUE, as_text(x, apart(4L)), worked_out))
}

# Labels with placeholders for the user's words.
worded_names <- function(names) {
  worded <- c(
    n = "{Clusters}", m_bar = "Mean size", CV = "CV of size", delta_x = "Effect of {x}",
    delta_z = "Effect of {z}", margin_x = "Margin for {x}", margin_z = "Margin for {z}",
    pi_x = "Share given {x}", pi_z = "Share given {z}", cluster_attrition = "{Clusters} lost",
    sd_x = "SD of the effect of {x}", sd_z = "SD of the effect of {z}",
    r2_cluster = "R-squared between {clusters}", r2_individual = "R-squared within {clusters}",
    cost_cluster_control = "Cost, control {clusters}",
    cost_cluster_treated = "Cost, {clusters} with {x}",
    cost_person_control = "Cost, control {people}", cost_person_treated = "Cost, {people} with {z}"
  )
  unname(c(worded, input_names)[names])
}
