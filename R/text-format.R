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

# A level or target as it was typed or, if it is a fraction such as 0.05 / 3, to three digits.
format_level <- function(share) {
  ifelse(is_typed(share), format_percent(share, 10L), format_percent(share, 3L))
}

is_typed <- function(x, digits = 9L) {
  abs(signif(x, digits) / x - 1) < 1e-13
}

# An input as it was typed or, if it was estimated or worked out, to the few `digits` that it earns.
format_input <- function(x, digits = 2L) {
  ifelse(is_typed(x, 4L) %in% TRUE, format_number(x), format_number(x, digits))
}

format_input_percent <- function(share) {
  paste0(format_input(100 * share), "%")
}

# Three decimals, or as many more as keep a power from rounding up to its target, or to a usual one.
power_decimals <- function(power, target = NA) {
  usual <- ifelse(power < 0.95, ceiling(20 * power - 1e-9) / 20, NA)
  goal <- pmin(usual, ifelse(power < target, target, NA), na.rm = TRUE)
  decimals <- rep(3L, length(power))
  for (more in 4:12) decimals[(power < goal & round(power, decimals) >= goal) %in% TRUE] <- more
  decimals
}

format_chance <- function(power, decimals = power_decimals(power)) {
  sprintf("%.*f", decimals, power)
}

# To a tenth of a point, or to the target's own decimals, and cut where it would round up to that.
# Rounded as a percentage, a tie such as 0.8305 could differ from format_chance().
format_achieved <- function(power, target = NA) {
  decimals <- rep(3L, length(power))
  for (more in 4:10) {
    decimals[(is_typed(target) & abs(round(target, decimals) - target) > 1e-12) %in% TRUE] <- more
  }
  shown <- suppressWarnings(as.double(format_chance(power, decimals)))
  shown <- shown - 10^-decimals * (power_decimals(power, target) > decimals)
  text <- sprintf("%.*f%%", decimals - 2L, 100 * shown)
  ifelse(
    power > 0.999 & !(target > 0.999) %in% TRUE, "over 99.9%", sub("^100[.]0%", "nearly 100%", text)
  )
}

# Two significant digits, with a trailing zero kept: 5.0%.
format_rate <- function(rate) {
  decimals <- ifelse(is.na(rate) | rate == 0, 1, pmax(1, -1 - floor(log10(signif(rate, 2L)))))
  sprintf("%.*f%%", as.integer(decimals), 100 * rate)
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

# "1 arm", "3 arms"
counted <- function(count, noun) {
  paste0(format_number(count), " ", noun, if (count > 1L) "s")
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
  if (is.factor(x)) {
    return(paste("a factor of", format_value(as.character(x))))
  }
  if (!is.atomic(x) || is.object(x)) {
    return(paste("an object of class", class(x)[1L]))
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

quote_text <- function(text) {
  encodeString(text, quote = "\"")
}

pad_right <- function(text) {
  width <- nchar(text, "width")
  paste0(text, strrep(" ", max(width) - width))
}

format_elements <- function(x) {
  if (is.numeric(x)) {
    return(sprintf("%.15g", as.double(x)))
  }
  if (!is.character(x)) {
    return(paste(x))
  }
  text <- quote_text(x)
  ifelse(nchar(text) > 50L, paste0(substr(text, 1L, 46L), "...\""), text)
}

whole_people <- function(people) {
  ceiling(people * (1 - 1e-12))
}

# NA stays NA.
format_given <- function(x, as_text = format_number) {
  ifelse(is.na(x), NA_character_, as_text(x))
}

# Each of `from` in turn gives way to its `to`.
replace_each <- function(text, from, to) {
  for (i in seq_along(from)) text <- gsub(from[i], to[i], text, fixed = TRUE)
  text
}
