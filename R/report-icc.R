# An uncertain ICC in words, for print, plots and the report.

# NULL if every ICC is known.
power_at_upper_icc <- function(rows) {
  uncertain <- has_uncertain_icc(rows)
  if (any(uncertain)) power_at_icc(rows, highest_icc(rows), uncertain & !is.na(rows$power))
}

icc_shape <- "sqrt(ICC / (1 - ICC)) is taken as normal, and as 0 where that is negative"

icc_note <- function(rows) {
  if (any(has_uncertain_icc(rows))) {
    paste0(
      "With rho_upper, power is the expected power: the mean over an ICC with rho as its median ",
      "and rho_upper as its 97.5% point, where ", icc_shape, "."
    )
  }
}

icc_sentences <- function(row) {
  if (has_uncertain_icc(row)) {
    paste0(
      "That ICC is uncertain, so we take it as the median of a distribution whose 97.5% point is ",
      format_input(row$rho_upper), ": ", icc_shape, ". The expected power (assurance) is the ",
      "mean power over this distribution."
    )
  }
}

icc_powers_sentence <- function(row) {
  if (has_uncertain_icc(row)) {
    paste0(
      " Power", if (row$solved == "simulated_clusters") ", by formula,", " is ",
      format_achieved(row$power_at_rho), " at an ICC of ", format_input(row$rho), " and ",
      format_achieved(power_at_upper_icc(row)), " at ", format_input(row$rho_upper), "."
    )
  }
}
