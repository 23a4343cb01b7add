# Subclusters, such as a clinic's doctors, which people fill in turn.

#' @include clustering-plain.R
NULL

subcluster_columns <- c("subcluster_size", "rho_subcluster", "z_unit")

subcluster_clustering <- like(
  layered_clustering,
  given_by = "subcluster_size", fields = subcluster_columns[-1L],
  needs = "there is a `subcluster_size`", roles = "subcluster", extension = "subclusters",
  size_step = function(rows) rows$subcluster_size,
  units = function(rows) count_subclusters(rows),
  work = function(rows) 10 * count_subclusters(rows),
  check = function(rows, own) {
    reject_rows(
      own & !is_given(rows, "rho_subcluster"), rows, "rho_subcluster",
      "given with `subcluster_size`",
      "It is the correlation of two people in one subcluster, and `rho` that of two in",
      "different ones."
    )
    reject_below(
      rows, "rho_subcluster", "rho",
      "People in one subcluster also share their cluster, so it is the sum of both parts."
    )
    reject_below(
      rows, "m_bar", "subcluster_size", "It counts the people in a cluster, not its subclusters."
    )
  },
  cautions = function(rows, own) {
    list(caution(
      own & rows$m_bar == rows$subcluster_size,
      "The {clusters} hold only one of the {subclusters} each, so the two cannot be told apart",
      "`m_bar` counts the people in a whole cluster."
    ))
  },
  opening = function(row) {
    size <- format_number(row$subcluster_size)
    paste0("{Subclusters} have ", size, " {people} each", ask(row, "each"), ".")
  },
  levels_within = "{subclusters}", subclusters = function(row) count_subclusters(row),
  blocks_note = "The {people} of each of the {subclusters} take consecutive numbers.",
  caption = function(row, lines) {
    count <- count_subclusters(row)
    paste0(
      "A cluster has ", if (row$CV > 0) "about ", counted(count, "subcluster"), " of ",
      format_number(row$subcluster_size), lines,
      if (count_levels(row) > 1L) paste(". Levels go to", ask(row, "levels_to")), "."
    )
  },
  design = function(row) {
    count <- row$m_bar / row$subcluster_size
    paste(
      "There are", format_number(row$subcluster_size),
      paste0("{people} for each of the {subclusters}", ask(row, "each"), ","),
      if (isTRUE(row$CV == 0 && count %% 1 == 0)) {
        paste("and", format_number(count), "of those in each of the {clusters}.")
      } else {
        "which they fill in turn, so that a cluster's last may have fewer."
      }
    )
  },
  intercepts = "random intercepts for {clusters} and for {subclusters}",
  pairs = nested_pairs("within {subclusters}"),
  assumptions = function(row) {
    paste0(
      "The ICC is for two {people} of different {subclusters}. For two of the same one it is ",
      format_input(row$rho_subcluster), ".",
      if (has_uncertain_icc(row)) {
        " Their share of the variance within {clusters} is taken as known."
      }
    )
  },
  # A cluster's last may be part full, so with unequal sizes this is the number expected.
  also_recruited = function(row) {
    each <- census_of(row)$subclusters
    about <- if (row$CV > 0 || each %% 1 > 0) "about "
    paste0(", ", about, "**", format_number(round(row$n * each)), " {subclusters}**")
  },
  whole_size = "a mean size of whole {subclusters}",
  least_size = "mean size, in whole {subclusters},",
  check_nesting = function(row, people, columns) {
    check_subclusters_are_nested(row, people, columns)
    if (has_one_level_in(people, "subcluster")) {
      stop_column(
        columns$level, "never varies within a subcluster, but the plan has it within them. If ",
        "whole subclusters got it, give the plan `z_unit = \"subcluster\"`."
      )
    }
  }
)

# Levels are randomised to whole subclusters.
split_clustering <- like(
  subcluster_clustering,
  given_by = "z_unit", given_as = "subcluster", extends = "subclusters",
  levels_within = "{clusters}", levels_to = "whole {subclusters}", blocks_note = NULL,
  levels_are_stripes = TRUE,
  check_allocation = function(row, people, columns, readings) {
    check_keeps_level(row, people, columns, "subcluster")
  },
  check_nesting = function(...) check_subclusters_are_nested(...)
)

# In a cluster of the mean size.
count_subclusters <- function(rows) {
  ceiling(rows$m_bar / rows$subcluster_size)
}

check_subclusters_are_nested <- function(row, people, columns) {
  units <- max(cluster_index(people, "subcluster"))
  if (units == sum(people$count)) {
    stop_column(columns$subcluster, "gives each person a subcluster of their own. ",
                "Check that it does not name the people.")
  }
  if (units == max(cluster_index(people)) && row$m_bar > row$subcluster_size) {
    stop_column(columns$subcluster, "never varies within a cluster. ",
                "Check that `cluster` names the larger unit.")
  }
}

randomises_subclusters <- function(rows) {
  column_of(rows, "z_unit") == "subcluster"
}

# The rows at another ICC, with subclusters keeping their share of the variance within clusters.
with_icc <- function(rows, rho) {
  if (!is.null(rows[["rho_subcluster"]])) {
    share <- (rows$rho_subcluster - rows$rho) / (1 - rows$rho)
    rows$rho_subcluster <- pmin(rho + share * (1 - rho), below_one)
  }
  replace(rows, "rho", list(rho))
}
