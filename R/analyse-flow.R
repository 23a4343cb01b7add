# Who was randomised, lost and analysed, in each arm or sequence. A last place is for any whose
# own the data do not tell.

# From `all` the rows of `trial`'s data, of which some were kept.
trial_flow <- function(trial, data, row) {
  all <- trial$all$columns
  is_kept <- replace(logical(length(all$outcome$values)), trial$all$kept, TRUE)
  values <- function(role) if (is.null(all[[role]])) 0L * is_kept else all[[role]]$values
  people <- list(cluster = index_by(all, "cluster"), period = values("period"), x = values("arm"))
  is_named <- Reduce(`&`, lapply(with_role(all, "cluster"), function(own) !is.na(own$values)))
  people$x[!is_named] <- NA
  unknown <- count_sequences(row) + 1L
  sequences <- cluster_sequences(people, row)
  allocation <- trial$allocation
  if (!is.null(allocation)) {
    drawn <- allocation$sequences[allocation$record$arms + 1L]
    cell <- trial$columns$outcome$cell
    sequences[people$cluster[is_kept]] <- drawn[allocation$places[trial$all$clusters[cell]]]
  }
  sequences <- or_else(sequences, unknown)
  sequence <- sequences[people$cluster]
  if (allots_arms(row)) sequence[!is_named] <- or_else(values("arm")[!is_named] + 1L, unknown)
  is_followed <- is_kept & people$x >= 0
  total <- function(x, places) {
    if (all(x == 1)) {
      return(as.double(tabulate(places, unknown)))
    }
    c(rowsum(c(x, numeric(unknown)), c(places, seq_len(unknown))))
  }
  in_data <- total(1, sequences[unique(people$cluster[is_named])])
  c(
    list(
      clusters = if (is.null(allocation)) in_data else total(1, drawn),
      analysed = total(1, sequences[unique(people$cluster[is_followed])]),
      is_allocated = !is.null(allocation), rows = nrow(data),
      roster = roster_of(all, people$cluster, is_named, sequences, unknown)
    ),
    if (!are_totals(row)) {
      people_flow(
        all, data, sequence, total, is_kept, if (is.null(all$person)) is_kept else is_followed
      )
    }
  )
}

# The `people` in the data, and those `lost`: each one's row, arm and count, and whether that row
# `lacks_outcome` or `is_blank` there. Someone in a cohort is lost if nothing of theirs `is_used`.
people_flow <- function(all, data, sequence, total, is_kept, is_used) {
  totals <- if (is.null(all$total)) 1 + 0 * is_kept else with_numbers(all$total)$values
  count <- or_else(suppressWarnings(as.double(totals)), 0)
  first <- seq_along(count)
  lost <- which(!is_used)
  if (!is.null(all$person)) {
    person <- index_by(all, "cluster", "person")
    first <- setdiff(first_rows(person), which(is.na(all$person$values)))
    lost <- which(!person %in% person[is_used] & !is.na(all$person$values))
    lost <- lost[order(is_kept[lost], all$period$values[lost])]
    lost <- lost[!duplicated(person[lost])]
  }
  list(people = total(count[first], sequence[first]), lost = list(
    row = all$outcome$rows[lost], arm = sequence[lost], count = count[lost],
    lacks_outcome = is.na(all$outcome$values[lost]) | is_kept[lost],
    is_blank = is_blank(data[[all$outcome$header]][all$outcome$rows[lost]])
  ))
}

# Enough clusters' sequences, by name, to tell one trial from another.
roster_of <- function(all, cluster, is_named, sequences, unknown, most = 1000L) {
  first <- first_rows(cluster)
  first <- first[is_named[first] & sequences < unknown]
  name <- function(column) tolower(as_names(column$values[first]))
  names <- do.call(paste, unname(lapply(with_role(all, "cluster"), name)))
  utils::head(
    stats::setNames(sequences[cluster[first]], names)[order(names, method = "radix")], most
  )
}
