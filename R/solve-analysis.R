# What each analysis cannot take.

check_analysis <- function(rows) {
  analysis <- column_of(rows, "analysis")
  is_linear <- analysis %in% c("lmm", "satterthwaite")
  reject_rows(
    is_linear & column_of(rows, "sd_z") > 0, rows, "analysis", "\"gee\" when `sd_z` is above 0",
    "A random intercept alone rejects too often if the effect of Z varies between clusters."
  )
  reject_rows(
    analysis == "satterthwaite" & rows$test %in% two_effect_tests, rows, "analysis",
    "another for the joint and I-U tests",
    "Use \"lmm\", or `test = c(\"cluster\", \"individual\"), one_trial = TRUE`."
  )
  reject_rows(
    analysis == "satterthwaite" & !rows$correction, rows, "correction",
    "TRUE with `analysis = \"satterthwaite\"`", "For a z test, use `analysis = \"lmm\"`."
  )
  refuse_covariate_count(
    !analysis %in% c("robust", "lmm"), rows, "unless `analysis` is \"robust\" or \"lmm\""
  )
  odds <- column_of(rows, "measure") == "odds ratio"
  reject_rows(
    analysis == "glmm" & !odds, rows, "analysis", "one that fits the outcome and its `measure`",
    "It needs a binary outcome with `measure = \"odds ratio\"`. Otherwise use \"gee\"."
  )
  check_outcome_allows(rows, "analysis", "analyses")
  reject_rows(
    !allows(rows, clusterings, "analyses", analysis), rows, "analysis",
    "\"lmm\" or \"gee\" with subclusters or periods"
  )
  reject_rows(
    analysis == "glmm" & !is.na(tested_margin(rows)), rows, "analysis", "\"gee\" with a margin",
    "A margin is for the population's odds ratio, and a mixed model estimates that within clusters."
  )
}
