# A plan's trial and answer in a few sentences, for the console and the calculator. They are
# Markdown, with the report's placeholders.

# Power below this is said before anything else. A budget's is low unless it reaches the usual aim.
low_power <- c(any = 0.5, budget = 0.8)

low_power_lead <- function(rows) {
  power <- claimed_power(rows)
  has_budget <- rows$solved[1L] == "cheapest" && !is.na(column_of(rows, "budget")[1L])
  if (min(power) < low_power[[if (has_budget) "budget" else "any"]]) {
    paste0(
      "**", if (has_budget) "The budget buys" else "The trial has", " only ",
      format_achieved(min(power)), " ", power_noun(rows),
      success_phrase(rows),
      if (length(power) > 1L && !nzchar(success_phrase(rows))) {
        paste(" for", comparison_names(rows, which.min(power)))
      },
      ".**"
    )
  }
}

# For the solved rows of one trial. It states the margins of those whose margins are `unsaid`.
answer_sentence <- function(rows, unsaid = is_word(rows$test)) {
  row <- take_rows(rows, 1L)
  clusters <- paste(format_number(row$n), "{clusters}")
  people <- paste(format_number(whole_people(row$people)), "{people}")
  each <- paste0("**", format_number(row$m_bar), " {people}** each on average", ask(row, "each"))
  aim <- aim_of(rows)
  powers <- paste(power_noun(rows), "is", format_list(paste0(
    "**", format_achieved(rows$power, rows$target_power), "** for ", comparison_names(rows)
  )))
  bought <- paste0(
    " has **", clusters, "**, with ", each, ", and costs **",
    format_number(column_of(row, "cost"), 7L), "**."
  )
  answer <- switch(row$solved,
    clusters = ,
    simulated_clusters = paste0("You need **", clusters, "** and **", people, "** for ", aim, "."),
    cluster_size = paste0("The ", clusters, " need ", each, " for ", aim, ": ", people, " in all."),
    power = paste0("With ", clusters, " and ", people, ", ", powers, "."),
    effect = paste0(
      "With ", clusters, " and ", people, ", there is ", aim, " ",
      paste(each_row(rows, function(row) aim_phrase(row, "**")), collapse = "; and "), "."
    ),
    cheapest = if (is.na(row$budget)) {
      paste0("The cheapest trial with ", aim, bought)
    } else {
      best <- paste0("The best trial in budget", bought, " Its ", powers, ".")
      sentences(low_power_lead(rows), best)
    }
  )
  has_margin <- !is.na(tested_margin(rows)) & unsaid
  sentences(
    answer, if (has_named_claims(rows)) together_sentence(rows),
    each_row(take_rows(rows, has_margin), margin_note)
  )
}

aim_of <- function(rows) {
  paste0(
    format_list(unique(format_level(rows$target_power))), " ", power_noun(rows),
    success_phrase(rows), if (rows$solved[1L] == "simulated_clusters") ", by simulation"
  )
}

margin_note <- function(row) {
  paste0(
    capitalise(comparison_names(row)),
    if (is_ratio(row)) paste0(", as ", with_article(row$measure), ","),
    " must be shown to lie ", side_phrase(row), "."
  )
}

# For solved rows that are several trials.
range_sentence <- function(rows) {
  span <- function(x, as_text = format_number) paste(unique(as_text(range(x))), collapse = " to ")
  aim <- if (is_constant(rows$target_power)) aim_of(rows) else paste("its target", power_noun(rows))
  has_aims <- !anyNA(rows$target_power)
  answer <- switch(if (has_aims) rows$solved[1L] else "power",
    clusters = ,
    simulated_clusters = paste("needs", span(rows$n), "{clusters} for", aim),
    cluster_size = paste("needs a mean size of", span(rows$m_bar), "for", aim),
    effect = paste("has", aim, "for the effect shown"),
    cheapest = paste("costs", span(rows$cost, function(x) format_number(x, 7L)), "for", aim),
    paste("has", span(rows$power, format_achieved), power_noun(rows))
  )
  paste0("the trial ", answer, ".")
}

# The opening of a plan's `view`.
plan_opening <- function(view) {
  c(
    sentences(trial_sentence(view$rows), clustering_opening(view$rows), tests_sentence(view$rows)),
    plan_answer(view$first, row_count(view$rows))
  )
}

# The checked rows that are shown of a plan with `count` rows.
plan_answer <- function(rows, count) {
  solved <- !is.na(rows$power)
  if (!any(solved)) {
    return("The target is out of reach.")
  }
  is_short <- (claimed_power(rows) < rows$target_power) %in% TRUE
  if (!all(rows$.confirmed, !rows$.edited, !is_short, is_constant(rows$solved))) {
    rows$solved[] <- "power"
  }
  if (sum(solved) == count) {
    if (is_one_trial(rows)) {
      return(answer_sentence(rows))
    }
    if (all(joins_outcomes(rows), whole_trials(rows) == 1L)) {
      return(paste0("For its ", max(outcome_index(rows)), " outcomes, ", range_sentence(rows)))
    }
  }
  paste0(
    "Across ", if (sum(solved) < count) paste(format_number(sum(solved)), "of "),
    format_number(count), if (is_constant(rows$test)) " scenarios, " else " rows, ",
    range_sentence(take_rows(rows, solved))
  )
}

is_one_trial <- function(rows) {
  !anyDuplicated(rows$test) && max(trials_of_one_size(rows)) == 1L
}

# What all the rows share, which lets print leave out the inputs that are at their defaults.
trial_sentence <- function(rows) {
  sd <- c(stats::na.omit(if_shared(sqrt(rows$sigma2_y))))
  outcome <- paste0(
    sprintf(" with a %s outcome", as.character(if_shared(ask_each(rows, outcomes, "name")))),
    if (identical(sd, 1)) " (in standard deviations)" else sprintf(" (SD %s)", format_number(sd))
  )
  unit <- format_list(sort(unique(column_of(rows, "z_unit"))), "or")
  widest_form(rows)$summary(rows, outcome, unit)
}

tests_sentence <- function(rows) {
  tests <- unique(rows$test)
  adjust <- if_shared(column_of(rows, "adjust"))
  paste0(
    "It tests ", format_some(unique(name_tests(rows, claim_names, "\""))),
    if (any(has_estimand(tests))) {
      sprintf(" (%s estimand)", as.character(if_shared(rows$estimand)))
    },
    sprintf(", by %s", as.character(if_shared(analysis_words(rows)))),
    if (is_constant(rows$alpha) && is_constant(column_of(rows, "sides"))) {
      sides <- c("one", "two")[column_of(rows, "sides")[1L]]
      paste0(", at a ", sides, "-sided ", format_level(rows$alpha[1L]), " level")
    },
    sprintf(", with %s", adjustment_names[setdiff(adjust, "none")]), ".",
    sprintf(" Effects are averaged %s.", average_words[if_shared(average_of(rows))])
  )
}

average_words <- c(
  model = "by the model's weights", people = "over {people}", clusters = "over {clusters}"
)
