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

# Until the calling test ends, the verbs name "lmm" or "gee" wherever no analysis is given. That is
# the upgrade step from 3.3.0, for tests of those two and of what earlier releases recorded.
use_counted_analyses <- function(test = parent.frame()) {
  verbs <- paste0("h2x2_", c("power", "clusters", "cluster_size", "effect", "cheapest"))
  helpers <- environment(use_counted_analyses)
  for (verb in verbs) assign(verb, with_counted_analysis(get(verb, helpers)), helpers)
  do.call(on.exit, list(call("rm", list = verbs, envir = helpers), TRUE), envir = test)
}

with_counted_analysis <- function(verb) {
  force(verb)
  wrapped <- function(design, ...) {
    is_open <- !holds_results(names(design)) && !"analysis" %in% ...names()
    if (is_open) {
      rows <- suppressMessages(read_design(design, "design"))
      design$analysis <- upgraded_plan(rows)$analysis
    }
    verb(design, ...)
  }
  structure(wrapped, verb = verb)
}

# A plan as a version before 4.0.0 would have stored it.
in_format_1 <- function(plan) {
  plan[setdiff(names(plan), c(about_columns, if (all(plan$analysis == "lmm")) "analysis"))]
}

# For a sheet's rows and each `test`, with none where the robust test has too few clusters.
power_or_none <- function(sheet, ..., test = NULL) {
  given <- c(list(sheet, ...), if (!is.null(test)) list(test = test))
  tryCatch(suppressMessages(do.call(h2x2_power, given))$power, h2x2_bad_argument = function(error) {
    if (error$argument != "analysis") stop(error)
    if (nrow(sheet) == 1) {
      return(numeric(max(length(test), 1)))
    }
    # A search has many sizes for each number of clusters.
    key <- if (length(unique(sheet[["n"]])) > 1) sheet$n else seq_len(nrow(sheet))
    is_low <- key < mean(range(key))
    halves <- lapply(split(sheet, is_low), power_or_none, ..., test = test)
    unsplit(halves, rep(is_low, each = max(length(test), 1)))
  })
}
