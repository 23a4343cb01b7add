# Comparisons in a table's own names, such as "b + c vs a > -2". They are matched, never evaluated.
#
# A claim has `parts`, each a list of terms, its `kind`, whether it `pools` or `averages`, and
# perhaps a `margin` with its `side`, or a `twin`: a name that one of its pools could mean instead.
# A term has a `weight`, its `groups`, and any that they are set `against` within arms. Groups count
# arm by arm.

# The names that a design's tests may use. One that is given by effects names only its groups.
vocabulary <- function(table) {
  if (is.null(table)) {
    return(list(groups = c("neither", "z", "x", "both"), example = "both vs neither"))
  }
  places <- matrix(seq_along(table), nrow(table), byrow = TRUE) + 0 * unname(table)
  words <- list(arms = rownames(table), levels = colnames(table), places = places)
  pair <- if (nrow(table) > 1L) arm_names(words, 2:1) else level_names(words, 2:1)
  c(words, example = paste(pair, collapse = " vs "))
}

# A name that holds an operator, or that a spreadsheet would take for a formula, goes in backticks.
written <- function(names) {
  ifelse(grepl("^[-=@*]|[+:,<>()]|(^| )(vs|versus)( |$)", names), paste0("`", names, "`"), names)
}

arm_names <- function(words, arms) {
  paste0(written(words$arms[arms]), if (any(words$arms[arms] %in% words$levels)) ":*")
}

level_names <- function(words, levels) {
  paste0(if (any(words$levels[levels] %in% words$arms)) "*:", written(words$levels[levels]))
}

group_name <- function(words, arm, level) {
  paste0(written(words$arms[arm]), ":", written(words$levels[level]))
}

known_names <- function(words) {
  listed <- function(names, noun) {
    paste0(noun, if (length(names) > 1L) "s are " else " is ", format_list(format_elements(names)))
  }
  if (is.null(words$arms)) {
    return(paste0("The ", listed(words$groups[c(1L, 3L, 2L, 4L)], "group"), "."))
  }
  paste0("The ", listed(words$arms, "arm"), ", and the ", listed(words$levels, "level"), ".")
}

parse_claim <- function(text, words) {
  noted <- list(pools = FALSE, averages = FALSE, twin = "")
  reader <- list2env(c(list(rest = text, text = text, words = words), noted))
  parts <- if (text == "interaction") read_interaction(reader) else list(read_comparison(reader))
  while (take(reader, "^,")) parts <- c(parts, list(read_comparison(reader)))
  margin <- read_margin(reader)
  if (nzchar(reader$rest)) {
    refuse_claim(reader, "cannot be read from ", format_value(reader$rest), " on.")
  }
  if (length(parts) > 1L && !is.na(margin$side)) {
    refuse_claim(
      reader, "is a joint test, which takes no margin. Give each comparison as its own test.",
      example = FALSE
    )
  }
  kind <- if (length(parts) > 1L) "joint" else parts[[1L]]$kind
  terms <- lapply(parts, `[[`, "terms")
  c(list(parts = terms, kind = kind, codes = claim_codes(terms)), mget(names(noted), reader),
    margin)
}

read_interaction <- function(reader) {
  reader$rest <- ""
  lapply(interaction_parts(reader$words), function(terms) list(terms = terms, kind = "interaction"))
}

refuse_claim <- function(reader, ..., example = TRUE) {
  stop_argument(
    "test", "= ", quote_text(substr(reader$text, 1L, 200L)), " ", ...,
    remedy = if (example) paste0(" For example: ", quote_text(reader$words$example), ".")
  )
}

# Whether the text goes on with this pattern, which is then passed over.
take <- function(reader, pattern) {
  found <- grepl(pattern, reader$rest, ignore.case = TRUE)
  if (found) reader$rest <- trimws(sub(pattern, "", reader$rest, ignore.case = TRUE))
  found
}

read_margin <- function(reader) {
  side <- if (take(reader, "^(>=?|\u2265)")) 1 else if (take(reader, "^(<=?|\u2264)")) -1
  if (is.null(side)) {
    return(list(margin = NA_real_, side = NA_real_))
  }
  # A comma could as well start another comparison, or part thousands.
  margin <- if (!grepl(",", reader$rest, fixed = TRUE)) read_numbers(reader$rest, "margin_x")
  if (!isTRUE(is.finite(margin))) {
    refuse_claim(
      reader, "must end with its margin as a plain number, such as > -2 or < 1.25.", example = FALSE
    )
  }
  reader$rest <- ""
  list(margin = margin, side = side)
}

read_comparison <- function(reader) {
  found <- read_expression(reader, 0L)
  if (is.null(found$terms)) refuse_claim(reader, "needs two things with \"vs\" between them.")
  found
}

# Either a comparison, or one side of one: the `pools` of which it is the mean.
read_expression <- function(reader, depth) {
  if (depth > 8L) refuse_claim(reader, "has too many brackets.")
  first <- read_operand(reader, depth)
  if (!take(reader, "^(vs[.]?|versus)( |$)") && !take(reader, "^vs[.]?\\b")) {
    return(first)
  }
  second <- read_operand(reader, depth)
  if (is.null(first$terms) != is.null(second$terms)) {
    refuse_claim(
      reader, "sets a comparison against a group. An interaction has a comparison in brackets ",
      "on each side.", example = FALSE
    )
  }
  if (is.null(first$terms)) {
    return(compare_means(reader, first$pools, second$pools))
  }
  opposite <- lapply(second$terms, function(term) replace(term, "weight", -term$weight))
  list(terms = c(first$terms, opposite), kind = "interaction")
}

read_operand <- function(reader, depth) {
  if (is.null(next_name(reader)) && take(reader, "^[(]")) {
    inner <- read_expression(reader, depth + 1L)
    if (!take(reader, "^[)]")) refuse_claim(reader, "lacks a closing bracket.")
    return(inner)
  }
  if (!is.null(next_name(reader)) || !take(reader, "^mean ?[(]")) {
    return(list(pools = list(read_pool(reader))))
  }
  pools <- list(read_pool(reader))
  while (take(reader, "^,")) pools <- c(pools, list(read_pool(reader)))
  if (!take(reader, "^[)]")) {
    refuse_claim(
      reader, "must list names in mean(), with commas between them, as in \"mean(b, c) vs a\".",
      example = FALSE
    )
  }
  reader$averages <- TRUE
  list(pools = pools)
}

# What some names with a plus between them could mean.
read_pool <- function(reader) {
  reader$names <- reader$bare <- character()
  items <- list(read_item(reader))
  while (take(reader, "^[+]")) items <- c(items, list(read_item(reader)))
  reader$pools <- reader$pools || length(items) > 1L
  reader$twin <- c(twin_of_pool(reader), reader$twin)[1L]
  readings <- Reduce(intersect, lapply(items, names))
  pool <- function(reading) {
    found <- lapply(items, `[[`, reading)
    list(
      groups = unlist(lapply(found, `[[`, "groups")),
      is_whole = all(vapply(found, `[[`, NA, "is_whole"))
    )
  }
  lapply(stats::setNames(nm = readings), pool)
}

# Such as the arm "A+B", for a pool of the arms A and B that was written without backticks. One that
# the claim names as well cannot be meant.
twin_of_pool <- function(reader) {
  names <- as.character(c(reader$words$arms, reader$words$levels))
  is_twin <- function(parts) length(parts) > 1L && all(trimws(parts) %in% reader$bare)
  twins <- names[vapply(strsplit(names, "+", fixed = TRUE), is_twin, NA)]
  is_unnamed <- function(twin) !grepl(written(twin), reader$text, fixed = TRUE)
  setdiff(Filter(is_unnamed, twins), reader$names)
}

# The longest name with which the text goes on, with its length as written.
next_name <- function(reader) {
  names <- unique(c(unlist(reader$words[c("arms", "levels", "groups")]), "*"))
  forms <- c(names, paste0("`", names, "`"))
  after <- substring(reader$rest, nchar(forms) + 1L, nchar(forms) + 1L)
  fits <- which(
    startsWith(reader$rest, forms) & after %in% c("", " ", "+", ":", ",", ")", "<", ">")
  )
  best <- fits[which.max(nchar(forms[fits]))]
  if (length(best) > 0L) list(name = rep(names, 2L)[best], length = nchar(forms[best]))
}

read_name <- function(reader) {
  found <- next_name(reader)
  if (is.null(found)) {
    word <- trimws(sub("([+:,()<>]| vs\\b| versus ).*", "", reader$rest))
    known <- unlist(reader$words[c("arms", "levels", "groups")], use.names = FALSE)
    refuse_claim(
      reader,
      if (nzchar(word)) {
        paste0("has the unknown name ", format_value(word), ". ")
      } else {
        "lacks a name. "
      },
      sentences(spelling_hint(word, known), known_names(reader$words))
    )
  }
  reader$names <- c(reader$names, found$name)
  if (found$length == nchar(found$name)) reader$bare <- c(reader$bare, found$name)
  reader$rest <- trimws(substring(reader$rest, found$length + 1L))
  found$name
}

# What a name or a pair of them could mean: some `cells` to pool, or a `level` within arms.
read_item <- function(reader) {
  words <- reader$words
  name <- read_name(reader)
  level <- if (take(reader, "^:")) read_name(reader)
  if (is.null(words$arms)) {
    if (!is.null(level) || name == "*") {
      refuse_claim(reader, "can name only groups. ", known_names(words))
    }
    return(list(cells = list(groups = match(name, words$groups), is_whole = FALSE)))
  }
  table_readings(reader, name, level)
}

table_readings <- function(reader, name, level) {
  words <- reader$words
  whole <- function(places) list(groups = places[!is.na(places)], is_whole = TRUE)
  as_arm <- function(name) if (name %in% words$arms) whole(words$places[match(name, words$arms), ])
  as_level <- function(name) {
    if (name %in% words$levels) whole(words$places[, match(name, words$levels)])
  }
  readings <- if (is.null(level)) {
    list(cells = as_arm(name), level = as_level(name))
  } else if (name %in% words$arms && level %in% words$levels) {
    list(cells = read_group(reader, name, level))
  } else {
    list(cells = if (level == "*") as_arm(name), level = if (name == "*") as_level(level))
  }
  readings <- Filter(Negate(is.null), readings)
  if (length(readings) == 0L) {
    refuse_claim(reader, "must name a group as arm:level. ", known_names(words), example = FALSE)
  }
  readings
}

read_group <- function(reader, arm, level) {
  words <- reader$words
  places <- words$places[match(arm, words$arms), ]
  group <- places[match(level, words$levels)]
  if (is.na(group)) {
    refuse_claim(
      reader, "names a group that does not exist: the arm ", format_value(arm), " has only ",
      format_list(format_elements(words$levels[!is.na(places)])), ".",
      example = FALSE
    )
  }
  list(groups = group, is_whole = FALSE)
}

# The one reading that all these pools have.
shared_reading <- function(reader, pools) {
  words <- reader$words
  reading <- Reduce(intersect, lapply(pools, names))
  if (length(reading) == 0L) {
    refuse_claim(
      reader,
      "mixes levels with arms or groups. Compare like with like, or name a group as arm:level."
    )
  }
  if (length(reading) > 1L) {
    shared <- intersect(words$arms, words$levels)
    pair <- written(rev(shared[1:2]))
    refuse_claim(
      reader, "could compare arms or levels, since they share names. For arms write \"",
      paste0(pair, ":*", collapse = " vs "), "\", and for levels \"",
      paste0("*:", pair, collapse = " vs "), "\".",
      example = FALSE
    )
  }
  reading
}

# The terms that the first side adds come first, which is how the engine knows it.
compare_means <- function(reader, first, second) {
  reading <- shared_reading(reader, c(first, second))
  pools <- lapply(c(first, second), `[[`, reading)
  groups <- lapply(pools, `[[`, "groups")
  if (anyDuplicated(unlist(groups)) > 0L) refuse_claim(reader, "names a group twice.")
  counts <- c(length(first), length(second))
  if (reading == "cells") {
    kind <- if (all(vapply(pools, `[[`, NA, "is_whole"))) "arms" else "groups"
    return(list(terms = Map(term, rep(c(1, -1) / counts, counts), groups), kind = kind))
  }
  arms <- lapply(groups, function(places) (places - 1) %/% length(reader$words$levels))
  within_arms <- function(own, other) {
    if (!any(arms[[own]] %in% arms[[other]])) {
      refuse_claim(
        reader, "cannot be estimated within clusters, since no arm has both levels. Compare two ",
        "groups, each named as arm:level.", example = FALSE
      )
    }
    term(1 / prod(counts), groups[[own]], groups[[other]])
  }
  pairs <- cross_values(list(seq_along(first), counts[1L] + seq_along(second)))
  list(terms = Map(within_arms, pairs[[1L]], pairs[[2L]]), kind = "levels")
}

term <- function(weight, groups, against = NULL) {
  list(weight = weight, groups = groups, against = against)
}

# For the engine, in which each list follows its length and groups count from 0.
claim_codes <- function(parts) {
  of_term <- function(term) {
    c(term$weight, length(term$groups), term$groups - 1, length(term$against), term$against - 1)
  }
  of_part <- function(terms) c(length(terms), lapply(terms, of_term))
  as.double(c(length(parts), unlist(lapply(parts, of_part))))
}
