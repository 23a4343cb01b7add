# A plan's answer in a sentence, for the console and the calculator.

answer_sentence <- function(rows) {
  row <- take_rows(rows, 1L)
  clusters <- paste(format_number(row$n), "{clusters}")
  people <- paste(format_number(whole_people(row$people)), "{people}")
  each <- paste0("**", format_number(row$m_bar), " {people}** each on average")
  aim <- paste(format_level(row$target_power), power_noun(row))
  powers <- format_achieved(rows$power)
  switch(row$solved,
    clusters = paste0("You need **", clusters, "** and **", people, "** for ", aim, "."),
    cluster_size = paste0("The ", clusters, " need ", each, " for ", aim, ": ", people, " in all."),
    power = paste0(
      "With ", clusters, " and ", people, ", ", power_noun(row), " is ",
      format_list(paste0("**", powers, "** for ", comparison_names(rows$test))), "."
    ),
    effect = paste0(
      "With ", clusters, " and ", people, ", there is ", aim, " ",
      paste(each_row(rows, function(row) aim_phrase(row, "**")), collapse = ", and "), "."
    ),
    cheapest = paste0(
      if (is.na(row$budget)) paste("The cheapest trial with", aim) else "The best trial in budget",
      " has **", clusters, "**, with ", each, ", and costs **", format_number(row$cost, 7L), "**."
    )
  )
}
