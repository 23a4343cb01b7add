# A matrix that is written row by row, as in "1 2;3 NA".
as_matrix <- function(text) {
  rows <- lapply(
    strsplit(strsplit(text, ";")[[1]], " "), function(x) utils::type.convert(x, as.is = TRUE)
  )
  do.call(rbind, lapply(rows, as.double))
}

# The plan of a row of tables.csv or families.csv, with the tests that a bar parts.
reference_plan <- function(row, ...) {
  arguments <- row_arguments(row, h2x2_design)
  arguments[[row$outcome]] <- as_matrix(row$table)
  for (name in intersect(c("ratio_x", "ratio_z"), names(arguments))) {
    arguments[[name]] <- drop(as_matrix(paste(row[[name]])))
  }
  if (!is.null(arguments$schedule)) {
    cells <- do.call(rbind, strsplit(strsplit(row$schedule, ";")[[1]], " "))
    arguments$schedule <- replace(cells, cells == "NA", NA)
    if (is.null(arguments$decay)) arguments$decay <- "none"
  }
  design <- do.call(h2x2_design, c(arguments, size_model = "approximate"))
  analysis <- row_arguments(row, h2x2_power)
  analysis$test <- strsplit(row$test, " | ", fixed = TRUE)[[1]]
  do.call(h2x2_power, c(list(design), analysis, ...))
}

bleeding <- rbind(routine = c(none = 39, yearly = 35, twice = 33), personal = c(33, 30, 28))
bleeding_claims <- c("personal vs routine", "yearly vs none", "twice vs none")
table_design <- with_defaults(h2x2_design, means = bleeding, sd = 24, rho = 0.05, m_bar = 25)
