# What a design and its analysis must satisfy together.

# The rows, checked, with what their outcome implies filled in. `trial` numbers any that are one.
complete_trials <- function(rows, unsolved, solves = NULL, trial = NULL) {
  rows <- settle_straddles(assume_no_effect(rows, unsolved))
  if (!is.null(trial)) rows <- join_families(rows, trial)
  rows$analysis <- column_of(rows, "analysis")
  check_families(rows, solves)
  check_analysis(rows)
  check_directions(rows)
  check_effects(rows, unsolved, solves)
  check_claims(rows, unsolved, solves)
  reject_rows(
    claim_figures(rows, has_schedule(rows))$confounded %in% 1, rows, "test",
    "one that the `schedule` can tell from the effects of periods",
    "Its arms are confounded with period: some period must have clusters in both.",
    class = "h2x2_confounded"
  )
  if (!is.null(rows[["n"]])) {
    # A size that is to be found may be as large as degrees of freedom need.
    is_open <- "m_bar" %in% solves & size_step(rows) > 1
    check_arms(replace(rows, "m_bar", list(replace(rows$m_bar, is_open, max_cluster_size))))
  }
  rows
}

check_directions <- function(rows) {
  one_sided <- column_of(rows, "sides") == 1
  two_effects <- rows$test %in% two_effect_tests
  reject_rows(
    is_multiple(rows) & one_sided, rows, "sides", "2 for the joint and I-U tests", each_effect_hint
  )
  for (margin in intersect(margin_columns, names(rows))) {
    marked <- two_effects & !is.na(rows[[margin]])
    reject_rows(marked, rows, margin, "left out for the joint and I-U tests", each_effect_hint)
  }
  reject_rows(one_sided & rows$alpha >= 0.5, rows, "alpha", "below 0.5 with `sides = 1`")
}

# When solving for effects, only the tests of two need any: they keep their ratio.
needs_effect <- function(rows, effect, solves) {
  tests_effect(rows, effect) & (if ("effect" %in% solves) rows$test %in% two_effect_tests else TRUE)
}

check_effects <- function(rows, unsolved, solves = NULL) {
  is_null <- function(effect) rows[[effect]] == null_effect(rows, effect)
  # The joint test needs only one of its effects.
  has_other <- rows$test == "joint"
  if (any(has_other)) has_other <- has_other & !(is_null("delta_x") & is_null("delta_z"))
  for (effect in effect_columns) {
    needed <- needs_effect(rows, effect, solves) & !unsolved
    bad <- if (any(needed)) which(needed & (is.na(rows[[effect]]) | is_null(effect) & !has_other))
    if (length(bad) > 0L) {
      row <- take_rows(rows, bad[1L])
      stop_argument(
        effect, "is ", format_value(row[[effect]]), if (row_count(rows) > 1L) locate(bad, "row"),
        ", but the ", row$test, " test needs an effect to detect. Give h2x2_design() a number ",
        "other than ", if (!is.na(margin_of(row, effect))) "its margin, ",
        format_value(null_effect(row, effect)), ", or choose another `test`.",
        class = "h2x2_no_effect"
      )
    }
  }
}

# Whether a row has every input, other than what is being solved for.
is_complete <- function(rows, solves = NULL) {
  lacks <- function(effect) is.na(rows[[effect]]) & needs_effect(rows, effect, solves)
  lacking <- lapply(Filter(function(effect) anyNA(rows[[effect]]), effect_columns), lacks)
  sizes <- lapply(rows[setdiff(c("n", "m_bar"), solves)], is.na)
  !Reduce(`|`, c(lacking, sizes), !"effect" %in% solves & lacks_solved_effect(rows))
}

fewest_clusters <- function(rows) {
  solve_scenarios(wrap__engine_fewest_clusters, without_claims(rows))$fewest
}

# What sets one row's arms, as it was given.
allocation_phrase <- function(row) {
  lost <- column_of(row, "cluster_attrition")
  format_list(c(
    if (is_given(row, "ratio_x")) {
      paste("`ratio_x` =", row$ratio_x)
    } else if (is.na(row$pi_x) || lists_field(row, "fills", "pi_x")) {
      count <- count_sequences(row)
      paste(count, sprintf(if (count > 1L) "equal %ss" else "%s", ask(row, "allotted_to")))
    } else {
      paste("`pi_x` =", format_value(row$pi_x))
    },
    if (lost > 0) paste("`cluster_attrition` =", format_value(lost))
  ))
}

check_arms <- function(rows, needs_df = uses_correction(rows)) {
  arms <- arms_of(rows)
  is_split <- randomises_subclusters(rows) & !is.na(rows$m_bar)
  refuse <- function(marked, needed) {
    first <- which(marked)[1L]
    if (is.na(first)) {
      return()
    }
    row <- take_rows(rows, first)
    hint <- if (is_split[first] && arms$fewest[first] > 1) {
      "Levels that are randomised by subcluster need several of those in a cluster."
    } else {
      least <- max(fewest_clusters(add_step(row, NULL)), row$n + 1)
      ask(row, "smallest_hint", arms$left[first, ], least)
    }
    reject_rows(marked, rows, "n", paste(needed, "with", allocation_phrase(row)), hint)
  }
  is_empty <- arms$fewest < 1
  refuse(is_empty, paste(
    "enough for a cluster in each", ask(take_rows(rows, which(is_empty)), "allotted_to")
  ))
  covariates <- counted_covariates(rows)
  reject_rows(
    covariates > 0 & arms$total <= count_arms(rows) + covariates, rows, "n",
    "enough to leave a degree of freedom after the arms and the `cluster_covariates`"
  )
  check_sandwich_is_informed(rows, arms)
  doubtful <- needs_df & !is_assessed(rows) & !is.na(rows$n) & (arms$fewest < 3 | is_split)
  short <- with_solution(rows, "df", wrap__engine_describe, doubtful)$df < 1
  is_satterthwaite <- has_degrees(rows, "Satterthwaite")
  if (any(is_satterthwaite)) short <- short | is_satterthwaite & census_of(rows)$residual_df < 1
  refuse(short, "enough to leave a degree of freedom")
}

# Whether the test's critical value rests on the clusters' or subclusters' degrees of freedom.
uses_correction <- function(rows) {
  rows$correction & (!is_within(rows) | rests_on_clusters(rows) | randomises_subclusters(rows))
}

# A search over cluster sizes relies on power rising with size.
check_size_is_searchable <- function(rows) {
  reject_rows(
    rows$CV > sqrt(3) & highest_icc(rows) > 0 & has_size_model(rows, "approximate"), rows, "CV",
    "at most 1.73 to solve for the cluster size",
    "Beyond that the approximation makes larger clusters look worse.",
    "Use `size_model = \"gamma\"`, or list typical `sizes`."
  )
}
