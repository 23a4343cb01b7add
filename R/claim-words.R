# The five words of a 2 by 2, in a table.

# For each row, the tests that its own stands for.
spell_out_tests <- function(rows) {
  worded <- which(tables_of(rows)$position > 0L & is_word(rows$test))
  inputs <- take_rows(list(shapes_of(rows), rows$test, rows$estimand), worded)
  replace(as.list(rows$test), worded, by_distinct(inputs, function(i) {
    row <- take_rows(rows, worded[i])
    spell_out(row$test, vocabulary(table_of(row)), row$estimand)
  }))
}

spell_out <- function(word, words, estimand) {
  exists <- !is.na(words$places)
  if (word %in% two_effect_tests && !(all(dim(exists) == 2L) && all(exists))) {
    refuse_claim(
      list(text = word, words = words), "needs a 2 by 2. Join comparisons by commas for a joint ",
      "test, or give several with `success = \"all\"`."
    )
  }
  switch(word,
    cluster = against_reference(words, 1L, estimand),
    individual = against_reference(words, 2L, estimand),
    interaction = spell_out_interaction(words),
    word
  )
}

# The place of the arm (`side` 1) or level that the others are set against.
reference_of_side <- function(reader, side) {
  names <- reader$words[[c("arms", "levels")[side]]]
  place <- reference_place(names)
  if (is.na(place)) {
    refuse_claim(
      reader, "needs to know the control, which could be ", format_value(names[1L]), " or ",
      format_value(names[-1L][has_word(names[-1L], control_words, negations)][1L]), ". Write each ",
      "comparison in `test`, as one name, then \"vs\", then that of its control.", example = FALSE
    )
  }
  place
}

# Each arm (`side` 1) or level against the control, or else the first.
against_reference <- function(words, side, estimand) {
  reader <- list(text = c("cluster", "individual")[side], words = words)
  nouns <- c("arm", "level")[c(side, 3L - side)]
  exists <- if (side == 1L) !is.na(words$places) else t(!is.na(words$places))
  if (nrow(exists) == 1L) {
    refuse_claim(reader, "compares ", nouns[1L], "s, and the table has only one.")
  }
  is_whole <- estimand == "natural" || ncol(exists) == 1L
  without <- if (!is_whole) reference_of_side(reader, 3L - side)
  if (!all(exists[, without])) {
    refuse_claim(
      reader, "cannot be estimated with `estimand = \"controlled\"`, since the ", nouns[2L], " ",
      format_value(words[[3L - side]][without]), " does not have every ", nouns[1L],
      ". Use \"natural\", or name a comparison."
    )
  }
  reference <- reference_of_side(reader, side)
  vapply(seq_len(nrow(exists))[-reference], FUN.VALUE = "", function(other) {
    pair <- c(other, reference)
    names <- if (is_whole) {
      list(arm_names, level_names)[[side]](words, pair)
    } else if (side == 1L) {
      group_name(words, pair, without)
    } else {
      group_name(words, without, pair)
    }
    paste(names, collapse = " vs ")
  })
}

# The contrasts that no effects of arms and levels alone could give, as few as span them all.
interaction_parts <- function(words) {
  at <- which(!is.na(words$places), arr.ind = TRUE) - 1
  signs <- run_engine(wrap__engine_interactions, list(arm = at[, 1L], level = at[, 2L]))$signs
  terms <- function(i) Map(term, signs[i, ], words$places[at + 1])[signs[i, ] != 0]
  lapply(seq_len(nrow(signs)), terms)
}

spell_out_interaction <- function(words) {
  parts <- interaction_parts(words)
  if (length(parts) == 0L) {
    refuse_claim(list(text = "interaction", words = words), "needs two arms that share two levels.")
  }
  if (length(parts) > 1L || length(parts[[1L]]) > 4L) {
    return("interaction")
  }
  at <- which(
    array(words$places %in% unlist(lapply(parts[[1L]], `[[`, "groups")), dim(words$places)),
    arr.ind = TRUE
  )
  pair <- function(side) {
    places <- rev(range(at[, side]))
    places[order(places %in% reference_place(words[[side]]))]
  }
  within <- function(arm) paste(group_name(words, arm, pair(2L)), collapse = " vs ")
  paste0("(", vapply(pair(1L), within, ""), ")", collapse = " vs ")
}
