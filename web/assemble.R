# Lays out the calculator's static folder.
# Usage: Rscript web/assemble.R UNPACKED_WEBR PACKAGE_BUILT_FOR_WEBR FOLDER

paths <- stats::setNames(as.list(commandArgs(trailingOnly = TRUE)), c("webr", "package", "site"))
source("R/app-server.R")

read_text <- function(...) unlist(lapply(file.path(...), readLines, encoding = "UTF-8"))
read_bytes <- function(file) readBin(file, "raw", file.size(file))

place <- function(name) {
  file <- file.path(paths$site, name)
  dir.create(dirname(file[1L]), recursive = TRUE, showWarnings = FALSE)
  file
}

write_packed <- function(bytes, name) {
  connection <- gzfile(place(name), "wb", compression = 9L)
  writeBin(bytes, connection)
  close(connection)
  file.size(place(name))
}

checksum <- function(files) {
  file <- tempfile()
  writeLines(tools::md5sum(files), file)
  substr(tools::md5sum(file), 1L, 10L)
}

unlink(paths$site, recursive = TRUE)

# Names follow contents, so that a browser's cache never mixes two releases.
dist <- file.path(paths$webr, "dist")
webr <- paste0("r-", checksum(c(file.path(dist, "R.wasm"), "web/unpack.js", "web/worker.js")), "/")
lazy <- list.files(file.path(dist, "vfs"), recursive = TRUE)
# R fetches these only if it is asked for them, which the calculator never does.
unused <- "/(help|html|demo|doc|translations|tcltk|gdal|proj|udunits)[.]|ssl"
for (name in c("webr.js", "R.js", file.path("vfs", lazy[!grepl(unused, lazy)]))) {
  stopifnot(file.copy(file.path(dist, name), place(paste0(webr, name))))
}
stopifnot(file.copy(file.path(dist, "webr-worker.js"), place(paste0(webr, "webr-own-worker.js"))))
writeLines(read_text("web", c("worker.js", "unpack.js")), place(paste0(webr, "webr-worker.js")))
sizes <- vapply(c("R.wasm", "libRblas.so"), FUN.VALUE = 0, function(name) {
  write_packed(read_bytes(file.path(dist, name)), paste0(webr, name, ".gz"))
})

# Files end to end, with where each starts, as Emscripten mounts them. R loads LAPACK too late for
# the worker to unpack it, so it goes with the package.
own <- list.files(paths$package, recursive = TRUE)
files <- c(file.path(paths$package, own), file.path(dist, "libRlapack.so"))
names <- c(paste0("/H2x2Factorial/", own), "/libRlapack.so")
library <- paste0("H2x2Factorial-", checksum(files), ".gz")
sizes <- c(sizes, write_packed(unlist(lapply(files, read_bytes)), library))
ends <- cumsum(file.size(files))
site <- list(
  webr = webr, library = library, bytes = sum(sizes),
  files = data.frame(filename = names, start = ends - file.size(files), end = ends),
  script = paste(read_text("web/start.R"), collapse = "\n"),
  # Loading R's other default packages would only delay the first answer.
  environment = list(R_DEFAULT_PACKAGES = "NULL", LD_LIBRARY_PATH = "/library")
)

app <- file.path(paths$package, "app")
writeLines(con = place("index.html"), useBytes = TRUE, c(
  "<!DOCTYPE html>", '<html lang="en">', "<head>", '<meta charset="utf-8">',
  paste0(
    '<meta http-equiv="Content-Security-Policy" ',
    "content=\"default-src 'self' 'unsafe-inline' blob: data:\">"
  ),
  read_text(app, "head.html"), "<style>", read_text(app, "app.css"), "</style>", "</head>",
  "<body>", read_text(app, "body.html"), read_text("web/footer.html"), "<script>",
  paste0("const h2x2Site = ", jsonlite::toJSON(site, auto_unbox = TRUE, digits = NA), ";"),
  read_text(app, page_scripts), read_text("web", c("unpack.js", "page.js")),
  "</script>", "</body>", "</html>"
))
writeLines(con = place("licences.txt"), useBytes = TRUE, read_text(
  c("LICENSE.md", "inst/COPYRIGHTS", file.path(paths$webr, "LICENSE.md"))
))
cat("The calculator is in ", paths$site, ". Serve that folder as it is.\n", sep = "")
