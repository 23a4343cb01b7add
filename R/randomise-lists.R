#' Each cluster's list for the second treatment
#'
#' Randomises the people of each cluster, or its subclusters if the plan randomises those, to the
#' levels of its arm, in the plan's shares. If the plan has `within = "blocked"`, that is in
#' permuted blocks, whose lengths are drawn from `blocks`. For a file, see [h2x2_export()].
#'
#' A cluster's list depends on the seed, its own name and its shares. So a longer list starts with
#' what was issued, and another cluster changes nothing.
#'
#' One list serves a cluster through all its periods and subclusters. To keep each of those in
#' balance, give its people consecutive numbers. If a schedule's arms differ in their shares, there
#' is instead a list for each `period`. Levels that are `observed` are left out.
#'
#' A name that a spreadsheet would run as a formula, such as `"=A1"`, gets an apostrophe, which
#' [h2x2_analyse()] allows for.
#'
#' @param allocation A result of [h2x2_randomise()] or [as_h2x2_allocation()].
#' @param size The length of each list: one number, or one for each row of `allocation`. Allow for
#'   more than you expect to recruit.
#' @param seed A whole number, which must be given. Keep it from those who recruit.
#' @param ... Must be empty. The arguments after it need their full names.
#' @param blocks The lengths of blocks, up to 200, which must hold each arm's ratio exactly. The
#'   default is twice and three times the shortest that does: 4 and 6 for equal shares of two
#'   levels. Your own are harder to guess. If none up to 60 holds the ratio, any will do, with 8 and
#'   12 as the default, and each block's numbers are rounded up or down at random.
#' @return A data frame with the `cluster`, the `number` of each person or subcluster in it, and
#'   their level `z`, coded as [h2x2_data()] codes it.
#' @family planner functions
#' @examples
#' plan <- h2x2_design(delta_x = 9, sd = 15, rho = 0.05, m_bar = 40, within = "blocked") |>
#'   h2x2_power(n = 8)
#' allocation <- h2x2_randomise(data.frame(cluster = LETTERS[1:8]), plan, seed = 2026)
#' head(h2x2_lists(allocation, size = 60, seed = 7))
#' @export
h2x2_lists <- function(allocation, size, seed, ..., blocks = NULL) {
  if (...length() > 0L) refuse_extra(environment())
  record <- read_allocation(allocation, "allocation")
  row <- allocated_row(record)
  shares <- randomised_shares(row)
  blocks <- block_lengths(blocks, shares, row)
  size <- list_sizes(size, record$names[record$places])
  seed <- check_number(seed, "seed")
  lists <- lists_of(record, row)
  size <- size[lists$row]
  check_rows(sum(size), "size")
  parts <- Map(lists$key, lists$arm, size, f = function(key, arm, size) {
    list(name = utf8_bytes(key), shares = shares[arm, ], blocks = blocks[[arm]], size = size)
  })
  levels <- run_engine(wrap__engine_level_lists, do.call(c, unname(parts)), seed)$levels
  z <- coded_groups(as.integer(levels), row, 2L)
  names <- as_inert_names(
    allocation[[names(record$given)[1L]]], "cluster", record$names[record$places]
  )
  new_frame(Filter(length, list(
    cluster = names[rep(lists$row, size)], period = rep(lists$period, size),
    number = sequence(size), z = as_inert_names(z, "z")
  )))
}

# By arm, among the levels that are not observed.
randomised_shares <- function(row) {
  shares <- group_shares(row)
  shares[, colnames(shares) %in% observed_levels(row)] <- 0
  if (sum(colSums(shares) > 0) < 2L || any(rowSums(shares) == 0)) {
    stop_argument(
      "allocation", "is for a plan that randomises no second treatment within its clusters, so ",
      "there is nothing to list."
    )
  }
  proportions(shares, 1L)
}

# For each arm. Simple randomisation has blocks of one.
block_lengths <- function(blocks, shares, row) {
  if (row$within == "simple") {
    if (!is.null(blocks)) {
      reject(blocks, "blocks", "left out, since the plan's randomisation is simple",
             hint = "For blocks, randomise a plan that has `within = \"blocked\"`.")
    }
    return(rep(list(1), nrow(shares)))
  }
  steps <- apply(shares, 1L, function(own) exact_step(own[own > 0]))
  if (is.null(blocks)) {
    return(lapply(replace(steps, steps == 1, 4), `*`, 2:3))
  }
  blocks <- check_numbers(blocks, "blocks", whole_rule(2, 200))
  for (step in steps) for (length in blocks[blocks %% step > 0]) {
    reject(length, "blocks", paste0(
      "multiples of ", format_list(unique(steps[steps > 1])), ", to hold the plan's shares"
    ))
  }
  rep(list(sort(unique(blocks))), nrow(shares))
}

list_sizes <- function(size, names) {
  if (missing(size)) reject_missing("size", "the length of each cluster's list")
  sizes <- check_numbers(if (is.numeric(size)) as.vector(size) else size, "size",
                         whole_rule(1, max_rows))
  if (length(sizes) == 1L) {
    return(rep(sizes, length(names)))
  }
  if (length(sizes) != length(names)) {
    reject(sizes, "size", paste("one number, or one for each of the", length(names), "clusters"))
  }
  sizes[match_names(names(size), length(sizes), names, "size", "cluster")]
}

# Each one's `row` of the allocation, its `arm`, any `period`, and the `key` to its random numbers.
lists_of <- function(record, row) {
  arms <- t(schedule_of(row)[record$arms[record$places] + 1L, , drop = FALSE]) + 1
  names <- record$keys[record$places]
  if (!ask(row, "lists_by_period")) {
    arm <- leading_arms(row)[record$arms[record$places] + 1L]
    return(list(row = seq_along(names), arm = arm, key = names))
  }
  at <- which(arms > 0, arr.ind = TRUE)
  list(
    row = at[, 2L], arm = arms[at], period = at[, 1L], key = paste0(names[at[, 2L]], "\n", at[, 1L])
  )
}

# `words` are the `names` as they were read.
as_inert_names <- function(names, column, words = as.character(names)) {
  live <- if (is_words(names)) unique(words)
  live <- live[as_inert_cell(live) != live]
  if (length(live) == 0L) {
    return(names)
  }
  inform_h2x2(
    "In `", column, "`, an apostrophe keeps a spreadsheet from running ",
    format_some(format_elements(live)), " as a formula.",
    class = "h2x2_inert"
  )
  inert <- as_inert_cell(words)
  if (is.factor(names)) factor(inert, unique(inert[order(names)])) else inert
}
