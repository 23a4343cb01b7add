# Columns that a model adjusts for.

# Such as "2,980" or "$15.50", and "2025-03-01", "1/3/25" or "01MAR2025".
written_numbers <- "^[^[:alnum:]]?[0-9]+([,.' ][0-9]+)+ ?%?$"
written_dates <- "^[0-9]{1,4}([-/.][0-9]{1,2}[-/.]|[- ]?[A-Za-z]{3}[- ]?)[0-9]{2,4}([ T][0-9]|$)"

# A `number` for each row or a `category` from 1, as the engine takes it.
covariate_effect <- function(column, most_categories, index = category_index(column)) {
  check_varies(column)
  if (!is_categorical(column)) {
    return(list(number = read_measurements(column, usual_codes)))
  }
  distinct <- column$values[first_rows(index)]
  some <- paste0(format_number(max(index)), ", such as ", show_values(column, distinct[1L]), ". ")
  look_like <- function(pattern) max(index) > 7L && mean(grepl(pattern, distinct)) > 0.5
  are_dates <- look_like(written_dates)
  remedy <- if (are_dates) {
    "For one slope over time, give its as.Date(). For categories, give its factor()."
  } else {
    "If they are measurements, convert them to plain numbers."
  }
  if (max(index) > min(length(index) / 2, most_categories)) {
    stop_column(column, "has too many categories: ", some, remedy)
  }
  is_doubtful <- if (are_dates) is.null(column$levels) else look_like(written_numbers)
  if (is_doubtful) query_column(column, "is taken to have categories: ", some, remedy)
  list(category = as.double(index))
}

category_index <- function(column) {
  index <- group_index(column["values"])
  distinct <- column$values[first_rows(index)]
  if (is.character(distinct)) group_index(list(tolower(distinct)))[index] else index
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
