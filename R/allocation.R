#' An allocation's balance and chances
#'
#' `summary()` gives what an auditor needs, and each cluster's chances. `plot()` shows the scores of
#' the possible allocations, with the cut and the one drawn, for each wave. [h2x2_table()] gives the
#' balance by arm.
#'
#' The print cautions if a cluster's chance of an arm is over 0.05 from the plan's share, if the
#' constraint nearly always or never puts a pair together, and if too few allocations are acceptable
#' for a randomisation test to reach the plan's level.
#'
#' @param object,x A result of [h2x2_randomise()] or [as_h2x2_allocation()].
#' @param main,xlab A title, and the axis's label.
#' @param ... Not used.
#' @return `summary()` gives a list. With waves, the first four and `keep`, `seed` and `version`
#'   have a value for each, given the earlier arms.
#'
#' * `possible` and `acceptable` count the allocations, and are `Inf` if they are too many.
#' * `cut` is the highest acceptable score, and `score` that of the one drawn. Both are 0 without
#'   `balance`. If all are kept and they are too many to score, the cut is `Inf`.
#' * `chances` has each cluster's chance of each arm or sequence, and `together` each pair's of
#'   sharing one, over all the waves. Beyond 2,000 clusters, `together` is `NULL`.
#' * `exact` is `FALSE` if the chances are estimated: from up to 10,000 acceptable allocations where
#'   over 50 million are possible, or from 5,000 replays of waves that have many paths. Beyond 50
#'   million, `acceptable` and `cut` are estimates too.
#' * `plan`, `cluster`, `strata`, `balance`, `keep`, `seed` and `as_is` are the arguments that
#'   repeat it, and `version` is that of the package which drew it. One that was made elsewhere has
#'   the `seed` `NA`. If version 3.3.0 rounded the arms' totals, `plan` has those as its ratio.
#' @family planner functions
#' @examples
#' plan <- h2x2_power(h2x2_design(delta_x = 9, sd = 15, rho = 0.05, m_bar = 40), n = 12)
#' clinics <- data.frame(cluster = 1:12, size = c(31, 58, 44, 27, 66, 39, 52, 35, 48, 23, 61, 42))
#' allocation <- h2x2_randomise(clinics, plan, balance = "size", seed = 2026)
#' plot(allocation)
#' round(summary(allocation)$together[1:4, 1:4], 2)
#' @name h2x2_allocation
NULL

# The attribute `record` has the `plan` and its `shares`, what read_clusters() made of the data,
# each cluster's `wave` and place among the `arms`, and what src/rust/src/randomise.rs tallied. The
# `keys` are the names that seed the draw and the lists. It is stored, in format 2.

# These have a value for each wave. The `seed` is NA for one that was drawn elsewhere.
wave_parts <- c(
  "seed", "version", "ratio", "keep", "least", "possible", "acceptable", "cut", "score",
  "greatest", "within", "beyond"
)

# The record, with each row's place among its clusters.
read_allocation <- function(x, name) {
  allowed <- "a result of h2x2_randomise() or as_h2x2_allocation()"
  if (missing(x)) reject_missing(name, allowed)
  if (!is.data.frame(x)) reject(x, name, allowed)
  if (!is.list(attr(x, "record")) || is.null(attr(x, "record")[["given"]])) {
    stop_argument(
      name, "has no record of how it was drawn. saveRDS() keeps that, but a CSV file, merge() and ",
      "a choice of rows or columns do not. Give all its rows to as_h2x2_allocation(), with the ",
      "`strata` and `balance` that were used."
    )
  }
  record <- stored_record(x)
  change <- allocation_change(x, record)
  if (!is.null(change)) {
    stop_argument(name, "has been changed since it was drawn: ", change,
                  ". Use the one that was saved, or repeat its call.")
  }
  c(record, list(places = recorded_places(x, record)))
}

recorded_places <- function(x, record) {
  match(plain_values(x[[names(record$given)[1L]]], FALSE), record$given[[1L]])
}

# The first way in which the rows differ from their record, or NULL.
allocation_change <- function(x, record) {
  headers <- names(record$given)
  is_kept <- function(header) sum(names(x) %in% header) == 1L && is.atomic(x[[header]])
  for (header in Filter(Negate(is_kept), headers)) {
    return(paste("its column", format_value(header), "is gone"))
  }
  places <- recorded_places(x, record)
  named <- function(own) format_places(format_elements(record$names[sort(own)]), "cluster")
  if (anyNA(places) || anyDuplicated(places) > 0L) {
    rows <- which(is.na(places) | duplicated(places))
    return(paste("the name is new or repeated in", format_places(rows)))
  }
  if (length(places) < length(record$names)) {
    return(paste("it lacks", named(setdiff(seq_along(record$names), places))))
  }
  for (header in headers) {
    is_same <- (plain_values(x[[header]], FALSE) == record$given[[header]][places]) %in% TRUE
    if (!all(is_same)) {
      return(paste(format_value(header), "differs for", named(places[!is_same])))
    }
  }
}

allocated_claims <- function(record) {
  read_stored_plan(record$plan, "allocation")
}

allocated_row <- function(record) {
  take_rows(allocated_claims(record), 1L)
}

# As src/rust/src/randomise.rs takes them. The `seed` is the last wave's until that is drawn.
# Replays of several waves then need none, and so are the same when they are read back from a file.
engine_frame <- function(record) {
  last <- count_waves(record)
  needs_seed <- last == 1L || length(record[["cut"]]) < last
  frame <- list(
    strata = tabulate(record$stratum), wave = record$wave - 1L, drawn = record$arms,
    seed = if (needs_seed) or_else(record$seed[last], 0) else 0,
    names = utf8_bytes(paste(record$keys, collapse = "\n")), ratio = unlist(record$ratio),
    keep = record$keep, least = record$least, acceptable = record[["acceptable"]],
    # A later wave may have added a score that such a one did not have.
    cut = replace(record[["cut"]], record$keep == 1, Inf)
  )
  lapply(frame, as.double)
}

engine_balance <- function(record) {
  effects <- lapply(record$balance, function(own) own[names(own) %in% c("number", "category")])
  lapply(do.call(c, effects), as.double)
}

utf8_bytes <- function(text) {
  as.double(charToRaw(text))
}

count_waves <- function(record) {
  length(record$keep)
}

is_on_record <- function(record) {
  !is.na(record$seed)
}

headers_of <- function(columns) {
  vapply(columns, `[[`, "", "header")
}

# Whether these arms or sequences have had one share in every wave.
have_one_share <- function(record, arms = TRUE) {
  is_constant(group_index(record$ratio)[arms])
}

# Without a score, nothing tells apart the clusters of one stratum and wave.
peer_groups <- function(record) {
  group_index(record[c("stratum", "wave")])
}

kept_share <- function(record) {
  earlier <- cumprod(c(1, record$acceptable))[seq_len(count_waves(record))]
  pmin(pmax(record$keep, ceiling(record$least / earlier - 1e-9) / record$possible), 1)
}

is_listed <- function(record) {
  record$possible <= max_listed_allocations
}

stratum_words <- function(record) {
  first <- first_rows(record$stratum)
  do.call(paste, c(lapply(record$strata, function(own) own$words[own$category[first]]), sep = ", "))
}

# Each row of `x` becomes the mean of its group's.
group_means <- function(x, group) {
  unname(rowsum(x, group) / tabulate(group))[group, , drop = FALSE]
}

# Each pair of clusters gets the mean of the pairs from the same two groups.
pair_means <- function(together, group) {
  sizes <- tabulate(group)
  sums <- rowsum(t(rowsum(together, group)), group) - diag(sizes, length(sizes))
  means <- unname(sums / (outer(sizes, sizes) - diag(sizes, length(sizes))))
  `diag<-`(means[group, group], 1)
}

#' @rdname h2x2_allocation
#' @export
summary.h2x2_allocation <- function(object, ...) {
  record <- read_allocation(object, "object")
  places <- record$places
  names <- record$names[places]
  arms <- sequence_names(allocated_row(record))
  headers <- function(columns) if (length(columns) > 0L) headers_of(columns)
  c(
    record[c("possible", "acceptable", "cut", "score")],
    list(
      chances = `dimnames<-`(record$chances[places, , drop = FALSE], list(names, arms)),
      together = if (!is.null(record$together)) {
        `dimnames<-`(record$together[places, places], list(names, names))
      },
      exact = record$is_whole, plan = repeating_plan(record),
      cluster = names(record$given)[1L], strata = headers(record$strata),
      balance = headers(record$balance)
    ),
    list(keep = kept_share(record)), record[c("seed", "version")], list(as_is = record[["as_is"]])
  )
}

# With the ratio by which the clusters were drawn, if that was not its own.
repeating_plan <- function(record) {
  if (max(abs(proportions(record$ratio[[count_waves(record)]]) - record$shares)) < 1e-12) {
    return(record$plan)
  }
  new_plan(refresh_plan(with_arm_sizes(allocated_claims(record), record$sizes)))
}
