# Every input of the calculator, in the order of the page.

#' @include app-fields.R app-inputs-designs.R
NULL

question_help <- function(form) {
  if (form$question == "effect" && count_claims(form) > 1L) {
    "Each claim's effect is found alone, with no adjustment for the others."
  } else {
    "The other inputs follow from this."
  }
}

# A kind of trial that has none yet opens on the outcome that was last in use.
latest_outcome <- function(form, visit) {
  c(rev(visit$typed[key_parts(names(visit$typed))$id == "outcome"]), "continuous")[[1L]]
}

question_inputs <- list(
  question = app_choice("Find", question_help, kind = "radio", c(
    `Number of {clusters}` = "clusters", Power = "power", `Size of the {clusters}` = "cluster_size",
    `Detectable effect` = "effect", `Cheapest trial` = "cheapest"
  )),
  outcome = app_choice(
    "Kind of outcome", "A measurement, whether something happens, how often, or when.",
    c(Continuous = "continuous", `Yes or no` = "binary", Count = "count", `Time to event` = "time"),
    kind = "radio", kept_by = "shape", example = latest_outcome
  ),
  direction = app_choice(
    "Direction to look in", "The outcome with a treatment, or of the first in a comparison.",
    c(`(choose one)` = "", Lower = "lower", Higher = "higher", `As assumed below` = "assumed"),
    when = function(form) form$question == "effect", kept_by = by_worksheet
  ),
  claims = app_choice(
    "Claims to test", "One trial is sized for all of them.", kind = "radio", when = if_effects, c(
      `The effect of each treatment` = "both", `The effect of {x}` = "cluster",
      `The effect of {z}` = "individual", `Their interaction` = "interaction",
      `Each effect, and their interaction` = "all", `At least one works (joint test)` = "joint",
      `Both work (intersection-union test)` = "I-U"
    )
  ),
  margin_x = app_input(
    "Margin for {x}", margin_help,
    when = function(form) "cluster" %in% form_tests(form), optional = TRUE,
    kept_by = by_scale
  ),
  margin_z = app_input(
    "Margin for {z}", margin_help,
    when = function(form) "individual" %in% form_tests(form), optional = TRUE,
    kept_by = by_scale
  ),
  n = app_input(
    "Number of {clusters}", "In all arms together.", "50",
    when = function(form) form$question %in% c("power", "cluster_size", "effect")
  ),
  power = app_input(
    "Power wanted", example = "90%", function(form) {
      claims <- c(
        all = "all of the claims", any = "any of the claims"
      )[form$success][if_several(form)]
      paste0("The chance of showing ", stats::na.omit(c(claims, "each claim"))[1L], ".")
    },
    reads = "target_power",
    when = function(form) form$question != "power" && (!if_costed(form) || is_blank(form$budget))
  )
)

cost_inputs <- list(
  cost_cluster_control = app_input(
    "Cost of control {clusters}", "For each, apart from its {people}.", "2000",
    when = if_costed_by_arm
  ),
  cost_cluster_treated = app_input(
    "Cost of {clusters} with {x}", "For each, apart from its {people}.", "5000",
    when = if_costed_by_arm
  ),
  cost_person_control = app_input(
    "Cost of control {people}", "For each one recruited.", "100", when = if_costed_by_arm
  ),
  cost_person_treated = app_input(
    "Cost of {people} with {z}", "For each one recruited.", "120", when = if_costed_by_arm
  ),
  cost_arms = app_input(
    "Cost of {clusters}", in_order("For each. One number, or one for each arm, as in 20; 50.", 1L),
    "2000", "numbers", reads = "cost_cluster_control", gives = "cost_cluster",
    starts_from = "cost_sequence", when = if_all(if_costed, if_table, if_no_periods)
  ),
  cost_levels = app_input(
    "Cost of {people}", function(form) {
      each <- in_order("For each. One number, or one for each level.", 2L)
      if (if_levels(form)) each(form) else "For each."
    }, "100", "numbers",
    reads = "cost_person_control", gives = "cost_person",
    starts_from = "cost_measurement", when = if_all(if_costed, if_table, if_no_periods)
  ),
  cost_sequence = app_input(
    "Cost of {clusters}", "For each, over all its periods.", "5000",
    reads = "cost_cluster_control", gives = "cost_cluster", starts_from = "cost_arms",
    when = if_all(if_costed, if_periods)
  ),
  cost_measurement = app_input(
    "Cost of a measurement", "For one of the {people}, in one period.", "50",
    reads = "cost_person_control", gives = "cost_person", starts_from = "cost_levels",
    when = if_all(if_costed, if_periods)
  ),
  budget = app_input(
    "Budget", "Optional. Finds the most power within it.", when = if_costed, optional = TRUE
  )
)

name_inputs <- list(
  name_x = app_name(
    "Treatment by cluster", "Whole {clusters} get it, or not.", "staff training", when = if_effects
  ),
  name_z = app_name(
    "Treatment by person", "Randomised within {clusters}.", "text reminders", when = if_effects
  ),
  name_outcome = app_name(
    "Outcome", "As it should read in a sentence.", "systolic blood pressure", when = if_continuous
  ),
  name_units = app_name("Units", "Of the outcome. Optional.", "mmHg", when = if_continuous),
  name_event = app_name(
    "Outcome", "The event whose risk should change.", "uncontrolled blood pressure",
    when = if_risks
  ),
  name_count = app_name(
    "Outcome", "The events that are counted.", "urgent visits", when = if_count
  ),
  name_time = app_name(
    "Unit of time", "In the plural, such as weeks.", "years", when = if_followed
  ),
  name_clusters = app_name("The clusters", "In the plural, such as schools.", "clinics"),
  name_people = app_name("The people", "In the plural, such as pupils.", "patients")
)

four_risk_inputs <- c("p0", "risk_x", "risk_z", "risk_both")
four_rate_inputs <- c("rate0", "rate_x", "rate_z", "rate_both")

# Only the example's rates have a known unit.
example_rate_unit <- function(form, visit) {
  is_typed <- if (if_table(form)) {
    !example_cells(form)[-1L, -1L] & nzchar(text_to_grid(form$table)[-1L, -1L])
  } else {
    vapply(four_rate_inputs, key_of, "", form) %in% names(visit$typed)
  }
  if (any(is_typed)) "" else "1"
}

# These are a 2 by 2's table.
difference_input <- function(effect, label, help, example) {
  app_input(
    label, help, example, when = if_assumed(effect), optional = TRUE, kept_by = by_worksheet
  )
}

four_inputs <- function(ids, noun, examples, when) {
  groups <- c("neither treatment", "{x} alone", "{z} alone", "both")
  usual <- function(form) paste0("The usual ", value_with_unit(form), ".")
  helps <- list(usual, hoped_help, hoped_help, "Leave it blank to assume no interaction.")
  stats::setNames(nm = ids, lapply(1:4, function(i) {
    app_input(
      paste(noun, "with", groups[i]), helps[[i]], examples[i], reads = ids[1L], optional = i > 1L,
      when = if_all(when, if_effects), kept_by = by_worksheet
    )
  }))
}

effect_inputs <- c(
  list(
    delta_x = difference_input("delta_x", "Difference made by {x}", difference_help, "4"),
    delta_z = difference_input("delta_z", "Difference made by {z}", difference_help, "3"),
    delta_xz = difference_input(
      "delta_xz", "Interaction", "How much {x} changes the effect of {z}.", "4"
    )
  ),
  four_inputs(four_risk_inputs, "Risk", c("45%", "32%", "35%", ""), if_risks),
  four_inputs(four_rate_inputs, "Rate", c("1.2", "0.9", "1", ""), if_count)
)

outcome_inputs <- list(
  sd = app_input(
    "Standard deviation", "Of the outcome, over all {people}.", "15", when = if_continuous
  ),
  rate_per = app_choice(
    "Rates are per", "It decides what the rates above mean.", when = if_count,
    example = example_rate_unit, opt_in = TRUE, kept_by = by_worksheet, c(
      `(choose one)` = "", `Person, in one unit of time` = "1",
      `100 {person_time}` = "100", `1,000 {person_time}` = "1000",
      `10,000 {person_time}` = "10000", `100,000 {person_time}` = "100000"
    )
  ),
  follow_up = app_input("Follow-up", example = "1", when = if_followed, function(form) {
    paste(
      if (if_timed(form)) "The risks are by then," else "For each of the {people},", "in {time}."
    )
  }),
  accrual = app_input(
    "Recruitment time", "In {time}. All are followed until the last has had the follow-up.",
    when = if_timed, opt_in = TRUE
  ),
  dispersion = app_input(
    "Dispersion", "How much the rates of {people} vary. 0 is Poisson.", "0.5", when = if_count
  ),
  measure_count = app_choice(
    "Measure of effect", "The one that the trial will report.", gives = "measure", when = if_count,
    c(`Rate ratio` = "rate ratio", `Rate difference` = "difference")
  ),
  measure = app_choice(
    "Measure of effect", "The one that the trial will report.", when = if_binary,
    c(`Odds ratio` = "odds ratio", `Risk ratio` = "risk ratio", `Risk difference` = "difference")
  ),
  estimand = app_choice(
    "Each treatment's effect is", "Averaging uses all {people}, so it needs a smaller trial.",
    when = if_effects,
    c(
      `Averaged over the other (natural)` = "natural",
      `Without the other (controlled)` = "controlled"
    )
  )
)

cluster_inputs <- list(
  rho = app_input(
    "Intracluster correlation (ICC)", icc_help("one cluster"), "0.05", starts_from = "rho_apart",
    when = function(form) !if_count(form) && !if_subclusters(form)
  ),
  cv_rate = app_input(
    "Spread of rates (k)", "The CV of the true rates of {clusters}.", "0.25", when = if_count
  ),
  attrition = app_input("{People} lost", example = "10%", function(form) {
    paste("The share", if (if_timed(form)) "lost by the" else "with no outcome at", "follow-up.")
  }),
  size_input = app_choice(
    "Give the sizes as", "Real sizes are better, if you have them.", kind = "radio",
    c(`A mean and its spread` = "mean", `A list` = "list")
  ),
  m_bar = app_input(
    "Mean size", "{People} recruited in each of the {clusters}.", "40", starts_from = "m_period",
    when = if_all(if_sized, if_no_periods)
  ),
  CV = app_input(
    "Spread of sizes (CV)", "Their standard deviation over their mean.", "0.5",
    when = function(form) !if_listed(form)
  ),
  sizes = app_input(
    "List of sizes", "Paste one column from a spreadsheet, with or without its header.",
    paste(c("Patients", 18, 22, 25, 31, 36, 40, 44, 52, 58, 74), collapse = "\n"), "sizes",
    starts_from = "sizes_period", when = if_all(if_listed, if_no_periods)
  )
)

icc_input <- function(...) {
  app_input(..., when = Negate(if_count), optional = TRUE)
}

icc_inputs <- list(
  rho_upper = icc_input(
    "Upper limit of the ICC", "From a 95% interval. Power is then averaged over the ICC."
  ),
  rho_low = icc_input(
    "Low ICC", "For the plot and the table. Blank is half the ICC.", reads = "rho"
  ),
  rho_high = icc_input(
    "High ICC", "Blank is the upper limit, or else twice the ICC.", reads = "rho"
  )
)

allocation_inputs <- list(
  choose_pi_x = app_choice(
    "Allocation of {clusters}", "Unequal arms can be cheaper.", when = if_costed_by_arm,
    c(`As given` = "no", `Find the cheapest` = "yes")
  ),
  pi_x = app_input(
    "Share of {clusters} given {x}", "0.5 makes equal arms.",
    when = if_all(
      if_effects, if_no_periods, function(form) !if_costed(form) || form$choose_pi_x != "yes"
    )
  ),
  pi_z = app_input("Share of {people} given {z}", "0.5 makes equal arms.", when = if_effects),
  within = app_choice(
    "Randomisation of {people}", "Blocks keep the share the same in all {clusters}.",
    c(Simple = "simple", Blocked = "blocked"), when = if_levels
  ),
  cluster_attrition = app_input("{Clusters} lost", "The share that drop out altogether."),
  size_model = app_choice(
    "Allowance for unequal sizes", "The usual one is gamma if the CV is above 1.",
    c(Usual = "usual", `Published approximation` = "approximate", `Gamma distribution` = "gamma"),
    when = function(form) !if_listed(form) && !if_layered(form)
  )
)

if_varying_levels <- function(form) {
  if_continuous(form) && !if_layered(form) && groups_in(form)[2L] == 2L
}

# The analysis of a form that has no correction, or of a link that names none.
counted_choice <- function(form) {
  has_slope <- if_varying_levels(form) && grepl("[1-9]", form$sd_z)
  if (if_continuous(form) && !has_slope) "lmm" else "gee"
}

analysis_choice <- function(when, help, others, ...) {
  app_choice(
    "Analysis", help, c(Robust = "robust", others), gives = "analysis", when = when, ...,
    example = function(form, visit) if (form$correction == "no") counted_choice(form) else "robust"
  )
}

analysis_inputs <- list(
  alpha = app_input("Significance level", example = "5%", is_default = TRUE, function(form) {
    if (if_adjusted(form)) "Over all the claims." else "For each claim."
  }),
  sides = app_choice(
    "Sides", "One side looks only in the direction assumed.", c(Two = "2", One = "1"),
    when = if_single_effects
  ),
  analysis = analysis_choice(
    if_continuous, "Only the robust one holds its level if the model is wrong.",
    c(`Mixed model` = "lmm", `Mixed model, Satterthwaite` = "satterthwaite", GEE = "gee")
  ),
  analysis_binary = analysis_choice(
    if_binary, "The mixed model is for odds ratios.",
    c(GEE = "gee", `Logistic mixed model` = "glmm")
  ),
  analysis_count = analysis_choice(
    function(form) form$outcome == "count", "The robust one holds its level in few {clusters}.",
    c(GEE = "gee")
  ),
  analysis_time = analysis_choice(
    if_timed, "Both are Cox's model. The robust one holds its level in few {clusters}.",
    c(`Usual sandwich` = "gee"), opt_in = TRUE
  ),
  average = app_choice(
    "Average over", "It matters if large {clusters} respond otherwise than small ones.",
    c(`The model's weights` = "model", `{People}` = "people", `{Clusters}` = "clusters"),
    when = if_no_periods, opt_in = TRUE
  ),
  correction = app_choice(
    "Small-sample correction", "Without it, tests reject too often.", c(Yes = "yes", No = "no")
  ),
  better = app_choice(
    "Which outcome is better", "A test with a margin, or one side, succeeds only that way.",
    c(`Follow the effects` = "", Higher = "higher", Lower = "lower"),
    when = if_all(if_effects, if_single_effects), optional = TRUE
  ),
  r2_cluster = app_input(
    "R-squared between {clusters}", "The share of that variance which covariates explain.",
    when = if_continuous
  ),
  r2_individual = app_input(
    "R-squared within {clusters}", "The share of that variance which covariates explain.",
    when = if_continuous
  ),
  cluster_covariates = app_input(
    "Covariates of {clusters}", "Optional. How many lie behind that R-squared between them.",
    when = if_all(if_continuous, Negate(if_layered)), optional = TRUE
  ),
  sd_z = app_input(
    "SD of the effect within {clusters}",
    "How much the effect of what is given to {people} varies between {clusters}.",
    when = if_varying_levels, opt_in = TRUE
  )
)

app_groups <- list(
  `The question` = question_inputs, Costs = cost_inputs,
  `The effects` = c(table_inputs[1L], effect_inputs, outcome_inputs, table_inputs[2L]),
  `Several claims` = family_inputs, `The {clusters}` = cluster_inputs,
  `Subclusters or periods` = layer_inputs, Names = name_inputs, `An uncertain ICC` = icc_inputs,
  `Allocation and losses` = c(share_inputs, allocation_inputs),
  `Analysis and covariates` = analysis_inputs
)
folded_groups <- c(
  "Subclusters or periods", "An uncertain ICC", "Allocation and losses", "Analysis and covariates"
)

app_inputs <- local({
  inputs <- do.call(c, unname(app_groups))
  Map(input = inputs, id = names(inputs), function(input, id) {
    input$id <- id
    if (is.null(input$gives)) input$gives <- id
    if (is.null(input$reads)) input$reads <- input$gives
    default <- fields[[input$reads]]$default
    if (is.null(input$example)) input$example <- if (input$optional) "" else format(default)
    input
  })
})

fixed_examples <- lapply(app_inputs, function(input) {
  if (is.function(input$example)) "" else input$example
})

# Keys rest on the first of these, and the examples that are worked out on all the others.
settling_order <- unique(c(
  "outcome", "measure", "measure_count", "table", "schedule",
  names(sort(vapply(app_inputs, function(input) is.function(input$example), NA)))
))
