# The calculator's own schedule, from its text.

unmeasured_words <- c("", "-", "\u2013", "\u2014", ".", "na", "n/a", "not measured")

# Headers of the columns that are no period.
sequences_header <- "^(seq(uence)?|step|wave|group|wedge|row|order)s?$"
counts_header <- "^((n|no[.]?|number)( of .*)?|(cluster|clinic|site|school|hospital|ward)s?)$"

# A row for each sequence, whose cells are the arms as the page names them, or their numbers.
read_pasted_schedule <- function(text, form) {
  names <- schedule_names(form)
  cells <- schedule_cells(text, names)
  if (is.null(names)) {
    return(NULL)
  }
  codes <- stats::setNames(rep(seq_along(names) - 1L, lengths(names)), unlist(names))
  known <- c(codes, stats::setNames(nm = c(seq_along(names) - 1L, "baseline")))
  parts <- schedule_parts(cells, names(known), names(codes), form)
  bare <- parts$periods
  place <- or_else(match(bare, names(known)), match(tolower(bare), tolower(names(known))))
  arms <- vapply(names, `[`, "", 1L)
  unknown <- bare[is.na(place) & !tolower(bare) %in% unmeasured_words]
  if (length(unknown) > 0L) {
    stop_argument(
      "schedule", "has ", format_value(unknown[1L]), ", which is no arm. The arms are ",
      format_list(format_elements(arms)), ". Write - for a period that is not measured."
    )
  }
  ask_about_counts(parts$counts, form)
  ask_about_numbering(cells, arms)
  read <- unname(known[place])
  # To the package, too, a table's name comes before a number.
  if (if_table(form)) read <- or_else(arms[match(read, seq_along(arms) - 1L)], read)
  used <- unique(stats::na.omit(place[bare %in% setdiff(seq_along(arms) - 1L, names(codes))]))
  meanings <- paste(known[used], "as", cell_name(arms[1L + strtoi(known[used])]))
  with_reading(
    matrix(read, nrow(bare)), "Read ", counted(nrow(bare), "sequence"), " by ",
    counted(ncol(bare), "period"), if (any(nzchar(parts$header))) {
      paste0(", headed ", format_some(cell_name(parts$header), 8L))
    },
    if (length(used) > 0L) paste(", with", format_list(meanings)), ".",
    if (length(parts$counts) > 0L) " Its counts are no period: the ratio below sets the shares."
  )
}

# Each arm's names, or NULL if the table cannot be read.
schedule_names <- function(form) {
  if (if_table(form)) {
    table <- form_table(form)
    return(if (!is.null(table)) as.list(rownames(table)))
  }
  x <- tidy_text(c(form$name_x[!is_blank(form$name_x)], formals(h2x2_report)$cluster_treatment)[1L])
  list(setdiff(c("control", paste("no", x), "usual care"), x), x)
}

# Cells part at tabs if there are any, or else at commas or semicolons, or else at spaces, but never
# within one of the `names`, or a label such as "Month 1".
schedule_cells <- function(text, names) {
  lines <- text_lines(text)
  if (length(lines) == 0L) reject_missing("schedule", "a row of periods for each sequence")
  names <- c(unlist(names), "not measured")
  names <- grep("[ ,;]", names[order(-nchar(names))], value = TRUE)
  names <- paste0("\\Q", gsub("\\E", "\\E\\\\E\\Q", names, fixed = TRUE), "\\E", collapse = "|")
  labels <- "(?:period|time|day|week|month|quarter|year|step|sequence) [0-9]+"
  part_at <- function(mark) {
    pattern <- paste0("(?i)(?:", names, "|", labels, ")(*SKIP)(*FAIL)|", mark)
    gsub(pattern, "\t", trimws(lines, whitespace = " "), perl = TRUE)
  }
  lines <- Find(
    function(lines) any(grepl("\t", lines)), list(lines, part_at("[,;]")), nomatch = part_at(" +")
  )
  cells <- lapply(split_cells(lines), tidy_text)
  if (!is_constant(lengths(cells))) {
    stop_argument("schedule", "has rows of different lengths. Write - for a period not measured.")
  }
  cells <- do.call(rbind, cells)
  cells[, seq_len(max(1L, col(cells)[cells != ""])), drop = FALSE]
}

# Whether the first row cannot be a sequence, even one with a slip in it.
has_schedule_header <- function(cells, is_known, is_name) {
  is_number <- array(grepl("^[0-9]+$", cells) & !is_name, dim(cells))
  numbers <- as.double(cells[1L, is_number[1L, ]])
  is_numbering <- length(numbers) > 1L && !is.unsorted(numbers, strictly = TRUE) &&
    sum(!is_known[1L, is_number[1L, ]]) > (numbers[1L] == 0)
  is_worded <- !all(is_known[1L, ]) && length(numbers) == 0L
  nrow(cells) > 1L && any(is_numbering, is_worded) && !(any(is_name[1L, ]) && any(is_name[-1L, ]))
}

# Its `periods` with their `header`, and any `counts` of clusters. Every column is a period, unless
# it is headed as the sequences' names or counts, or labels them as in "Sequence A".
schedule_parts <- function(cells, known, names, form) {
  among <- function(words) array(tolower(cells) %in% tolower(words), dim(cells))
  is_known <- among(c(known, unmeasured_words))
  is_headed <- has_schedule_header(cells, is_known, among(names))
  rows <- setdiff(seq_len(nrow(cells)), 1L[is_headed])
  header <- if (is_headed) cells[1L, ] else character(ncol(cells))
  is_whole <- apply(cells[rows, , drop = FALSE], 2L, function(x) all(grepl("^[0-9]+$", x)))
  clusters <- setdiff(tolower(form$name_clusters), "")
  is_count <- is_headed & is_whole &
    (grepl(counts_header, tolower(header)) | tolower(header) %in% clusters)
  is_label <- grepl(sequences_header, tolower(header))
  is_label[1L] <- any(
    is_label[1L], is_headed && !nzchar(header[1L]),
    all(!is_known[rows, 1L] & grepl("^seq|(^| )[a-z]$|[a-z] ?[0-9]+$", tolower(cells[rows, 1L])))
  )
  is_period <- !is_label & !is_count | ncol(cells) == 1L
  list(
    periods = cells[rows, is_period, drop = FALSE], header = header[is_period],
    counts = cells[rows, utils::head(which(is_count), 1L)]
  )
}

# With more arms than periods, 1 2 3 could be either a sequence or the periods' numbers.
ask_about_numbering <- function(cells, arms) {
  numbers <- seq_len(ncol(cells))
  is_open <- min(dim(cells)) > 1L && ncol(cells) < length(arms) && !any(numbers %in% arms)
  if (is_open && all(cells[1L, ] == numbers)) {
    texts <- lapply(list(arms[1L + numbers], paste("Period", numbers)), function(first) {
      grid_to_text(rbind(first, cells[-1L, , drop = FALSE]))
    })
    stop_to_ask(
      "Is the first row a sequence of arms, or the numbers of the periods?",
      offers = offer(c("A sequence", "The periods"), "edit", "own_schedule", texts)
    )
  }
}

ask_about_counts <- function(counts, form) {
  if (length(unique(counts)) > 1L && is_blank(form$ratio_sequences)) {
    ratios <- c(paste(counts, collapse = ":"), paste(rep(1L, length(counts)), collapse = ":"))
    stop_to_ask(
      "The schedule has unequal numbers of {clusters}. In what ratio are they to be shared?",
      offers = offer(ratios, "edit", "ratio_sequences", ratios)
    )
  }
}
