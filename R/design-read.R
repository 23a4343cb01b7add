# Takes back any data frame as a design or a plan, and checks it again.

# Any data frame with a design's columns, checked, as a list of columns.
read_design <- function(x, name) {
  if (missing(x)) reject_missing(name, "a design or a plan")
  if (!is.data.frame(x)) reject(x, name, "a data frame from h2x2_design() or a planner function")
  if (nrow(x) == 0L) stop_argument(name, "has no rows. It must hold at least one scenario.")
  require_columns(x, design_columns, name, "Keep every column that h2x2_design() makes.")
  rows <- drop_saved_row_names(as.list(x))
  unsolved <- is_unsolved(rows)
  rows$sizes <- read_sizes_column(rows$sizes)
  listed <- !is.na(rows$sizes)
  for (column in setdiff(design_columns, "sizes")) {
    may_be_na <- column %in% effect_columns |
      column == "m_bar" & unsolved | column %in% c("m_bar", "CV") & listed
    rows[[column]] <- check_column(rows[[column]], column, may_be_na)
  }
  fill_from_sizes(rows, unsolved)
}

check_column <- function(x, name, may_be_na = FALSE) {
  if (!is.null(dim(x))) reject(x, name, "a plain column")
  check_field(x, name, may_be_na, "row")
}

require_columns <- function(x, columns, name, advice) {
  absent <- setdiff(columns, names(x))
  if (length(absent) > 0L) {
    listed <- format_places(paste0("`", absent, "`"), "column")
    stop_argument(name, "lacks the ", listed, ". ", advice)
  }
}

# write.csv() saves row names, which come back as a first column with a made-up name.
drop_saved_row_names <- function(rows) {
  saved <- names(rows)[1L] %in% c("X", "...1", "V1", "") && anyDuplicated(rows[[1L]]) == 0L
  if (saved) rows[-1L] else rows
}

# The rows of a plan whose target was out of reach.
is_unsolved <- function(rows) {
  if (is.null(rows[["power"]])) FALSE else is.na(rows[["power"]])
}

# Any data frame that describes whole trials, checked and with its results brought up to date.
read_plan <- function(x, name) {
  rows <- read_design(x, name)
  require_columns(
    x, c(analysis_columns, "n"), name,
    "Turn a design into a plan with h2x2_power(), h2x2_clusters() or another planner function."
  )
  unsolved <- is_unsolved(rows)
  for (column in c(analysis_columns, "n")) {
    rows[[column]] <- check_column(rows[[column]], column, unsolved)
  }
  stored <- read_optional_columns(rows)
  check_effects(stored, unsolved)
  check_arms(stored)
  rows <- add_results(stored)
  forget_edited(rows, stored)
}

read_optional_columns <- function(rows) {
  count <- length(rows$rho)
  if (is.null(rows[["solved"]])) rows$solved <- rep("power", count)
  rows$solved <- check_column(rows$solved, "solved")
  groups <- list(cost_columns, simulation_columns)
  present <- unlist(Filter(function(group) any(group %in% names(rows)), groups))
  for (column in c("n_treated", "people", "power", "target_power", present)) {
    values <- if (is.null(rows[[column]])) rep(NA, count) else rows[[column]]
    rows[[column]] <- check_column(values, column, TRUE)
  }
  rows
}

forget_edited <- function(rows, stored) {
  edited <- which(
    abs(rows$power - stored$power) > 1e-6 | abs(rows$people / stored$people - 1) > 1e-6 |
      is.na(stored$power) & !is.na(rows$power) & rows$solved != "power"
  )
  if (length(edited) > 0L) {
    inform_h2x2(
      "The plan has been edited in ", format_places(edited), ". Power there was computed again, ",
      "and any target and simulation results were dropped.",
      class = "h2x2_edited"
    )
    rows$solved[edited] <- "power"
    for (column in intersect(c("target_power", "budget", simulation_columns), names(rows))) {
      rows[[column]][edited] <- NA
    }
  }
  rows
}
