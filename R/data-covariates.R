# Columns that a model adjusts for.

# Such as "2025-03-01", "1/3/25" or "01MAR2025", and "2,980" or "$15.50".
written_forms <- c(
  dates = "^[0-9]{1,4}([-/.][0-9]{1,2}[-/.]|[- ]?[A-Za-z]{3}[- ]?)[0-9]{2,4}([ T][0-9]|$)",
  numbers = "^[^[:alnum:]]?[0-9]+([,.' ][0-9]+)+ ?%?$"
)
text_remedies <- c(
  dates = "If they are dates, convert them with as.Date() and their `format`, for one slope.",
  numbers = "If they are measurements, convert them to plain numbers."
)

# That which most of many categories have, or NA.
written_form <- function(distinct) {
  is_usual <- function(pattern) length(distinct) > 7L && mean(grepl(pattern, distinct)) > 0.5
  names(Filter(is_usual, written_forms))[1L]
}

# A `number` for each row or a `category` from 1, as the engine takes it.
covariate_effect <- function(column, most_categories,
                             index = group_index(with_one_case(column)["values"])) {
  check_varies(column)
  if (!is_categorical(column)) {
    return(list(number = read_measurements(column, usual_codes)))
  }
  distinct <- column$values[first_rows(index)]
  some <- paste0(format_number(max(index)), ", such as ", show_values(column, distinct[1L]), ". ")
  form <- written_form(distinct)
  remedy <- text_remedies[[or_else(form, "numbers")]]
  if (max(index) > min(length(index) / 2, most_categories)) {
    stop_column(column, "has too many categories: ", some, remedy)
  }
  if (form %in% c("numbers", if (is.null(column$levels)) "dates")) {
    query_column(column, "is taken to have categories: ", some, remedy,
                 if (form == "dates") " If they are categories, its factor() says so.")
  }
  list(category = as.double(index))
}

category_note <- function(column) {
  distinct <- if (is.character(column$values)) unique(column$values)
  if (length(distinct) > 2L && all(grepl("^-?[0-9]+$", distinct))) {
    paste0(
      "The ", length(distinct), " values of ", format_value(column$header), " are taken as ",
      "categories. If they are measurements, convert them to numbers."
    )
  }
}

# By header, what a report calls each column of these roles: its name in the argument, if any.
column_labels <- function(frame, headers, roles) {
  given <- unlist(unname(mget(roles[lengths(headers[roles]) > 0L], frame)))
  labels <- tidy_text(if (is.null(names(given))) given else names(given))
  as.list(stats::setNames(ifelse(is.na(labels) | !nzchar(labels), tidy_text(given), labels), given))
}
