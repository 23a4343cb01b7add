# Writes R/extendr-wrappers.R from the routines of the installed library.

wrappers <- .Call(
  asNamespace("H2x2Factorial")$wrap__make_h2x2factorial_wrappers, TRUE, "H2x2Factorial"
)
writeLines(
  c("# Written by tools/document from src/rust/src. Do not edit.", "", trimws(wrappers)),
  "R/extendr-wrappers.R"
)
