# What only solving can tell of the plans that earlier versions stored.

# A plan that the approximation gave, at a CV above 1, keeps its numbers until it is edited.
with_stored_size_model <- function(rows) {
  is_open <- lacks_size_model(rows)
  if (any(is_open)) with_size_model(rows, is_open & !has_stored_power(rows)) else rows
}
