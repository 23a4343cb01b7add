# What a refused value was probably meant to be.

number_hint <- function(x, name, rule) {
  if (length(x) != 1L) {
    NULL
  } else if (is.character(x)) {
    text_number_hint(x)
  } else if (is.numeric(x) && !is.na(x)) {
    range_hint(x, name, rule)
  }
}

range_hint <- function(x, name, rule) {
  own <- if (!is.null(rule$hint)) rule$hint(x, name)
  if (is.null(own) && all(rule$share, x > 1, x < 100)) percent_hint(x) else own
}

text_number_hint <- function(text) {
  if (!grepl("^ *-?[0-9]*[.]?[0-9]+ *%? *$", text, useBytes = TRUE)) {
    return(NULL)
  }
  bare <- sub("%", "", text, fixed = TRUE)
  if (bare == text) c(remedy = "Leave out the quotes.") else percent_hint(as.double(bare))
}

percent_hint <- function(percent) {
  paste0("For ", format_value(percent), "%, use ", format_value(percent / 100), ".")
}

allocation_hint <- function(x, name) {
  if (x == 0 && name == "pi_z") {
    c(remedy = paste(
      "For a two-arm trial, leave `pi_z` out: the natural cluster test sizes it. Or give",
      "h2x2_design() a table of one column, such as `means = rbind(usual = 50, new = 54)`."
    ))
  } else if (x >= 1 && x <= 5) {
    share <- format_number(x / (x + 1))
    paste0("It is the share treated: for ", x, ":1, use ", x, "/", x + 1, ". That is ", share, ".")
  }
}

spelling_hint <- function(x, allowed) {
  if (!is.character(x) || length(x) != 1L || !grepl("^[ -~]{2,30}$", x, useBytes = TRUE)) {
    return(NULL)
  }
  distance <- drop(utils::adist(x, allowed, ignore.case = TRUE))
  distance[startsWith(allowed, tolower(x))] <- 0
  nearest_hint(allowed, distance, 2)
}

# All that are as near, since one of "score0" and "score1" would be a guess.
nearest_hint <- function(names, distance, farthest) {
  if (min(distance, Inf) <= farthest) {
    nearest <- format_elements(names[distance == min(distance)])
    paste0("Did you mean ", format_list(nearest, "or"), "?")
  }
}

# A file that was read with the wrong separator, or from its title, shows that in its headers.
headers_hint <- function(headers) {
  is_titled <- length(headers) == 1L || all(c("X", "X.1") %in% headers)
  sentences(
    if (length(headers) > 0L) paste0("It has ", format_some(format_elements(headers), 12L), "."),
    if (length(headers) == 1L) "For semicolons or tabs, use read.csv2() or read.delim().",
    if (is_titled) "If its file has a title, give read.csv() a `skip`."
  )
}
