# Which value of a column is which arm or level.

# "No antibiotics" may as well be the new treatment as the control.
is_negation <- function(words) {
  grepl(paste0(" (", negations, ") [^ ]"), spaced_words(words))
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
    stop_unknown_groups(column, distinct[open], distinct[is.na(found)], names, !is.null(given))
  }
  (found - 1L)[match(column$values, distinct)]
}

stop_unknown_groups <- function(column, distinct, unknown, names, has_codes) {
  blanks <- paste0(ifelse(make.names(names) == names, names, quote_text(names)), " = ")
  stop_column(
    column, "has ", format_some(show_values(column, distinct), max_arms), ", but ",
    if (has_codes) "`codes` does not say" else "nothing says for sure", " which ", column$role,
    if (length(unknown) < length(distinct)) {
      rows <- column$rows[column$values %in% unknown]
      paste0(" is ", format_some(show_values(column, unknown)), ", in ", format_places(rows))
    } else {
      " each is"
    },
    ". Fill in `codes = list(", column$role, " = c(", toString(blanks), "))`."
  )
}

# In a column called "control", a 1 or a yes is as likely to mark that as the other group.
may_mark_control <- function(column, words) {
  !anyNA(read_flags(words)) && has_word(column$header, control_words, negations)
}

# NA where the words do not settle it.
read_places <- function(column, distinct, names) {
  if (length(names) == 1L && length(distinct) == 1L) {
    return(1L)
  }
  words <- value_words(column, distinct)
  places <- or_else(match(words, names), match(from_sheet_text(words), names))
  places <- or_else(places, match(tolower(words), tolower(names)))
  if (!anyNA(places) || may_mark_control(column, words)) {
    return(places)
  }
  places <- role_places(places, words, names)
  if (!all_na(label_of(column, distinct))) {
    within <- vapply(words, name_within, 0L, names, USE.NAMES = FALSE)
    is_told <- is.na(places) & !within %in% c(places, within[duplicated(within)])
    places[is_told] <- within[is_told]
    # A label that says nothing is settled by the other, where a word could be a slip.
    if (length(names) == 2L) places <- with_other(places, 1:2)
  }
  places
}

# The `places`, with those that are unknown matched as the control or, of two, as the treated.
role_places <- function(places, words, names) {
  named <- group_roles(names)
  roles <- if (length(names) == 2L) with_other(named) else replace(named, named == "treated", NA)
  own <- ifelse(is.na(places), group_roles(words), roles[places])
  is_bare <- is.na(places) & words %in% bare_flags
  if (identical(roles, effect_groups) && named[1L] %in% "control" && !anyNA(own[!is_bare])) {
    own[is_bare] <- effect_groups[1L + read_flags(words[is_bare])]
  }
  # Only a design by effects has groups that several names may share.
  is_unclear <- !identical(names, effect_groups) && any(
    is_negation(c(words, names)[!all(words %in% bare_flags)]), duplicated(roles, NA),
    duplicated(own[!duplicated(tolower(words))], NA)
  )
  if (is_unclear) places else or_else(places, match(own, roles, incomparables = NA))
}

# Such as "high" in "High dose". NA unless there is just one. "Usual care" may be part of any label.
name_within <- function(label, names) {
  found <- which(vapply(spaced_words(names), grepl, NA, spaced_words(label), fixed = TRUE))
  is_clear <- length(found) == 1L && !is_negation(label)
  if (is_clear && !has_word(names[found], control_words)) found[[1L]] else NA_integer_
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

# The user's `codes`, as a list by role. `known` has the names of each role that has any.
check_codes <- function(codes, known, roles) {
  allowed <- paste("a list of vectors named", format_list(roles, "or"))
  codes <- evaluated(codes, "codes", paste0(allowed, ", with no blank"))
  if (is.atomic(codes) && !is.null(names(codes))) {
    has_names <- vapply(known, function(own) all(names(codes) %in% own), NA)
    codes <- stats::setNames(list(codes), c(intersect(roles, names(which(has_names))), roles)[1L])
  }
  if (!is.null(codes) && !is_listed_by(codes, roles)) reject(codes, "codes", allowed)
  for (role in intersect(names(known), names(codes))) {
    given <- names(codes[[role]])
    if (!all(length(given) > 0L, given %in% c(known[[role]], "baseline"[role == "arm"]))) {
      stop_argument(
        "codes", "must name each ", role, "'s value as ",
        format_list(format_elements(known[[role]]), "or"), ", but has ",
        if (is.null(given)) "no names" else format_some(format_elements(given)), "."
      )
    }
  }
  codes
}

is_listed_by <- function(codes, roles) {
  is_plain <- function(x) is.atomic(x) && all(length(x) > 0L, !anyNA(x), is_codes(unclass(x)))
  is.list(codes) && sum(unique(names(codes)) %in% roles) == length(codes) &&
    all(vapply(codes, is_plain, NA))
}
