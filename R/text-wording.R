# The names of tests and distributions, as verbose output, plots and reports give them.

effect_nouns <- c(
  delta_x = "cluster-level effect",
  delta_z = "individual-level effect",
  delta_xz = "interaction"
)

test_phrase <- function(test, estimand) {
  switch(test,
    cluster = paste("test of the", estimand, "cluster-level effect"),
    individual = paste("test of the", estimand, "individual-level effect"),
    interaction = "test of the interaction",
    joint = paste("joint test of the two", estimand, "effects"),
    `I-U` = paste("intersection-union test of the two", estimand, "effects")
  )
}

is_corrected <- function(test, correction) {
  correction & test != "individual" & test != "interaction"
}

# `df` is any degrees of freedom, as text. If the test `is_separate`, only its first part has them.
reference_phrase <- function(test, is_separate, df) {
  if (test == "joint" && is_separate && !is.null(df)) {
    paste0("the mixed distribution of F(1, ", df, ") plus chi-square(1)")
  } else if (test != "I-U") {
    reference_of(1L + (test == "joint"), df)
  } else if (is_separate) {
    other <- " for the cluster-level effect and the normal for the other"
    paste0(reference_of(1L, df), if (!is.null(df)) other)
  } else {
    sub("the", "the bivariate", reference_of(1L, df), fixed = TRUE)
  }
}

# The distribution of a Wald statistic of so many `parts`. Without `df` it is not corrected.
reference_of <- function(parts, df) {
  counts <- c(if (parts > 1L) parts, df)
  name <- c("normal", "chi-square", "t", "F")[1L + (parts > 1L) + 2L * length(df)]
  with_df <- if (length(counts) > 0L) paste(" with", format_list(counts), "degrees of freedom")
  paste0("the ", name, " distribution", with_df)
}

capitalise <- function(text) {
  paste0(toupper(substr(text, 1L, 1L)), substring(text, 2L))
}

# A word with capitals inside it, such as mHealth, is left as it is.
capitalise_name <- function(name) {
  ifelse(is.na(name) | grepl("^[^ ]+[A-Z]", name), name, capitalise(name))
}

sentences <- function(...) {
  paste(c(...), collapse = " ")
}

plain_words <- list(
  x = "X", z = "Z", clusters = "clusters", people = "people", units = "", time = "units of time",
  person_time = "units of person-time", subclusters = "subclusters", outcome = "the primary outcome"
)

# Marks a name from a table, so that fill_words() keeps it as it is and escapes it. No name has
# control characters.
literal <- function(names) {
  hidden <- replace_each(names, names(hidden_marks), hidden_marks)
  ifelse(is.na(names), NA, paste0("\001", hidden, "\002"))
}

hidden_marks <- c(`{` = "\003", `*` = "\004")

reveal_literals <- function(text, escape) {
  marked <- which(grepl("\001", text, fixed = TRUE))
  places <- gregexpr("\001[^\002]*\002", text[marked])
  regmatches(text[marked], places) <- lapply(regmatches(text[marked], places), function(names) {
    names <- replace_each(names, hidden_marks, names(hidden_marks))
    escape(substr(names, 2L, nchar(names) - 1L))
  })
  text
}

# Puts `words` in the place of {name} and, capitalised, of {Name}. What is put in is not read again.
fill_words <- function(text, words = list(), escape = identity) {
  words <- utils::modifyList(plain_words, words)
  words <- c(words, stats::setNames(lapply(words, capitalise_name), capitalise(names(words))))
  places <- gregexpr(paste0("[{](", paste(names(words), collapse = "|"), ")[}]"), text)
  regmatches(text, places) <- lapply(regmatches(text, places), function(found) {
    as.character(words[gsub("[{}]", "", found)])
  })
  reveal_literals(text, escape)
}

with_article <- function(noun) {
  paste(ifelse(grepl("^[aeiou]", noun), "an", "a"), noun)
}

# More columns than these break words on a Word page.
most_table_columns <- 7L

effects_used <- list(
  cluster = "delta_x",
  individual = "delta_z",
  interaction = "delta_xz",
  joint = c("delta_x", "delta_z"),
  `I-U` = c("delta_x", "delta_z")
)

two_effect_tests <- names(which(lengths(effects_used) == 2L))

# Outside the names that a message quotes.
in_own_nouns <- function(text) {
  quotation <- "(?:\"[^\"]*\"|\u201c[^\u201d]*\u201d)(*SKIP)(*FAIL)"
  gsub(paste0(quotation, "|(?<![{])\\b(clusters|people)\\b"), "{\\1}", text, perl = TRUE)
}
