# Covariates that the analysis adjusts for.

# With fewer clusters, three covariates cost over two points of power more than is allowed for one.
few_clusters_for_covariates <- 40

has_covariates <- function(rows) {
  rows$r2_cluster + rows$r2_individual + counted_covariates(rows) > 0
}

counted_covariates <- function(rows) {
  pmax(column_of(rows, "cluster_covariates"), 0, na.rm = TRUE)
}

refuse_covariate_count <- function(marked, rows, where) {
  reject_rows(
    is_given(rows, "cluster_covariates") & marked, rows, "cluster_covariates",
    paste("left out", where), uncounted_covariates_hint
  )
}

covariate_sentence <- function(row) {
  shares <- c(row$r2_cluster, row$r2_individual)
  explained <- paste(
    format_input_percent(shares), "of the variance", c("between", "within"), "{clusters}"
  )
  count <- counted_covariates(row)
  if (has_covariates(row)) {
    c(
      paste0(
        "The model also adjusts for covariates, assumed to explain ",
        if (any(shares > 0)) format_list(explained[shares > 0]) else "none of the variance", "."
      ),
      if (count > 0) {
        paste0(
          "Of those, ", count, if (count > 1) " are" else " is", " constant within {clusters}. ",
          "Power allows for the degrees of freedom that this takes, and for chance imbalance."
        )
      }
    )
  }
}

covariate_cautions <- function(rows, simulated) {
  is_counted <- is_given(rows, "cluster_covariates")
  explains <- rows$r2_cluster > 0 & !is.na(rows$power) & !is_within(rows)
  odds <- function(rho) rho / (1 - rho)
  takes_count <- (is_published(rows) | is_assessed(rows)) & takes(rows, "cluster_covariates")
  list(
    caution(
      explains & !is_counted & rows$n < few_clusters_for_covariates,
      paste(
        "With so few {clusters}, each of their covariates costs power, and this plan allows",
        "only for one degree of freedom"
      ),
      if (any(takes_count)) "Give their number as `cluster_covariates`."
    ),
    caution(
      explains & odds(column_of(rows, "rho_upper")) > 1.6 * odds(rows$rho),
      paste(
        "The ICC is as uncertain as a small pilot's, but the share that covariates explain",
        "between {clusters} is taken as known"
      ),
      "Try a lower `r2_cluster` too."
    ),
    caution(
      simulated & !is_counted & has_covariates(rows),
      paste(
        "The simulation did not draw or fit the covariates: they entered as reduced variances and",
        "degrees of freedom"
      )
    ),
    caution(
      simulated & is_counted & rows$r2_individual > 0,
      "The simulation did not draw or fit the covariates of {people}: they entered as less variance"
    )
  )
}
