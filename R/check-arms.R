# Vectors whose names speak of the arms of a trial.

control_words <- c(
  "control", "controls", "ctrl", "ctl", "c", "usual", "standard", "placebo", "comparator",
  "comparison", "reference", "untreated", "waitlist", "sham", "tau", "none", "no", "non", "not",
  "without"
)
treated_words <- c(
  "treated", "treatment", "treat", "trt", "tx", "t", "intervention", "active", "experimental"
)

# "control", "treated" or NA for each element. "Active control" and "no treatment" are controls.
named_arms <- function(x) {
  names <- gsub("([a-z])([A-Z])", "\\1 \\2", as.character(names(x)), useBytes = TRUE)
  words <- strsplit(tolower(gsub("[^A-Za-z]+", " ", names, useBytes = TRUE)), " ", fixed = TRUE)
  says <- function(known) vapply(words, function(name) any(name %in% known), NA)
  ifelse(says(control_words), "control", ifelse(says(treated_words), "treated", NA))
}

# A vector gives scenarios, so one value for each arm would plan two trials.
check_not_by_arm <- function(x, name) {
  arms <- if (length(x) == 2L) named_arms(x)
  plainly <- length(x) == 2L && sum(name_key(names(x)) == "control") == 1L
  if (!plainly && !setequal(arms, c("control", "treated"))) {
    return()
  }
  control <- x[[match("control", arms, 1L)]]
  treated <- x[[3L - match("control", arms, 1L)]]
  share <- format_number(treated / (control + treated), 7L)
  in_odr <- "J" %in% names(formals(sys.function(user_frame())))
  advice <- if (name == if (in_odr) "J" else "n") {
    paste0(
      "Use `", name, " = ", control + treated, ", ", if (in_odr) "p" else "pi_x", " = ", share, "`."
    )
  } else if (name %in% c("c1", "c2")) {
    paste0("Give the treated arm's cost as `", name, "t`.")
  } else if (name %in% effect_columns) {
    paste0("Give the difference, ", format_number(treated - control), ".")
  } else {
    "Give one value for both arms."
  }
  stop_argument(
    name, "has ", format_value(x), " named by arm, but a vector gives a trial for each value. ",
    advice
  )
}

# One value for both arms, or one for each, as c(control, treated).
order_by_arm <- function(x, name, rule) {
  if (missing(x)) reject_missing(name, rule$allowed)
  values <- check_numbers(if (is.numeric(x)) unname(x) else x, name, rule)
  if (length(values) > 2L) reject(x, name, "one number or c(control, treated)")
  arms <- if (any(nzchar(names(x)))) named_arms(x)
  is_clear <- if (length(x) == 1L) all(is.na(arms)) else anyDuplicated(arms) == 0L
  if (!is_clear) {
    stop_argument(
      name, "is named ", format_list(format_elements(names(x))), ", which does not say what the ",
      "control and treated arms each cost. Use c(control = , treated = ), or one plain number."
    )
  }
  reversed <- identical(arms[1L], "treated") || identical(arms[2L], "control")
  rep_len(if (reversed) rev(values) else values, 2L)
}
