# The treatments of a pilot, whose effects must not count towards its variances.

# Files hold each cluster's randomised arm in all its periods, though its effect is not in all. The
# result has the `columns`, and either the `baseline` in words or that effects are `by_period`.
with_arms_in_force <- function(columns, schedule) {
  if (is.null(columns$period) || is.null(columns$arm)) {
    return(list(columns = columns))
  }
  cluster <- index_by(columns, "cluster")
  is_fixed <- vapply(columns, FUN.VALUE = NA, function(column) {
    known <- !is.na(column$values)
    column$role == "arm" && !varies_within(column$values[known], cluster[known])
  })
  if (!any(is_fixed)) {
    return(list(columns = columns))
  }
  period <- columns$period
  first <- pilot_baseline(period, schedule)
  if (is.null(first)) {
    return(list(columns = columns, by_period = TRUE))
  }
  at_baseline <- period$values %in% first
  columns[is_fixed] <- lapply(columns[is_fixed], function(column) {
    values <- ordered_arms(column)
    words <- make.unique(c("baseline", value_words(column, values)))
    place <- replace(match(column$values, values) + 1L, at_baseline, 1L)
    c(column[c("role", "header", "as_is")], list(values = words[place], levels = words))
  })
  list(columns = columns, baseline = show_values(period, first))
}

# The period that comes first, if the plan or its own name makes it a baseline, or NULL.
pilot_baseline <- function(column, schedule) {
  if (length(distinct_values(column)) > most_categories) {
    return(NULL)
  }
  orders <- period_orders(column)$orders
  first <- unique(lapply(orders, `[`, 1L))
  if (length(first) != 1L) {
    return(NULL)
  }
  is_before <- names(stage_patterns)[stages_of(tolower(value_words(column, orders[[1L]])))] %in%
    c("screening", "before")
  is_planned <- is.character(schedule) && all(grepl("baseline", utils::head(c(schedule), 1L), TRUE))
  if (sum(is_before) <= 1L && (is_before[1L] || is_planned)) first[[1L]]
}

# Which of its `distinct` values is untreated, or NA. factor() sorts its levels, so their order
# counts only if it was chosen, or is that of an unnamed table.
untreated_place <- function(column, distinct) {
  words <- value_words(column, distinct)
  is_unnamed <- all(column$levels %in% letters) && any(c("a", "p") %in% column$levels[1L])
  controls <- which(with_other(group_roles(words)) == "control" | words %in% c("0", "FALSE"))
  c(
    if (!is.null(column$levels)) which(tolower(words) == "baseline"),
    which(!is.na(code_places(column, distinct, list(column$control)))),
    if (length(distinct) == 1L || has_chosen_order(column) || is_unnamed) 1L,
    if (length(controls) == 1L && !may_mark_control(column, words)) controls, NA
  )[1L]
}

ordered_arms <- function(column) {
  distinct <- distinct_values(column)
  distinct[order(!seq_along(distinct) %in% untreated_place(column, distinct))]
}

# For a risk or rate that the design is to keep.
check_control_is_known <- function(columns, value) {
  for (column in columns) {
    if (is.na(untreated_place(column, distinct_values(column)))) {
      stop_column(
        column, "has ", listed_values(column), ", but nothing says for sure ",
        "which is the control, whose ", value, " the design takes. Fill in `codes = c(control = )`."
      )
    }
  }
}

# Each row's `group`, which is 1 in the first, and that in words.
read_pilot_groups <- function(columns, pilot) {
  orders <- lapply(columns, function(column) {
    if (length(unique(column$values)) > most_categories) {
      stop_column(column, "has too many values for an arm.")
    }
    distinct <- ordered_arms(column)
    list(places = match(column$values, distinct), shown = show_values(column, distinct))
  })
  places <- lapply(unname(orders), `[[`, "places")
  first <- if (length(places) > 0L) do.call(order, places)[1L] else 1L
  group <- group_index(places, length(pilot$y))
  if (max(group) > most_categories) stop_column(columns[[1L]], "has too many values for an arm.")
  list(
    group = match(group, unique(c(group[first], group))),
    arms = vapply(orders, function(order) format_some(order$shown, 12L), ""),
    first_group = if (length(places) > 0L) {
      toString(vapply(orders, function(order) order$shown[order$places[first]], ""))
    }
  )
}

# The values of those that never vary within a cluster in one period.
cluster_treatments <- function(pilot) {
  values <- lapply(with_role(pilot$columns, "arm"), `[[`, "values")
  Filter(function(own) !varies_within(own, pilot$cluster_period), values)
}
