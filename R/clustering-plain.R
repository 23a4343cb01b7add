# People in clusters, measured once, and what subclusters and periods have in common.

#' @include field-analyses.R trial-parts.R
NULL

plain_clustering <- list(
  analyses = names(analyses), size_step = 1, units = 1, work = 1, allotted_to = "arm",
  bands = "clusters", levels_to = "{people}", intercepts = "a random intercept for {clusters}",
  pairs = "an exchangeable working correlation within {clusters} (0 if estimated below that)",
  counted = "{people}", group_headings = c("{People} recruited", "{People} analysed"),
  whole_size = "a whole mean size of at least 3", least_size = "whole mean size, from 3 up,",
  row_unit = "cluster", as_totals = identity, allotted_header = "x", has_sequences = FALSE,
  allotted_values = function(row, places) coded_groups(places, row, 1L),
  randomised = function(row, arms) {
    if (length(arms) > 1L) {
      paste0("Whole {clusters} were randomised to ", format_list(arms, "or"), ".")
    }
  },
  lists_by_period = FALSE, weighs_periods = FALSE, subclusters = 1L, levels_are_stripes = FALSE
)

uncounted_covariates_hint <-
  c(remedy = "Set it to NA.", "A positive `r2_cluster` then costs one degree of freedom.")

layered_clustering <- like(
  plain_clustering,
  analyses = analyses_with(c("linear", "marginal"), c("counted", "Bell-McCaffrey")),
  size_model = "gamma",
  method = " It inverts the expected information of generalised least squares.",
  refuses = list(
    sd_z = c("0 with subclusters or periods", analysis_hints$varying_effect),
    cluster_covariates = c("left out with subclusters or periods", uncounted_covariates_hint)
  ),
  limits = function(rows, own) {
    units <- ask_each(rows, clusterings, "units")
    list(list(
      rows = own & (rows$n * units > 1e6 | rows$n * rows$m_bar > 1e9),
      name = "n",
      allowed = "small enough for a million subclusters or cluster-periods, and a billion people,"
    ))
  }
)

nested_pairs <- function(kinds) {
  paste0(
    "a working correlation for each kind of pair (",
    format_list(c(kinds, "only within {clusters}"), "or"), "; each 0 if estimated below that)"
  )
}

# What takes the place of a control and a treated arm, in a table or a schedule.
listed_arms <- list(
  name_counts = function(row, counts) counts,
  allocation = function(row) {
    paste0("With ", format_number(row$n), " {clusters}", ask(row, "counts"), ", the trial has:")
  },
  smallest_hint = function(row, left, least) {
    paste0(
      "The ", ask(row, "allotted_to"), " ", format_value(sequence_names(row)[which.min(left)]),
      " keeps ", min(left, na.rm = TRUE), ".",
      if (least <= max_clusters) paste0(" Use at least ", format_number(least), ".")
    )
  }
)
