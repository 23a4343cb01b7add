# Which value of a column is which arm or level.

# The arms, and the levels, of a design that is given by effects.
effect_groups <- c("control", "treated")

# Codes, which unlike a yes say nothing of themselves.
bare_flags <- c("0", "1", "TRUE", "FALSE")

# One of `effect_groups`, or NA, for each name of a group.
group_roles <- function(words) {
  roles <- named_arms(stats::setNames(nm = words))
  says <- function(pattern) is.na(roles) & grepl(pattern, gsub("[^a-z]+", " ", tolower(words)))
  roles[says("\\b(routine|conventional|current|existing|old|soc|wait(ing)? list)\\b")] <- "control"
  roles[says("\\b(new|novel)\\b")] <- "treated"
  is_open <- is.na(roles) & !words %in% bare_flags
  as.character(replace(roles, is_open, effect_groups[1L + read_flags(words[is_open])]))
}

# Of two, one that is known settles the other.
with_other_role <- function(roles) {
  is_half_known <- length(roles) == 2L && sum(is.na(roles)) == 1L
  if (is_half_known) replace(roles, is.na(roles), setdiff(effect_groups, roles)) else roles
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
      format_places(which(column$values %in% unknown)), ", which is no ", column$role,
      if (is.null(given)) " of the plan. Those are " else " in `codes`. The plan has ",
      format_list(paste0(format_elements(names), " (", seq_along(names) - 1L, ")")), ". ",
      codes_remedy(column, names, distinct[open])
    )
  }
  found[match(column$values, distinct)] - 1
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
  places <- match(words, names)
  places[is.na(places)] <- match(tolower(words), tolower(names))[is.na(places)]
  roles <- with_other_role(group_roles(names))
  if (anyNA(places) && length(names) == 2L && setequal(roles, effect_groups)) {
    own <- ifelse(is.na(places), group_roles(words), roles[places])
    # A label that says nothing is settled by the other, where a word could be a slip.
    if (is_labelled) own <- with_other_role(own)
    # Only a design by effects has arms that several names may share.
    is_shared <- anyDuplicated(own[!duplicated(tolower(words))]) > 0L
    if (!is_shared || identical(names, effect_groups)) places <- match(own, roles)
  }
  if (is_labelled) places[is.na(places)] <- vapply(words[is.na(places)], name_within, 0L, names)
  places
}

# Such as "high" in "High dose". NA unless there is just one, and no negative.
name_within <- function(label, names) {
  spaced <- function(text) paste0(" ", gsub("[[:punct:] ]+", " ", tolower(text)), " ")
  found <- which(vapply(spaced(names), grepl, NA, spaced(label), fixed = TRUE))
  is_negated <- grepl(" (no|non|not|without) ", spaced(label))
  if (length(found) == 1L && !is_negated) found[[1L]] else NA_integer_
}

# By custom 0 is the control, wherever the plan lists that.
query_numbers <- function(column, distinct, taken, names) {
  roles <- with_other_role(group_roles(names))
  is_late <- "control" %in% roles && !roles[1L] %in% "control"
  marks_control <- length(names) == 2L && grepl("control|placebo|usual", column$header, TRUE)
  if (length(distinct) > 1L && is_late != marks_control) {
    query_column(
      column, "is read in the plan's order: ",
      format_list(paste(show_values(column, distinct), "is", format_elements(taken))), ". But ",
      if (is_late) "0 is usually the control" else "its name says that 1 is the control",
      ", which would swap them. ", codes_remedy(column, names, distinct)
    )
  }
}

codes_remedy <- function(column, names, distinct) {
  values <- if (length(distinct) == length(names)) distinct else seq_along(names)
  names <- names[order(!with_other_role(group_roles(names)) %in% "control")]
  pairs <- paste(as_argument_names(names), "=", format_elements(values))
  paste0("Say which is which, as in `codes = list(", column$role, " = c(", toString(pairs), "))`.")
}

as_argument_names <- function(names) {
  ifelse(grepl("^[A-Za-z][A-Za-z0-9._]*$", names), names, escape_text(names, "\""))
}

# `codes` are the rows' own.
group_reading <- function(column, codes, names) {
  if (length(names) == 1L) {
    return(NULL)
  }
  first <- which(!duplicated(column$values) & codes >= 0)
  values <- split(show_values(column, column$values[first]), factor(codes[first] + 1))
  reading_sentence(column, paste0(
    vapply(values, format_some, ""), ifelse(lengths(values) > 1L, " are ", " is "),
    escape_text(names[as.integer(names(values))])
  ))
}
