# Clusters that join an allocation in a later wave.

read_earlier <- function(earlier, row) {
  before <- read_allocation(earlier, "earlier")
  drawn <- allocated_row(before)
  for (name in design_columns) {
    values <- list(column_of(drawn, name), column_of(row, name))
    if (!isTRUE(all.equal(values[[1L]], values[[2L]])) && !all_na(unlist(values))) {
      stop_argument(
        "earlier", "is from another plan, whose `", name, "` is ", format_value(values[[1L]]),
        " and not ", format_value(values[[2L]]), ". Give every wave the first one's `plan`."
      )
    }
  }
  before
}

# The rows of `data`, and then those of `earlier`. The arguments in `frame` that were left out
# become those of the record from `before`.
with_earlier_rows <- function(data, earlier, before, frame, row) {
  inherit_arguments(frame, before)
  earlier <- as.data.frame(earlier)
  earlier[[before$column]] <- NULL
  used <- unique(unlist(cluster_headers(frame, data, row)))
  for (header in setdiff(used, names(earlier))) {
    stop_argument("earlier", "has no column ", format_value(header), ". Add it there too.")
  }
  filled <- filled_rows(data)
  check_wave_column(data[["wave"]][filled], count_waves(before) + 1L, "data")
  check_wave_column(earlier[["wave"]], before$wave[before$places], "earlier")
  if (length(filled) == 0L) stop_argument("data", "has no clusters to add to `earlier`.")
  headers <- union(names(earlier), names(data))
  pairs <- lapply(stats::setNames(nm = headers), function(header) {
    alike_columns(data[[header]], earlier[[header]], header, used)
  })
  part <- function(side, count) {
    blank <- function(pair) take_rows(pair[3L - side], rep(NA_integer_, count))[[1L]]
    columns <- lapply(pairs, \(pair) if (is.null(pair[[side]])) blank(pair) else pair[[side]])
    structure(columns, class = "data.frame", row.names = seq_len(count))
  }
  joined <- rbind(part(1L, nrow(data)), part(2L, nrow(earlier)))
  check_clusters_are_new(joined[[used[1L]]], filled, nrow(data), before)
  joined
}

inherit_arguments <- function(frame, before) {
  if (is_missing("cluster", frame)) frame$cluster <- names(before$given)[1L]
  for (role in c("strata", "balance")) {
    headers <- headers_of(before[[role]])
    names(headers) <- vapply(before[[role]], `[[`, "", "label")
    if (is_missing(role, frame)) frame[[role]] <- headers
  }
  last <- count_waves(before)
  was_given <- before$least[last] == 0 && length(before$balance) > 0L
  if (is.null(frame$keep) && was_given) frame$keep <- before$keep[last]
  frame$as_is <- union(check_as_is(frame$as_is), before[["as_is"]])
}

check_wave_column <- function(values, waves, name) {
  if (!is.null(values) && !isTRUE(all(as.character(values) == waves))) {
    stop_argument(
      name, "has a column \"wave\", which is where the waves' numbers go, but it does not hold ",
      format_list(unique(sort(waves))), ". Rename it or leave it out."
    )
  }
}

# A column of the `new` wave and of the `old` ones, either of which may be NULL, in one type. The
# first of those that are `used` has the clusters' names.
alike_columns <- function(new, old, header, used) {
  kinds <- vapply(list(new, old), column_kind, "")
  if (is.null(new) || is.null(old) || is_constant(kinds) && !is_words(old)) {
    return(list(new, old))
  }
  if (header %in% used[-1L] && !is_constant(kinds)) {
    stop_argument(
      "data", "has ", kinds[1L], " in the column ", format_value(header), ", where `earlier` has ",
      kinds[2L], ". Give it in the same form."
    )
  }
  as_text <- function(x) {
    text <- if (is.numeric(x)) as_names(plain_values(x, FALSE)) else as.character(x)
    replace(text, is.na(x), NA)
  }
  texts <- lapply(list(new, old), as_text)
  if (is.factor(old)) lapply(texts, factor, union(levels(old), texts[[1L]])) else texts
}

column_kind <- function(x) {
  if (is_words(x)) {
    "text"
  } else if (is.numeric(x) && !inherits(x, "integer64")) {
    "numbers"
  } else {
    paste("values of the class", class(x)[1L])
  }
}

# `names` has the `count` rows of the new wave first, of which some are `filled`.
check_clusters_are_new <- function(names, filled, count, before) {
  names <- tidy_text(as_names(plain_values(names, FALSE)), function(...) {
    stop_argument("cluster", ...)
  })
  again <- intersect(names[filled], names[-seq_len(count)])
  if (length(again) > 0L) {
    waves <- unique(sort(before$wave[before$names %in% again]))
    stop_argument(
      "data", "has the ", format_places(format_elements(again), "cluster"), ", which `earlier` ",
      "has from ", format_places(waves, "wave"), ". A cluster is in one wave, so give only the ",
      "new ones."
    )
  }
}

# The `record` of all the clusters, with the waves and arms of those from `before`.
after_waves <- function(record, before) {
  places <- match(before$names, record$names)
  record$wave[] <- count_waves(before) + 1L
  for (part in c("wave", "arms", "keys")) record[[part]][places] <- before[[part]]
  # The test replays the earlier waves by the last one's columns, so those must give the same rule.
  refuse <- function(role) {
    stop_argument(
      role, "must be as in `earlier`, which has ",
      if (length(before[[role]]) > 0L) format_value(headers_of(before[[role]])) else "none",
      ". A later wave can add only a column that did not vary before it."
    )
  }
  if (!identical(group_index(list(record$stratum[places])), group_index(before["stratum"]))) {
    refuse("strata")
  }
  varied <- Filter(\(own) !is_constant(c(own$category, own$number)[places]), record$balance)
  if (any(before$keep < 1) && !setequal(headers_of(varied), headers_of(before$balance))) {
    refuse("balance")
  }
  c(record, before[wave_parts])
}
