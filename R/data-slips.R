# Slips in a file's names, and how the user says that its data are as meant.

check_as_is <- function(as_is) {
  if (length(as_is) > 0L) unique(check_choices(as_is, "as_is"))
}

# Stops at data with two readings, unless `as_is` has this `kind`. `meant` is the reading that it
# then gives them.
doubt_column <- function(column, kind, ..., meant) {
  if (!kind %in% column$as_is) {
    stop_column(column, ..., " If ", meant, ", give `as_is = \"", kind, "\"`.")
  }
}

as_is_sentence <- function(as_is) {
  if (length(as_is) > 0L) paste0("The data's ", format_list(as_is), " are taken as they are.")
}

# Without case, width, the encoding of accents, a last full stop, leading zeros, or the spaces and
# hyphens between words.
twin_keys <- function(names) {
  is_plain <- Encoding(names) == "unknown"
  names[!is_plain] <- .Call(wrap__engine_fold_names, names[!is_plain])
  keys <- gsub("(?<=[^ _-])[ _-]+(?=[^ _-])", " ", tolower(names), perl = TRUE)
  gsub("(?<=[^0-9]) | (?=[^0-9])|(?<![0-9.])0+(?=[0-9])|[.\u3002]$", "", keys, perl = TRUE)
}

# Subclusters and people are told apart only `within` a cluster.
check_names <- function(column, within = NULL) {
  distinct <- if (is.character(column$values)) unique(column$values) else character()
  sums <- grep("^(grand |sub-?)?totals?:?$", distinct[column$role == "cluster"], TRUE, value = TRUE)
  if (length(sums) > 0L) {
    doubt_column(
      column, "names", "has ", format_value(sums[1L]), " in ",
      format_places(column$rows[column$values == sums[1L]]),
      ". If that is a sum of the others, leave it out.", meant = "it is a cluster"
    )
  }
  keys <- twin_keys(distinct)
  if (anyDuplicated(keys) == 0L) {
    return()
  }
  place <- match(column$values, distinct)
  alike <- group_index(list(keys[place], within))
  odd <- which(place != place[first_rows(alike)][alike])
  if (length(odd) > 0L) {
    twins <- format_elements(unique(column$values[alike == alike[odd[1L]]]))
    others <- length(unique(alike[odd])) - 1L
    doubt_column(
      column, "names", "has ", format_some(twins), ", which differ only in how they are typed",
      locate(column$rows[odd[alike[odd] == alike[odd[1L]]]], "row"),
      if (others > 0L) paste0(", and ", format_number(others), " more such"),
      ". If they are the same, spell them alike.", meant = "they differ"
    )
  }
}

# `columns` are the complete rows of `data`.
check_slips <- function(columns, data) {
  cluster <- index_by(columns, "cluster")
  for (column in columns) check_names(column, if (column$role %in% unit_roles[-1L]) cluster)
  if (!is.null(columns$person)) {
    if (!is.null(columns$total)) reject(columns$total$header, "total", "left out for a cohort")
    # Nothing could say which of such rows goes with which in the other periods.
    check_lone_visits(columns$person, index_by(columns, "cluster", "period"), stop_argument)
  } else if (!"repeats" %in% columns$outcome$as_is) {
    check_repeats(columns, data, cluster)
  }
}
