# Pilot data, made ready to fit.

fewest_pilot_clusters <- 3L
most_categories <- 100L

# Beside a column's name, `exposure` may be one of these: everyone was followed for a time of 1.
equal_exposure_words <- c("equal", "constant", "same", "none", "count", "counts")

# NULL, the name of a column, or everyone's time.
check_exposure <- function(exposure, data) {
  is_word <- is_one_text(exposure) && exposure %in% setdiff(equal_exposure_words, names(data))
  if (is_word || isTRUE(exposure)) {
    1
  } else if (is.numeric(exposure)) {
    check_number(exposure, "exposure", rules$follow_up)
  } else if (!is.null(exposure)) {
    check_columns(exposure, "exposure", data, is_optional = FALSE)
  }
}

# `given` names the arguments in use.
check_pilot_roles <- function(given) {
  clashes <- list(
    c("period", "subcluster", "A design has one or the other."),
    c("total", "exposure", "Events are either out of a total, or counted over time."),
    c("event", "total", "The outcome is then the number of events."),
    c("event", "exposure", "The outcome is then the number of events."),
    c("subcluster", "exposure", "Counts take no subclusters."),
    c("period", "exposure", "Counts take no periods.")
  )
  for (clash in Filter(function(clash) all(clash[1:2] %in% given), clashes)) {
    stop_argument(clash[1L], "must be left out with `", clash[2L], "`. ", clash[3L])
  }
  if ("person" %in% given && !"period" %in% given) {
    stop_argument("person", "needs `period`: it links one person's rows over the periods.")
  }
}

# Each row's `y`, its `count` of people, and its `cluster`, `unit`, `person` and `group`. Also the
# `kind` of outcome, any `event` or `exposure`, the `columns` and the rows `dropped`.
read_pilot <- function(columns, event, exposure) {
  pilot <- complete_rows(columns)
  columns <- pilot$columns
  pilot$cluster <- index_by(columns, "cluster")
  if (is.null(columns$total)) check_pilot_clusters(pilot, length(pilot$cluster))
  pilot <- c(pilot, read_pilot_outcome(columns, event, exposure))
  if (!is.null(pilot$index)) {
    take <- function(column) replace(column, "values", list(column$values[pilot$index]))
    columns <- pilot$columns <- lapply(columns, take)
    pilot$cluster <- index_by(columns, "cluster")
    check_pilot_clusters(pilot, sum(pilot$count))
  }
  if (is.null(pilot$count)) pilot$count <- rep(1, length(pilot$y))
  if (!any(varies_within(pilot$y, pilot$cluster))) {
    stop_column(
      columns$outcome, "never varies within a cluster, so its ICC is 1. ",
      "It must be measured on each person."
    )
  }
  for (role in intersect(c("covariates", "person"), names(columns))) {
    if (pilot$kind != "continuous") {
      reject(columns[[role]]$header, role, paste("left out for a", pilot$kind, "outcome"),
             hint = if (role == "person") "Plan it with new people." else "Plan it unadjusted.")
    }
  }
  c(pilot, read_pilot_layers(columns, pilot), read_pilot_groups(with_role(columns, "arm"), pilot))
}

read_pilot_outcome <- function(columns, event, exposure) {
  column <- with_one_case(with_numbers(columns$outcome))
  if (!is.null(columns$total)) {
    return(c(read_totals(columns), kind = "binary"))
  }
  check_varies(column)
  if (!is.null(exposure)) {
    y <- read_counts(column)
    exposure <- if (is.numeric(exposure)) exposure + 0 * y else read_exposures(columns$exposure)
    list(y = y, exposure = exposure, kind = "count")
  } else if (!is.null(event) || length(unique(column$values)) == 2L) {
    c(read_events(column, event), kind = "binary")
  } else {
    y <- read_measurements(column, instead = ", or have two values or an `event`")
    list(y = check_spread(y, column), kind = "continuous")
  }
}

check_pilot_clusters <- function(pilot, people) {
  count <- max(pilot$cluster)
  named <- format_value(unname(vapply(with_role(pilot$columns, "cluster"), `[[`, "", "header")))
  if (count < fewest_pilot_clusters) {
    stop_argument(
      "cluster", "= ", named, " has ", count, if (count == 1L) " cluster" else " clusters",
      if (pilot$dropped > 0L) " with complete rows", ", which is too few: an ICC needs at least ",
      fewest_pilot_clusters, " clusters. Give h2x2_design() one from similar trials instead."
    )
  }
  if (people <= 2 * count) {
    stop_argument(
      "cluster", "= ", named, " gives ", format_number(count), " clusters for ",
      format_number(people), " people, and their mean size must be above 2. Check that it names ",
      "the clusters, not the people. If each row has events out of a total, give `total`."
    )
  }
}

read_pilot_layers <- function(columns, pilot) {
  layer <- with_role(columns, "subcluster", "period")
  if (length(layer) == 0L) {
    return(NULL)
  }
  role <- layer[[1L]]$role
  unit <- index_by(columns, "cluster", role)
  if (max(unit) == max(pilot$cluster)) {
    stop_column(layer[[1L]], "never varies within a cluster, so the two cannot be told apart.")
  }
  if (sum(pilot$count) <= max(unit) * if (role == "period") 2 else 1.5) {
    stop_column(layer[[1L]], "leaves too few people in each ", role, " of a cluster.")
  }
  person <- if (!is.null(columns$person)) index_by(columns, "cluster", "person")
  if (!is.null(person)) {
    check_one_row_a_period(columns)
    if (!anyDuplicated(person)) stop_column(columns$person, "has nobody in two periods.")
  }
  list(layer = role, unit = unit, person = person)
}

# Each row's `group`, which is 1 in the first, and that in words. Of plain text, a name for a
# control comes first.
read_pilot_groups <- function(columns, pilot) {
  orders <- lapply(lapply(columns, with_one_case), function(column) {
    distinct <- distinct_values(column)
    words <- if (is.null(column$labels)) distinct else label_of(column, distinct)
    is_control <- named_arms(stats::setNames(nm = words)) %in% "control" & is.null(column$levels)
    distinct <- distinct[order(!is_control)]
    list(places = match(column$values, distinct), shown = show_values(column, distinct))
  })
  places <- lapply(unname(orders), `[[`, "places")
  first <- if (length(places) > 0L) do.call(order, places)[1L] else 1L
  group <- group_index(places, length(pilot$y))
  if (max(group) > most_categories) stop_column(columns[[1L]], "has too many values for an arm.")
  list(
    group = match(group, unique(c(group[first], group))),
    first_group = if (length(places) > 0L) {
      toString(vapply(orders, function(order) order$shown[order$places[first]], ""))
    }
  )
}
