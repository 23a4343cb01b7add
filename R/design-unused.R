# Columns that look like inputs, but are not used.

# What a field needs beside it.
partners <- list(
  schedule = "cac", cac = "schedule", subcluster_size = "rho_subcluster",
  rho_subcluster = "subcluster_size", iac = c("schedule", "cac"), periods = c("schedule", "cac"),
  z_unit = c("subcluster_size", "rho_subcluster"), rate0 = "cv_rate", decay = c("schedule", "cac"),
  sd_x = c("schedule", "cac")
)

# The `foreign` columns have a field's name, and may be the user's own. They may also be slips.
warn_of_unused_inputs <- function(columns, meant, foreign, is_whole) {
  inputs <- c(design_columns, analysis_columns, if (!is_whole) "periods")
  free_names <- if (is_whole) predating_names(meant[!foreign])
  # The ratio of one arm or level is a lone number, which has no share and changes nothing.
  lacks_share <- vapply(names(ratio_columns), function(share) all_na(columns[[share]]), NA)
  # Any trial may note its time of accrual.
  inputs <- setdiff(inputs, c(ratio_columns[lacks_share], "accrual"))
  foreign <- foreign & !holds_defaults(columns, meant)
  for (i in which(foreign & meant %in% inputs & !vapply(columns, all_na, NA))) {
    name <- meant[i]
    if (name %in% free_names || name == "schedule" && is_of_visits(columns[[i]])) next
    warn_unused(names(columns)[i], unused_cause(columns[[i]], name, meant, is_whole), name)
  }
}

# A column with nothing but its field's default asks for nothing.
holds_defaults <- function(columns, meant) {
  is_default <- function(column, name) {
    !is.na(name) && is.atomic(column) && all(column %in% c(fields[[name]]$default, NA))
  }
  as.logical(Map(is_default, columns, meant))
}

is_of_visits <- function(schedule) {
  !any(grepl("wedge|cross|baseline|;", schedule, TRUE, useBytes = TRUE))
}

# read_design() makes this an error, unless it is opening what was stored.
warn_unused <- function(header, cause, argument = header) {
  warn_h2x2(
    "The column `", header, "` is not used ", cause, ". If it is your own, name it `own_", header,
    "`.", class = "h2x2_unused", argument = argument
  )
}

unused_cause <- function(column, name, meant, is_whole) {
  lacking <- setdiff(partners[[name]], meant)
  if (length(lacking) > 0L) {
    paste("without a column", format_names(lacking[1L]))
  } else if ((is_whole || name %in% everyday_names) && holds_other_values(column, name)) {
    cell <- format_value(as.vector(column[!is_blank(column)][1L]))
    paste0("with ", cell, " in it, since it must be ", allowed_phrase(name))
  } else if (name == "p0") {
    "because there is a `sigma2_y`. For a binary outcome, set that to NA"
  } else if (name == "observed") {
    "without a table of groups"
  } else if (name %in% count_columns) {
    paste0(
      "without `rates` or `rate0`", if (name %in% time_columns) ", or a hazard ratio as `measure`"
    )
  } else {
    paste("without", format_names(partners[[name]]))
  }
}

allowed_phrase <- function(name) {
  allowed <- fields[[name]]$allowed
  if (is.character(allowed)) {
    format_list(format_elements(allowed), "or")
  } else if (name %in% table_columns) {
    "a table such as \"usual: 0.3; new: 0.2\""
  } else {
    c(allowed$allowed, "written as in ?h2x2_plan")[1L]
  }
}

# Headers that may hold a field, but could as well mean something else.
likely_fields <- c(
  dispersion = "dispersion|^(theta|phi)$", cv_rate = "^k$",
  accrual = "accru|^(enrol+ment|recruitment)(time|period|months|years)?$",
  follow_up = "exposure|person(time|years)|^duration|^followup",
  attrition = "attrition|dropout|ltfu|withdr[ae]w|retention|^(p|pct|prop)?(los[st]|missing)",
  margin_x = "^(ni|noninferiority)?margin$", ratio_x = "^allocation|^(randomi.ation)?ratio$",
  r2_cluster = "^r(2|squared)$", sides = "sided$", CV = "^cv|cv$", sigma2_y = "^sd|sd$|^sigmay?$",
  alpha = "^alpha|alpha$|^type(1|i)error", target_power = "^(desired|required|planned)power|^beta$"
)

# A default must not silently stand in for a column of another name.
check_near_misses <- function(columns, meant) {
  headers <- names(columns)
  is_open <- is.na(meant) & !name_key(headers) %in% names(field_by_key)
  is_open <- is_open & !startsWith(headers, "own_")
  if (!any(is_open)) {
    return()
  }
  stated <- c(meant[!holds_defaults(columns, meant)], everyday_names, "observed")
  stated <- c(stated, c(sd = "sigma2_y", power = "target_power", m_bar = "sizes")[stated])
  # Their own columns may well be a letter away from a field that has no part in the trial.
  idle <- c(
    period_columns[!"schedule" %in% meant], "sigma2_y"[any(scaled_columns %in% meant)],
    "rate0"[!any(c("rates", "rate0") %in% meant)], idle_outcome_fields(columns, meant)
  )
  inputs <- c(design_columns, analysis_columns, "power", "target_power")
  absent <- field_by_key[field_by_key %in% setdiff(inputs, c(stated, idle))]
  for (i in which(is_open & !vapply(columns, all_na, NA))) {
    key <- name_key(headers[i])
    # read.csv() tells repeated headers apart by a suffix.
    repeated <- meant[match(sub("[.]+[0-9]+$", "", headers[i]), headers)]
    likely <- names(Filter(function(pattern) grepl(pattern, key), likely_fields))
    misspelt <- absent[nearest_name(key, names(absent))]
    # A count of sites is no slip for `sides`.
    if (misspelt %in% "sides" && !all(columns[[i]] %in% c(1:2, NA))) misspelt <- NA
    is_text <- function(name) is_words(columns[[i]]) && holds_other_values(columns[[i]], name)
    near <- stats::na.omit(c(repeated, misspelt, intersect(likely, absent)))
    near <- Find(function(name) name == "test" || !is_text(name), near)
    if (!is.null(near)) {
      warn_unused(headers[i], argument = near, paste0(
        "under that name. If it holds ", if (near == "sigma2_y") "`sd` or ", "`", near,
        "`, give it that name", if (!is.na(repeated)) " and remove the other"
      ))
    }
  }
}

# For print: the columns that bear on none of its rows.
idle_columns <- function(rows) {
  is_idle <- function(name, counts) any(is_given(rows, name)) && !any(is_given(rows, name) & counts)
  counts <- list(size_model = is.na(rows$sizes) & is.na(ask_each(rows, clusterings, "size_model")))
  if (!is.null(rows[["decay"]])) {
    has_rate <- column_of(rows, "cac") < 1 | decay_of(rows) == "both"
    counts$decay <- decay_of(rows) == "none" | has_rate & count_periods(rows) > 2L
  }
  if (!is.null(rows[["power"]])) {
    in_family <- is_family(rows)
    # A table's plan has the words of its tests spelt out, after which the estimand does nothing.
    is_averaged <- by_effects(rows) | is_word(rows$test) |
      claim_part(rows, "kind", "") %in% c("arms", "levels")
    if (!any(is_averaged) && any(rows$estimand == "natural")) counts$estimand <- FALSE
    counts <- c(counts, list(
      margin_x = rows$test == "cluster" | in_family,
      margin_z = rows$test == "individual" | in_family,
      better = is_directional(rows) | in_family | rows$solved == "effect"
    ))
  }
  own <- setdiff(names(rows)[is_own(names(rows))], label_column(rows))
  c(names(counts)[unlist(Map(is_idle, names(counts), counts))], own)
}
