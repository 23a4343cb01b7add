# The calculator's inputs for what lies beyond a plain 2 by 2.

#' @include app-fields.R
NULL

# By outcome, as a spreadsheet would copy them.
example_tables <- lapply(
  list(
    continuous = c(150, 147, 146, 146, 143, 142), binary = paste0(c(45, 35, 33, 32, 24, 22), "%"),
    count = c(1.2, 1, 0.95, 0.9, 0.75, 0.7)
  ),
  function(values) {
    do.call(sprintf, as.list(c(
      "\tnone\ttexts\tcalls\nusual care\t%s\t%s\t%s\ntraining\t%s\t%s\t%s", values
    )))
  }
)

table_inputs <- list(
  design = app_choice(
    "Give the trial as", "A table takes any arms and levels, or only one of either.",
    kind = "radio", opt_in = TRUE, c(`Two treatments` = "effects", `A table of groups` = "table")
  ),
  table = app_input(
    "Groups", example = example_tables$continuous, kind = "table", when = if_table,
    cleared_by = "outcome", function(form) {
      paste0(
        "Each group's ", form_outcome(form)$value, ". Rows are arms, randomised by cluster, and ",
        "columns are levels within one. A blank is no group. You can paste from a spreadsheet."
      )
    }
  ),
  comparisons = app_input(
    "Comparisons", example = "a2 a1\nl2 l1\nl3 l1", kind = "comparisons", when = if_table,
    cleared_by = scale_choices, function(form) {
      paste("One trial is sized for all of them. A margin is optional.", margin_help(form))
    }
  ),
  ratio_x = app_input(
    "Ratio of the arms", "Such as 2:1. Blank is equal.", kind = "ratio", optional = TRUE,
    when = if_all(if_table, if_no_periods), cleared_by = "table"
  ),
  ratio_z = app_input(
    "Ratio of the levels", "Such as 2:1:1 or, arm by arm, 3:1; 1:3.", kind = "ratio",
    optional = TRUE, when = if_table, cleared_by = "table"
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

layer_inputs <- list(
  layers = app_choice(
    "The trial also has", "Such as doctors in a clinic, or a baseline, crossover or stepped wedge.",
    kind = "radio", opt_in = TRUE,
    c(Neither = "none", Subclusters = "subclusters", Periods = "periods")
  ),
  name_subclusters = app_name(
    "The subclusters", "In the plural, such as classes.", "doctors", when = if_subclusters
  ),
  subcluster_size = app_input(
    "{People} for each", "The mean size above is still that of whole {clusters}.", "8",
    when = if_subclusters
  ),
  rho_subcluster = app_input(
    "ICC within {subclusters}", icc_help("one of them"), "0.1", when = if_nested
  ),
  rho_apart = app_input(
    "ICC across {subclusters}", icc_help("different ones in a cluster"), "0.03", gives = "rho",
    when = if_nested
  ),
  z_unit = app_choice(
    "Randomise within {clusters} by", "Randomising {subclusters} costs power.",
    when = if_subclusters,
    c(`{People}` = "person", `{Subclusters}` = "subcluster")
  ),
  schedule = app_choice("Schedule", "Which arm is in which period.", when = if_periods, c(
    `Stepped wedge` = "wedge", Crossover = "crossover", `Parallel, with a baseline` = "baseline",
    `My own` = "pasted"
  )),
  periods = app_input(
    "Periods", "In all, with any baseline.", "5",
    when = if_all(if_periods, Negate(if_pasted_schedule))
  ),
  own_schedule = app_input(
    "Sequences by periods", example = "0 - 1 1 1\n0 0 - 1 1\n0 0 0 - 1", kind = "schedule",
    reads = "schedule", when = if_pasted_schedule, paste(
      "A row for each sequence. A cell is an arm's name or its number from 0, \"baseline\", or -",
      "if it is not measured."
    )
  ),
  ratio_sequences = app_input(
    "Ratio of the sequences", "Such as 2:1:1:2. Blank is equal.", kind = "ratio", gives = "ratio_x",
    optional = TRUE, when = if_periods, cleared_by = "schedule"
  ),
  m_period = app_input(
    "Mean size in a period", "{People} measured in each of the {clusters}.", "15", gives = "m_bar",
    when = if_all(if_sized, if_periods)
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
    "Correlations decay with time", "They are then those of adjacent periods.", when = if_periods,
    opt_in = TRUE,
    c(No = "none", `For {clusters}` = "cluster", `For {clusters} and {people}` = "both")
  ),
  sd_x = app_input(
    "SD of the arm's effect", "Between {clusters}, in the outcome's units. Blank is none.",
    optional = TRUE, when = if_all(if_periods, if_continuous)
  ),
  sizes_period = app_input(
    "List of sizes in a period", "Paste one column from a spreadsheet.",
    paste(c(7, 9, 12, 14, 15, 18, 21, 24), collapse = "\n"), "sizes", gives = "sizes",
    when = if_all(if_listed, if_periods)
  )
)

form_outcome <- function(form) {
  outcomes[[match(form$outcome, names(outcomes), 1L)]]
}
