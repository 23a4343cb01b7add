# Which value of a column is which arm or level.

# The arms, and the levels, of a design that is given by effects.
effect_groups <- c("control", "treated")

# Codes, which unlike a yes say nothing of themselves.
bare_flags <- c("0", "1", "TRUE", "FALSE")

# One of `effect_groups`, or NA, for each name of a group.
group_roles <- function(words) {
  roles <- named_arms(stats::setNames(nm = words))
  # Beside a B, or in "Vitamin C", a C is no control.
  if (!all(effect_groups %in% roles)) {
    roles <- named_arms(stats::setNames(nm = gsub(" [ct] ", " ", spaced_words(words))))
  }
  says <- function(pattern) is.na(roles) & grepl(pattern, spaced_words(words))
  roles[says("\\b(routine|conventional|current|existing|old|soc|wait(ing)? list)\\b")] <- "control"
  roles[says("\\b(new|novel)\\b")] <- "treated"
  is_open <- is.na(roles) & !words %in% bare_flags
  as.character(replace(roles, is_open, effect_groups[1L + read_flags(words[is_open])]))
}

spaced_words <- function(text) {
  paste0(" ", gsub("[[:punct:] ]+", " ", tolower(gsub("([a-z])([A-Z])", "\\1 \\2", text))), " ")
}

# "No antibiotics" may as well be the new treatment as the control.
is_negation <- function(words) {
  grepl(" (no|non|not|without) [^ ]", spaced_words(words))
}

# Of two, one that is known settles the other.
with_other <- function(pair, both = effect_groups) {
  is_half_known <- length(pair) == 2L && sum(is.na(pair)) == 1L
  if (is_half_known) replace(pair, is.na(pair), setdiff(both, pair)) else pair
}

# Each row's place among the `names`, from 0, with -1 for a baseline. `given` is any map of the
# user's from those names to values.
group_codes <- function(column, names, has_baseline, given) {
  distinct <- distinct_values(column)
  words <- value_words(column, distinct)
  found <- ifelse(has_baseline & tolower(words) == "baseline", 0L, NA_integer_)
  open <- is.na(found)
  found[open] <- if (is.null(given)) {
    read_places(column, distinct[open], names)
  } else {
    match(names(given), c(if (has_baseline) "baseline", names))[
      code_places(column, distinct[open], as.list(given))
    ] - has_baseline
  }
  if (anyNA(found)) {
    unknown <- distinct[is.na(found)]
    stop_column(
      column, "has ", format_some(show_values(column, unknown)), " in ",
      format_places(column$rows[column$values %in% unknown]), ", which is no ", column$role,
      if (is.null(given)) " of the plan. Those are " else " in `codes`. The plan has ",
      format_list(paste0(format_elements(names), " (", seq_along(names) - 1L, ")")), ". ",
      codes_remedy(column, names, distinct[open])
    )
  }
  (found - 1L)[match(column$values, distinct)]
}

# By their words if those settle it, and otherwise as the numbers from 0. NA where neither does.
read_places <- function(column, distinct, names) {
  is_labelled <- !is.na(label_of(column, distinct))
  words <- value_words(column, distinct)
  said <- worded_places(words, names, any(is_labelled))
  numbers <- ifelse(words %in% bare_flags, read_flags(words), suppressWarnings(as.double(distinct)))
  numbered <- match(numbers, seq_along(names) - 1L)
  if (all_na(said) && !anyNA(numbered)) query_numbers(column, distinct, names[numbered], names)
  # Numbers stand for places only where no word says otherwise.
  agrees <- all(said == numbered, na.rm = TRUE) && (any(is_labelled) || all_na(said)) ||
    identical(names, effect_groups)
  if (agrees) ifelse(is.na(said), numbered, said) else said
}

worded_places <- function(words, names, is_labelled) {
  places <- or_else(match(words, names), match(words, as_inert_cell(names)))
  places[is.na(places)] <- match(tolower(words), tolower(names))[is.na(places)]
  if (anyNA(places) && length(names) == 2L) places <- role_places(places, words, names)
  if (is_labelled) {
    within <- vapply(words, name_within, 0L, names, USE.NAMES = FALSE)
    # "Usual care" may be part of every label.
    is_told <- is.na(places) & !within %in% c(places, within[duplicated(within)])
    places[is_told] <- within[is_told]
    # A label that says nothing is settled by the other, where a word could be a slip.
    if (length(names) == 2L) places <- with_other(places, 1:2)
  }
  places
}

# The `places` of two groups, with those that are unknown matched as the control or the treated.
role_places <- function(places, words, names) {
  roles <- with_other(group_roles(names))
  own <- ifelse(is.na(places), group_roles(words), roles[places])
  # Only a design by effects has groups that several names may share.
  is_unclear <- any(is_negation(c(words, names)), duplicated(own[!duplicated(tolower(words))]))
  is_clear <- identical(names, effect_groups) || setequal(roles, effect_groups) && !is_unclear
  if (is_clear) match(own, roles) else places
}

# Such as "high" in "High dose". NA unless there is just one, and no negation.
name_within <- function(label, names) {
  found <- which(vapply(spaced_words(names), grepl, NA, spaced_words(label), fixed = TRUE))
  if (length(found) == 1L && !is_negation(label)) found[[1L]] else NA_integer_
}

# By custom 0 is the control, wherever the plan lists that.
query_numbers <- function(column, distinct, taken, names) {
  is_late <- function(words) isTRUE(match("control", with_other(group_roles(words))) > 1L)
  says_one <- length(names) == 2L &&
    any(grepl("control|placebo|usual", column$header, TRUE), is_late(value_words(column, distinct)))
  if (length(distinct) > 1L && is_late(names) != says_one) {
    query_column(
      column, "is read in the plan's order: ",
      format_list(paste(show_values(column, distinct), "is", format_elements(taken))), ". But ",
      if (says_one) "its name or labels say that 1 is the control" else "0 is usually the control",
      ", which would swap them. ", codes_remedy(column, names, distinct)
    )
  }
}

codes_remedy <- function(column, names, distinct) {
  values <- if (length(distinct) == length(names)) distinct else seq_along(names)
  names <- names[order(!with_other(group_roles(names)) %in% "control")]
  pairs <- paste(as_argument_names(names), "=", format_elements(values))
  paste0("Say which is which, as in `codes = list(", column$role, " = c(", toString(pairs), "))`.")
}

as_argument_names <- function(names) {
  ifelse(grepl("^[A-Za-z][A-Za-z0-9._]*$", names), names, quote_text(names))
}

# `codes` are the rows' own.
group_reading <- function(column, codes, names) {
  if (length(names) == 1L) {
    return(NULL)
  }
  first <- first_rows(group_index(column["values"]))
  first <- first[which(codes[first] >= 0)]
  values <- split(show_values(column, column$values[first]), factor(codes[first] + 1))
  reading_sentence(column, paste0(
    vapply(values, format_some, ""), ifelse(lengths(values) > 1L, " are ", " is "),
    encodeString(names[as.integer(names(values))])
  ))
}
