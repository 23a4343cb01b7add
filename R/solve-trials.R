# Which rows of a plan are the tests of one scenario.

# Numbers the distinct combinations of `columns` in order of appearance.
group_index <- function(columns, count) {
  index <- rep(1, count)
  for (column in columns) {
    if (!is_constant(column)) {
      key <- index + as.double(count) * match(column, column)
      index <- match(key, key)
    }
  }
  match(index, unique(index))
}

# The columns that some row has solved for.
solved_columns <- function(rows) {
  solved <- rows[["solved"]]
  c(
    if (any(solved %in% c("clusters", "simulated_clusters", "cheapest"))) "n",
    if (any(solved %in% c("cluster_size", "cheapest"))) "m_bar",
    if (any(solved == "cheapest" & column_of(rows, "choose_pi_x"))) "pi_x",
    unique(unlist(effects_used[unique(rows$test[solved == "effect"])]))
  )
}

# Numbers each row's scenario. Rows of one design belong together even if each test has an effect or
# a level of its own, as in a sheet. Those split a design only if a test has several of them.
scenario_index <- function(rows, solved = solved_columns(rows)) {
  count <- row_count(rows)
  values <- function(names) lapply(intersect(names, names(rows)), column_of, rows = rows)
  per_test <- c(effect_columns, margin_columns, setdiff(analysis_columns, "test"), "target_power")
  shared <- c(design_columns, fields_in("search", "price"), "budget", "n")
  design <- group_index(values(setdiff(shared, c(per_test, solved))), count)
  settings <- group_index(values(setdiff(per_test, solved)), count)
  has_several <- design %in% design[rank_within(list(design, rows$test), settings) > 1L]
  scenario <- group_index(list(design, settings * has_several), count)
  # What is left to tell two rows of one test apart is their solution.
  solution <- group_index(values(solved), count)
  group_index(list(scenario, rank_within(list(scenario, rows$test), solution)), count)
}

# The rank, by first appearance, of each row's `value` among those of its group.
rank_within <- function(groups, value) {
  group <- group_index(groups, length(value))
  pair <- group_index(list(group, value), length(value))
  owner <- group[!duplicated(pair)]
  rank <- integer(length(owner))
  rank[order(owner)] <- sequence(tabulate(owner))
  rank[pair]
}

# Adds `.trial`, which tells the engine which rows share a solution.
add_trials <- function(rows, solved) {
  together <- column_of(rows, "one_trial")
  if (any(together) && is.null(rows[[".trial"]])) {
    unknown <- solved_columns(replace(rows, "solved", list(rep(solved, length(together)))))
    scenario <- scenario_index(rows[!names(rows) %in% unknown], NULL)
    rows$.trial <- ifelse(together, scenario, max(scenario) + seq_along(together))
  }
  rows
}
