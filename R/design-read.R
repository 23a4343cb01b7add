#' A sheet of scenarios as a design
#'
#' Reads any data frame with one scenario in each row, such as a spreadsheet through
#' [read.csv()]. Every planner function does the same to what it is given, so this is needed only
#' to see how a sheet was understood.
#'
#' @section Columns:
#' The headers are the arguments of [h2x2_design()], and may include `test`, `alpha`, `correction`,
#' `n` and the target `power`, which the planner functions then use row by row. Case, spaces and
#' punctuation do not matter, and usual names such as `ICC`, `sd`, `variance`, `cluster size` and
#' `dropout` are understood. `rho` or `cv_rate` is needed, and `m_bar` or `sizes`. Any other column
#' or cell that is left out takes its default. But a blank under a value may mean the same again, so
#' it is an error, unless the first row has a blank too.
#'
#' Other columns are carried along, and a print names them as not used. One that looks like an
#' argument is an error until its name starts with `own_`, though a stored design or plan opens with
#' a warning of class `h2x2_unused`. If a result needs your name, `cost` becomes `own_cost`.
#'
#' @section Cells:
#' Numbers may have a decimal comma or marks between thousands, and shares may be percentages.
#' `TRUE` may be `yes`, `1`, `WAHR` or `VRAI`. `sizes` is a list such as `63 54 37`. Blank rows are
#' dropped. A cell that could mean two things, such as a size of `1,200` or a cost of `5.000`, is an
#' error that names it. A count is whole, so `1,520` is read there. A margin on a difference in risk
#' may be a percentage. A table, a ratio or a schedule is written as in [h2x2_plan].
#'
#' @param x A data frame. A plan loses its results.
#' @param ... Must be empty.
#' @return A data frame of class `h2x2_design`.
#' @family planner functions
#' @examples
#' sheet <- read.csv(text = "
#'   label,       delta_x, SD, ICC,  m bar, Power
#'   likely,      4,       15, 0.05, 40,    90%
#'   pessimistic, 3,       15, 0.08, 30,    80%
#' ", strip.white = TRUE)
#' as_h2x2_design(sheet)
#' h2x2_clusters(sheet)
#' @export
as_h2x2_design <- function(x, ...) {
  if (...length() > 0L) refuse_extra(environment())
  rows <- read_design(x, "x")
  check_field(rows$m_bar, "m_bar", noun = "row")
  outputs <- c(
    setdiff(result_columns, "n"), "family", "solved", fields_in("cost", "about"), simulation_columns
  )
  ordered_frame(rows[!names(rows) %in% outputs], "h2x2_design")
}

# Any data frame of scenarios, checked, as a list of columns. The fields in `unused` are dropped.
# A column that looks like an input, and is not used, is an error. But it could be the user's own in
# what was stored, so that opens with a warning, unless it `is_put_to_use`.
read_design <- function(x, name, unused = NULL, is_put_to_use = FALSE) {
  if (missing(x)) reject_missing(name, "a design or a plan")
  if (!is.data.frame(x)) reject(x, name, "a data frame from h2x2_design() or a planner function")
  if (nrow(x) == 0L) stop_argument(name, "has no rows. It must hold at least one scenario.")
  is_sheet <- !is_whole_design(names(x)) && !holds_results(names(x))
  withCallingHandlers(read_rows(x, name, unused, is_sheet), h2x2_unused = function(warning) {
    if (is_sheet || is_put_to_use) {
      stop_h2x2(warning$message, class = "h2x2_bad_argument", argument = warning$argument)
    }
  })
}

read_rows <- function(x, name, unused, is_sheet) {
  rows <- name_columns(x, name)
  is_plan <- holds_results(names(rows))
  if (!is_plan) names(rows)[names(rows) == "power"] <- "target_power"
  may_lack_rho <- any(c("rho_latent", "rates", "rate0", "cv_rate") %in% names(rows))
  if (may_lack_rho && is.null(rows[["rho"]])) rows$rho <- rep(NA_real_, nrow(x))
  require_columns(rows, c("rho", if (is.null(rows[["sizes"]])) "m_bar"), name, sentences(
    "Every scenario needs the ICC, and the mean cluster size or a list of `sizes`.",
    headers_hint(names(x))
  ))
  rows <- rows[!names(rows) %in% unused]
  present <- names(rows)[!is_own(names(rows))]
  rows[present] <- read_columns(rows[present])
  blank <- blank_rows(rows[present])
  if (all(blank)) stop_argument(name, "has only blank rows. It must hold at least one scenario.")
  rows <- check_cells(rows, present, blank, is_plan)
  if (any(blank)) rows <- take_rows(rows, !blank)
  given <- rows
  rows <- fill_from_sizes(with_shorthand_edits(fill_defaults(rows)), is_unsolved(rows))
  if (is_plan) rows <- with_possible_analysis(upgraded_plan(rows)) else mention_rescaled_sizes(rows)
  check_design(rows)
  if (is_sheet) {
    check_blanks(given, rows)
    check_decay_is_given(rows)
    lapply(index_sizes(rows$sizes)$values, check_no_total)
  }
  rows
}

# A plan that was edited to have no correction goes back to the analysis that can do without.
with_possible_analysis <- function(rows) {
  rows <- forget(rows, is_assessed(rows) & !column_of(rows, "correction"), "analysis")
  replace(rows, "analysis", list(column_of(rows, "analysis")))
}

read_columns <- function(rows) {
  decimal <- decimal_marks(rows[!names(rows) %in% c("sizes", written_columns)])
  read <- function(names) Map(read_cells, rows[names], names, list(decimal))
  margins <- names(rows)[names(rows) %in% margin_columns]
  others <- names(rows)[!names(rows) %in% margins]
  rows[others] <- read(others)
  if (length(margins) == 0L) {
    return(rows)
  }
  in_points <- allows(rows, outcomes, "in_points", column_of(rows, "measure"))
  rows[margins] <- lapply(rows[margins], points_as_shares, in_points)
  replace(rows, margins, read(margins))
}

require_columns <- function(rows, columns, name, advice) {
  absent <- setdiff(columns, names(rows))
  if (length(absent) > 0L) {
    listed <- format_places(paste0("`", absent, "`"), "column")
    stop_argument(name, "lacks the ", listed, ". ", advice)
  }
}

blank_rows <- function(rows) {
  if (!anyNA(rows[["rho"]])) FALSE else Reduce(`&`, lapply(Filter(is.atomic, rows), is.na), TRUE)
}

# A sheet may leave a cell to its default. In a plan that would hide a lost value.
check_cells <- function(rows, present, blank, is_plan) {
  unsolved <- is_unsolved(rows)
  listed <- !is.na(column_of(rows, "sizes"))
  may_be_na <- function(name) {
    is_input <- fields[[name]]$part %in% c("design", "analysis")
    switch(name,
      rho = is_given(rows, "rho_latent") | lists_field(rows, "may_lack", name),
      pi_x = ,
      pi_z = !is_plan | lists_field(rows, "may_lack", name) | is_given(rows, ratio_columns[[name]]),
      m_bar = unsolved | listed,
      n = unsolved | !is_plan,
      !is_plan | !is_input | name %in% effect_columns | name == "CV" & listed |
        name == "sigma2_y" & !takes(rows, "sigma2_y")
    )
  }
  for (name in setdiff(present, "sizes")) {
    rows[[name]] <- check_field(rows[[name]], name, may_be_na(name) | blank, "row")
  }
  rows
}

fill_defaults <- function(rows) {
  if (!is.null(rows[["sd"]])) {
    rows$sigma2_y <- rows[["sd"]]^2
    rows[["sd"]] <- NULL
  }
  rows$sizes <- column_of(rows, "sizes")
  if (!is.null(rows[["rho_latent"]])) {
    reject_rows(
      is_given(rows, "rho") & is_given(rows, "rho_latent"), rows, "rho",
      "left out with `rho_latent`"
    )
    rows <- with_latent_icc(rows, rows$rho_latent)
  }
  rows <- fill_shares(name_measure(with_rate_variation(with_schedules(rows))))
  check_standardised(rows, !is_given(rows, "sigma2_y"))
  for (name in setdiff(design_columns, c(optional_columns, "sizes"))) {
    given <- if (is.null(rows[[name]])) NA else rows[[name]]
    if (!anyNA(given)) next
    # Listed sizes fill in their own CV.
    left <- if (name == "CV") is.na(given) & !is.na(rows$sizes)
    rows[[name]] <- replace(column_of(rows, name), left, NA)
  }
  rows
}

# The rows of a plan whose target was out of reach.
is_unsolved <- function(rows) {
  if (is.null(rows[["power"]])) FALSE else is.na(rows[["power"]])
}
