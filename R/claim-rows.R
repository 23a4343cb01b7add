# The claims of a plan's rows that are not a word about effects.

is_word <- function(test) {
  test %in% choices$test
}

# Whether a test is of effects that may be natural or controlled.
has_estimand <- function(test) {
  is_word(test) & test != "interaction"
}

# Whether a row's claim is about groups, as every claim about a table is.
is_general <- function(rows) {
  has_table(rows) | !is_word(rows$test)
}

# A word in any spelling, or a comparison as it was typed.
read_tests <- function(cells, name) {
  text <- tidy_cells(cells, name)
  distinct <- unique(text)
  words <- read_choices(distinct, name)
  ifelse(is.na(words) | looks_compared(distinct), distinct, words)[match(text, distinct)]
}

looks_compared <- function(text) {
  grepl("\\b(vs|versus)\\b", text, ignore.case = TRUE, useBytes = TRUE)
}

check_tests <- function(x, name, noun, may_be_na) {
  if (is.factor(x)) x <- as.character(x)
  compared <- if (is.character(x) && !all(is_word(x))) looks_compared(x) else FALSE
  if (!any(compared)) {
    return(check_choices(x, name, noun, may_be_na))
  }
  check_choices(replace(x, compared, "cluster"), name, noun, may_be_na)
  replace(as.vector(x), compared, tidy_cells(x[compared], name))
}

# As remembered() gives them. The engine knows the joint and I-U tests of a 2 by 2 by name.
claims_of <- function(rows) {
  shape <- shapes_of(rows)
  kind <- group_index(list(shape, rows$test))
  first <- which(!duplicated(kind))
  keys <- paste0(shape[first], "\n", rows$test[first])
  keys[!is_general(rows)[first] | rows$test[first] %in% two_effect_tests] <- NA
  index <- remembered("claims", keys, function(new) {
    lapply(first[match(new, keys)], function(i) {
      row <- take_rows(rows, i)
      parse_claim(row$test, vocabulary(c(tables_of(row)$values, list(NULL))[[1L]]))
    })
  })
  list(values = index$values, position = index$position[kind])
}

# `otherwise` for a word about effects.
claim_part <- function(rows, name, otherwise) {
  if (any(is_general(rows))) {
    per_row(claims_of(rows), function(claim) claim[[name]], otherwise)
  } else {
    rep(otherwise, row_count(rows))
  }
}

# Whether a row's test has several parts.
is_multiple <- function(rows) {
  rows$test %in% two_effect_tests | claim_part(rows, "kind", "") == "joint"
}

# What the engine makes of each row's claim, whatever the trial's size.
claim_figures <- function(rows, ready = TRUE) {
  solve_scenarios(wrap__engine_claim, rows[names(rows) != "family"], ready)
}

# `values`, with those of the general rows replaced by one of those figures.
with_claim_figure <- function(values, rows, name) {
  general <- is_general(rows)
  if (any(general)) values[general] <- claim_figures(rows, general)[[name]][general]
  values
}

# Whether a row's test compares people within clusters only.
is_within <- function(rows) {
  with_claim_figure(rows$test %in% c("individual", "interaction"), rows, "within") == 1
}

# A comparison that starts as a formula does is put in brackets, which a spreadsheet leaves as text.
as_inert_test <- function(test) {
  formula <- grepl("^[-=+@]", test)
  inner <- without_margin(test[formula])
  replace(test, formula, paste0("(", inner, ")", substring(test[formula], nchar(inner) + 1L)))
}

without_margin <- function(test) {
  sub(" *[<>\u2264\u2265]=? *[-+0-9.eE\u2212]+$", "", test)
}

check_claims <- function(rows, unsolved, solves) {
  general <- is_general(rows)
  if (!any(general)) {
    return()
  }
  check_claim_scales(rows)
  uneven <- rows$test %in% two_effect_tests & is.na(rows$pi_z)
  reject_rows(uneven, rows, "test", "a comparison when `ratio_z` differs between arms")
  figures <- claim_figures(rows, general)
  reject_rows(
    general & rowSums(figures$weights != 0, na.rm = TRUE) == 0, rows, "test",
    "a comparison whose sides differ"
  )
  if ("effect" %in% solves) {
    return(reject_rows(
      is_multiple(rows) & !is_word(rows$test), rows, "test",
      "a single comparison to find its effect",
      "A joint test has no one effect."
    ))
  }
  ask_all(rows, "check_claims", general & !unsolved)
  reject_rows(
    figures$void == 1 & !unsolved & !is_family(rows), rows, "test",
    "a comparison with an effect to detect",
    "In this design it is at its null hypothesis. For non-inferiority add a margin, as in",
    "\"b vs a > -2\".", class = "h2x2_no_effect"
  )
}

check_claim_scales <- function(rows) {
  margin <- claim_part(rows, "margin", NA_real_)
  reject_rows(
    is_ratio(rows) & margin <= 0, rows, "test", "one whose margin is a ratio above 0",
    "Give the ratio itself, not its logarithm."
  )
  ask_all(rows, "check_margin")
}

is_interaction <- function(rows) {
  rows$test == "interaction" | claim_part(rows, "kind", "") == "interaction"
}
