# Fails if a file of the package or its engine uses a layer above its own, if the engine's files
# import each other in a circle, if too many files name an analysis, or if too much code outside the
# kinds tests for one. CONTRIBUTING.md describes the layers.

# Lowest first. An R file's layer follows from its name, or else from the first word of that.
r_layers <- list(
  c("H2x2Factorial", "engine-constants", "text", "rows"), c("check", "field"), "data",
  c("engine", "trial", "outcome", "clustering", "form", "claim", "design", "stored"),
  c("solve", "plan", "drop", "moderation", "stored-plans"), c("report", "findings", "allocation"),
  c("plot", "analyse", "pilot", "randomise"), c("app", "stored-links")
)
rust_layers <- list(
  c("choice", "problem", "processor"), c("numeric", "schedule"), "distribution", "trial", "claim",
  c("family", "fit"), c("planner", "moderation", "pilot", "screening", "wald"),
  c("factorial", "simulation", "analysis", "randomise")
)

rank_in <- function(layers, names) {
  ranks <- rep(seq_along(layers), lengths(layers))[match(names, unlist(layers))]
  if (anyNA(ranks)) stop("No layer has ", names[is.na(ranks)][1L], call. = FALSE)
  ranks
}

r_faults <- function() {
  files <- list.files("R", "[.]R$", full.names = TRUE)
  is_definition <- function(code) is.call(code) && identical(code[[1L]], quote(`<-`))
  definitions <- lapply(files, function(file) Filter(is_definition, parse(file)))
  defined <- lapply(definitions, vapply, function(code) as.character(code[[2L]]), "")
  home <- stats::setNames(rep(seq_along(files), lengths(defined)), unlist(defined))
  names <- sub("[.]R$", "", basename(files))
  ranks <- rank_in(r_layers, ifelse(names %in% unlist(r_layers), names, sub("-.*", "", names)))
  unlist(lapply(seq_along(files), function(i) {
    globals <- function(code) codetools::findGlobals(as.function(list(code[[3L]])))
    used <- intersect(unlist(lapply(definitions[[i]], globals)), names(home))
    above <- used[ranks[home[used]] > ranks[i]]
    sprintf("%s uses %s, of %s", files[i], above, files[home[above]])
  }))
}

# The engine's modules that a file imports from, as paths such as "trial/groups".
imports_of <- function(module, modules) {
  code <- paste(readLines(names(modules)[modules == module]), collapse = " ")
  code <- sub("#\\[cfg\\(test\\)\\].*", "", code)
  uses <- regmatches(code, gregexpr("\\buse [a-z_]+::[^;]*", code, perl = TRUE))[[1L]]
  paths <- unlist(lapply(sub("^use ", "", uses), expand_braces))
  paths <- gsub("::", "/", sub("^(?!crate|super)", paste0(module, "/"), paths, perl = TRUE))
  paths <- sub("^super", dirname(module), sub("^crate", ".", paths))
  owner <- function(path) if (path %in% c(modules, ".")) path else owner(dirname(path))
  setdiff(vapply(sub("^[.]/", "", paths), owner, ""), c(".", module))
}

expand_braces <- function(path) {
  inner <- regmatches(path, regexpr("[a-z_:]*[{][^{}]*[}]", path))
  if (length(inner) == 0L) {
    return(trimws(strsplit(path, ",")[[1L]]))
  }
  items <- trimws(strsplit(sub(".*[{](.*)[}]", "\\1", inner), ",")[[1L]])
  expand_braces(sub(inner, toString(paste0(sub("[{].*", "", inner), items)), path, fixed = TRUE))
}

rust_faults <- function(root = "src/rust/engine/src") {
  files <- setdiff(list.files(root, "[.]rs$", recursive = TRUE), "lib.rs")
  modules <- stats::setNames(sub("(/mod)?[.]rs$", "", files), file.path(root, files))
  imports <- lapply(stats::setNames(nm = unname(modules)), imports_of, modules)
  top <- function(modules) sub("/.*", "", modules)
  upward <- Map(names(imports), imports, f = function(module, used) {
    used <- used[top(used) != top(module)]
    above <- used[rank_in(rust_layers, top(used)) >= rank_in(rust_layers, top(module))]
    sprintf("%s uses %s", module, above)
  })
  # What is left, once all that imports nothing or that nothing imports is peeled off, is a circle.
  repeat {
    is_inner <- names(imports) %in% unlist(imports) &
      vapply(imports, function(used) any(used %in% names(imports)), NA)
    if (all(is_inner)) break
    imports <- imports[is_inner]
  }
  c(unlist(upward), if (length(imports) > 0L) paste("A circle:", toString(names(imports))))
}

# The others ask for an analysis's parts.
naming_faults <- function(most = 5L) {
  named <- new.env()
  sys.source("R/field-analyses.R", named)
  pattern <- paste0("\"(", paste(names(named$analyses), collapse = "|"), ")\\\\?\"")
  names_one <- function(file) any(grepl(pattern, as.character(parse(file, keep.source = FALSE))))
  files <- Filter(names_one, list.files("R", "[.]R$", full.names = TRUE))
  if (length(files) > most) paste("Over", most, "files name an analysis:", toString(files))
}

# Other files ask the kind what they need to know.
kind_faults <- function(most = 10L) {
  files <- grep("^R/(clustering|form|outcome|trial-parts)", list.files("R", full.names = TRUE),
                value = TRUE, invert = TRUE)
  pattern <- paste0(
    "\\b(is_outcome|is_continuous|has_table|has_schedule|randomises_subclusters)\\(|",
    "is_given\\(\\w+, \"(schedule|iac|subcluster_size|p0|rate0|means|risks|rates)\""
  )
  count <- function(file) sum(unlist(gregexpr(pattern, as.character(parse(file)))) > 0L)
  counts <- Filter(function(count) count > 0L, vapply(files, count, 0L))
  if (sum(counts) > most) paste("Over", most, "tests of a row's kind:", toString(names(counts)))
}

faults <- c(r_faults(), rust_faults(), naming_faults(), kind_faults())
writeLines(as.character(faults))
quit(status = as.integer(length(faults) > 0L))
