# Every input of the calculator, in the order of the page. A `form` is the text of each, by name.

#' @include design-fields.R
NULL

# `label`, `help` and the names of `options` may hold the placeholders of fill_words(). A number is
# read by the rule of the field that it `reads`, which is by default that of its own name. Without
# an `example`, an input starts at that field's default. `when(form)` says whether it is in use.
app_input <- function(label, help, example = NULL, kind = "number", reads = NULL, options = NULL,
                      when = function(form) TRUE, optional = FALSE) {
  as.list(environment())
}

app_choice <- function(label, help, options, kind = "select", ...) {
  app_input(label, help, options[[1L]], kind, options = options, ...)
}

app_name <- function(label, help, example, ...) {
  app_input(label, help, example, "name", optional = TRUE, ...)
}

claim_tests <- list(
  both = c("cluster", "individual"), cluster = "cluster", individual = "individual",
  interaction = "interaction", all = c("cluster", "individual", "interaction"), joint = "joint",
  `I-U` = "I-U"
)

form_tests <- function(form) unlist(claim_tests[form$claims], use.names = FALSE)
if_binary <- function(form) form$outcome == "binary"
if_continuous <- function(form) form$outcome != "binary"
if_costed <- function(form) form$question == "cheapest"
if_listed <- function(form) form$size_input == "list"
if_single_effects <- function(form) !any(form_tests(form) %in% two_effect_tests)

if_assumed <- function(effect) {
  function(form) {
    is_sought <- form$question == "effect" && if_single_effects(form)
    if_continuous(form) && any(uses_effect(form_tests(form), effect)) && !is_sought
  }
}

# When the effect is the answer, what is typed for it means less.
effect_help <- function(usual, when_sought) {
  function(form) if (form$question == "effect") when_sought else usual
}

difference_help <- effect_help(
  "The smallest that would matter, in the outcome's units.",
  "Only its ratio to the other difference is used."
)
risk_help <- effect_help(
  "The risk that you hope for.", "When its own effect is sought, only the direction is used."
)
margin_help <- function(form) {
  paste("For non-inferiority: the effect to rule out,", if (if_continuous(form)) {
    "in the outcome's units, such as -2."
  } else if (form$measure == "difference") {
    "as a difference in risk, such as 5%."
  } else {
    "as a ratio, such as 1.25."
  })
}

question_inputs <- list(
  question = app_choice("Find", "The other inputs follow from this.", kind = "radio", c(
    `Number of {clusters}` = "clusters", Power = "power", `Size of the {clusters}` = "cluster_size",
    `Detectable effect` = "effect", `Cheapest trial` = "cheapest"
  )),
  outcome = app_choice(
    "Kind of outcome", "A measurement, or whether something happens.", kind = "radio",
    c(Continuous = "continuous", `Yes or no` = "binary")
  ),
  claims = app_choice("Claims to test", "One trial is sized for all of them.", c(
    `The effect of each treatment` = "both", `The effect of {x}` = "cluster",
    `The effect of {z}` = "individual", `Their interaction` = "interaction",
    `Each effect, and their interaction` = "all", `At least one works (joint test)` = "joint",
    `Both work (intersection-union test)` = "I-U"
  )),
  n = app_input(
    "Number of {clusters}", "In both arms together.", "50",
    when = function(form) form$question %in% c("power", "cluster_size", "effect")
  ),
  power = app_input(
    "Power wanted", "The chance of showing each claim.", "90%",
    reads = "target_power",
    when = function(form) form$question != "power" && (!if_costed(form) || is_blank(form$budget))
  )
)

cost_inputs <- list(
  cost_cluster_control = app_input(
    "Cost of control {clusters}", "For each, apart from its {people}.", "2000", when = if_costed
  ),
  cost_cluster_treated = app_input(
    "Cost of {clusters} with {x}", "For each, apart from its {people}.", "5000", when = if_costed
  ),
  cost_person_control = app_input(
    "Cost of control {people}", "For each one recruited.", "100", when = if_costed
  ),
  cost_person_treated = app_input(
    "Cost of {people} with {z}", "For each one recruited.", "120", when = if_costed
  ),
  budget = app_input(
    "Budget", "Optional. Finds the most power within it.", when = if_costed, optional = TRUE
  )
)

name_inputs <- list(
  name_x = app_name("Treatment by cluster", "Whole {clusters} get it, or not.", "staff training"),
  name_z = app_name("Treatment by person", "Randomised within {clusters}.", "text reminders"),
  name_outcome = app_name(
    "Outcome", "As it should read in a sentence.", "systolic blood pressure", when = if_continuous
  ),
  name_units = app_name("Units", "Of the outcome. Optional.", "mmHg", when = if_continuous),
  name_event = app_name(
    "Outcome", "The event whose risk should change.", "uncontrolled blood pressure",
    when = if_binary
  ),
  name_clusters = app_name("The clusters", "In the plural, such as schools.", "clinics"),
  name_people = app_name("The people", "In the plural, such as pupils.", "patients")
)

effect_inputs <- list(
  delta_x = app_input(
    "Difference made by {x}", difference_help, "4", when = if_assumed("delta_x"), optional = TRUE
  ),
  delta_z = app_input(
    "Difference made by {z}", difference_help, "3", when = if_assumed("delta_z"), optional = TRUE
  ),
  delta_xz = app_input(
    "Interaction", "How much {x} changes the effect of {z}.", "4",
    when = if_assumed("delta_xz"), optional = TRUE
  ),
  sd = app_input(
    "Standard deviation", "Of the outcome, over all {people}.", "15", when = if_continuous
  ),
  p0 = app_input("Risk with neither treatment", "The usual risk.", "45%", when = if_binary),
  risk_x = app_input(
    "Risk with {x} alone", risk_help, "32%", reads = "p0", when = if_binary, optional = TRUE
  ),
  risk_z = app_input(
    "Risk with {z} alone", risk_help, "35%", reads = "p0", when = if_binary, optional = TRUE
  ),
  risk_both = app_input(
    "Risk with both", "Leave it blank to assume no interaction.",
    reads = "p0", when = if_binary, optional = TRUE
  ),
  measure = app_choice(
    "Measure of effect", "The one that the trial will report.", when = if_binary,
    c(`Odds ratio` = "odds ratio", `Risk ratio` = "risk ratio", `Risk difference` = "difference")
  ),
  estimand = app_choice(
    "Each treatment's effect is", "Averaging uses all {people}, so it needs a smaller trial.",
    c(
      `Averaged over the other (natural)` = "natural",
      `Without the other (controlled)` = "controlled"
    )
  )
)

cluster_inputs <- list(
  rho = app_input("Intracluster correlation (ICC)", example = "0.05", function(form) {
    paste0(
      "How alike the {people} of one cluster are",
      if (if_binary(form)) ", on the scale of proportions, not the latent one", "."
    )
  }),
  attrition = app_input("{People} lost", "The share with no outcome at follow-up.", "10%"),
  size_input = app_choice(
    "Give the sizes as", "Real sizes are better, if you have them.", kind = "radio",
    c(`A mean and its spread` = "mean", `A list` = "list")
  ),
  m_bar = app_input(
    "Mean size", "{People} recruited in each of the {clusters}.", "40",
    when = function(form) !if_listed(form) && !form$question %in% c("cluster_size", "cheapest")
  ),
  CV = app_input(
    "Spread of sizes (CV)", "Their standard deviation over their mean.", "0.5",
    when = function(form) !if_listed(form)
  ),
  sizes = app_input(
    "List of sizes", "Paste one column from a spreadsheet, with or without its header.",
    paste(c("Patients", 18, 22, 25, 31, 36, 40, 44, 52, 58, 74), collapse = "\n"), "sizes",
    when = if_listed
  )
)

icc_inputs <- list(
  rho_upper = app_input(
    "Upper limit of the ICC", "From a 95% interval. Power is then averaged over the ICC.",
    optional = TRUE
  ),
  rho_low = app_input(
    "Low ICC", "For the plot and the table. Blank is half the ICC.", reads = "rho", optional = TRUE
  ),
  rho_high = app_input(
    "High ICC", "Blank is the upper limit, or else twice the ICC.", reads = "rho", optional = TRUE
  )
)

allocation_inputs <- list(
  choose_pi_x = app_choice(
    "Allocation of {clusters}", "Unequal arms can be cheaper.", when = if_costed,
    c(`As given` = "no", `Find the cheapest` = "yes")
  ),
  pi_x = app_input(
    "Share of {clusters} given {x}", "0.5 makes equal arms.",
    when = function(form) !if_costed(form) || form$choose_pi_x != "yes"
  ),
  pi_z = app_input("Share of {people} given {z}", "0.5 makes equal arms."),
  within = app_choice(
    "Randomisation of {people}", "Blocks keep the share the same in all {clusters}.",
    c(Simple = "simple", Blocked = "blocked")
  ),
  cluster_attrition = app_input("{Clusters} lost", "The share that drop out altogether."),
  size_model = app_choice(
    "Allowance for unequal sizes", "The usual one is gamma if the CV is above 1.",
    c(Usual = "usual", `Published approximation` = "approximate", `Gamma distribution` = "gamma"),
    when = function(form) !if_listed(form)
  )
)

analysis_inputs <- list(
  alpha = app_input("Significance level", "For each claim. Divide it to allow for several.", "5%"),
  sides = app_choice(
    "Sides", "One side looks only in the direction assumed.", c(Two = "2", One = "1"),
    when = if_single_effects
  ),
  analysis = app_choice(
    "Analysis", "Satterthwaite's test suits few {clusters}.", when = if_continuous,
    c(`Mixed model` = "lmm", `Mixed model, Satterthwaite` = "satterthwaite", GEE = "gee")
  ),
  analysis_binary = app_choice(
    "Analysis", "The mixed model is for odds ratios.", when = if_binary,
    c(GEE = "gee", `Logistic mixed model` = "glmm")
  ),
  correction = app_choice(
    "Small-sample correction", "Without it, tests reject too often.", c(Yes = "yes", No = "no")
  ),
  margin_x = app_input(
    "Margin for {x}", margin_help,
    when = function(form) "cluster" %in% form_tests(form), optional = TRUE
  ),
  margin_z = app_input(
    "Margin for {z}", margin_help,
    when = function(form) "individual" %in% form_tests(form), optional = TRUE
  ),
  better = app_choice(
    "Which is better", "A test with a margin, or one side, succeeds only that way.",
    c(`Follow the effects` = "", `A higher outcome` = "higher", `A lower outcome` = "lower"),
    when = if_single_effects, optional = TRUE
  ),
  r2_cluster = app_input(
    "R-squared between {clusters}", "The share of that variance which covariates explain.",
    when = if_continuous
  ),
  r2_individual = app_input(
    "R-squared within {clusters}", "The share of that variance which covariates explain.",
    when = if_continuous
  ),
  sd_z = app_input(
    "SD of the effect of {z}", "How much it varies between {clusters}. Needs GEE.",
    when = if_continuous
  )
)

app_groups <- list(
  `The question` = question_inputs, Costs = cost_inputs, `The trial` = name_inputs,
  `The effects` = effect_inputs, `The {clusters}` = cluster_inputs,
  `An uncertain ICC` = icc_inputs, `Allocation and losses` = allocation_inputs,
  `Analysis, margins and covariates` = analysis_inputs
)
folded_groups <- utils::tail(names(app_groups), 3L)

app_inputs <- local({
  inputs <- do.call(c, unname(app_groups))
  Map(input = inputs, id = names(inputs), function(input, id) {
    if (is.null(input$reads)) input$reads <- id
    default <- fields[[input$reads]]$default
    if (is.null(input$example)) input$example <- if (input$optional) "" else format(default)
    input
  })
})

example_form <- lapply(app_inputs, `[[`, "example")
