# Inputs in words, to tell scenarios apart in a legend or a table.

#' @include design-fields.R
NULL

input_names <- c(unlist(field_values("label")), effect_ratio = "Ratio of effects, Z to X")

# Scenarios are told apart by these first.
leading_inputs <- c("test", "estimand", "rho", "m_bar", "CV", "sizes", "n")

# A named list with the text of each input that differs between rows. An input is NA where it has
# no use, which counts as a difference only if `complete`.
varying_inputs <- function(rows, except = NULL, complete = FALSE) {
  for (effect in effect_columns) rows[[effect]][!uses_effect(rows$test, effect)] <- NA
  for (name in intersect(optional_columns, names(rows))) rows[[name]] <- column_of(rows, name)
  inputs <- rows[setdiff(intersect(c(leading_inputs, names(input_names)), names(rows)), except)]
  if (!is_constant(rows$sizes)) inputs$sizes <- label_size_lists(rows$sizes)
  inputs <- Filter(function(x) length(unique(x[complete | !is.na(x)])) > 1L, inputs)
  Map(input_text, inputs, names(inputs))
}

label_size_lists <- function(sizes) {
  position <- index_sizes(sizes)$position
  ifelse(position == 0L, "none", paste("list", position))
}

input_text <- function(x, name) {
  if (is.logical(x)) {
    return(ifelse(x, "yes", "no"))
  }
  if (is.character(x)) {
    return(x)
  }
  as_text <- if (name %in% c("attrition", "target_power")) format_percent else format_number
  # The fewest digits that keep different values apart.
  distinct <- unique(signif(x, 12L))
  digits <- Find(function(digits) !anyDuplicated(signif(distinct, digits)), 4:12)
  ifelse(is.na(x), NA_character_, as_text(x, digits))
}
