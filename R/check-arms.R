# Names that speak of the arms of a trial.

# The arms, and the levels, of a design that is given by effects.
effect_groups <- c("control", "treated")

# Codes, which unlike a yes say nothing of themselves.
bare_flags <- c("0", "1", "TRUE", "FALSE")

control_words <- paste0(
  "controls?|ctrl|ctl|usual|standard|placebo|comparator|comparison|reference|untreated|sham|tau|",
  "soc|routine|conventional|wait(ing)? ?list|none"
)
treated_words <- "treated|treatment|treat|trt|tx|intervention|active|experimental|new|novel"
negations <- "no|non|not|without"

# What may stand beside those, as in "standard of care" or "active control group".
filler_words <- "care|of|as|business|practice|arm|group|condition|only|alone|attention|therapy"

spaced_words <- function(text) {
  text <- gsub("([a-z])([A-Z])", "\\1 \\2", gsub("+", " plus ", as_utf8(text), fixed = TRUE))
  gsub("[[:punct:] ]+", " ", paste0(" ", tolower(text), " ", recycle0 = TRUE))
}

has_word <- function(text, ...) {
  grepl(paste0(" (", paste(..., sep = "|"), ") "), spaced_words(text))
}

# One of `effect_groups`, or NA, for each name of a group. A control's whole name is a phrase for
# one, so "infection control" is none.
group_roles <- function(names) {
  fits <- function(...) grepl(paste0("^ ", ..., "$"), spaced_words(names))
  more <- paste0("((", paste(control_words, treated_words, filler_words, sep = "|"), ") )")
  flags <- replace(read_flags(names), names %in% bare_flags, NA)
  # F is as often female, and N new.
  if (anyNA(flags)) flags[nchar(names) == 1L] <- NA
  is_control <- flags %in% FALSE | fits(more, "+") & has_word(names, control_words) |
    fits("(", negations, "|old|current|existing) ", more, "+")
  is_treated <- flags %in% TRUE | fits(more, "+") & has_word(names, treated_words) |
    fits("(new|novel|experimental) .*")
  is_treated <- is_treated & !is_control
  # These are known only beside their opposite, and not beside a B, or "young".
  is_control <- is_control | fits("(c|old|current|existing) ") & any(is_treated, fits("t "))
  is_treated <- is_treated |
    any(is_control) & has_word(names, treated_words, "t") & !has_word(names, negations)
  ifelse(is_control, "control", ifelse(is_treated, "treated", NA_character_))
}

# The place of the group that the others are set against. NA if part of a later name may be a
# control.
reference_place <- function(names) {
  controls <- which(group_roles(names) == "control")
  is_open <- length(controls) == 0L && any(has_word(names[-1L], control_words, negations))
  if (is_open) NA_integer_ else if (length(controls) == 1L) controls else 1L
}

# A vector gives scenarios, so one value for each arm would plan two trials.
check_not_by_arm <- function(x, name) {
  arms <- if (length(x) == 2L) group_roles(as.character(names(x)))
  plainly <- length(x) == 2L && sum(name_key(names(x)) == "control") == 1L
  if (!plainly && !setequal(arms, effect_groups)) {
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
    "Give one effect, or each arm's value in a table of `means`, `risks` or `rates`."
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
  arms <- if (any(nzchar(names(x)))) group_roles(names(x))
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
