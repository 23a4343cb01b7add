# The strata and balanced columns of an allocation, as covariates.

# With those that the user's own covariates do not stand for.
with_design_covariates <- function(trial, row) {
  record <- trial$allocation$record
  strata <- record$strata
  if (length(strata) > 1L) {
    joined <- function(part) paste(vapply(strata, `[[`, "", part), collapse = " by ")
    words <- stratum_words(record)
    strata <- list(list(
      header = joined("header"), label = joined("label"), category = record$stratum, words = words
    ))
  }
  for (column in c(strata, record$balance)) {
    if (!is_adjusted_for(column, trial)) {
      trial$covariates <- c(trial$covariates, list(design_covariate(column, trial, row)))
    }
  }
  trial$covariates <- widest_first(trial$covariates)
  trial
}

# Its value for each of the trial's `outcomes`.
values_by_outcome <- function(column, trial) {
  by_cell <- c(column$category, column$number)[trial$allocation$places[trial$people$cluster]]
  by_cell[trial$outcomes$cell]
}

# As read_covariates() gives one. The randomisation has already read it, and settled its doubts.
design_covariate <- function(used, trial, row) {
  values <- values_by_outcome(used, trial)
  is_named <- is.null(used$number)
  column <- list(
    role = "allocation", header = used$header, remedy = design_remedy,
    values = if (is_named) used$words[values] else values,
    dates = if (isTRUE(used$are_days)) Sys.Date()[0L]
  )
  covariate <- list(column = column, width = 0)
  if (!never_varies(values)) {
    kinds <- if (is_named) as.double(group_index(list(values)))
    if (is_named) check_not_pairs(column, max(trial$people$cluster) / max(kinds), row)
    covariate <- set_against_outcome(y = trial$outcomes$y, places = NULL, row = row, list(
      column = column, effect = if (is_named) list(category = kinds) else list(number = values),
      width = if (is_named) max(kinds) - 1 else 1, are_strata = TRUE
    ))
  }
  covariate$column <- in_brief(covariate, NULL)
  # A column of that name in the data is then the people's own.
  is_namesake <- used$label %in% vapply(trial$covariates, `[[`, "", "label")
  c(covariate, label = paste0(used$label, if (is_namesake) " at randomisation"))
}

# By its header, or under another by its values. One slope does not stand for three categories.
is_adjusted_for <- function(column, trial) {
  own <- values_by_outcome(column, trial)
  of_cell <- function(role) trial$people[[role]][trial$outcomes$cell]
  covers <- function(covariate) {
    effect <- covariate$effect
    is_namesake <- tolower(covariate$column$header) == tolower(column$header) &&
      (covariate$width == 0 || !varies_within(effect[[1L]], of_cell("cluster")))
    if (is.null(effect$number)) {
      return(is_namesake || !is.null(effect$category) && !varies_within(own, effect$category))
    }
    is_copy <- isTRUE(suppressWarnings(abs(stats::cor(own, effect$number))) > 1 - 1e-6)
    length(column$words) <= 2L && (is_namesake || is_copy)
  }
  is_subgroup <- count_subgroups(trial) > 1L && !varies_within(own, of_cell("subgroup"))
  is_subgroup || any(vapply(trial$covariates, covers, NA))
}

# The randomisation has settled that the numbers of a stratum are names.
with_strata_as_categories <- function(columns, record, role = "covariates") {
  strata <- tolower(headers_of(record$strata))
  for (i in which(names(columns) == role)) {
    own <- columns[[i]]
    is_stratum <- tolower(own$header) %in% strata && is.numeric(own$values) &&
      !isTRUE(varies_within(own$values, index_by(columns, "cluster")))
    if (is_stratum) {
      names <- as_names(sort(unique(own$values)))
      columns[[i]][c("values", "levels")] <- list(names[match(as_names(own$values), names)], names)
    }
  }
  columns
}
