# A reference row's design. The published approximation holds unless the row names a size model.
design_of <- function(row) {
  arguments <- row_arguments(row, h2x2_design)
  if (is.null(arguments$size_model)) arguments$size_model <- "approximate"
  if (!is.null(arguments$sizes)) {
    arguments$sizes <- as.double(strsplit(arguments$sizes, " ")[[1]])
    arguments[c("m_bar", "CV")] <- NULL
  }
  do.call(h2x2_design, arguments)
}

# Seeded scenarios with the planner's additions, as a data frame that carries its own analysis.
random_designs <- function(count, seed) {
  rows <- random_scenarios(count, seed)
  pick <- function(values) sample(values, count, replace = TRUE)
  rows$sizes <- pick(c(NA, NA, "4 19 33 120 8"))
  rows[!is.na(rows$sizes), c("m_bar", "CV")] <- NA
  rows$within <- pick(c("simple", "blocked"))
  rows$attrition <- pick(c(0, 0.2))
  rows$r2_cluster <- pick(c(0, 0.5))
  rows$r2_individual <- pick(c(0, 0.3))
  names(rows)[names(rows) == "power"] <- "target_power"
  rows
}

quietly_unreachable <- function(code) {
  withCallingHandlers(code, h2x2_unreachable = function(w) invokeRestart("muffleWarning"))
}

example_design <- with_defaults(
  h2x2_design,
  delta_x = 0.25, delta_z = 0.33, delta_xz = 0.3, rho = 0.05, m_bar = 50
)

through_csv <- function(x, ...) {
  file <- tempfile(fileext = ".csv")
  on.exit(unlink(file))
  utils::write.csv(x, file)
  utils::read.csv(file, ...)
}

printed <- function(x, ...) {
  gsub(" +", " ", paste(utils::capture.output(print(x, ...)), collapse = " "))
}

expect_text <- function(text, ...) {
  for (part in c(...)) testthat::expect_match(text, part, fixed = TRUE)
}
