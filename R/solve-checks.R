# What a design and its analysis must satisfy together.

# The rows, checked, with what their outcome implies filled in.
complete_trials <- function(rows, unsolved, solves = NULL) {
  rows <- settle_straddles(assume_no_effect(rows, unsolved))
  analysis <- column_of(rows, "analysis")
  if (any(analysis != "lmm")) rows$analysis <- analysis
  check_analysis(rows)
  check_directions(rows)
  check_effects(rows, unsolved, solves)
  if (!is.null(rows[["n"]])) check_arms(rows)
  rows
}

check_analysis <- function(rows) {
  analysis <- column_of(rows, "analysis")
  is_linear <- analysis %in% c("lmm", "satterthwaite")
  reject_rows(
    is_linear & is_binary(rows), rows, "analysis", "\"gee\" or \"glmm\" for a binary outcome"
  )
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
  odds <- is_binary(rows) & column_of(rows, "measure") == "odds ratio"
  reject_rows(
    analysis == "glmm" & !odds, rows, "analysis", "one that fits the outcome and its `measure`",
    "It needs a binary outcome with `measure = \"odds ratio\"`. Otherwise use \"gee\"."
  )
  reject_rows(
    analysis == "glmm" & !is.na(tested_margin(rows)), rows, "analysis", "\"gee\" with a margin",
    "A margin is for the population's odds ratio, and a mixed model estimates that within clusters."
  )
}

check_directions <- function(rows) {
  one_sided <- column_of(rows, "sides") == 1
  two_effects <- rows$test %in% two_effect_tests
  instead <- "Use `test = c(\"cluster\", \"individual\"), one_trial = TRUE` instead."
  reject_rows(two_effects & one_sided, rows, "sides", "2 for the joint and I-U tests", instead)
  for (margin in intersect(margin_columns, names(rows))) {
    marked <- two_effects & !is.na(rows[[margin]])
    reject_rows(marked, rows, margin, "left out for the joint and I-U tests", instead)
  }
  reject_rows(one_sided & rows$alpha >= 0.5, rows, "alpha", "below 0.5 when `sides = 1`")
}

# Whether each row's test uses this effect.
uses_effect <- function(test, effect) {
  test %in% names(Filter(function(used) effect %in% used, effects_used))
}

# When solving for effects, only the tests of two need any: they keep their ratio.
needs_effect <- function(rows, effect, solves) {
  uses_effect(rows$test, effect) & (!"effect" %in% solves | rows$test %in% two_effect_tests)
}

lacks_effect <- function(rows, effect, solves) {
  needs_effect(rows, effect, solves) & is.na(rows[[effect]])
}

check_effects <- function(rows, unsolved, solves = NULL) {
  is_null <- function(effect) rows[[effect]] == null_effect(rows, effect)
  # The joint test needs only one of its effects.
  has_other <- rows$test == "joint" & !(is_null("delta_x") & is_null("delta_z"))
  for (effect in effect_columns) {
    void <- needs_effect(rows, effect, solves) & is_null(effect) & !has_other
    bad <- which((lacks_effect(rows, effect, solves) | void) & !unsolved)
    if (length(bad) > 0L) {
      row <- take_rows(rows, bad[1L])
      stop_argument(
        effect, "is ", format_value(row[[effect]]), if (row_count(rows) > 1L) locate(bad, "row"),
        ", but the ", row$test, " test needs an effect to detect. Give h2x2_design() a number ",
        "other than ", if (!is.na(margin_of(row, effect))) "its margin, ",
        format_value(null_effect(row, effect)), ", or choose another `test`."
      )
    }
  }
}

# Whether a row has every input, other than what is being solved for.
is_complete <- function(rows, solves = NULL) {
  lacking <- lapply(effect_columns, lacks_effect, rows = rows, solves = solves)
  sizes <- lapply(rows[setdiff(c("n", "m_bar"), solves)], is.na)
  !Reduce(`|`, c(lacking, sizes))
}

# The clusters treated, and those of each arm that are left to analyse.
arms_of <- function(rows) {
  lost <- column_of(rows, "cluster_attrition")
  run_engine(engine_arms, c(rows[c("n", "pi_x")], list(cluster_attrition = lost)))
}

# The degrees of freedom that are left within clusters.
residual_df <- function(rows, arms = arms_of(rows)) {
  (arms$control_left + arms$treated_left) * (rows$m_bar * (1 - rows$attrition) - 1) - 2
}

fewest_clusters <- function(rows) {
  lost <- column_of(rows, "cluster_attrition")
  run_engine(
    engine_fewest_clusters, c(rows[c("pi_x", ".step")], list(cluster_attrition = lost))
  )$fewest
}

check_arms <- function(rows, needs_df = uses_correction(rows)) {
  arms <- arms_of(rows)
  setting <- function(marked) {
    row <- take_rows(rows, which(marked)[1L])
    lost <- column_of(row, "cluster_attrition")
    paste0(
      "with `pi_x` = ", format_value(row$pi_x),
      if (lost > 0) paste(" and `cluster_attrition` =", format_value(lost))
    )
  }
  empty <- pmin(arms$control_left, arms$treated_left) < 1
  reject_rows(empty, rows, "n", paste("enough for a cluster in each arm", setting(empty)))
  doubtful <- needs_df & !is.na(rows$n) & arms$control_left < 3
  short <- with_solution(rows, "df", engine_describe, doubtful)$df < 1
  short <- short | column_of(rows, "analysis") == "satterthwaite" & residual_df(rows, arms) < 1
  reject_rows(short, rows, "n", paste("enough to leave a degree of freedom", setting(short)))
}

# Whether the test's critical value rests on the clusters' degrees of freedom.
uses_correction <- function(rows) {
  is_corrected(rows$test, rows$correction, column_of(rows, "analysis"))
}
