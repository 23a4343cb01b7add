# Cells as people and spreadsheets write them.

# Text without the spaces around it, and NA where that leaves nothing.
trim_cells <- function(text) {
  distinct <- unique(text)
  spaces <- "(\\s|\\xC2\\xA0|\\xE2\\x80[\\xAF\\x89])+"
  trimmed <- gsub(spaces, " ", enc2utf8(distinct), perl = TRUE, useBytes = TRUE)
  trimmed <- gsub("^ | $", "", trimmed, useBytes = TRUE)
  trimmed[trimmed %in% c("", "NA", "N/A", "n/a")] <- NA
  trimmed[match(text, distinct)]
}

is_words <- function(column) {
  is.character(column) || is.factor(column)
}

is_blank <- function(column) {
  if (is_words(column)) is.na(trim_cells(as.character(column))) else is.na(column)
}

reject_cell <- function(cell, name, where) {
  allowed <- fields[[name]]$allowed
  if (is.character(allowed)) reject_choice(cell, name, allowed, where)
  if (is.logical(allowed)) reject(cell, name, "TRUE or FALSE", where)
  if (is_two_numbers(trim_cells(cell))) {
    readings <- c(sub("[,.]", "", trim_cells(cell)), chartr(",", ".", trim_cells(cell)))
    # With three decimals, the advice could be queried in its turn.
    readings[2L] <- sub("([.][0-9]{3})$", "\\10", sub("[.]?0+$", "", readings[2L]))
    stop_argument(
      name, "is ", format_value(cell), where, ", which could be ", format_list(readings, "or"),
      ". Write the one that you mean."
    )
  }
  is_noun <- grepl("^a\\b", allowed$allowed)
  reject(cell, name, paste0(if (!is_noun) "a number ", allowed$allowed), where)
}

read_choices <- function(cells, name) {
  allowed <- fields[[name]]$allowed
  allowed[match(name_key(cells), name_key(allowed))]
}

flag_words <- list(
  c("true", "t", "1", "yes", "y", "wahr", "ja", "vrai", "oui", "verdadero", "vero", "waar"),
  c("false", "f", "0", "no", "n", "falsch", "nein", "faux", "non", "falso", "onwaar", "nee")
)

read_flags <- function(cells, name) {
  keys <- ifelse(grepl("^([A-Za-z]+|[01])$", cells, useBytes = TRUE), name_key(cells), NA)
  rep(c(TRUE, FALSE), lengths(flag_words))[match(keys, unlist(flag_words))]
}

# Whether the one mark in a cell could part either thousands or decimals.
is_two_numbers <- function(cells, marks = ",.") {
  grepl(paste0("^[-+]?[1-9][0-9]{0,2}[", marks, "][0-9]{3}$"), cells, useBytes = TRUE)
}

# The decimal marks of the cells that can be read in one way only.
decimal_marks <- function(columns) {
  cells <- lapply(Filter(is_words, columns), function(column) as.character(unique(column)))
  cells <- trim_cells(as.character(unlist(cells)))
  cells <- cells[!is_two_numbers(cells)]
  is_used <- function(mark) {
    any(grepl(paste0("^-?[0-9]+[", mark, "][0-9]+ ?%?$"), cells, useBytes = TRUE))
  }
  Filter(is_used, c(".", ","))
}

# Such cells as plain numbers, or NA where they could mean either. A lone point is a decimal point,
# as it is to R, except in a field that runs to thousands and has no use for three decimals.
settle_two_numbers <- function(cells, name, decimal) {
  field <- fields[[name]]
  has_point <- grepl(".", cells, fixed = TRUE)
  is_doubtful <- if (isTRUE(field$allowed$whole)) {
    endsWith(cells, "000") & ifelse(has_point, !identical(decimal, ","), "," %in% decimal)
  } else {
    !has_point | field$part %in% c("price", "cost") | name == "m_bar" & endsWith(cells, "0")
  }
  is_decimal <- has_point & ("." %in% decimal | !is_doubtful & !isTRUE(field$allowed$whole))
  ifelse(is_decimal, cells, ifelse(is_doubtful, NA, sub("[,.]", "", cells)))
}

# A margin on a difference in risk may be given in percentage points.
points_as_shares <- function(column, marked) {
  if (!is_words(column)) {
    return(column)
  }
  cells <- trim_cells(as.character(column))
  replace(cells, marked, sub(" ?%$", "e-2", cells[marked], useBytes = TRUE))
}

read_numbers <- function(cells, name, decimal = NULL) {
  has <- function(pattern) grepl(pattern, cells, perl = TRUE, useBytes = TRUE)
  drop <- function(pattern, by = "") gsub(pattern, by, cells, perl = TRUE, useBytes = TRUE)
  cells <- drop("^\\xE2\\x88\\x92", "-")
  percent <- has("%$") & (fields[[name]]$allowed$share || name == "CV")
  cells[percent] <- drop(" ?%$")[percent]
  open <- is_two_numbers(cells)
  cells[open] <- settle_two_numbers(cells[open], name, decimal)
  plain <- has("^[-+]?[0-9]*[.][0-9]*$")
  for (mark in c(" ", "'", ",", "[.]")) {
    thousands <- paste0("^[-+]?[1-9][0-9]{0,2}(", mark, "[0-9]{3})+((?!", mark, ")[.,][0-9]+)?$")
    grouped <- has(thousands) & !plain
    cells[grouped] <- drop(mark)[grouped]
    plain <- plain | grouped
  }
  cells <- paste0(drop(",", "."), ifelse(percent, "e-2", ""))
  cells[!has("^[-+]?([0-9]+[.]?[0-9]*|[.][0-9]+)([eE][-+]?[0-9]+)?$")] <- NA
  as.double(cells)
}

read_text_cells <- function(column, name, decimal) {
  allowed <- fields[[name]]$allowed
  text <- as.character(column)
  distinct <- unique(text)
  cells <- trim_cells(as_utf8(distinct, function(...) stop_argument(name, ...)))
  read <- if (is.character(allowed)) {
    read_choices
  } else if (is.logical(allowed)) {
    read_flags
  } else {
    function(cells, name) read_numbers(cells, name, decimal)
  }
  values <- read(cells, name)
  # A result that is computed again need not be guessed.
  is_spared <- name %in% derived_columns & is_two_numbers(cells)
  values[is_spared] <- NA
  unread <- which(is.na(values) & !is.na(cells) & !is_spared)
  if (length(unread) > 0L) {
    reject_cell(distinct[unread[1L]], name, locate(which(text %in% distinct[unread]), "row"))
  }
  values[match(text, distinct)]
}
