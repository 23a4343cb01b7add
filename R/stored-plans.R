# What only solving can tell of the plans that earlier versions stored.

# A plan that the approximation gave, at a CV above 1, keeps its numbers until it is edited.
with_stored_size_model <- function(rows) {
  is_open <- lacks_size_model(rows)
  if (any(is_open)) with_size_model(rows, is_open & !has_stored_power(rows)) else rows
}

# Each row's step, for each attempt to solve it again. Format 1 did not store it, so where it is
# blank the usual one is tried first, and then the likely ones.
steps_to_try <- function(rows) {
  stored <- column_of(rows, "plan_step")
  is_open <- is.na(stored) & is_stepped_search(rows$solved)
  likely <- lapply(
    if (any(is_open)) 1:12, function(step) ifelse(is_open & rows$n %% step == 0, step, NA)
  )
  c(list(or_else(stored, default_step(rows))), likely)
}
