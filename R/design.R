#' Describe a trial
#'
#' A design holds what you assume about a trial, apart from its number of clusters. Every argument
#' but `sizes` may be a vector. The design has a row for each combination of values, so a
#' sensitivity analysis is the same call with a vector.
#'
#' @param delta_x,delta_z,delta_xz The effect of the cluster-level treatment X, the effect of the
#'   individual-level treatment Z, and their interaction, in the outcome's units and of either
#'   sign. Leave out any that your tests do not use.
#' @param rho The intraclass correlation (ICC) before adjusting for covariates.
#' @param m_bar The mean number of people recruited in a cluster, above 2 and at most 1e9. Any
#'   starting value will do for [h2x2_cluster_size()] and [h2x2_cheapest()], which replace it.
#' @param CV The coefficient of variation of cluster size: its standard deviation over its mean.
#' @param sizes Real or pilot cluster sizes, as a vector or a one-way [table()], instead of `m_bar`
#'   and `CV`. These are filled in as `mean(sizes)` and `sd(sizes) / mean(sizes)`, but power uses
#'   the sizes themselves. Empty clusters are dropped with a message. The limit is 1e6 sizes.
#' @param sigma2_y The outcome's total variance, before adjusting for covariates.
#' @param pi_x The share of clusters that get X.
#' @param pi_z The share of people who get Z.
#' @param within How people are randomised in a cluster: `"simple"` tosses a coin for each, and
#'   `"blocked"` gives Z to a share `pi_z` of every cluster.
#' @param attrition The share of people lost to follow-up, each independently of the others.
#' @param r2_cluster,r2_individual The shares of the variance between and within clusters that
#'   covariates explain. A positive `r2_cluster` costs one degree of freedom.
#' @param estimand `"controlled"` for each treatment's effect in the absence of the other, or
#'   `"natural"` for its effect averaged over the other's arms. `vignette("planning")` explains
#'   how to choose.
#'
#' @return A data frame of class `h2x2_design`, with a column for each argument and up to 1e7
#'   rows. Earlier arguments vary faster. See [h2x2_plan] for working with it.
#' @family planner functions
#' @examples
#' h2x2_design(delta_x = 0.25, rho = c(0.01, 0.05), m_bar = 50, CV = 0.6, attrition = 0.1)
#'
#' pilot <- data.frame(clinic = rep(c("A", "B", "C", "D"), c(12, 40, 25, 71)))
#' h2x2_design(delta_x = 0.25, rho = 0.05, sizes = table(pilot$clinic))
#' @export
h2x2_design <- function(delta_x = NA, delta_z = NA, delta_xz = NA, rho, m_bar, CV = 0, sizes = NULL,
                        sigma2_y = 1, pi_x = 0.5, pi_z = 0.5, within = "simple", attrition = 0,
                        r2_cluster = 0, r2_individual = 0, estimand = "controlled") {
  if (missing(rho)) reject_missing("rho", rules$rho$allowed)
  if (!is.null(sizes)) {
    if (!missing(m_bar) || !missing(CV)) {
      stop_argument("sizes", "fills in `m_bar` and `CV`. Give either it or them, not both.")
    }
    sizes <- check_sizes(sizes)
    m_bar <- mean(sizes)
    CV <- sizes_cv(sizes)
  } else if (missing(m_bar)) {
    stop_argument(
      "m_bar", "is missing. Give the mean cluster size, above 2, or list the `sizes`. ",
      "If you will solve for the cluster size, any starting value will do."
    )
  }
  frame <- environment()
  values <- lapply(stats::setNames(nm = design_columns), function(name) {
    if (name == "sizes") {
      return(if (is.null(sizes)) NA_character_ else sizes_to_text(sizes))
    }
    check_field(frame[[name]], name, name %in% effect_columns)
  })
  check_rows(lengths(values), names(values))
  new_frame(cross_values(values), "h2x2_design")
}

# Every combination, with the first varying fastest.
cross_values <- function(values) {
  sizes <- lengths(values)
  runs <- cumprod(c(1, sizes))
  Map(rep, values, each = runs[seq_along(sizes)], length.out = prod(sizes))
}

take_rows <- function(rows, index) {
  lapply(rows, function(x) if (is.null(dim(x))) x[index] else x[index, , drop = FALSE])
}
