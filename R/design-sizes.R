# Listed cluster sizes. A design holds them as text, "63 54 37", which survives a CSV file.

check_sizes <- function(sizes) {
  if (!is.numeric(sizes) || length(sizes) == 0L || length(dim(sizes)) > 1L) {
    reject(
      sizes, "sizes", "a numeric vector or a one-way table of cluster sizes",
      hint = "To count the people in each cluster, use table(data$cluster)."
    )
  }
  if (is.null(dim(sizes))) check_not_by_arm(sizes, "sizes")
  if (length(sizes) > max_listed_sizes) {
    reject(sizes, "sizes", paste("at most", format_number(max_listed_sizes), "cluster sizes"))
  }
  places <- if (is.null(names(sizes))) seq_along(sizes) else format_elements(names(sizes))
  sizes <- stats::setNames(as.double(sizes), names(sizes))
  bad <- which(!is.finite(sizes) | sizes < 0 | sizes > max_cluster_size)
  if (length(bad) > 0L) {
    allowed <- paste("numbers from 0 to", format_number(max_cluster_size))
    reject(sizes[bad], "sizes", allowed, locate(places[bad], "cluster"))
  }
  empty <- sizes == 0
  if (!isTRUE(mean(sizes[!empty]) > 2)) reject(sizes, "sizes", "sizes with a mean above 2")
  check_no_total(sizes[!empty])
  if (any(empty)) {
    inform_h2x2(
      "Dropped the empty ", format_places(places[empty], "cluster"), " from `sizes`.",
      class = "h2x2_empty_clusters"
    )
  }
  unname(sizes[!empty])
}

sizes_cv <- function(sizes) {
  if (length(sizes) > 1L) stats::sd(sizes) / mean(sizes) else 0
}

text_to_sizes <- function(text) {
  lapply(strsplit(text, " +", useBytes = TRUE), function(words) {
    words[!grepl("^[0-9.e+-]+$", words, useBytes = TRUE)] <- NA
    suppressWarnings(as.double(words))
  })
}

# A file gives a logical column back if it was empty, and a numeric one if each list has one size.
read_sizes_column <- function(column) {
  if (!is.atomic(column)) reject(column, "sizes", "a column of text such as \"63 54 37\"")
  text <- trim_cells(as.character(column))
  # One comma, as in "12,5", could mark decimals, and is left to be refused.
  packed <- grepl("^[0-9]+(,[0-9]+){2,}$", text, useBytes = TRUE)
  text[packed] <- chartr(",", " ", text[packed])
  trim_cells(gsub(" *(;|, ) *", " ", text, useBytes = TRUE))
}

# The distinct lists, and each row's position among them, or 0.
index_sizes <- function(text) {
  distinct <- unique(text[!is.na(text)])
  values <- if (length(distinct) > 0L) text_to_sizes(distinct) else list()
  list(values = values, position = match(text, distinct, 0L))
}

# A row's sizes are rescaled to its `m_bar`, but nothing can make them follow an edited `CV`.
fill_from_sizes <- function(rows, unsolved) {
  if (all_na(rows$sizes)) {
    return(rows)
  }
  sizes <- index_sizes(rows$sizes)
  is_usable <- per_row(sizes, function(x) isTRUE(all(x > 0 & x <= max_cluster_size)), TRUE)
  reject_rows(!is_usable, rows, "sizes", "positive numbers between spaces")
  cv <- per_row(sizes, sizes_cv, NA_real_)
  is_edited <- abs(rows$CV - cv) > 0.005
  reject_rows(
    is_edited, rows, "CV",
    paste("that of the listed `sizes`,", format_number(cv[which(is_edited)[1L]])),
    "To use `m_bar` and `CV` alone, set `sizes` to NA."
  )
  rows$CV[!is.na(cv)] <- cv[!is.na(cv)]
  blank <- !is.na(cv) & is.na(rows$m_bar) & !unsolved
  if (any(blank)) rows$m_bar[blank] <- check_field(per_row(sizes, mean, 0)[blank], "m_bar")
  rows
}

# An edit to either `sizes` or `m_bar` leaves the two apart.
is_rescaled <- function(rows, by = 1e-3) {
  (abs(per_row(index_sizes(rows$sizes), mean, NA_real_) / rows$m_bar - 1) > by) %in% TRUE
}

mention_rescaled_sizes <- function(rows) {
  rescaled <- which(is_rescaled(rows))
  if (length(rescaled) > 0L) {
    inform_h2x2(
      "The listed `sizes` have another mean than `m_bar` in ", format_places(rescaled),
      ", and are rescaled to it. To use them as they are, set `m_bar` to NA.",
      class = "h2x2_rescaled"
    )
  }
}
