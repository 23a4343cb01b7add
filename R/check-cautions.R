# Cautions, and the limits beyond which the planner, the drop-in and odr's functions all give one.

# vignette("simulation") derives this from its map, and a test holds it to that.
unequal_cv <- 0.6

# How many times the clusters needed the approximation may ask for, without a caution.
tolerated_excess <- 1.1

# Below this, a z test at 5% rejects a true null over 5.5% of the time.
few_residual_df <- 60

# The share of failed fits above which the user is told.
tolerated_failures <- 0.01

simulation_remedy <- "Check it with h2x2_simulate()."

# `finding` is one text, or a function that gives each of some rows its own. It may hold the
# placeholders of fill_words(). `remedy` is for the console, and not for a protocol.
caution <- function(marked, finding, remedy = NULL) {
  list(rows = which(marked), finding = finding, remedy = remedy)
}

# Sentences. `places(rows)` says where some rows are, or gives NULL if that needs no saying.
word_cautions <- function(cautions, places, with_remedies = TRUE) {
  where <- function(rows) paste0(sprintf(" (%s)", as.character(places(rows))), ".")
  word <- function(caution) {
    text <- if (is.character(caution$finding)) {
      paste0(caution$finding, where(caution$rows))
    } else {
      first <- utils::head(caution$rows, 3L)
      rest <- setdiff(caution$rows, first)
      c(
        unique(paste0(caution$finding(first), vapply(first, where, ""))),
        if (length(rest) > 0L) sprintf("The like holds for %s.", as.character(places(rest)))
      )
    }
    sentences(text, if (with_remedies) caution$remedy)
  }
  vapply(Filter(function(caution) length(caution$rows) > 0L, cautions), word, "")
}
