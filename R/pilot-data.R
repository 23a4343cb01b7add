# Pilot data, made ready to fit.

fewest_pilot_clusters <- 3L
most_categories <- 100L

# Each row's `y`, its `count` of people, and its `cluster`, `cluster_period`, `unit`, `person` and
# `group`. Also any `calendar`, the `kind` of outcome, any `event` or `exposure`, the `columns` and
# the rows `dropped`, and whether those `are_totals` of clusters or their periods. `given` has the
# arguments `event`, `exposure`, `time`, `codes`, `schedule` and `data`.
read_pilot <- function(columns, given) {
  columns[names(columns) == "arm"] <- lapply(with_role(columns, "arm"), function(column) {
    c(with_one_case(column), list(control = given$codes$arm))
  })
  treated <- with_arms_in_force(columns, given$schedule)
  pilot <- c(complete_rows(treated$columns, given$data), treated[-1L])
  columns <- pilot$columns
  pilot$cluster <- index_by(columns, "cluster")
  pilot$are_totals <- !is.null(columns$exposure) && !given$has_times &&
    !anyDuplicated(index_by(columns, "cluster", "period"))
  if (is.null(columns$total)) check_pilot_clusters(pilot, length(pilot$cluster))
  pilot <- c(pilot, read_pilot_outcome(columns, c(given, list(all = treated$columns))))
  if (!is.null(pilot$index)) {
    take <- function(column) replace(column, "values", list(column$values[pilot$index]))
    columns <- pilot$columns <- lapply(columns, take)
    pilot$cluster <- index_by(columns, "cluster")
    check_pilot_clusters(pilot, sum(pilot$count))
  }
  if (is.null(pilot$count)) pilot$count <- rep(1, length(pilot$y))
  if (!any(pilot$are_totals, given$has_times) && !varies_within(pilot$y, pilot$cluster)) {
    stop_column(
      columns$outcome, "never varies within a cluster, so its ICC is 1. ",
      "It must be measured on each person."
    )
  }
  if (!is.null(columns$covariates) && pilot$kind != "continuous") {
    reject(columns$covariates$header, "covariates", paste(
      "left out for a", outcomes[[pilot$kind]]$name, "outcome"
    ),
           hint = "Plan it unadjusted.")
  }
  c(pilot, read_pilot_layers(columns, pilot), read_pilot_groups(with_role(columns, "arm"), pilot))
}

read_pilot_outcome <- function(columns, given) {
  if (is.null(columns$total) && !given$has_times) check_varies(columns$outcome)
  has_events <- !is.null(given$event) || !is.null(columns$total) ||
    length(unique(columns$outcome$values)) == 2L
  kind <- if (!is.null(given$exposure)) "count" else if (has_events) "binary" else "continuous"
  if (given$has_times) kind <- "time"
  given$instead <- ", or have two values or an `event`"
  c(outcomes[[kind]]$read(columns, given), kind = kind, given["time"])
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
  if (pilot$are_totals) {
    return()
  }
  units <- max(index_by(pilot$columns, "cluster", "period"))
  if (people == units) {
    stop_argument(
      "cluster", "= ", named, " has one row for each ",
      if (units > count) "cluster-period" else "cluster", ". Means alone cannot tell the variance ",
      "between clusters from that within them, so give people's rows. Rows of events need a ",
      "column for `total` or `exposure`. If these are people's rows, check that it names the ",
      "clusters, not the people."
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
  roles <- intersect(c("subcluster", "period"), names(columns))
  for (role in roles) check_pilot_layer(columns, role, pilot)
  person <- if (!is.null(columns$person)) index_by(columns, "cluster", "person")
  if (!is.null(person) && !anyDuplicated(person)) {
    stop_column(columns$person, "has nobody in two periods.")
  }
  if (length(roles) == 2L) check_pilot_subclusters(columns, person)
  places <- lapply(stats::setNames(nm = roles), index_by, columns = columns)
  if ((length(roles) == 2L || pilot$kind == "count") && max(places$period, 0L) > max_periods) {
    stop_column(columns$period, "has over ", max_periods, " periods.")
  }
  places$person <- person
  list(
    unit = index_by(columns, "cluster", roles), person = person, places = places,
    cluster_period = index_by(columns, "cluster", "period"),
    calendar = if (!is.null(columns$period)) pilot_calendar(columns$period)
  )
}

check_pilot_layer <- function(columns, role, pilot) {
  units <- max(index_by(columns, "cluster", role))
  if (units == max(pilot$cluster)) {
    stop_column(columns[[role]], "never varies within a cluster, so the two cannot be told apart.")
  }
  if (!pilot$are_totals && sum(pilot$count) <= units * if (role == "period") 2 else 1.5) {
    stop_column(columns[[role]], "leaves too few people in each ", role, " of a cluster.")
  }
}

check_pilot_subclusters <- function(columns, person) {
  subcluster <- index_by(columns, "cluster", "subcluster")
  if (!varies_within(columns$period$values, subcluster)) stop_passing_subclusters(columns)
  if (!is.null(person) && varies_within(subcluster, person)) {
    stop_column(columns$subcluster, "puts a person in two subclusters.", first_subcluster_remedy)
  }
}
