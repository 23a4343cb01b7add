# Awkward trials with covariates, and their analysis in plain R.

adjusted_layers <- list(
  plain = list(), subclusters = list(subcluster_size = 4, rho_subcluster = 0.25),
  wedge = list(schedule = "wedge", periods = 3, cac = 0.5, decay = "none"),
  baseline = list(schedule = "baseline", cac = 0.5),
  cohort = list(schedule = "crossover", cac = 0.5, iac = 0.4)
)

# Uneven, thinned and shuffled, with covariates of people and of clusters, far from 0 or missing.
# Its `weights` are its two claims', on the `groups`.
awkward_adjusted <- function(outcome, layers = "plain", ..., measure = NULL, observed = NULL) {
  arms <- if (layers == "plain") one_of(2, 3) else 2
  shape <- matrix(1, arms, if (is.null(observed)) one_of(1, 2) else 2)
  values <- shape * (0.35 + 0.03 * seq_along(shape)) * if (outcome == "rates") 4 else 1
  design <- do.call(h2x2_design, c(
    stats::setNames(list(values), outcome), adjusted_layers[[layers]], measure = measure,
    if (outcome == "rates") list(cv_rate = 0.3) else list(rho = one_of(0.02, 0.15)),
    m_bar = if (outcome == "means") 10 else 20, CV = one_of(0, 0.7), observed = observed
  ))
  groups <- paste0(letters[t(row(shape))], ":", letters[15 + t(col(shape))])
  tests <- c("b vs a", paste(groups[length(groups)], "vs a:p"))
  plan <- h2x2_power(design, arms * one_of(8, 12), tests, ...)
  data <- h2x2_data(plan, sample.int(1e6, 1))
  if (outcome == "rates") {
    data$exposure <- stats::runif(nrow(data), 0.3, 1)
    data$y <- stats::rbinom(nrow(data), data$y, data$exposure)
  }
  draw <- function(values) sample(values, nrow(data), TRUE)
  data$age <- 2000 + stats::rnorm(nrow(data)) + 0.5 * data$y
  data$beds <- stats::rlnorm(max(data$cluster))[data$cluster]
  data$region <- c("north", "south", "west")[data$cluster %% 3 + 1]
  data$job <- draw(c("clerk", "cook", "nurse"))
  data$sex <- draw(c("f", "m"))
  data$age[sample(nrow(data), 5)] <- NA
  data <- data[sample(nrow(data), 0.9 * nrow(data)), ]
  arm <- substr(groups, 1, 1)
  weights <- rbind(
    ((arm == "b") - (arm == "a")) / ncol(shape), (groups == rev(groups)[1]) - (groups == "a:p")
  )
  list(plan = plan, data = data, groups = groups, weights = weights, layers = layers)
}

adjusting <- c("age", "beds", "region", "job")

# The complete rows in order of cluster, with a `group`, and the `terms` of any such rows: a mean
# for each group in each subgroup, and then the rest.
adjusted_model <- function(trial, by = NULL, covariates = adjusting) {
  data <- trial$data[!is.na(trial$data$age), ]
  data <- data[order(data$cluster), ]
  data$age <- data$age - 2000
  level <- if (is.null(data$z)) "p" else data$z
  data$group <- ifelse(data$x == "baseline", "baseline", paste0(data$x, ":", level))
  data$by <- if (is.null(by)) "all" else data[[by]]
  data$unit <- interaction(data[intersect(c("cluster", "subcluster", "period"), names(data))])
  cells <- c(outer(trial$groups, sort(unique(data$by)), paste))
  has_baseline <- any(data$group == "baseline")
  rest <- c(covariates, if (!is.null(data$period) && !has_baseline) "factor(period)")
  rest <- stats::model.matrix(stats::reformulate(c("1", rest)), data)[, -1, drop = FALSE]
  columns <- c(cells, if (has_baseline) paste("baseline", sort(unique(data$by))))
  terms <- function(group = data$group) cbind(outer(paste(group, data$by), columns, `==`), rest)
  data$terms <- terms()
  list(data = data, terms = terms, subgroups = sort(unique(data$by)), cells = seq_along(cells))
}

random_terms <- function(trial) {
  c("(1 | cluster)", if (trial$layers != "plain") "(1 | unit)",
    if (trial$layers == "cohort") "(1 | person)")
}

# The result's rows as weights on the cells: claim by claim, and within each by subgroup.
cell_weights <- function(trial, model) {
  each <- diag(length(model$subgroups))
  rbind(each %x% trial$weights[1, , drop = FALSE], each %x% trial$weights[2, , drop = FALSE])
}

# Each cell's mean on the `wanted` link, by predicting for everyone, with numerical derivatives.
plain_standardised <- function(fit, trial, model, family, wanted, is_observed = FALSE) {
  data <- model$data
  time <- if (is.null(data$exposure)) 1 + 0 * data$y else data$exposure
  means <- function(beta) {
    c(vapply(model$subgroups, FUN.VALUE = 0 * seq_along(trial$groups), function(subgroup) {
      vapply(trial$groups, FUN.VALUE = 0, function(group) {
        own <- data$by == subgroup & data$group != "baseline" &
          (!is_observed | substring(data$group, 3) == substring(group, 3))
        predicted <- family$linkinv(model$terms(group) %*% beta)
        wanted$linkfun(stats::weighted.mean(predicted[own], time[own]))
      })
    }))
  }
  steps <- diag(1e-5, length(fit$estimates))
  slopes <- apply(steps, 1, \(h) (means(fit$estimates + h) - means(fit$estimates - h)) / 2e-5)
  list(estimates = means(fit$estimates), covariance = slopes %*% fit$covariance %*% t(slopes))
}

# The largest gap of `ours` from a fit's claims and their covariance, in standard errors.
adjusted_gap <- function(ours, fit, trial, model) {
  weights <- cell_weights(trial, model)
  covariance <- weights %*% as.matrix(fit$covariance)[model$cells, model$cells] %*% t(weights)
  se <- sqrt(diag(covariance))
  max(abs(c(
    (stats::coef(ours) - weights %*% fit$estimates[model$cells]) / se, ours$se / se - 1,
    (stats::vcov(ours) - covariance) / tcrossprod(se)
  )))
}
