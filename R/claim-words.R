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
    cluster = against_first(words, 1L, estimand),
    individual = against_first(words, 2L, estimand),
    interaction = spell_out_interaction(words),
    word
  )
}

# Each arm (`side` 1) or level against the first.
against_first <- function(words, side, estimand) {
  reader <- list(text = c("cluster", "individual")[side], words = words)
  nouns <- c("arm", "level")[c(side, 3L - side)]
  exists <- if (side == 1L) !is.na(words$places) else t(!is.na(words$places))
  if (nrow(exists) == 1L) {
    refuse_claim(reader, "compares ", nouns[1L], "s, and the table has only one.")
  }
  is_whole <- estimand == "natural" || ncol(exists) == 1L
  if (!is_whole && !all(exists[, 1L])) {
    refuse_claim(
      reader, "cannot be estimated with `estimand = \"controlled\"`, since the first ",
      nouns[2L], " does not have every ", nouns[1L], ". Use \"natural\", or name a comparison."
    )
  }
  vapply(seq_len(nrow(exists))[-1L], FUN.VALUE = "", function(other) {
    pair <- c(other, 1L)
    names <- if (is_whole) {
      list(arm_names, level_names)[[side]](words, pair)
    } else if (side == 1L) {
      group_name(words, pair, 1L)
    } else {
      group_name(words, 1L, pair)
    }
    paste(names, collapse = " vs ")
  })
}

# The contrasts that no effects of arms and levels alone could give, as few as span them all.
interaction_parts <- function(words) {
  at <- which(!is.na(words$places), arr.ind = TRUE) - 1
  signs <- run_engine(engine_interactions, list(arm = at[, 1L], level = at[, 2L]))$signs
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
  within <- function(arm) paste(group_name(words, arm, rev(range(at[, 2L]))), collapse = " vs ")
  paste0("(", vapply(rev(range(at[, 1L])), within, ""), ")", collapse = " vs ")
}
