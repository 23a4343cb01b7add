# Every column of a design or plan, described once and in the order of a plan.

#' @include check-rules.R check-text.R field-analyses.R
NULL

# `allowed` is a rule for numbers, a vector of choices, or c(TRUE, FALSE). A field of other text has
# none, and says what it is `written` as. A field with no `default` must be given, and column_of()
# replaces a default that `varies` with the row. `label` is for people, and marks the inputs that
# tell scenarios apart. `also` holds its other names in a sheet. An `optional` field is a column
# only where it is used, and absent or NA means its default.
field <- function(part, allowed, default = NULL, label = NULL, also = NULL, optional = FALSE,
                  varies = FALSE, written = NULL) {
  as.list(environment())
}

optional_field <- function(...) field(..., optional = TRUE)
design_option <- function(...) optional_field("design", ...)

text_field <- function(part, label, written = "text") {
  optional_field(part, NULL, NA_character_, label, written = written)
}

fields <- list(
  means = text_field("design", "Means", "table"),
  risks = text_field("design", "Risks", "table"),
  rates = text_field("design", "Rates", "table"),
  delta_x = field("design", finite_rule, NA_real_, "Cluster-level effect", "effect x"),
  delta_z = field("design", finite_rule, NA_real_, "Individual-level effect", "effect z"),
  delta_xz = field("design", finite_rule, NA_real_, "Interaction", "effect xz"),
  rho = field(
    "design", share_rule, NULL, "ICC", c("intraclass correlation", "intracluster correlation")
  ),
  m_bar = field(
    "design", planned_size_rule, NULL, "Mean cluster size", c("m", "cluster size", "mean size")
  ),
  CV = field("design", non_negative_rule, 0, "CV of cluster size", "coefficient of variation"),
  sizes = field("design", NULL, NA_character_, "Listed sizes", "cluster sizes"),
  sigma2_y = field(
    "design", positive_rule, 1, "Variance", c("sigma2", "var", "total variance"),
    varies = TRUE
  ),
  sd = field("shorthand", sd_rule, also = c("standard deviation", "sd y", "stdev", "std dev")),
  rho_latent = field("shorthand", share_rule, also = "latent ICC"),
  pi_x = field("design", allocation_rule, 0.5, "Share of clusters treated", varies = TRUE),
  pi_z = field("design", allocation_rule, 0.5, "Share of people treated", varies = TRUE),
  ratio_x = text_field("design", "Ratio of arms", "ratio"),
  ratio_z = text_field("design", "Ratio of levels", "ratio"),
  observed = text_field("design", "Observed levels"),
  within = field("design", engine_choices$within, "simple", "Randomisation", "randomization"),
  attrition = field(
    "design", share_rule, 0, "Attrition",
    c("dropout", "dropout rate", "attrition rate", "loss to follow-up", "lost to follow-up", "ltfu")
  ),
  r2_cluster = field("design", share_rule, 0, "Cluster R-squared"),
  r2_individual = field("design", share_rule, 0, "Individual R-squared"),
  estimand = field("design", engine_choices$estimand, "controlled", "Estimand"),
  size_model = design_option(engine_choices$size_model, "approximate", "Size model"),
  cluster_attrition = design_option(share_rule, 0, "Clusters lost", "cluster dropout"),
  margin_x = design_option(finite_rule, NA_real_, "Cluster-level margin"),
  margin_z = design_option(finite_rule, NA_real_, "Individual-level margin"),
  better = design_option(c("higher", "lower"), NA_character_, "Better outcome"),
  p0 = design_option(
    open_share_rule, NA_real_, "Risk with neither treatment", c("baseline risk", "control risk")
  ),
  rate0 = design_option(
    rate_rule, NA_real_, "Rate with neither treatment", c("baseline rate", "control rate")
  ),
  follow_up = design_option(
    rule("above 0", 1e-6, 1e6, in_full = "from 0.000001 to 1,000,000"), 1, "Follow-up"
  ),
  accrual = design_option(
    rule("from 0 to 1,000,000", 0, 1e6), 0, "Accrual", c("accrual time", "accrual period")
  ),
  cv_rate = design_option(
    rule(paste("from 0 to", max_cv_rate), 0, max_cv_rate, share = TRUE), NA_real_, "CV of rates"
  ),
  dispersion = design_option(
    rule(paste("from 0 to", max_dispersion), 0, max_dispersion), 0, "Dispersion"
  ),
  measure = design_option(engine_choices$measure, "difference", "Measure", varies = TRUE),
  sd_z = design_option(non_negative_rule, 0, "SD of the effect of Z"),
  rho_upper = design_option(share_rule, NA_real_, "Upper ICC", c("ICC upper", "upper rho")),
  subcluster_size = design_option(whole_rule(2, 1e6), NA_real_, "Subcluster size"),
  rho_subcluster = design_option(share_rule, NA_real_, "Subcluster ICC"),
  z_unit = design_option(engine_choices$z_unit, "person", "Levels randomised by"),
  schedule = text_field("design", "Schedule"),
  periods = field("shorthand", whole_rule(2, max_periods), label = "Periods"),
  cac = design_option(closed_share_rule, NA_real_, "Cluster autocorrelation"),
  iac = design_option(share_rule, NA_real_, "Individual autocorrelation"),
  decay = design_option(engine_choices$decay, "none", "Decay over periods"),
  sd_x = design_option(non_negative_rule, 0, "SD of the effect of X"),
  cluster_covariates = design_option(whole_rule(0, 50), NA_real_, "Cluster-level covariates"),
  average = design_option(engine_choices$average, "model", "Average over"),
  label_words = text_field("words", NULL),
  claim = text_field("name", NULL, "name"),
  test = field("analysis", engine_choices$test, "cluster", "Test", written = "test"),
  alpha = field(
    "analysis", alpha_rule, 0.05, "Significance level",
    c("sig.level", "alpha level", "significance")
  ),
  correction = field("analysis", c(TRUE, FALSE), TRUE, "Correction"),
  analysis = optional_field(
    "analysis", names(analyses), names(analyses)[1L], "Analysis", varies = TRUE
  ),
  sides = optional_field("analysis", whole_rule(1, 2), 2, "Sides", "tails"),
  adjust = optional_field("analysis", engine_choices$adjust, "none", "Adjustment"),
  success = optional_field("analysis", engine_choices$success, "each", "Claims to succeed"),
  family = text_field("family", "Family"),
  one_trial = optional_field("search", c(TRUE, FALSE), FALSE, "One trial"),
  choose_pi_x = optional_field("search", c(TRUE, FALSE), FALSE, "Allocation chosen"),
  n = field("result", whole_rule(2, max_clusters), NULL, "Clusters", "number of clusters"),
  n_treated = field("result", non_negative_rule),
  people = field("result", non_negative_rule),
  effect = optional_field("result", finite_rule),
  power = field("result", closed_share_rule),
  power_all = optional_field("result", closed_share_rule),
  power_any = optional_field("result", closed_share_rule),
  power_at_rho = optional_field("result", closed_share_rule),
  target_power = field("aim", argument_rules$power, NA_real_, "Target power"),
  solved = field(
    "aim", c("power", "clusters", "simulated_clusters", "cluster_size", "effect", "cheapest"),
    "power"
  ),
  plan_trial = optional_field("about", whole_rule(1, 1e9)),
  plan_outcome = text_field("about", NULL),
  plan_step = optional_field("about", whole_rule(1, max_clusters)),
  plan_format = optional_field("about", whole_rule(1, 1e3)),
  cost_cluster_control = field("price", cost_rule, NA_real_, "Control cluster cost"),
  cost_cluster_treated = field("price", cost_rule, NA_real_, "Treated cluster cost"),
  cost_person_control = field("price", cost_rule, NA_real_, "Control person cost"),
  cost_person_treated = field("price", cost_rule, NA_real_, "Treated person cost"),
  cost_by_arm = text_field("prices", "Cluster cost by arm", "ratio"),
  cost_by_level = text_field("prices", "Person cost by level", "ratio"),
  budget = field("cost", positive_rule, NA_real_, "Budget"),
  cost = field("cost", non_negative_rule),
  sim_power = field("rate", closed_share_rule),
  sim_se = field("rate", closed_share_rule),
  sim_type1 = field("rate", closed_share_rule),
  sim_power_all = optional_field("rate", closed_share_rule),
  sim_power_any = optional_field("rate", closed_share_rule),
  sim_type1_any = optional_field("rate", closed_share_rule),
  singular = field("rate", closed_share_rule),
  failed = field("rate", closed_share_rule),
  nsim = field("run", whole_rule(1, 1e9)),
  seed = field("run", whole_rule(-.Machine$integer.max, .Machine$integer.max))
)

field_parts <- vapply(fields, `[[`, "", "part")

fields_in <- function(...) {
  names(fields)[field_parts %in% c(...)]
}

# One property of every field that has it.
field_values <- function(property) {
  Filter(Negate(is.null), lapply(fields, `[[`, property))
}

known_columns <- setdiff(names(fields), fields_in("shorthand"))
optional_columns <- names(Filter(isTRUE, field_values("optional")))
written_columns <- names(field_values("written"))
design_columns <- fields_in("design")
effect_columns <- c("delta_x", "delta_z", "delta_xz")
margin_columns <- c(delta_x = "margin_x", delta_z = "margin_z")
ratio_columns <- c(pi_x = "ratio_x", pi_z = "ratio_z")
analysis_columns <- fields_in("analysis")
result_columns <- fields_in("result")
plan_columns <- fields_in("name", "analysis", "family", "search", "result", "aim")
unit_cost_columns <- fields_in("price")
cost_columns <- fields_in("price", "prices", "cost")
derived_columns <- c("n_treated", "people", "cost")
rate_columns <- setdiff(fields_in("rate"), optional_columns)
simulation_columns <- fields_in("rate", "run")
about_columns <- fields_in("about")

# By the name of an argument.
rules <- list2env(argument_rules, list2env(Filter(is.list, field_values("allowed"))))
choices <- c(
  Filter(is.character, field_values("allowed")), list(method = c("formula", "simulation")),
  list(direction = fields$better$allowed),
  list(as_is = c("names", "repeats", "rows", "units", "categories", "values")),
  list(missing_covariates = c("drop", "indicator")), engine_choices["suspects"]
)
choices_by_name <- lapply(choices, function(allowed) as.list(stats::setNames(nm = allowed)))

choice_code <- function(x, name) {
  as.double(match(x, choices[[name]]))
}

# Which field each name, label or other name stands for.
field_by_key <- local({
  keys <- Map(
    function(name, field) name_key(c(name, field$label, field$also)), names(fields), fields
  )
  stats::setNames(rep(names(keys), lengths(keys)), unlist(keys))
})

cost_pair <- function(unit) {
  paste0("cost_", unit, c("_control", "_treated"))
}
