# Lints every R file, with the helpers in view that tests and benchmarks load when they run.

library(lintr)
library(testthat)
helpers <- c(Sys.glob("tests/testthat/helper-*.R"), "tools/benchmarks/timing.R")
library(H2x2Factorial)
for (helper in helpers) source(helper)

files <- list.files(
  c("R", "tests", "tools", "vignettes", "inst", "web"), "[.]R(md)?$",
  recursive = TRUE, full.names = TRUE
)
cores <- if (.Platform$OS.type == "unix") 2L else 1L
found <- parallel::mclapply(files, lint, mc.cores = cores)
if (!all(vapply(found, inherits, NA, "lints"))) stop("lintr failed: ", Find(is.character, found))
lints <- unlist(found, recursive = FALSE)
for (finding in lints) print(finding)
cat("lintr:", length(lints), "findings\n")
quit(status = as.integer(length(lints) > 0L))
