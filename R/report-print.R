#' Print a design or plan
#'
#' Shows once what all scenarios share, and the rest as a table. A plan also says when it should be
#' checked by simulation, and what a simulation has found. `as.data.frame(x)` shows every column.
#'
#' @param x A design or plan.
#' @param max_rows The most scenarios to show.
#' @param ... Unused.
#' @return `x`, invisibly.
#' @examples
#' print(h2x2_power(h2x2_design(delta_x = 0.25, rho = 0.05, m_bar = 50), n = 10:60), max_rows = 5)
#' @export
print.h2x2_design <- function(x, max_rows = 30, ...) {
  max_rows <- check_number(max_rows, "max_rows", rule("at least 1, or Inf", 1, Inf))
  is_plan <- inherits(x, "h2x2_plan")
  if (!is_printable(x, is_plan)) {
    print(as.data.frame(x))
    return(invisible(x))
  }
  writeLines(print_heading(x, is_plan))
  shown <- setdiff(names(x), if (is_plan && is_constant(x$solved)) "solved")
  always <- if (is_plan) c(answer_columns(x), result_columns, "cost", rate_columns)
  shown <- shown[shown %in% intersect(always, plan_columns) | !vapply(x[shown], all_na, NA)]
  in_table <- shown[shown %in% always | !vapply(x[shown], is_constant, NA)]
  first <- as.data.frame(x)[seq_len(min(nrow(x), max_rows)), , drop = FALSE]

  shared <- display_columns(first[1L, , drop = FALSE], setdiff(shown, in_table))
  writeLines(wrap_items(paste(names(shared), "=", unlist(shared))))
  if (length(in_table) > 0L) {
    writeLines("")
    table <- structure(display_columns(first, in_table), row.names = rownames(first))
    print(structure(table, class = "data.frame"), row.names = nrow(x) > 1L)
  }
  if (nrow(x) > max_rows) writeLines(paste("... and", format_number(nrow(x) - nrow(first)), "more"))
  advice <- if (is_plan) plan_advice(x, rownames(x))
  if (length(advice) > 0L) writeLines(c("", strwrap(advice, getOption("width"), exdent = 2L)))
  invisible(x)
}

# What has lost columns, or holds impossible values, prints as the data frame that it is.
is_printable <- function(x, is_plan) {
  is_plain <- function(column) is.atomic(column) && is.null(dim(column))
  is_words <- function(column) is.character(column) || is.factor(column)
  is_possible <- function(name) {
    values <- x[[name]]
    is_number <- is.numeric(values) || is.logical(values)
    is_number && all(is.na(values) | obeys(values, fields[[name]]$allowed))
  }
  words <- intersect(known_columns, names(choices))
  numbers <- intersect(names(x), setdiff(known_columns, c("sizes", "correction", words)))
  nrow(x) > 0L && all(c(design_columns, if (is_plan) plan_columns) %in% names(x)) &&
    all(
      vapply(x, is_plain, NA), vapply(numbers, is_possible, NA),
      vapply(x[intersect(names(x), words)], is_words, NA)
    )
}

all_na <- function(x) {
  all(is.na(x))
}

is_constant <- function(x) {
  length(unique(x)) == 1L
}

solved_phrases <- c(
  power = "power",
  clusters = "the number of clusters",
  simulated_clusters = "the number of clusters, by simulation",
  cluster_size = "the cluster size",
  effect = "the detectable effect",
  cheapest = "the best value for money"
)

print_heading <- function(x, is_plan) {
  solved <- solved_phrases[as.character(unique(x[["solved"]]))]
  paste0(
    "Hierarchical 2x2 factorial ", if (is_plan) "plan" else "design",
    if (nrow(x) > 1L) paste0(", ", format_number(nrow(x)), " scenarios"),
    if (is_plan && length(solved) == 1L) paste(", solved for", solved)
  )
}

# The design's columns that hold a solution.
answer_columns <- function(rows) {
  c(
    if (any(rows$solved %in% c("cluster_size", "cheapest"))) "m_bar",
    unique(unlist(effects_used[as.character(unique(rows$test[rows$solved == "effect"]))]))
  )
}

display_columns <- function(rows, columns) {
  Map(display_column, rows[columns], columns)
}

display_column <- function(x, name) {
  if (name == "sizes") {
    count <- lengths(text_to_sizes(as.character(x)))
    return(ifelse(is.na(x), "none", paste(format_number(count), "listed")))
  }
  if (!is.numeric(x) || !name %in% known_columns) {
    return(if (is.numeric(x)) format(x) else encodeString(as.character(x)))
  }
  switch(name,
    people = format_number(whole_people(x)),
    seed = sprintf("%.0f", x),
    power = ,
    sim_power = ,
    singular = sprintf("%.3f", x),
    sim_se = ,
    sim_type1 = sprintf("%.4f", x),
    alpha = ,
    target_power = format_number(x, 10L),
    format_number(x)
  )
}

whole_people <- function(people) {
  ceiling(people * (1 - 1e-12))
}

# Indented lines that break between items, never inside one.
wrap_items <- function(items) {
  lines <- character()
  for (item in paste0(items, rep(c(",", ""), c(length(items) - 1L, 1L)))) {
    last <- length(lines)
    fits <- last > 0L && nchar(lines[last], "width") + nchar(item, "width") < getOption("width")
    if (fits) lines[last] <- paste(lines[last], item) else lines <- c(lines, paste(" ", item))
  }
  lines
}
