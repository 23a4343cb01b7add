# An allocation's record, built wave by wave. allocation.R describes its parts.

allocating_claims <- function(plan) {
  claims <- first_scenario(read_stored_plan(plan, "plan", is_put_to_use = TRUE))
  claims <- announce_edits(refresh_plan(claims))
  check_first_row_is_solved(claims)
  claims
}

# Of one wave, which has not been drawn. `clusters` is from read_clusters().
new_record <- function(clusters, claims) {
  row <- take_rows(claims, 1L)
  count <- length(clusters$names)
  c(clusters[names(clusters) != "rows"], list(
    format = 2L, plan = new_plan(claims), column = ask(row, "allotted_header"),
    keys = clusters$names,
    shares = c(arms_of(row)$shares), shortfall = shortfall_caution(claims, count),
    wave = rep(1L, count), arms = integer(count)
  ))
}

warn_of_record <- function(record) {
  to_come <- "%s If more are to join, give this allocation as their `earlier`."
  for (text in c(record$queries, sprintf(to_come, fill_words(as.character(record$shortfall))))) {
    warn_h2x2(text, class = "h2x2_caution")
  }
}

# The share to `keep`, and the `least` number that it must leave. With 3 / alpha, a two-sided test
# has a p-value below alpha.
keeping_rule <- function(keep, record, claims) {
  has_balance <- length(record$balance) > 0L
  if (is.null(keep)) {
    least <- ceiling(3 / min(claims$alpha) - 1e-9)
    return(if (has_balance) list(keep = 0.1, least = least) else list(keep = 1, least = 0))
  }
  if (check_number(keep, "keep") < 1 && !has_balance) {
    reject(keep, "keep", "left out without `balance`", hint = "Name the columns to balance.")
  }
  list(keep = as.double(keep), least = 0)
}

# The cut of any less would rest on fewer than 100 scores.
least_sampled_keep <- 1e-4

with_wave_parts <- function(record, parts) {
  replace(record, names(parts), Map(c, record[names(parts)], parts))
}

# With its rule, and the `ranges` that src/rust/src/randomise.rs describes, of which the last are
# its `totals`.
with_next_wave <- function(record, rule, seed) {
  record <- with_wave_parts(record, c(rule, list(
    seed = seed, version = package_release(), ratio = list(record$shares)
  )))
  found <- run_engine(wrap__engine_possible, engine_frame(record))
  if (rule$keep < least_sampled_keep && found$possible > max_listed_allocations) {
    reject(rule$keep, "keep", "at least 0.0001 where the allocations are too many to score")
  }
  record$ranges <- found$ranges
  record$totals <- matrix(utils::tail(found$ranges, 2L * length(record$shares)), 2L)
  record
}

# Draws the last wave. One that has no seed has its arms already, and is only scored: the share of
# allocations that are `better` then outlasts this call.
with_draw <- function(record) {
  frame <- c(engine_frame(record), is_given = as.double(!is_on_record(record)[count_waves(record)]))
  drawn <- run_engine(wrap__engine_randomise, frame, engine_balance(record))
  drawn[c("within", "beyond")] <- lapply(drawn[c("within", "beyond")], list)
  record <- with_wave_parts(record, drawn[names(drawn) %in% wave_parts])
  drawn$arms <- as.integer(drawn$arms)
  replace(record, setdiff(names(drawn), wave_parts), drawn[!names(drawn) %in% wave_parts])
}

# `rows` has the place in `data` of each of the record's clusters.
new_allocation <- function(data, record, rows, row) {
  record <- with_chances(record[!names(record) %in% c("ranges", "better")])
  record$sizes <- as.double(tabulate(record$arms + 1L, length(record$shares)))
  added <- list(ask(row, "allotted_values", record$arms))
  names(added) <- record$column
  if (count_waves(record) > 1L) added <- c(list(wave = record$wave), added)
  record$given[names(added)] <- lapply(added, plain_values, FALSE)
  if (length(rows) < nrow(data)) data <- data[sort(rows), , drop = FALSE]
  data[names(added)] <- take_rows(added, order(rows))
  structure(data, class = c("h2x2_allocation", "data.frame"), record = record)
}

# The engine's tallies as matrices, with the means of whatever symmetry makes equal.
with_chances <- function(record) {
  record$is_whole <- is_listed(record)
  if (count_waves(record) > 1L) {
    found <- run_engine(wrap__engine_chances, engine_frame(record), engine_balance(record))
    record[names(found)] <- found
    record$is_whole <- found$is_whole == 1
  }
  count <- length(record$names)
  chances <- t(group_means(t(matrix(record$chances, count)), group_index(record$ratio)))
  together <- if (length(record$together) > 0L) matrix(record$together, count)
  if (length(record$balance) == 0L) {
    chances <- group_means(chances, peer_groups(record))
    if (!is.null(together)) together <- pair_means(together, peer_groups(record))
  }
  replace(record, c("chances", "together"), list(chances, together))
}

# With the placeholders of fill_words(), or NULL if there are enough.
shortfall_caution <- function(claims, count) {
  short <- take_rows(claims, which(claims$n > count & !is.na(claims$power)))
  if (row_count(short) == 0L) {
    return(NULL)
  }
  fewer <- replace(short, "n", list(rep(as.double(count), row_count(short))))
  fewer <- try_rows(fewer, function(rows) add_results(complete_trials(rows, FALSE)))
  lead <- paste0(
    "There are ", format_number(count), " {clusters}, where the plan has ",
    format_number(max(short$n)), ". "
  )
  if (anyNA(fewer$power)) {
    return(paste0(lead, "That is too few for the planned test, which then has no power."))
  }
  aims <- success_phrase(short)
  if (!nzchar(aims)) aims <- paste(" for", comparison_names(short))
  powers <- paste0(
    format_achieved(aimed_power(fewer), short$target_power), aims, " (planned: ",
    format_achieved(claimed_power(short), short$target_power), ")"
  )
  noun <- with_article(power_noun(short))
  paste0(lead, "These give ", noun, " of ", format_list(unique(powers)), ".")
}
