# Arguments that fill in another, when they are added as a column to a whole design or plan.

# What each fills in, and what it needs.
shorthands <- list(
  sd = list(
    fills = "sigma2_y", needs = "a continuous outcome",
    fill = function(rows, values) replace(rows, "sigma2_y", list(values^2))
  ),
  rho_latent = list(
    fills = "rho", needs = "a binary outcome",
    fill = function(rows, values) with_latent_icc(rows, values)
  ),
  periods = list(
    fills = "schedule", needs = "a `schedule`",
    fill = function(rows, values) {
      rows$pi_x[] <- NA
      filled <- fill_shares(with_schedules(c(rows, list(periods = values))))
      check_decay_is_given(take_rows(filled, count_periods(rows) < 3L))
      filled
    }
  )
)

# A column that changes nothing stays the user's own. One that does is used up, and says so.
with_shorthand_edits <- function(rows) {
  for (column in names(rows)[is_own(names(rows))]) {
    header <- substring(column, nchar(own_prefix) + 1L)
    name <- field_by_key[name_key(header)]
    if (name %in% names(shorthands) && !all_na(rows[[column]])) {
      rows <- with_shorthand(rows, column, header, name[[1L]])
    }
  }
  rows
}

with_shorthand <- function(rows, column, header, name) {
  shorthand <- shorthands[[name]]
  if (holds_other_values(rows[[column]], name) || !is.atomic(rows[[column]])) {
    warn_unused(header, "since it holds no numbers")
    return(rows)
  }
  own <- which(!is_blank(rows[[column]]) & lists_field(rows, "shorthands", name))
  if (length(own) < sum(!is_blank(rows[[column]]))) {
    warn_unused(header, paste("without", shorthand$needs))
    if (length(own) == 0L) {
      return(rows)
    }
  }
  values <- check_field(read_cells(rows[[column]], name)[own], name, noun = "row")
  new <- shorthand$fill(take_rows(rows[!is_own(names(rows))], own), values)
  if (isTRUE(all.equal(new[[shorthand$fills]], rows[[shorthand$fills]][own]))) {
    return(rows)
  }
  inform_h2x2(
    "The column `", header, "` replaces `", shorthand$fills, "`. If it is your own, rename it.",
    class = "h2x2_edited"
  )
  put_rows(rows[names(rows) != column], own, new)
}
