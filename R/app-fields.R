# What an input of the calculator is, and when it is in use. A `form` is the text of each, by name.

#' @include field.R
NULL

# `label`, `help` and the names of `options` may hold the placeholders of fill_words(). An input
# `gives` the value of its own name, unless it stands in for another where the meaning differs. A
# number is read by the rule of the field that it `reads`, by default the one that it gives. Without
# an `example`, it starts at that field's default. An example may be a function of the form and the
# visit. `when(form)` says whether it is in use. It has a text for each value of the choices that it
# is `kept_by`. Left alone, it `starts_from` another's. A whole link may lack an `opt_in` one.
app_input <- function(label, help, example = NULL, kind = "number", reads = NULL, options = NULL,
                      when = function(form) TRUE, optional = FALSE, gives = NULL, kept_by = NULL,
                      starts_from = NULL, opt_in = FALSE, is_default = is.null(example)) {
  as.list(environment())
}

by_worksheet <- c("shape", "outcome")
by_scale <- c(by_worksheet, "scale")
by_schedule <- c(by_worksheet, "schedule")

app_choice <- function(label, help, options, kind = "select", example = options[[1L]], ...) {
  app_input(label, help, example, kind, options = options, is_default = TRUE, ...)
}

app_name <- function(label, help, example, ...) {
  app_input(label, help, example, "name", optional = TRUE, ...)
}

claim_tests <- list(
  both = c("cluster", "individual"), cluster = "cluster", individual = "individual",
  interaction = "interaction", all = c("cluster", "individual", "interaction"), joint = "joint",
  `I-U` = "I-U"
)

# The words of a 2 by 2.
form_tests <- function(form) {
  if (!if_table(form)) unlist(claim_tests[form$claims], use.names = FALSE)
}

count_claims <- function(form) {
  if (if_table(form)) length(text_lines(form$comparisons)) else length(form_tests(form))
}

if_binary <- function(form) form$outcome == "binary"
if_count <- function(form) form$outcome == "count"
if_timed <- function(form) form$outcome == "time"
if_risks <- function(form) if_binary(form) || if_timed(form)
if_followed <- function(form) if_count(form) || if_timed(form)
if_continuous <- function(form) !if_risks(form) && !if_count(form)
if_risk_difference <- function(form) if_binary(form) && form$measure == "difference"
if_rate_difference <- function(form) if_count(form) && form$measure_count == "difference"
if_table <- function(form) !is.null(app_shapes[[form$shape]]$table)
if_subclusters <- function(form) form$layers %in% c("subclusters", "both")
if_periods <- function(form) form$layers %in% c("periods", "both")
if_layered <- function(form) if_subclusters(form) || if_periods(form)
if_costed <- function(form) form$question == "cheapest"
if_listed <- function(form) form$size_input == "list"
if_single_effects <- function(form) !any(form_tests(form) %in% two_effect_tests)
if_several <- function(form) count_claims(form) > 1L && form$question != "effect"
if_adjusted <- function(form) if_several(form) && form$adjust != "none"
if_sized <- function(form) !if_listed(form) && !form$question %in% c("cluster_size", "cheapest")

if_arms <- function(form) groups_in(form)[1L] > 1L
if_levels <- function(form) groups_in(form)[2L] > 1L

# How many arms and levels.
groups_in <- function(form) {
  if (if_table(form)) dim(text_to_grid(form$table)) - 1L else c(2L, 2L)
}

if_effects <- Negate(if_table)
if_no_periods <- Negate(if_periods)

if_all <- function(...) {
  conditions <- list(...)
  function(form) all(vapply(conditions, function(condition) condition(form), NA))
}

if_costed_by_arm <- if_all(if_costed, if_effects, if_no_periods)

if_assumed <- function(effect) {
  function(form) {
    is_sought <- form$question == "effect" && if_single_effects(form)
    if_continuous(form) && any(uses_effect(form_tests(form), effect)) && !is_sought
  }
}

# When the effect is the answer, what is typed for it means less.
effect_help <- function(usual, when_sought) {
  function(form) if (form$question == "effect") when_sought else usual(form)
}

difference_help <- effect_help(
  function(form) "The smallest that would matter, in the outcome's units.",
  "Only its ratio to the other difference is used."
)
hoped_help <- effect_help(
  function(form) paste("The", value_with_unit(form), "that you hope for."),
  "When its own effect is sought, its size is not used."
)
margin_help <- function(form) {
  paste("For non-inferiority: the effect to rule out,", if (if_continuous(form)) {
    "in the outcome's units, such as -2."
  } else if (if_risk_difference(form)) {
    "as a difference in risk, such as 5%."
  } else if (if_rate_difference(form)) {
    paste0("as a difference in ", value_with_unit(form), ".")
  } else {
    "as a ratio, such as 1.25."
  })
}

# What a group's value is, with any unit.
value_with_unit <- function(form) {
  unit <- if (if_count(form) && nzchar(form$rate_per)) {
    time <- tidy_text(form$name_time)
    time <- if (nzchar(time)) as_person_time(time) else "unit of person-time"
    many <- paste(format_number(form$rate_per), "{person_time}")
    paste("per", if (form$rate_per == "1") literal(sub("s$", "", time)) else many)
  }
  units <- if (if_continuous(form) && !is_blank(form$name_units)) "in{units}"
  sentences(form_outcome(form)$value, unit, units, if (if_timed(form)) "by the follow-up")
}

# For an input that has a number for each arm (`side` 1) or level, by place.
in_order <- function(help, side) {
  function(form) {
    names <- literal(dimnames(form_table(form))[[side]])
    sentences(help, if (length(names) > 1L) paste0("Their order is ", toString(names), "."))
  }
}

icc_help <- function(where) {
  function(form) {
    paste0(
      "How alike the {people} of ", where, " are", if (if_periods(form)) " in one period",
      if (if_binary(form)) ", on the scale of proportions, not the latent one",
      if (if_timed(form)) ", in having the event by the follow-up", "."
    )
  }
}
