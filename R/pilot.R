#' A design from pilot data
#'
#' Estimates the ICC with its upper limit, the variance or risk, the cluster sizes and what
#' covariates explain, from data with a row for each person. One message gives the estimates.
#'
#' The variances come from `nlme::lme()`, by REML: without covariates for `rho` and `sigma2_y`, and
#' with them for `r2_cluster` and `r2_individual`, which are at least 0. `rho_upper` is the upper
#' end of Searle's 95% interval, so plans aim at expected power. Give `rho_upper = NA` to plan on
#' the estimate alone.
#'
#' Rows with a missing outcome, cluster or covariate are dropped, as are those with a blank or with
#' a value that SPSS declares missing. `sizes` counts the rest. The data should come from one arm,
#' or from before treatment: a difference between arms would count towards the ICC.
#'
#' @param data A data frame or tibble, with at least three clusters. Labelled columns from Stata or
#'   SPSS are understood.
#' @param outcome The name of the outcome's column. One with two values gives `p0`, the share with
#'   the event. That is 1, `TRUE` or a value called yes, and otherwise the later level or value.
#' @param cluster The name of the column that says which cluster each person is in.
#' @param covariates The names of any columns that the analysis of a continuous outcome will adjust
#'   for, such as a baseline measurement.
#' @param ... Named arguments of [h2x2_design()], such as the effects. They override the estimates.
#'   Either of `m_bar` and `CV` replaces the listed sizes, and keeps the pilot's value of the other.
#' @return A design, as from [h2x2_design()]. The message has class `h2x2_pilot`.
#' @family planner functions
#' @examplesIf requireNamespace("nlme", quietly = TRUE)
#' trial <- h2x2_pilot(nlme::MathAchieve, "MathAch", "School", "SES", delta_x = 2)
#' h2x2_clusters(trial)
#' @export
h2x2_pilot <- function(data, outcome, cluster, covariates = NULL, ...) {
  if (missing(data)) reject_missing("data", "a data frame with a row for each person")
  if (!is.data.frame(data)) reject(data, "data", "a data frame with a row for each person")
  check_design_names(environment())
  pilot <- read_pilot(
    data, check_columns(outcome, "outcome", data), check_columns(cluster, "cluster", data),
    check_columns(covariates, "covariates", data, several = TRUE)
  )
  need_package("nlme")
  estimates <- pilot_estimates(pilot)
  given <- list(...)
  arguments <- c(given, unreplaced(estimates, names(given)))
  call <- sys.call()
  design <- tryCatch(
    do.call(h2x2_design, arguments, quote = TRUE),
    h2x2_error = function(error) stop(replace(error, "call", list(call)))
  )
  inform_h2x2(describe_pilot(pilot, estimates, names(given)), class = "h2x2_pilot")
  design
}

check_design_names <- function(frame) {
  given <- eval(quote(c(...names(), character(...length()))[seq_len(...length())]), frame)
  if (!all(nzchar(given) & !is.na(given))) {
    stop_argument(
      "...", "caught an argument without a name. Name each, and give several `covariates` in c()."
    )
  }
  own <- setdiff(names(formals(h2x2_design)), "...")
  for (name in setdiff(given, own)) {
    hint <- if (name %in% sigma_abbreviations) {
      describe_sigma(NULL, TRUE)
    } else {
      argument_hint(name, c(setdiff(names(formals(h2x2_pilot)), "..."), own))
    }
    stop_argument(name, "is not an argument of this function or of h2x2_design(). ", hint)
  }
  if (anyDuplicated(given) > 0L) stop_argument(given[duplicated(given)][1L], "is given twice.")
}

# The estimates that the arguments `given` leave standing.
unreplaced <- function(estimates, given) {
  if (any(c("m_bar", "CV") %in% given) && !"sizes" %in% given) {
    estimates[c("m_bar", "CV")] <- list(mean(estimates$sizes), sizes_cv(estimates$sizes))
    estimates$sizes <- NULL
  }
  replaced <- c(given, if ("sd" %in% given) "sigma2_y", if ("risks" %in% given) "p0")
  estimates[!names(estimates) %in% replaced]
}

pilot_estimates <- function(pilot) {
  sizes <- as.double(table(pilot$cluster))
  plain <- fit_variances(pilot, NULL)
  rho <- plain[["between"]] / sum(plain)
  estimates <- list(rho = rho, rho_upper = searle_limit(rho, sizes), sizes = sizes)
  if (is.null(pilot$event)) {
    estimates$sigma2_y <- sum(plain)
  } else {
    estimates$p0 <- mean(pilot$y)
  }
  if (!is.null(pilot$terms)) {
    explained <- ifelse(plain > 0, 1 - fit_variances(pilot, pilot$terms) / plain, 0)
    estimates[c("r2_cluster", "r2_individual")] <- as.list(pmin(pmax(explained, 0), 1 - 1e-6))
  }
  estimates
}

fit_variances <- function(pilot, terms) {
  # lme() loses accuracy on an outcome that is extreme, or far from 0. Others go in as they are, so
  # that the user's own call gives the same digits.
  spread <- stats::sd(pilot$y)
  is_plain <- is_between(spread, c(1e-3, 1e4)) && abs(mean(pilot$y)) < 1e3 * spread
  unit <- if (is_plain) 1 else spread
  y <- if (is_plain) pilot$y else (pilot$y - mean(pilot$y)) / unit
  frame <- data.frame(y = y, cluster = pilot$cluster)
  frame$terms <- terms
  fit <- function(optimiser) {
    nlme::lme(
      if (is.null(terms)) y ~ 1 else y ~ terms, frame, ~ 1 | cluster,
      control = nlme::lmeControl(opt = optimiser, apVar = FALSE)
    )
  }
  model <- tryCatch(fit("nlminb"), error = function(error) {
    tryCatch(fit("optim"), error = function(error) {
      stop_argument(
        if (is.null(terms)) "outcome" else "covariates", "could not be fitted. nlme says: ",
        conditionMessage(error)
      )
    })
  })
  variances <- c(between = nlme::getVarCov(model)[[1L]], within = model$sigma^2)
  # lme() works on logarithms, so it only comes near a variance of 0.
  if (variances[["between"]] < 1e-7 * variances[["within"]]) variances[["between"]] <- 0
  variances * unit^2
}

searle_limit <- function(rho, sizes) {
  people <- sum(sizes)
  clusters <- length(sizes)
  size <- (people - sum(sizes^2) / people) / (clusters - 1)
  ratio <- (1 + size * rho / (1 - rho)) / stats::qf(0.025, clusters - 1, people - clusters)
  min((ratio - 1) / (ratio - 1 + size), below_one)
}

describe_pilot <- function(pilot, estimates, given) {
  kept <- names(unreplaced(estimates, given))
  values <- unlist(estimates[names(estimates) != "sizes"])
  replaced <- setdiff(names(estimates), kept)
  text <- sentences(
    paste0(
      "From ", format_number(length(pilot$y)), " people in ",
      format_number(length(estimates$sizes)), " clusters (mean size ",
      format_number(mean(estimates$sizes), 3L), ", CV ",
      format_number(sizes_cv(estimates$sizes), 2L), "): ",
      toString(paste(names(values), "=", format_number(values, 3L))), "."
    ),
    if (!is.null(pilot$event)) {
      paste0("The event is ", pilot$event, ", and rho is on the scale of proportions.")
    },
    if (pilot$dropped > 0L) {
      paste0(
        "Dropped ", format_number(pilot$dropped), if (pilot$dropped > 1L) " rows" else " row",
        " with missing values."
      )
    },
    if (length(replaced) > 0L) paste0("Your arguments replace ", format_list(replaced), "."),
    if (isTRUE(estimates$r2_cluster > 0.9) && "r2_cluster" %in% kept) {
      "So high an r2_cluster may be chance: consider giving a lower one."
    },
    if ("rho_upper" %in% kept) {
      "Plans will aim at expected power. To plan on the estimate alone, give rho_upper = NA."
    }
  )
  paste(strwrap(text, getOption("width")), collapse = "\n")
}
