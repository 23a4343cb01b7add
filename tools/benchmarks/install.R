# Times an install from clean beside that of version 3.1.0, and gives its size when stripped.

source("tools/benchmarks/timing.R")
Sys.unsetenv("CARGO_TARGET_DIR")

# `pack` writes the sources as a tar file. Their crates are downloaded before the clock starts.
install <- function(pack) {
  folder <- tempfile()
  sources <- file.path(folder, "sources")
  dir.create(sources, recursive = TRUE)
  on.exit(unlink(folder, recursive = TRUE))
  run <- function(...) stopifnot(system(paste("(", ..., ") >/dev/null 2>&1")) == 0)
  run(pack, "| tar -xf - -C", shQuote(sources))
  run("cargo fetch --locked --manifest-path", shQuote(file.path(sources, "src/rust/Cargo.toml")))
  command <- paste("R CMD INSTALL --strip -l", shQuote(folder), shQuote(sources))
  seconds <- system.time(run(command))[["elapsed"]]
  files <- list.files(file.path(folder, "H2x2Factorial"), recursive = TRUE, full.names = TRUE)
  c(seconds = seconds, megabytes = sum(file.size(files)) / 1e6)
}

earlier <- install("git archive d571389")
ours <- install("git ls-files --cached --others --exclude-standard | tar -cf - -T -")
ratio <- ours[["seconds"]] / earlier[["seconds"]]
print_table("An install from clean", data.frame(
  Time = duration(ours[["seconds"]]), `Time of 3.1.0` = duration(earlier[["seconds"]]),
  Ratio = against_limit(figure(ratio), ratio, 2),
  Size = against_limit(paste(figure(ours[["megabytes"]]), "MB"), ours[["megabytes"]], 7),
  check.names = FALSE
))
