# What each analysis cannot take.

each_effect_hint <- c(
  "Or test the effect of each treatment.",
  remedy = "That is `test = c(\"cluster\", \"individual\"), one_trial = TRUE`."
)

check_analysis <- function(rows) {
  analysis <- column_of(rows, "analysis")
  reject_rows(
    has_model(rows, "linear") & !is_sandwich(rows) & column_of(rows, "sd_z") > 0, rows, "analysis",
    "\"robust\" or \"gee\" when `sd_z` is above 0",
    "A random intercept alone rejects too often if an effect within clusters varies between them."
  )
  reject_rows(
    analysis == "satterthwaite" & rows$test %in% two_effect_tests, rows, "analysis",
    "another for the joint and I-U tests",
    "Use \"robust\".", each_effect_hint
  )
  reject_rows(
    has_equal_weights(rows) & !is_assessed(rows), rows, "analysis",
    "\"robust\", with its `correction`, for an `average` over people or clusters"
  )
  is_plain <- !has_degrees(rows, "counted") & !rows$correction
  first <- take_rows(rows, which(is_plain)[1L])
  reject_rows(
    is_plain, rows, "correction", paste0("TRUE with `analysis = \"", first$analysis, "\"`"),
    paste0("For a z test, use `analysis = \"", counted_analysis(first), "\"`.")
  )
  refuse_covariate_count(
    !analysis %in% c("robust", "lmm"), rows, "unless `analysis` is \"robust\" or \"lmm\""
  )
  odds <- column_of(rows, "measure") == "odds ratio"
  reject_rows(
    analysis == "glmm" & !odds, rows, "analysis", "one that fits the outcome and its `measure`",
    "It needs a binary outcome with `measure = \"odds ratio\"`. Otherwise use \"robust\"."
  )
  check_outcome_allows(rows, "analysis", "analyses")
  reject_rows(
    !allows(rows, clusterings, "analyses", analysis), rows, "analysis",
    "\"robust\", \"lmm\" or \"gee\" with subclusters or periods"
  )
  reject_rows(
    analysis == "glmm" & !is.na(tested_margin(rows)), rows, "analysis",
    "\"robust\" or \"gee\" with a margin",
    "A margin is for the population's odds ratio, and a mixed model estimates that within clusters."
  )
}

# `arms` are the rows' own. With three clusters in each, only these others can have too few.
check_sandwich_is_informed <- function(rows, arms) {
  doubtful <- is_assessed(rows) & !is.na(rows$n + rows$m_bar)
  if (any(doubtful)) {
    is_other <- is_multiple(rows) | !allots_arms(rows) | has_covariates(rows)
    doubtful <- doubtful & (arms$fewest < 3 | is_other)
  }
  short <- which(with_solution(rows, "df", wrap__engine_describe, doubtful)$df < 1)
  if (length(short) > 0L) {
    row <- take_rows(rows, short[1L])
    stop_uninformed(row, c(
      if (row_count(rows) > 1L) locate(short, "row"), ": `n` is ", format_number(row$n), ", with ",
      allocation_phrase(row), ". Use more clusters"
    ))
  }
}

stop_uninformed <- function(row, why, class = NULL) {
  stop_h2x2(
    "`analysis` is \"robust\", and too few clusters inform the test ", format_value(row$test),
    " for it to learn their variance", why, ".",
    if (ask(row, "model") == "linear" && !has_equal_weights(row) && column_of(row, "sd_z") == 0) {
      " `analysis = \"lmm\"` can do with fewer, but holds its level only if its model is right."
    },
    class = c(class, "h2x2_bad_argument"), argument = "analysis"
  )
}
