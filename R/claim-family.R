# Families of claims. Each row lists its family's tests in the column `family`, so that its results
# hold wherever the row goes: into a subset, a curve or another worker.

is_family <- function(rows) {
  if (is.null(rows[["adjust"]]) && is.null(rows[["success"]])) {
    return(logical(row_count(rows)))
  }
  column_of(rows, "adjust") != "none" | column_of(rows, "success") != "each"
}

# Whether a row shares its trial with the other tests of its scenario.
is_together <- function(rows) {
  column_of(rows, "one_trial") | is_family(rows)
}

family_to_text <- function(tests) {
  names_to_text(tests, function(tests) gsub("([][\\\\|])", "\\\\\\1", tests))
}

# As remembered() gives them: each family's tests.
families_of <- function(rows) {
  remembered("families", column_of(rows, "family"), text_to_names)
}

# Each row's place in its family, or NA.
place_in_family <- function(rows) {
  families <- families_of(rows)
  members <- paste(
    rep(seq_along(families$values), lengths(families$values)), unlist(families$values)
  )
  sequence(lengths(families$values))[match(paste(families$position, rows$test), members)]
}

# The rows with their `family`. A `trial` keeps the one that it has, if that lists all of its rows.
join_families <- function(rows, trial) {
  joined <- is_family(rows)
  if (!any(joined)) {
    return(rows[names(rows) != "family"])
  }
  renewed <- joined & trial %in% trial[is.na(place_in_family(rows))]
  check_family_settings(rows, trial, trial %in% trial[renewed])
  tests <- lapply(split(rows$test[renewed], trial[renewed]), unique)
  distinct <- unique(tests)
  text <- vapply(distinct, family_to_text, "")[match(tests, distinct)]
  rows$family <- replace(column_of(rows, "family"), !joined, NA)
  rows$family[renewed] <- text[match(trial[renewed], sort(unique(trial[renewed])))]
  for (name in intersect(c(margin_columns, "better"), names(rows))) {
    rows[[name]] <- or_else(rows[[name]], replace(first_in(trial, rows[[name]]), !joined, NA))
  }
  rows
}

check_family_settings <- function(rows, trial, marked) {
  for (name in c(setdiff(analysis_columns, "test"), "target_power")) {
    value <- column_of(rows, name)
    reject_rows(
      marked & value != first_in(trial, value), rows, name,
      "the same for all the claims of a family",
      "To give each its own, use `one_trial` instead of `adjust` and `success`."
    )
  }
}

check_families <- function(rows, solves) {
  joined <- is_family(rows)
  if (!any(joined)) {
    return()
  }
  if ("effect" %in% solves) {
    name <- if (any(column_of(rows, "adjust") != "none")) "adjust" else "success"
    reject_rows(
      column_of(rows, name) != fields[[name]]$default, rows, name,
      paste0("\"", fields[[name]]$default, "\" to find an effect"),
      "A family has no one effect. For Bonferroni's, divide `alpha` by the number of claims."
    )
  }
  count <- max(lengths(families_of(rows)$values))
  if (count > max_claims) {
    stop_argument(
      "test", "has ", count, " claims in one family, and the limit is ", max_claims, "."
    )
  }
  members <- with_members(rows)$rows
  multiple <- is_multiple(members) & is_family(members)
  instead <- "Give its comparisons as tests of their own."
  reject_rows(
    multiple & column_of(members, "adjust") %in% c("holm", "dunnett"), members, "adjust",
    "\"none\" or \"bonferroni\" with a joint test", instead
  )
  reject_rows(
    multiple & column_of(members, "success") != "each", members, "success",
    "\"each\" with a joint test", instead
  )
}

# The `rows` that the engine needs: those that stand alone, and every member of each family once.
# `back` is the place among them of each row given.
with_members <- function(rows) {
  families <- families_of(rows)
  alone <- which(families$position == 0L)
  joined <- which(families$position > 0L)
  own <- c("test", "claim", setdiff(result_columns, "n"), fields_in("rate", "about"), "cost")
  inputs <- setdiff(intersect(names(rows), c(known_columns, ".step", ".sides")), own)
  family <- group_index(take_rows(rows[inputs], joined), length(joined))
  first <- joined[!duplicated(family)]
  tests <- families$values[families$position[first]]
  members <- take_rows(rows[!is_own(names(rows))], c(alone, rep(first, lengths(tests))))
  members$test <- c(rows$test[alone], unlist(tests))
  trial <- if (is.null(rows[[".trial"]])) alone else rows$.trial[alone]
  members$.trial <- c(trial, max(trial, 0) + rep(seq_along(first), lengths(tests)))
  if (!is.null(rows[[".side"]])) {
    held <- strsplit(paste(column_of(rows, ".sides")[first]), " ", fixed = TRUE)
    held <- as.character(unlist(Map(rep_len, held, lengths(tests))))
    members$.side <- c(rows$.side[alone], c(1, -1)[match(held, c("1", "-1"))])
  }
  back <- integer(row_count(rows))
  back[alone] <- seq_along(alone)
  back[joined] <- length(alone) + cumsum(c(0L, lengths(tests)))[family] +
    place_in_family(rows)[joined]
  list(rows = members, back = back)
}

# The rows with the side of each test held, for when their inputs are moved.
hold_sides <- function(rows) {
  if (any(is_family(rows))) {
    members <- with_members(rows)
    sides <- stats::ave(paste(test_side(members$rows)), members$rows$.trial, FUN = sentences)
    rows$.sides <- sides[members$back]
  }
  replace(rows, ".side", list(test_side(rows)))
}

# The power that each row's solver aims at. `prefix` is "sim_" for that found by simulation.
aimed_power <- function(rows, prefix = "") {
  power <- column_of(rows, paste0(prefix, "power"))
  for (success in c("all", "any")) {
    marked <- column_of(rows, "success") == success
    power[marked] <- column_of(rows, paste0(prefix, "power_", success))[marked]
  }
  power
}

# The chance that all the claims of each row's trial succeed. NA where it has only one.
chance_of_all <- function(rows, trial) {
  several <- trial %in% trial[rows$test != first_in(trial, rows$test)]
  is_open <- several & !is_family(rows) &
    !trial %in% trial[is.na(rows$power) | rows$solved == "effect"]
  once <- is_open & !duplicated(group_index(list(trial, rows$test)))
  once <- once & stats::ave(as.double(once), trial, FUN = sum) <= max_claims
  found <- with_solution(
    c(rows[!names(rows) %in% c(".trial", "family")], list(.trial = trial, .joined = once)),
    "power_all", wrap__engine_power, once
  )
  ifelse(is_family(rows), column_of(rows, "power_all"), first_in(trial, found$power_all))
}

# Only then do print and tables give the chance that all succeed.
has_named_claims <- function(rows) {
  any(is_general(rows), is_family(rows))
}
