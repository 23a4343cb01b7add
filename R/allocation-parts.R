# The record has the seed and every cluster's arm. So it goes neither with a part of the allocation,
# nor with a copy in another class, whose parts would keep it.

without_record <- function(x) {
  attr(x, "record") <- NULL
  `class<-`(x, setdiff(oldClass(x), "h2x2_allocation"))
}

# With the record of `whole`, if `part` has all the columns that were used, and `has_all` the rest.
with_record_if_whole <- function(part, whole, has_all) {
  if (!is.data.frame(part)) {
    return(part)
  }
  part <- without_record(part)
  record <- attr(whole, "record")
  used <- intersect(names(record$given), names(whole))
  is_whole <- !is.null(record) && all(used %in% names(part)) && has_all
  if (is_whole) structure(part, class = oldClass(whole), record = record) else part
}

has_all_clusters <- function(part, whole) {
  header <- names(attr(whole, "record")$given)[1L]
  isTRUE(header %in% names(whole)) &&
    all(plain_values(whole[[header]], FALSE) %in% plain_values(part[[header]], FALSE))
}

#' @export
`[.h2x2_allocation` <- function(x, ...) {
  part <- NextMethod()
  with_record_if_whole(part, x, all(names(x) %in% names(part)) && has_all_clusters(part, x))
}

# A value that is typed over loses nothing, and the print then says what has changed.
#' @export
`[<-.h2x2_allocation` <- function(x, i, j, value) {
  with_record_if_whole(NextMethod(), x, TRUE)
}

#' @export
`[[<-.h2x2_allocation` <- `[<-.h2x2_allocation`

#' @export
`$<-.h2x2_allocation` <- function(x, name, value) {
  with_record_if_whole(NextMethod(), x, TRUE)
}

#' @export
as.data.frame.h2x2_allocation <- function(x, ...) {
  as.data.frame(without_record(x), ...)
}

#' @exportS3Method vctrs::vec_restore
#' @rawNamespace S3method(dplyr::dplyr_reconstruct, h2x2_allocation, vec_restore.h2x2_allocation)
vec_restore.h2x2_allocation <- function(x, to, ...) {
  part <- NextMethod()
  with_record_if_whole(part, to, has_all_clusters(part, to))
}

#' @exportS3Method dplyr::group_by
group_by.h2x2_allocation <- function(.data, ...) {
  dplyr::group_by(without_record(.data), ...)
}

#' @exportS3Method tibble::as_tibble
as_tibble.h2x2_allocation <- function(x, ...) {
  tibble::as_tibble(without_record(x), ...)
}

#' @exportS3Method data.table::as.data.table
as.data.table.h2x2_allocation <- function(x, ...) {
  data.table::as.data.table(without_record(x), ...)
}
