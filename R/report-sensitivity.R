# The report's table of scenarios: each one's power at the planned size, and the size that it needs.

user_labels <- function(rows) {
  column <- label_column(rows)
  if (!is.na(column) && is_plain_column(rows[[column]])) {
    as_utf8(rows[[column]], function(...) stop_argument("label", ...))
  }
}

# The user's label for each scenario, escaped, or else its number.
scenario_names <- function(rows) {
  first <- !duplicated(rows$.scenario)
  names <- as.character(rows$.scenario[first])
  labels <- user_labels(rows)[first]
  given <- which(!is_blank(labels))
  replace(names, given, escape_markdown(labels[given]))
}

# A protocol fixes the side of a one-sided test, whatever effect another scenario assumes.
with_planned_sides <- function(rows, claims) {
  is_open <- function(rows) is_directional(rows) & leading_null(rows) == no_effect(rows)
  claim <- match(rows$test, claims$test[is_open(claims)])
  planned <- test_side(claims)[is_open(claims)][claim]
  rows$.side <- replace(planned, !is_open(rows) | !is.na(better_side(rows)), NA)
  rows
}

# A scenario without a target is compared at the power of the planned trial's weakest test. Rounding
# that up would have the trial need more clusters than it has.
fallback_target <- function(rows) {
  min(max(min(aimed_power(rows)[rows$.scenario == 1L], na.rm = TRUE) - 1e-9, 0.5), 0.99)
}

sensitivity_aims <- function(rows) {
  targets <- unique(stats::na.omit(rows$target_power))
  aims <- c(
    if (length(targets) > 1L) "its target power" else sprintf("%s power", format_level(targets)),
    if (!all_na(column_of(rows, "budget"))) "the most power within its budget"
  )
  if (length(aims) > 0L) format_list(aims, "or") else fallback_aim(rows)
}

lacks_aim <- function(rows) {
  is.na(rows$target_power) & is.na(column_of(rows, "budget"))
}

fallback_aim <- function(rows) {
  target <- fallback_target(rows)
  if (target %in% c(0.5, 0.99)) {
    paste(format_level(target), "power")
  } else {
    paste("the planned trial's", format_achieved(target + 1e-9), "power")
  }
}

sensitivity_lead <- function(rows) {
  paste0(
    "Below is the plan (first row) under other assumptions: the power ",
    if (is_resized(rows)) "with the {clusters} shown" else "at the planned size",
    ", and the size that each scenario would need for ", sensitivity_aims(rows),
    if (is_constant(column_of(rows, "success"))) {
      success_phrase(rows)
    } else {
      " in the claims that must succeed"
    },
    if (!is_constant(rows$test) && all(column_of(rows, "success") == "each")) {
      " in every comparison"
    },
    ".",
    if (!is_constant(lacks_aim(rows))) {
      scenarios <- unique(rows$.scenario[lacks_aim(rows)])
      paste0(
        " With no target of ", if (length(scenarios) > 1L) "their" else "its", " own, ",
        format_places(scenario_names(rows)[scenarios], "scenario"),
        if (length(scenarios) > 1L) " are" else " is", " sized for ", fallback_aim(rows), "."
      )
    },
    if (!is_constant(whichever_given(rows, table_columns))) sprintf(" %s", group_order_note(rows)),
    if (any(could_decay(rows))) {
      " Power if decaying is that with the cluster autocorrelation for adjacent periods only."
    },
    if (any(has_uncertain_icc(rows))) {
      paste0(
        " Wherever the ICC has an upper value, that is its 97.5% point and power is expected power",
        if (!has_uncertain_icc(rows)[1L]) paste0(": ", icc_shape), "."
      )
    }
  )
}

# Whether the scenarios are given different numbers of clusters.
is_resized <- function(rows) {
  !"n" %in% solved_columns(rows) && !is_constant(rows$n)
}

# One table or, if that would be too wide, one for the power and one for the size needed.
sensitivity_tables <- function(rows, claims) {
  inputs <- scenario_differences(rows)
  measured <- if (all(takes(rows, "sigma2_y"))) c(effect_columns, margin_columns, "sd_z", "sd_x")
  for (name in intersect(names(inputs), measured)) {
    inputs[[name]] <- format_given(inputs[[name]], function(text) paste0(text, "{units}"))
  }
  as_table <- function(...) {
    columns <- Filter(Negate(all_na), c(list(Scenario = scenario_names(rows)), ...))
    lapply(columns, or_else, "-")
  }
  power <- c(stats::setNames(inputs, worded_names(names(inputs))), planned_powers(rows, claims))
  needed <- needed_sizes(rows, claims)
  whole <- as_table(power, needed)
  if (length(whole) <= most_table_columns) list(whole) else list(as_table(power), as_table(needed))
}

# Each scenario's values of the inputs that differ. Its tests may each have their own.
scenario_differences <- function(rows) {
  solved <- solved_columns(rows)
  for (effect in intersect(solved, effect_columns)) {
    rows <- forget(rows, rows$solved == "effect" & tests_effect(rows, effect), effect)
  }
  moved <- if (any(is_given(rows, "effect"))) solved else setdiff(solved, effect_columns)
  inputs <- varying_inputs(rows, c("test", moved), complete = TRUE)
  joined <- function(text) {
    values <- unique(text[!is.na(text)])
    if (length(values) > 0L) paste(values, collapse = " / ") else NA_character_
  }
  Filter(Negate(is_constant), lapply(inputs, function(text) {
    vapply(split(text, rows$.scenario), joined, "", USE.NAMES = FALSE)
  }))
}

planned_powers <- function(rows, claims) {
  solved <- solved_columns(rows)
  planned <- at_size_of(rows, rows, setdiff(solved, effect_columns))
  planned <- with_planned_effects(planned, claims)
  planned <- try_rows(planned, function(rows) {
    check_arms(rows)
    add_results(rows)
  })
  cell <- function(power) {
    ifelse(is.na(planned$power + power), NA, format_achieved(power, rows$target_power))
  }
  first <- !duplicated(rows$.scenario)
  decayed <- power_if_decayed(planned)
  c(by_test(rows, cell(planned$power), capitalise(power_noun(rows))), list(
    `All succeed` = cell(column_of(planned, "power_all"))[first],
    `Any succeeds` = if (any(column_of(rows, "success") == "any")) cell(planned$power_any)[first]
  ), if (!is.null(decayed)) by_test(rows, cell(decayed), "Power if decaying"))
}

# Every scenario solved again as one trial. One that was sized by simulation keeps that size.
needed_sizes <- function(rows, claims) {
  needed <- rows
  needed$.trial <- rows$.scenario
  needed$.step <- ifelse(rows$.confirmed & !is.na(rows$.step), rows$.step, default_step(rows))
  unaimed <- lacks_aim(rows)
  needed$target_power[unaimed] <- fallback_target(rows)
  # The planned trial must be among those tried.
  needed$.step[which(unaimed & claims$n[1L] %% needed$.step > 0)] <- 1
  question <- rows$solved[match(rows$.scenario, rows$.scenario)]
  question[question == "power"] <- "clusters"
  for (solved in setdiff(question, c("simulated_clusters", "effect"))) {
    index <- which(question == solved)
    needed <- put_rows(needed, index, solve_again(take_rows(needed, index), solved))
  }
  detectable <- question == "effect"
  if (any(detectable)) {
    planned <- with_planned_effects(take_rows(needed, detectable), claims)
    needed <- put_rows(needed, which(detectable), solve_again(planned, "clusters"))
  }
  most <- function(x) as.vector(tapply(x, rows$.scenario, max))
  size <- function(x) most(replace(x, is.na(needed$power), NA))
  c(list(
    `{Clusters} needed` = or_else(format_given(size(needed$n)), "out of reach"),
    `Mean size needed` = if ("m_bar" %in% solved_columns(rows)) format_given(size(needed$m_bar)),
    `Of which treated` = if ("pi_x" %in% solved_columns(rows)) format_given(size(needed$n_treated)),
    `{People} needed` = format_given(whole_people(size(needed$people))),
    Cost = format_given(size(column_of(needed, "cost"))),
    `Power within budget` = format_given(
      -size(-aimed_power(needed)) + 0 * most(column_of(rows, "budget")), format_achieved
    )
  ), detectable_effects(rows))
}

detectable_effects <- function(rows) {
  found <- rows$solved == "effect" & !is.na(rows$power)
  effect <- leading_effect(rows)
  has_one_scale <- is_constant(2L * kind_index(rows, outcomes) + is_ratio(rows))
  text <- if (has_one_scale) amount(rows, effect, 3L) else format_number(effect, 3L)
  by_test(
    rows, replace(text, !found | is_general(rows) & is_multiple(rows), NA), "Detectable effect"
  )
}

# A column for each test, with a cell for each scenario.
by_test <- function(rows, text, heading) {
  tests <- unique(rows$test)
  names <- name_tests(rows, test_words)[!duplicated(rows$test)]
  if (length(tests) > 1L) heading <- paste0(heading, ", ", names)
  stats::setNames(nm = heading, lapply(tests, function(test) {
    text[rows$test == test][match(unique(rows$.scenario), rows$.scenario[rows$test == test])]
  }))
}

# The rows with each detectable effect replaced by that of the planned trial. What they assume of
# the other effects stays.
with_planned_effects <- function(rows, claims) {
  claim <- match(rows$test, claims$test)
  for (effect in effect_columns) {
    found <- rows$solved == "effect" & tests_effect(rows, effect) & !is.na(claim)
    rows[[effect]][found] <- claims[[effect]][claim[found]]
  }
  moved <- which(is_given(rows, "effect") & is_given(claims, "effect")[claim] %in% TRUE)
  if (length(moved) == 0L) {
    rows
  } else {
    put_rows(rows, moved, at_effect(take_rows(rows, moved), claims$effect[claim[moved]]))
  }
}
