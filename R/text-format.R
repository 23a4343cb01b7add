# Numbers, values and lists as text.

# Up to `digits` significant digits, with whole numbers in full and thousands marked.
format_number <- function(x, digits = 4L) {
  x <- as.double(x)
  plain <- is.finite(x) & abs(x) < 1e15 & (abs(x) >= 1e-6 | x == 0)
  text <- sprintf("%.*g", digits, x)
  text[plain] <- formatC(
    x[plain],
    digits = digits, format = "fg", width = 1L, big.mark = ",", decimal.mark = "."
  )
  text
}

format_percent <- function(share, digits = 4L) {
  paste0(format_number(100 * share, digits), "%")
}

# "a, b and c"
format_list <- function(items, last = "and") {
  count <- length(items)
  if (count < 2L) {
    return(paste(items, collapse = ""))
  }
  paste(paste(items[-count], collapse = ", "), last, items[count])
}

# The first few of many items.
format_some <- function(items, most = 5L) {
  if (length(items) > most) {
    items <- c(items[seq_len(most)], paste(format_number(length(items) - most), "more"))
  }
  format_list(items)
}

format_places <- function(places, noun = "row") {
  paste0(noun, if (length(places) > 1L) "s", " ", format_some(places))
}

format_names <- function(names, last = "and") {
  format_list(paste0("`", names, "`"), last)
}

# Any R value, briefly, as an error message shows it.
format_value <- function(x) {
  if (is.null(x)) {
    return("NULL")
  }
  if (!is.atomic(x) || is.object(x)) {
    return(if (is.factor(x)) format_factor(x) else paste("an object of class", class(x)[1L]))
  }
  if (length(x) == 0L) {
    return("an empty vector")
  }
  shown <- format_elements(x[seq_len(min(length(x), 4L))])
  if (length(x) == 1L) {
    return(shown)
  }
  more <- if (length(x) > 4L) ", ..."
  paste0(format_number(length(x)), " values (", paste(shown, collapse = ", "), more, ")")
}

format_factor <- function(x) {
  paste("a factor of", format_value(as.character(x)))
}

format_elements <- function(x) {
  if (is.numeric(x)) {
    return(sprintf("%.15g", as.double(x)))
  }
  if (!is.character(x)) {
    return(paste(x))
  }
  text <- encodeString(x, quote = "\"")
  ifelse(nchar(text) > 50L, paste0(substr(text, 1L, 46L), "...\""), text)
}
