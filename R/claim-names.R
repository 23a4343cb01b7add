# What each claim is called.

# Of the rows that `index` picks.
comparison_names <- function(rows, index = TRUE) {
  name_tests(rows, quote = "\"", comparison_words)[index]
}

# For word_cautions(), which need not name the claims if it is about them all.
claim_places <- function(claims) {
  function(marked) {
    if (length(marked) < row_count(claims)) format_list(comparison_names(claims, marked))
  }
}

# Each row's own name, or else its word's among the `names`, or its comparison.
name_tests <- function(rows, names, quote = "", are_effects = by_effects(rows)) {
  given <- if (is.null(rows[["claim"]])) rep(NA, length(rows$test)) else rows$claim
  spelt <- spell_comparisons(rows$test, are_effects)
  # One name for several tests cannot tell them apart.
  is_shared <- given %in% given[rows$test != rows$test[match(given, given)]]
  own <- paste0(literal(given), ifelse(is_shared, paste(":", spelt), ""))
  text <- paste0(quote, ifelse(is.na(given), spelt, own), quote)
  ifelse(is_word(rows$test) & is.na(given), as.character(names[rows$test]), text)
}

# As they were typed, but the four groups of a design by effects in the treatments' own words.
spell_comparisons <- function(test, by_effects) {
  worded <- without_backticks(test[by_effects])
  for (group in c("z", "x", "neither", "both")) {
    worded <- gsub(paste0("\\b", group, "\\b"), treatment_groups[[group]], worded)
  }
  replace(literal(without_backticks(test)), by_effects, worded)
}

treatment_groups <- c(
  neither = "neither treatment", z = "{z} alone", x = "{x} alone", both = "both treatments"
)

# What a name stands for, to follow it where it is first used.
named_test_gloss <- function(row) {
  if (is_given(row, "claim")) {
    meaning <- name_tests(row[names(row) != "claim"], comparison_words)
    paste0(" (", meaning, ")")
  }
}

# From the names of the argument `test`, or NULL.
names_of_tests <- function(test) {
  if (is.null(names(test))) {
    return(NULL)
  }
  names <- read_claim_names(names(test))
  again <- anyDuplicated(names, incomparables = NA)
  if (again > 0L) stop_argument("test", "has the name ", format_value(names[again]), " twice.")
  if (!all_na(names)) names
}

# One that starts as a formula does is put in brackets, which a spreadsheet leaves as text.
read_claim_names <- function(cells) {
  sub("^([-=+@].*)$", "(\\1)", tidy_cells(cells, "claim"))
}

# Backticks are R's. A name with a space in it keeps quotes, without which it could be misread.
without_backticks <- function(test) {
  name <- function(inside) paste0("(?<![^ (:+,])`(", inside, "+)`(?![^ ):+,<>])")
  gsub(name("[^`]"), "'\\1'", gsub(name("[^` ]"), "\\1", test, perl = TRUE), perl = TRUE)
}

comparison_words <- c(
  cluster = "the effect of {x}", individual = "the effect of {z}", interaction = "the interaction",
  joint = "the joint test", `I-U` = "the intersection-union test"
)

claim_names <- c(
  comparison_words[1:3], joint = "both effects jointly", `I-U` = "that both have an effect"
)

test_words <- c(
  cluster = "{x}", individual = "{z}", interaction = "interaction", joint = "joint test",
  `I-U` = "I-U test"
)
