# How people come in clusters. Besides what trial-parts.R lists, each kind has:
#
# analyses            those that can fit it
# size_model          any that it imposes
# size_step(rows)     a mean size that a solver finds is a multiple of this
# units(rows), work(rows)   its subclusters or cluster-periods in a cluster, roughly, and how many
#                     times a plain cluster's time it takes to simulate
# allotted_to, bands, picture   what a cluster is randomised to, and what its plots show
# opening, design, assumptions   any sentences: for print, on its shape, and on its correlations
# levels_within, levels_to       where and to what the levels are allocated
# period_effects, intercepts, pairs   its fixed effects, random intercepts and working correlation
# who, measured, has_subclusters, effect_limit   with periods: who is measured, briefly and in full,
#                                whether subclusters are, and what else bounds an effect
# recruits, each, counted        how the size of a cluster is to be read, and what a group's size is
# whole_size, least_size         the sizes that a solver tries
# check_allocation(), check_nesting()   refuse data that contradict it
# row_unit, as_totals(rows)      what one row of totals is, and what of its model such rows keep
# allotted_header, allotted_values(row, places), has_sequences   an allocation's column, and
#                                whether that has names of its own
# randomised(row, arms)          the same in a paper's words
# lists_by_period, blocks_note, weighs_periods   for an allocation's lists, and for its test
# subclusters(row), levels_are_stripes, caption(row, lines)   for its picture

#' @include clustering-both.R
NULL

clusterings <- list(
  plain = plain_clustering, subclusters = subcluster_clustering, split = split_clustering,
  periods = period_clustering, cohort = cohort_clustering,
  nested = both_layers(subcluster_clustering, period_clustering, "periods"),
  nested_split = both_layers(split_clustering, period_clustering, "nested"),
  nested_cohort = both_layers(subcluster_clustering, cohort_clustering, "cohort"),
  nested_split_cohort = both_layers(split_clustering, cohort_clustering, "nested_cohort")
)

allots_arms <- function(rows) {
  ask_each(rows, clusterings, "allotted_to") == "arm"
}

size_step <- function(rows) {
  ask_each(rows, clusterings, "size_step")
}

least_size <- function(rows) {
  size_step(rows) * ceiling(min_cluster_size / size_step(rows))
}

# For the rows' shared opening: nothing unless they all say the same.
clustering_opening <- function(rows) {
  keys <- lapply(c("subcluster_size", "schedule"), column_of, rows = rows)
  keys <- c(keys, list(is_given(rows, "iac"), count_arms(rows)))
  if (all(vapply(keys, is_constant, NA))) ask(take_rows(rows, 1L), "opening")
}

are_totals <- function(rows) {
  isTRUE(rows[[".are_totals"]][1L])
}
