# Pilot data as people have them, made ready to fit.

fewest_pilot_clusters <- 3L

check_columns <- function(x, name, data, several = FALSE) {
  allowed <- if (several) "names of columns of `data`" else "the name of a column of `data`"
  if (missing(x)) reject_missing(name, allowed)
  x <- tryCatch(x, error = function(error) {
    stop_argument(name, "must be ", allowed, ", in quotes. R says: ", conditionMessage(error))
  })
  if (several && length(x) == 0L) {
    return(character())
  }
  if (!is_text(x) || !several && length(x) != 1L) reject(x, name, paste0(allowed, ", in quotes"))
  for (column in x) check_column(column, name, allowed, names(data))
  unique(as.vector(x))
}

check_column <- function(column, name, allowed, headers) {
  if (!column %in% headers) reject(column, name, allowed, hint = column_hint(column, headers))
  if (sum(headers %in% column) > 1L) reject(column, name, "a name that only one column has")
}

column_hint <- function(column, headers) {
  headers <- headers[!is.na(headers) & validEnc(headers)]
  distance <- drop(utils::adist(substr(column, 1L, 60L), headers, ignore.case = TRUE))
  if (length(headers) > 0L && min(distance) <= min(2, nchar(column) / 2)) {
    paste0("Did you mean ", format_value(headers[which.min(distance)]), "?")
  } else if (length(headers) > 0L) {
    paste0("It has ", format_some(format_elements(headers), 12L), ".")
  }
}

# A vector without its labels, which are kept in one attribute, and with NA for whatever is missing.
plain_column <- function(data, column, name) {
  values <- data[[column]]
  if (!is.atomic(values) || NCOL(values) != 1L || is.complex(values) || is.raw(values)) {
    stop_argument(name, "= ", format_value(column), " must be a column of numbers or text.")
  }
  if (is.factor(values)) {
    return(factor(values, levels(values)[!is_blank(levels(values))]))
  }
  notes <- attributes(values)
  values <- as.vector(unclass(values))
  values[values %in% notes[["na_values"]]] <- NA
  if (!is.null(notes[["na_range"]])) values[is_between(values, notes[["na_range"]])] <- NA
  if (is.character(values)) values <- trim_cells(values)
  structure(values, labels = notes[["labels"]])
}

# `y`, `cluster`, the covariates' `terms`, the `event` if there is one, and the rows `dropped`.
read_pilot <- function(data, outcome, cluster, covariates) {
  roles <- rep(c("outcome", "cluster", "covariates"), c(1L, 1L, length(covariates)))
  names <- c(outcome, cluster, covariates)
  again <- anyDuplicated(names)
  if (again > 0L) {
    reject(
      names[again], roles[again],
      paste0("another column than `", roles[match(names[again], names)], "`")
    )
  }
  columns <- Map(plain_column, list(data), names, roles)
  complete <- !Reduce(`|`, lapply(columns, is.na))
  for (i in seq_along(columns)) {
    if (any(is.infinite(columns[[i]][complete])) || all_na(columns[[i]])) {
      problem <- if (all_na(columns[[i]])) "no values." else "infinite values. Set them to NA."
      stop_argument(roles[i], "= ", format_value(names[i]), " has ", problem)
    }
  }
  labels <- lapply(columns, attr, "labels")
  columns <- lapply(columns, `[`, complete)
  pilot <- list(
    cluster = factor(match(columns[[2L]], unique(columns[[2L]]))), dropped = sum(!complete)
  )
  check_pilot_clusters(pilot, cluster)
  pilot <- c(pilot, read_outcome(columns[[1L]], labels[[1L]], outcome))
  if (all(pilot$y == pilot$y[match(pilot$cluster, pilot$cluster)])) {
    stop_argument(
      "outcome", "= ", format_value(outcome), " never varies within a cluster, so its ICC is 1. ",
      "It must be measured on each person."
    )
  }
  if (length(covariates) > 0L) {
    pilot$terms <- covariate_terms(columns[-(1:2)], labels[-(1:2)], covariates, pilot)
  }
  pilot
}

check_pilot_clusters <- function(pilot, cluster) {
  count <- nlevels(pilot$cluster)
  if (count < fewest_pilot_clusters) {
    stop_argument(
      "cluster", "= ", format_value(cluster), " has ", count,
      if (count == 1L) " cluster" else " clusters",
      if (pilot$dropped > 0L) " with complete rows", ", which is too few: an ICC needs at least ",
      fewest_pilot_clusters, " clusters. Give h2x2_design() one from similar trials instead."
    )
  }
  if (length(pilot$cluster) <= 2L * count) {
    stop_argument(
      "cluster", "= ", format_value(cluster), " gives ", format_number(count), " clusters for ",
      format_number(length(pilot$cluster)), " people, and their mean size must be above 2. ",
      "Check that it names the clusters, not the people."
    )
  }
}

# Text goes by its bytes, because a radix sort refuses accents whose encoding is not declared.
sort_in_any_locale <- function(values) {
  keys <- values
  if (is.character(keys)) Encoding(keys) <- "bytes"
  values[order(keys, method = "radix")]
}

read_outcome <- function(values, labels, outcome) {
  distinct <- sort_in_any_locale(unique(values))
  label <- if (is.null(labels)) NA else names(labels)[match(distinct, labels)]
  shown <- format_elements(if (is.factor(distinct)) as.character(distinct) else distinct)
  if (length(distinct) == 1L) {
    stop_argument(
      "outcome", "= ", format_value(outcome), " never varies: it is always ", shown, "."
    )
  }
  if (length(distinct) == 2L) {
    is_yes <- read_flags(ifelse(is.na(rep_len(label, 2L)), as.character(distinct), label))
    # 1 is no event beside a 2, unless its label says so.
    event <- if (identical(is_yes, c(TRUE, FALSE))) 1L else 2L
    named <- paste0(
      shown[event], if (!is.na(label[event])) paste0(" (", format_value(label[event]), ")")
    )
    return(list(y = as.double(values == distinct[event]), event = named))
  }
  if (!is.numeric(values)) {
    stop_argument(
      "outcome", "= ", format_value(outcome), " must be numeric, or have two values, but holds ",
      format_some(shown), ". Convert it to numbers, with NA for what is missing."
    )
  }
  if (!obeys(stats::sd(values), sd_rule)) {
    stop_argument("outcome", "= ", format_value(outcome), " is too large or small. Rescale it.")
  }
  list(y = as.double(values))
}

# A matrix of independent, centred columns. A column whose values all have labels is categorical.
covariate_terms <- function(columns, labels, covariates, pilot) {
  if (!is.null(pilot$event)) {
    reject(covariates, "covariates", "left out for a binary outcome", hint = "Plan it unadjusted.")
  }
  expand <- function(values, labels, name) {
    distinct <- unique(values)
    is_measured <- is.numeric(values) && !all(distinct %in% labels)
    if (length(distinct) == 1L || !is_measured && length(distinct) > min(length(values) / 2, 100)) {
      problem <- if (length(distinct) == 1L) "never varies." else "has too many categories."
      stop_argument("covariates", "names ", format_value(name), ", which ", problem)
    }
    if (is_measured) {
      values / max(abs(values))
    } else {
      1 * outer(match(values, distinct), seq_along(distinct)[-1L], `==`)
    }
  }
  terms <- scale(do.call(cbind, unname(Map(expand, columns, labels, covariates))))
  solved <- qr(terms)
  terms <- unname(terms[, solved$pivot[seq_len(solved$rank)], drop = FALSE])
  within <- terms - apply(terms, 2L, stats::ave, pilot$cluster)
  between <- ncol(terms) - sum(svd(within, 0L, 0L)$d > 1e-7 * sqrt(nrow(terms)))
  if (between > nlevels(pilot$cluster) - 2L) {
    reject(
      covariates, "covariates", "fewer",
      hint = "Those that are constant within clusters leave no clusters for estimating a variance."
    )
  }
  terms
}
