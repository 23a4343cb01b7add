# The calculator's inputs for what lies beyond a plain 2 by 2.

#' @include app-fields.R
NULL

table_help <- function(form) {
  paste0(
    "Each group's ", value_with_unit(form), ". ",
    if (if_arms(form)) "Rows are arms, randomised by cluster. ",
    if (if_levels(form)) "Columns are levels, randomised within {clusters}. ",
    if (if_arms(form) && if_levels(form)) "A blank is no group. ",
    "A paste from a spreadsheet lands at the cursor."
  )
}

table_inputs <- list(
  table = app_input(
    "Groups", table_help, function(form, visit) example_table(visit$shape, form$outcome), "table",
    when = if_table, kept_by = by_worksheet
  ),
  comparisons = app_input(
    "Comparisons", example = function(form, visit) default_comparisons(form$table),
    kind = "comparisons", when = if_table, kept_by = by_scale, is_default = TRUE, function(form) {
      paste(
        "One trial is sized for all of them. A margin and a name are optional.", margin_help(form)
      )
    }
  )
)

share_inputs <- list(
  ratio_x = app_input(
    "Ratio of the arms", in_order("Such as 2:1. Blank is equal.", 1L), kind = "ratio",
    optional = TRUE, when = if_all(if_table, if_arms, if_no_periods), kept_by = by_worksheet
  ),
  ratio_z = app_input(
    "Ratio of the levels", in_order("Such as 2:1:1 or, arm by arm, 3:1; 1:3.", 2L), kind = "ratio",
    optional = TRUE, when = if_all(if_table, if_levels), kept_by = by_worksheet
  ),
  observed = app_input(
    "Levels that are not randomised", "Optional. Their names, with semicolons between them.",
    kind = "levels", optional = TRUE, when = if_all(if_table, if_levels), kept_by = by_worksheet
  )
)

family_inputs <- list(
  adjust = app_choice(
    "Adjustment", "Keeps the significance level over all the claims.", when = if_several,
    opt_in = TRUE, c(None = "none", Bonferroni = "bonferroni", Holm = "holm", Dunnett = "dunnett")
  ),
  success = app_choice(
    "The power is for", "All together needs the largest trial.", when = if_several, opt_in = TRUE,
    c(`Each claim` = "each", `All claims together` = "all", `Any one claim` = "any")
  )
)

if_pasted_schedule <- function(form) if_periods(form) && form$schedule == "pasted"
if_nested <- if_all(if_subclusters, Negate(if_count))

# Two arms step up with a period for training. More start together, after a period in the first.
example_schedule <- function(form, visit) {
  arms <- if (if_table(form)) text_to_grid(form$table)[-1L, 1L] else c("", "")
  codes <- seq_along(arms) - 1L
  # A name comes before a number.
  if (any(arms %in% codes)) codes <- arms
  lines <- if (length(arms) == 2L) {
    vapply(1:3, function(i) sentences(rep(c(codes[1L], "-", codes[2L]), c(i, 1L, 4L - i))), "")
  } else {
    paste(codes[1L], "-", codes, codes)
  }
  paste(lines, collapse = "\n")
}

# It cannot be below the ICC across them, so beside a higher one it is asked for.
example_subcluster_icc <- function(form, visit) {
  if (isTRUE(read_numbers(trim_cells(form$rho_apart), "rho") > 0.1)) "" else "0.1"
}

layer_inputs <- list(
  layers = app_choice(
    "The trial also has", "Such as doctors in a clinic, or a baseline, crossover or stepped wedge.",
    kind = "radio", opt_in = TRUE, kept_by = "shape",
    c(Neither = "none", Subclusters = "subclusters", Periods = "periods", Both = "both")
  ),
  name_subclusters = app_name(
    "The subclusters", "In the plural, such as classes.", "doctors", when = if_subclusters
  ),
  subcluster_size = app_input(
    "{People} for each", "The mean size is still that of whole {clusters}.", "8",
    when = if_subclusters
  ),
  rho_subcluster = app_input(
    "ICC within {subclusters}", icc_help("one of them"), example_subcluster_icc, when = if_nested
  ),
  rho_apart = app_input(
    "ICC across {subclusters}", icc_help("different ones in a cluster"), "0.03", gives = "rho",
    starts_from = "rho", when = if_nested
  ),
  z_unit = app_choice(
    "Randomise within {clusters} by", "Randomising {subclusters} costs power.",
    kind = "radio", when = if_all(if_subclusters, if_levels),
    c(`{People}` = "person", `{Subclusters}` = "subcluster")
  ),
  schedule = app_choice(
    "Schedule", "Which arm is in which period.", when = if_periods, kept_by = "shape",
    example = function(form, visit) if (if_arms(form)) "wedge" else "baseline", c(
      `Stepped wedge` = "wedge", Crossover = "crossover", `Parallel, with a baseline` = "baseline",
      `My own` = "pasted"
    )
  ),
  periods = app_input(
    "Periods", "In all, with any baseline.", function(form, visit) {
      paste(if (form$schedule == "wedge") max(5L, groups_in(form)[1L] + 1L) else 2L)
    },
    when = if_all(if_periods, Negate(if_pasted_schedule)), kept_by = by_schedule
  ),
  own_schedule = app_input(
    "Sequences by periods", example = example_schedule, kind = "schedule",
    reads = "schedule", when = if_pasted_schedule, kept_by = by_worksheet, paste(
      "A row for each sequence. A cell is an arm's name or its number from 0, \"baseline\", or -",
      "if it is not measured. It may have a row of headers."
    )
  ),
  ratio_sequences = app_input(
    "Ratio of the sequences", "Such as 2:1:1:2. Blank is equal.", kind = "ratio", gives = "ratio_x",
    optional = TRUE, when = if_all(if_periods, if_arms), starts_from = "ratio_x",
    kept_by = by_schedule
  ),
  m_period = app_input(
    "Mean size in a period", "{People} measured in each of the {clusters}.", "15", gives = "m_bar",
    starts_from = "m_bar", when = if_all(if_sized, if_periods)
  ),
  cac = app_input(
    "Cluster autocorrelation", "Of a cluster's true means in two periods. 1 is optimistic.", "0.8",
    when = if_periods
  ),
  iac = app_input(
    "Individual autocorrelation", "For a cohort. Blank has new {people} in each period.",
    optional = TRUE, when = if_periods
  ),
  decay = app_choice(
    "Correlations decay with time", "If so, those above are for adjacent periods.",
    when = if_periods, opt_in = TRUE, optional = TRUE, c(
      `(choose one)` = "", No = "none", `For {clusters}` = "cluster",
      `For {clusters} and {people}` = "both"
    )
  ),
  sd_x = app_input(
    "SD of the arm's effect", "Between {clusters}, in the outcome's units. Blank is none.",
    optional = TRUE,
    when = if_all(if_periods, if_continuous, function(form) groups_in(form)[1L] == 2L)
  ),
  sizes_period = app_input(
    "List of sizes in a period", "Paste one column from a spreadsheet.",
    paste(c(7, 9, 12, 14, 15, 18, 21, 24), collapse = "\n"), "sizes", gives = "sizes",
    starts_from = "sizes", when = if_all(if_listed, if_periods)
  )
)

form_outcome <- function(form) {
  outcomes[[match(form$outcome, names(outcomes), 1L)]]
}
