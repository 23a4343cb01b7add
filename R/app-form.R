# From what was typed, or came in a link, to values. All of it is text, and none is ever evaluated.

most_characters <- function(kind) {
  if (kind %in% long_kinds) 4000L else 200L
}

long_kinds <- c("sizes", "table", "comparisons", "schedule")

is_usable_text <- function(text, id) {
  options <- app_inputs[[id]]$options
  id %in% names(app_inputs) && is_one_text(text) && (is.null(options) || text %in% options)
}

inputs_in_use <- function(form) {
  names(Filter(function(input) input$when(form), app_inputs))
}

fits_input <- function(text, input) {
  nchar(text) <= most_characters(input$kind)
}

# The `values` and the `names` of the inputs in use, less blank ones, with any `readings`,
# `problems` and `offers` that would settle them.
read_form <- function(form) {
  form <- settle_in_context(form)
  read <- lapply(stats::setNames(nm = inputs_in_use(form)), function(id) {
    input <- app_inputs[[id]]
    tryCatch(read_input(form[[id]], input, form), h2x2_error = function(error) {
      if (!is.null(error$argument)) error$parts[["subject"]] <- paste0("`", id, "`")
      error
    })
  })
  failed <- vapply(read, inherits, NA, "error")
  usable <- Filter(Negate(is.null), read[!failed])
  readings <- Filter(Negate(is.null), lapply(usable, attr, "reading"))
  usable <- lapply(usable, `attr<-`, "reading", NULL)
  is_name <- names(usable) %in% names(report_arguments)
  names(usable) <- vapply(app_inputs[names(usable)], `[[`, "", "gives")
  list(
    values = with_rates_per_person(usable[!is_name], form), names = usable[is_name],
    readings = readings, offers = lapply(read[failed], `[[`, "offers"),
    problems = c(
      lapply(read[failed], in_page_words, form), currency_problems(form, names(read)[!failed])
    )
  )
}

# For a question that is in the page's words already.
stop_to_ask <- function(..., offers = NULL) {
  stop(errorCondition(paste0(...), offers = offers, class = c("h2x2_question", "h2x2_error")))
}

# The form, with the cells that other inputs make plain written out.
settle_in_context <- function(form) {
  for (id in margin_columns[if_risk_difference(form) & grepl("% *$", form[margin_columns])]) {
    form[[id]] <- points_as_shares(form[[id]], TRUE)
  }
  budget <- trim_cells(form$budget)
  if (is_two_numbers(budget, ".") && if_costed_by_arm(form)) {
    costs <- read_numbers(trim_cells(unlist(form[unit_cost_columns])), "budget")
    smallest_trial <- sum(costs * c(2, 2, 0, 0)) + 4 * min_cluster_size * min(costs[3:4])
    if (isTRUE(as.double(budget) < smallest_trial)) {
      form$budget <- sub(".", "", budget, fixed = TRUE)
    }
  }
  form
}

# Each value passes through the reader and the check that a cell of a sheet does.
read_input <- function(text, input, form) {
  name <- input$reads
  if (!fits_input(text, input)) {
    stop_argument(
      name, "has ", format_number(nchar(text)), " characters, and this page takes up to ",
      format_number(most_characters(input$kind)), "."
    )
  }
  if (input$optional && !grepl("[^[:space:]]", text)) {
    return(NULL)
  }
  if (name %in% margin_columns) ask_for_margin(text, "clear this")
  switch(input$kind,
    name = trimws(text),
    levels = tidy_text(strsplit(text, ";", fixed = TRUE)[[1L]]),
    sizes = read_pasted_sizes(text),
    table = read_grid(form),
    comparisons = read_comparisons(text, form),
    schedule = read_pasted_schedule(text, form),
    ratio = ratio_to_text(parse_ratios(tidy_text(text), name)[[1L]]),
    numbers = ,
    number = read_typed_numbers(text, input),
    read_choice(text, name, input$options)
  )
}

read_choice <- function(text, name, options) {
  if (!text %in% options) reject_choice(text, name, options)
  if (!nzchar(text)) stop_argument(name, "needs a choice.")
  text
}

# Rates, and differences in them, are typed for as much person-time as the visitor says.
per_person <- function(x, form) {
  signif(x / or_else(strtoi(form$rate_per, 10L), 1), 15L)
}

with_rates_per_person <- function(values, form) {
  names <- c(four_rate_inputs, "table", margin_columns[if_rate_difference(form)])
  names <- intersect(names[if_count(form)], names(values))
  replace(values, names, lapply(values[names], per_person, form))
}

report_arguments <- c(
  name_x = "cluster_treatment", name_z = "individual_treatment", name_outcome = "outcome",
  name_event = "outcome", name_clusters = "clusters", name_people = "people", name_units = "units",
  name_count = "outcome", name_time = "time", name_subclusters = "subclusters"
)

# The names given, as arguments of h2x2_report().
name_arguments <- function(given) {
  stats::setNames(given, report_arguments[names(given)])
}

# The words for fill_words(), with the report's own in place of any left blank.
form_words <- function(given, check = check_words) {
  report_words(utils::modifyList(as.list(formals(h2x2_report)), name_arguments(given)), check)
}
