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

# Many categories of one such form may have been meant as a measurement.
check_not_written <- function(column, distinct = unique(column$values)) {
  is_usual <- function(pattern) length(distinct) > 7L && mean(grepl(pattern, distinct)) > 0.5
  form <- if (is.character(distinct)) names(Filter(is_usual, written_forms))[1L] else NA
  if (form %in% c("numbers", if (is.null(column$levels)) "dates")) {
    doubt_column(
      column, "categories", "is text, with ", format_number(length(distinct)), " values such as ",
      format_value(distinct[1L]), ". ", text_remedies[[form]], meant = "they are categories"
    )
  }
}

stop_many_categories <- function(column, count) {
  stop_column(
    column, "has too many categories: ", format_number(count), ", such as ",
    show_values(column, column$values[1L]), ". ", text_remedies[["numbers"]]
  )
}

# A `number` for each row or a `category` from 1, as the engine takes it.
covariate_effect <- function(column, most_categories, index = group_index(column["values"])) {
  check_varies(column)
  if (!is_categorical(column)) {
    return(list(number = read_measurements(column, "usual")))
  }
  check_not_written(column, column$values[first_rows(index)])
  if (max(index) > min(length(index) / 2, most_categories)) stop_many_categories(column, max(index))
  list(category = as.double(index))
}

code_headers <- paste0(
  "(^|[^a-z])(?<!per.)(id|code|strat(a|um)|pair|block|site|cent(re|er)|region|district|ethnicity|",
  "race)$"
)

are_whole <- function(values) {
  first <- utils::head(values, 100L)
  !is.double(values) || all(first == round(first)) && all(values == round(values))
}

# Whole numbers, of `count` values, may name categories if their header says so or they `are_pairs`.
check_not_codes <- function(column, count, are_pairs = FALSE) {
  is_named <- grepl(code_headers, column$header, ignore.case = TRUE, perl = TRUE)
  if (count > 2L && min(column$values) >= 0 && (is_named || are_pairs)) {
    stop_column(
      column, "has ", format_number(count), " whole numbers, which may name categories or be a ",
      "measurement. For categories, give its factor(). For a measurement, give its scale()."
    )
  }
}

# By header, what a report calls each column of these roles: its name in the argument, if any.
column_labels <- function(frame, headers, roles) {
  given <- unlist(unname(mget(roles[lengths(headers[roles]) > 0L], frame)))
  labels <- tidy_text(if (is.null(names(given))) given else names(given))
  as.list(stats::setNames(ifelse(is.na(labels) | !nzchar(labels), tidy_text(given), labels), given))
}
