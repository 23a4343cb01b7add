# Changes to the table and the comparisons. Both are grids, which are edited a cell at a time, so
# that an event from an earlier view cannot undo those since.

# With a row for each `part`: a "claim", a "level", or else an arm.
grid_of <- function(visit, part) {
  form <- form_of(visit)
  switch(part,
    claim = claims_grid(form$comparisons), level = t(text_to_grid(form$cells)),
    text_to_grid(form$cells)
  )
}

with_grid <- function(visit, part, grid) {
  if (part == "claim") {
    return(with_text(visit, "comparisons", claims_to_text(grid)))
  }
  with_text(visit, "table", grid_to_text(if (part == "level") t(grid) else grid))
}

# A new name does not answer a question about its row or column.
edit_cell <- function(visit, part, at, text) {
  grid <- grid_of(visit, part)
  if (all(at <= dim(grid))) {
    text <- marked(gsub("[[:cntrl:]]", " ", text), "doubt", is_marked(grid[rbind(at)], "doubt"))
    with_grid(visit, part, replace(grid, rbind(at), text))
  }
}

add_to_grid <- function(visit, part) {
  grid <- grid_of(visit, part)
  row <- if (part == "claim") c("?", "?") else paste(part, nrow(grid))
  most <- c(arm = max_arms + 1L, level = max_levels + 1L, claim = max_claims)
  if (isTRUE(nrow(grid) < most[part])) {
    with_grid(visit, part, rbind(grid, c(row, character(ncol(grid) - length(row)))))
  }
}

# `id` is such as "arm-2", or else "examples" for all that example_leftovers() finds.
drop_from_grid <- function(visit, id) {
  part <- sub("-.*", "", id)
  grid <- grid_of(visit, part)
  is_claim <- part == "claim"
  at <- intersect(place_in(id, "arm|level|claim")[1L], setdiff(seq_len(nrow(grid)), 1L[!is_claim]))
  if (id == "examples") {
    left <- example_leftovers(grid)
    visit <- with_grid(visit, part, grid[!left$arms, !left$levels])
    with_notice(visit, "Dropped the rest of the example.")
  } else if (length(at) > 0L && nrow(grid) > 2L - is_claim) {
    name <- if (is_claim) "a comparison" else cell_name(grid[at, 1L])
    with_notice(with_grid(visit, part, grid[-at, , drop = FALSE]), "Dropped ", name, ".")
  }
}

agree_to_side <- function(visit, part) {
  if (part %in% c("arm", "level")) {
    grid <- grid_of(visit, part)
    grid[, 1L] <- unmarked(grid[, 1L], "doubt")
    with_grid(visit, part, grid)
  }
}

# The rows and columns that are wholly the example's, if two groups would be left without them.
example_leftovers <- function(grid) {
  is_own <- !is_marked(grid, "example") & unmarked(grid) != ""
  is_left <- list(arms = rowSums(is_own) == 0L, levels = colSums(is_own) == 0L)
  is_left <- lapply(is_left, replace, 1L, FALSE)
  is_enough <- sum(is_own[-1L, -1L]) > 1L
  lapply(is_left, `&`, is_enough)
}

leftovers_offer <- function(form) {
  grid <- text_to_grid(form$cells)
  left <- example_leftovers(grid)
  names <- cell_name(c(grid[left$arms, 1L], grid[1L, left$levels]))
  if (length(names) > 0L) offer(paste("Drop the example's", format_list(names)), "drop", "examples")
}

# A blank line in a paste becomes an arm with no value, which need not be the last.
empty_arms_offer <- function(form) {
  grid <- text_to_grid(form$table)
  arms <- which(rowSums(trimws(grid[-1L, -1L, drop = FALSE]) != "") == 0L)
  arms <- arms[arms < nrow(grid) - 1L]
  offer(sprintf("Drop %s", cell_name(grid[1L + arms, 1L])), "drop", paste0("arm-", arms))
}
