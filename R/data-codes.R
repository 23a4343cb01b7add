# Values that stand for a missing one. They are named, never guessed.

missing_words <- paste0(
  "\\b(missing|refus|declin(ed|es) to|prefer not|unknown|unsure|inapplicable|skipped|withdr[ae]w|",
  "lost to|do(n.?t|es ?n.?t|(es)? not) (know|apply)|no (answer|response|data)|",
  "not (applicable|asked|answered|stated|known|sure|recorded|available|assessed|done|measured))|",
  "^(dk|na|n/a|nk|declined|invalid)$"
)

is_codes <- function(x) {
  any(is.null(x), is.numeric(x), is.character(x), is.logical(x))
}

# For each column, those that the user declares. A plain vector is for all that are measured.
codes_by_column <- function(na_values, headers, roles) {
  if (is_codes(na_values) && is.null(names(na_values))) {
    return(replace(vector("list", length(roles)), roles %in% measured_roles, list(na_values)))
  }
  is_listed <- is.vector(na_values) && all(vapply(na_values, is_codes, NA))
  if (!is_listed || length(names(na_values)) != length(na_values)) {
    reject(na_values, "na_values", "values that mean missing, or a list of them by column")
  }
  unknown <- setdiff(names(na_values), headers)
  if (length(unknown) > 0L) {
    stop_argument(
      "na_values", "names ", format_value(unknown[1L]), ", but the columns in use are ",
      format_some(format_elements(headers), 12L), "."
    )
  }
  lapply(headers, function(header) unlist(na_values[names(na_values) == header], use.names = FALSE))
}

# `what` says what is wrong with them.
codes_sentence <- function(column, codes, what) {
  paste0(
    "has ", format_some(show_values(column, codes)), ", ", what, ", in ",
    format_places(column$rows[column$values %in% codes]), ". "
  )
}

na_values_hint <- function(column, codes) {
  listed <- toString(format_elements(utils::head(codes, 5L)))
  paste0(
    "give `na_values = list(", deparse(as.name(column$header), backtick = TRUE), " = ",
    if (length(codes) > 1L) paste0("c(", listed, ")") else listed, ")`."
  )
}

# A column that `needs_all` its values has no `na_values`.
stop_codes <- function(column, codes, what) {
  found <- codes_sentence(column, codes, what)
  if (isTRUE(column$needs_all)) {
    remedy <- "If that is missing, fill in an estimate."
    doubt_column(column, "values", found, remedy, meant = "it is real")
  } else if (!column$is_vouched) {
    stop_column(
      column, found, "To count that as missing, ", na_values_hint(column, codes),
      " If it is real, ", na_values_hint(column, NA)
    )
  }
}

check_missing_words <- function(column) {
  distinct <- if (is.character(column$values)) unique(column$values) else unname(column$labels)
  distinct <- distinct[distinct %in% column$values]
  codes <- distinct[grepl(missing_words, value_words(column, distinct), ignore.case = TRUE)]
  if (length(codes) > 0L) stop_codes(column, codes, "which reads as missing")
}

# src/rust/engine/src/screening/codes.rs describes each kind of `suspects`.
check_far_codes <- function(column, suspects) {
  given <- list(values = as.double(column$values), suspects = choice_code(suspects, "suspects"))
  codes <- .Call(wrap__engine_far_codes, given)$codes
  if (length(codes) > 0L) stop_codes(column, codes, "far from its other values")
}
