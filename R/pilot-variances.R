# What a pilot says of a continuous or binary outcome, by REML.

# The `values` of a design's arguments, with `notes` on them.
variance_estimates <- function(pilot, sizes) {
  period <- if (identical(pilot$layer, "period")) index_by(pilot$columns, "period")
  if (isTRUE(max(period, 0L) > most_categories)) {
    stop_column(pilot$columns$period, "has over ", most_categories, " periods.")
  }
  base <- fixed_terms(cbind(1, treatment_terms(pilot, period)), pilot, "arm")
  parts <- fit_variances(pilot, base$terms, "outcome")
  adjusted <- if (!is.null(pilot$columns$covariates)) covariate_estimates(pilot, base, parts)
  if (!is.null(adjusted)) parts <- adjusted$parts
  values <- correlations_of(parts, pilot)
  scale <- if (pilot$kind == "binary") {
    list(p0 = stats::weighted.mean(pilot$y, pilot$count * (pilot$group == 1L)))
  } else {
    list(sigma2_y = sum(parts))
  }
  upper <- searle_limit(
    values$rho, sizes, length(sizes) - base$between, subcluster_noise(pilot, parts)
  )
  list(
    values = c(values[1L], rho_upper = upper, values[-1L], scale, adjusted$values),
    notes = c(adjusted$notes, if (identical(values$cac, 0) && values$rho == 0) {
      "With no variance between clusters, cac is unknown: give your own."
    })
  )
}

treatment_terms <- function(pilot, period) {
  if (!isTRUE(pilot$by_period)) {
    return(cbind(indicators(pilot$group), indicators(period)))
  }
  cells <- group_index(list(pilot$group, period), length(period))
  if (max(cells) > 3L * most_categories) {
    stop_column(pilot$columns$arm, "has too many values for each period. Give the arm in force.")
  }
  indicators(cells)
}

indicators <- function(index) {
  if (!is.null(index)) 1 * outer(index, seq_len(max(index))[-1L], `==`)
}

# The independent `terms`, and how many of them lie wholly `between` clusters.
fixed_terms <- function(terms, pilot, role) {
  products <- crossprod(terms)
  scales <- tcrossprod(sqrt(diag(products)))
  solved <- qr(products / scales, tol = 1e-10)
  kept <- solved$pivot[seq_len(solved$rank)]
  of_means <- crossprod(rowsum(terms, pilot$cluster) / sqrt(tabulate(pilot$cluster)))
  within <- ((products - of_means) / scales)[kept, kept, drop = FALSE]
  between <- sum(eigen(within, TRUE, only.values = TRUE)$values < 1e-11)
  if (between >= max(pilot$cluster)) {
    reject(
      unname(vapply(with_role(pilot$columns, role), `[[`, "", "header")), role, "fewer",
      hint = "Those that are constant within clusters leave no clusters for estimating a variance."
    )
  }
  list(terms = terms[, kept, drop = FALSE], between = between)
}

# Of clusters, units, people and the residual.
fit_variances <- function(pilot, terms, role) {
  spread <- stats::sd(pilot$y)
  columns <- c(lapply(seq_len(ncol(terms)), function(i) terms[, i]),
               list((pilot$y - mean(pilot$y)) / spread))
  places <- Filter(length, pilot[c("cluster", "unit", "person", "count")])
  parts <- unlist(run_engine(
    engine_variances, lapply(places, as.double), stats::setNames(columns, seq_along(columns))
  ))
  if (!isTRUE(parts["residual"] > 1e-10)) {
    stop_argument(role, "could not be fitted: the model leaves no variance within clusters.")
  }
  parts * spread^2
}

# Which parts of the variance lie between clusters, and which within. A subcluster's is neither.
parts_between <- function(pilot) c("cluster", if (identical(pilot$layer, "period")) "unit")
parts_within <- c("person", "residual")

correlations_of <- function(parts, pilot) {
  shares <- as.list(parts / sum(parts))
  rho <- sum(parts[parts_between(pilot)]) / sum(parts)
  c(list(rho = rho), switch(c(pilot$layer, "none")[1L],
    subcluster = list(
      subcluster_size = typical_subcluster(pilot$recruited),
      rho_subcluster = rho + shares$unit
    ),
    period = c(
      list(cac = if (rho > 0) min(shares$cluster / rho, 1) else 0),
      if (!is.null(pilot$person)) list(iac = shares$person / (shares$person + shares$residual))
    )
  ))
}

# Large ones hold more people, and cost more power, than their number suggests.
typical_subcluster <- function(people) {
  sizes <- rowsum(people$count, people$unit)
  max(2, min(round(sum(sizes^2) / sum(sizes)), floor(sum(sizes) / max(people$cluster))))
}

# The share of the variance within clusters that is left in a cluster's mean by its subclusters.
subcluster_noise <- function(pilot, parts) {
  if (identical(pilot$layer, "subcluster")) {
    c(share = parts[["unit"]] / sum(parts[-1L]), units = max(pilot$unit) / max(pilot$cluster))
  } else {
    c(share = 0, units = 1)
  }
}

searle_limit <- function(rho, sizes, df, subclusters) {
  people <- sum(sizes)
  size <- (people - sum(sizes^2) / people) / (length(sizes) - 1)
  noise <- (1 - subclusters[["share"]]) / size + subclusters[["share"]] / subclusters[["units"]]
  within_df <- if (subclusters[["share"]] > 0) subclusters[["units"]] * length(sizes) else people
  ratio <- (noise + rho / (1 - rho)) / stats::qf(0.025, df, within_df - length(sizes)) - noise
  min(ratio / (1 + ratio), below_one)
}

# The `parts` of the variance that, with the `values` of each `r2`, leave what the covariates do.
covariate_estimates <- function(pilot, base, plain) {
  columns <- lapply(with_role(pilot$columns, "covariates"), with_numbers)
  all <- fixed_terms(do.call(cbind, c(list(base$terms), lapply(columns, covariate_terms))), pilot,
                     "covariates")
  parts <- fit_variances(pilot, all$terms, "covariates")
  kinds <- list(r2_cluster = parts_between(pilot), r2_individual = parts_within)
  left <- vapply(kinds, function(kind) sum(parts[kind]) / sum(plain[kind]), 0)
  count <- all$between - base$between
  if (count == ncol(all$terms) - ncol(base$terms) && is.null(pilot$layer)) left[[2L]] <- 1
  is_raised <- left > 1.005 & !is.nan(left)
  left <- pmin(pmax(left, 1e-6), 1, na.rm = TRUE)
  for (name in names(kinds)) {
    kind <- kinds[[name]]
    parts[kind] <- if (left[[name]] > 1e-6) parts[kind] / left[[name]] else plain[kind]
  }
  list(
    parts = parts, values = c(as.list(1 - left), if (count > 0L) list(cluster_covariates = count)),
    notes = c(
      sprintf(
        "The covariates raise the variance %s clusters, so rho and sigma2_y allow for that.",
        c("between", "within")[is_raised]
      ),
      unlist(lapply(columns, category_note))
    )
  )
}

covariate_terms <- function(column) {
  check_varies(column)
  if (!is_categorical(column)) {
    values <- read_measurements(column, usual_codes)
    return(scale(values / max(abs(values))))
  }
  index <- group_index(list(with_one_case(column)$values), length(column$values))
  if (max(index) > min(length(index) / 2, most_categories)) {
    stop_column(column, "has too many categories: ", format_number(max(index)), ".")
  }
  indicators(index)
}

category_note <- function(column) {
  distinct <- unique(column$values)
  if (is.character(distinct) && length(distinct) > 2L && all(grepl("^-?[0-9]+$", distinct))) {
    paste0(
      "The ", length(distinct), " values of ", format_value(column$header), " are taken as ",
      "categories. If they are measurements, convert them to numbers."
    )
  }
}
