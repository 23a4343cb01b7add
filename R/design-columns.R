# One column of a design: how it is read and checked, and what it is where it is left out.

# A column with its default wherever it is absent or NA.
column_of <- function(rows, name) {
  values <- rows[[name]]
  if (is.null(values)) {
    usual_column(rows, name)
  } else {
    if (anyNA(values)) or_else(values, usual_column(rows, name)) else values
  }
}

usual_column <- function(rows, name) {
  switch(name,
    sigma2_y = as.double(ask_each(rows, outcomes, "usual_variance")),
    measure = ask_each(rows, outcomes, "measures"),
    analysis = usual_analysis(rows),
    pi_x = scheduled_share(rows, usual_share(rows, "ratio_x", count_arms(rows))),
    pi_z = usual_share(rows, "ratio_z", count_levels(rows)),
    rep(if (is.null(fields[[name]]$default)) NA_real_ else fields[[name]]$default, row_count(rows))
  )
}

# A column in its field's type, as far as it can be read. The field's check refuses the rest.
# `decimal` holds the decimal marks that other cells of the frame are known to use.
read_cells <- function(column, name, decimal = NULL) {
  if (!is.null(dim(column))) reject(column, name, "a plain column")
  allowed <- fields[[name]]$allowed
  if (name %in% c("sizes", written_columns)) {
    return(switch(c(fields[[name]]$written, name)[1L],
      sizes = read_sizes_column(column), table = read_table_column(column, name),
      ratio = read_ratio_column(column, name), test = read_tests(column, name),
      name = read_claim_names(column), text = tidy_cells(column, name)
    ))
  }
  is_text <- is_words(column) || is.logical(allowed) && is.numeric(column)
  if (is_text) read_text_cells(column, name, decimal) else column
}

# `noun` names an element in a message.
check_field <- function(x, name, may_be_na = FALSE, noun = "element") {
  allowed <- fields[[name]]$allowed
  if (fields[[name]]$optional) may_be_na <- TRUE
  if (name == "test") {
    check_tests(x, name, noun, may_be_na)
  } else if (is.null(allowed)) {
    x
  } else if (is.character(allowed)) {
    check_choices(x, name, noun, may_be_na)
  } else if (is.logical(allowed)) {
    check_flags(x, name, noun, may_be_na)
  } else {
    check_numbers(x, name, allowed, may_be_na, noun)
  }
}
