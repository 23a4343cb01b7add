# What each claim is called.

comparison_names <- function(test) {
  name_tests(test, quote = "\"", c(
    cluster = "the effect of {x}", individual = "the effect of {z}",
    interaction = "the interaction",
    joint = "the joint test", `I-U` = "the intersection-union test"
  ))
}

# Each word's name, and each comparison as it was typed.
name_tests <- function(test, names, quote = "") {
  ifelse(is_word(test), unname(names[test]), paste0(quote, literal(without_backticks(test)), quote))
}

# Backticks are R's. A name with a space in it keeps quotes, without which it could be misread.
without_backticks <- function(test) {
  name <- function(inside) paste0("(?<![^ (:+,])`(", inside, "+)`(?![^ ):+,<>])")
  gsub(name("[^`]"), "'\\1'", gsub(name("[^` ]"), "\\1", test, perl = TRUE), perl = TRUE)
}

claim_names <- c(
  cluster = "the effect of {x}", individual = "the effect of {z}",
  interaction = "the interaction", joint = "both effects jointly",
  `I-U` = "that both have an effect"
)

test_words <- c(
  cluster = "{x}", individual = "{z}", interaction = "interaction", joint = "joint test",
  `I-U` = "I-U test"
)
