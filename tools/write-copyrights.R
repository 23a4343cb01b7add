# Writes inst/COPYRIGHTS from the output of `cargo metadata` on standard input.

input <- file("stdin")
crates <- jsonlite::fromJSON(readLines(input, warn = FALSE, encoding = "UTF-8"))$packages
close(input)
crates <- crates[!is.na(crates$source), ]
crates <- crates[order(crates$name, crates$version, method = "radix"), ]
authors <- vapply(crates$authors, function(names) toString(sub(" *<.*", "", names)), "")
authors[authors == ""] <- paste("the", crates$name, "developers")[authors == ""]
writeLines(
  c(
    "The source release bundles these Rust crates in src/rust/vendor.tar.xz, where each keeps",
    "its own licence files.",
    paste0(
      "\n", crates$name, " ", crates$version,
      "\n  Licence: ", crates$license, "\n  Authors: ", authors
    )
  ),
  "inst/COPYRIGHTS",
  useBytes = TRUE
)
