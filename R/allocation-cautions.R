# What may be wrong with a way of randomising. It leaves the user's words to fill_words(). Unless
# they are `named`, no cluster is, since that would tell a recruiter something of its arm.

# How far a cluster's chance of an arm may be from the plan's share.
tolerated_departure <- 0.05

# A pair is nearly never together, or apart, at this share of the chance that its strata give.
nearly_never <- 0.2

allocation_cautions <- function(record, claims, named) {
  c(
    if (!is.null(record$shortfall)) record$shortfall, literal(as.character(record$queries)),
    drawing_cautions(record, take_rows(claims, 1L), named),
    if (may_count(record, named)) coarse_test_caution(record, claims),
    if (named) foregone_caution(record)
  )
}

# A later wave's counts follow the earlier arms.
may_count <- function(record, named) {
  named || count_waves(record) == 1L
}

foregone_caution <- function(record) {
  waves <- which(record$acceptable == 1 & length(record$sizes) > 1L & count_waves(record) > 1L)
  if (length(waves) > 0L) {
    paste0(
      "In ", format_places(waves, "wave"), " only one allocation was acceptable, so anyone who ",
      "knew the earlier arms could have foretold it."
    )
  }
}

drawing_cautions <- function(record, row, named) {
  rules_none_out <- length(record$balance) > 0L && sum(unlist(record$beyond)) == 0
  c(
    chances_caution(record, row, named), locked_pairs_caution(record, row, named),
    if (rules_none_out && may_count(record, named)) {
      "Every allocation is acceptable, so the constraint rules none out."
    }
  )
}

# How far an estimate of this chance may be off. Of many pairs, some are four standard errors out.
sampling_slack <- function(chance, record) {
  is_exact <- record$is_whole || record$tallied == 1
  1e-9 + if (is_exact) 0 else 5 * sqrt(pmax(chance * (1 - chance), 0) / record$tallied)
}

chances_caution <- function(record, row, named) {
  shares <- record$shares[col(record$chances)]
  gaps <- abs(record$chances - shares)
  is_far <- gaps > tolerated_departure + sampling_slack(shares, record) / 2
  if (!any(is_far)) {
    return(NULL)
  }
  worst <- arrayInd(which.max(gaps), dim(gaps))
  paste0(
    "For ", format_number(sum(rowSums(is_far) > 0)), " of the {clusters}, the chance of ",
    with_article(ask(row, "allotted_to")), " is over ", tolerated_departure,
    " from the plan's share",
    if (named) {
      paste0(
        ": ", quoted_names(record$names[worst[1L]]), " has ",
        format_number(record$chances[worst], 2L), " for ", allotted_words(row)[worst[2L]], ", not ",
        format_number(record$shares[worst[2L]], 2L)
      )
    }, "."
  )
}

locked_pairs_caution <- function(record, row, named) {
  if (length(record$balance) == 0L || is.null(record$together)) {
    return(NULL)
  }
  together <- record$together
  usual <- pair_means(together, peer_groups(record))
  slack <- sampling_slack(usual, record)
  kinds <- list(
    always = 1 - together < pmin(nearly_never * (1 - usual), 1 - usual - slack),
    never = together < pmin(nearly_never * usual, usual - slack)
  )
  each <- vapply(names(Filter(any, kinds)), FUN.VALUE = "", function(kind) {
    pairs <- which(kinds[[kind]] & upper.tri(together), arr.ind = TRUE)
    worst <- pairs[which.max(abs(together - usual)[pairs]), , drop = FALSE]
    paste0(
      format_number(nrow(pairs)), if (nrow(pairs) > 1L) " pairs" else " pair",
      " of {clusters} would nearly ", kind, " be together",
      if (named) {
        paste0(
          " (", format_list(quoted_names(record$names[sort(worst)])), " share ",
          with_article(ask(row, "allotted_to")), " with the chance ",
          format_number(together[worst], 2L), ")"
        )
      }
    )
  })
  if (length(each) > 0L) {
    paste0(
      "Under the constraint, ", format_list(each), ". The usual analysis does not allow for such ",
      "ties.", if (named) " A larger `keep` loosens them."
    )
  }
}

# To swap two equal arms gives the same score, and the same statistic but for its sign.
coarse_test_caution <- function(record, claims) {
  is_mirrored <- length(record$sizes) == 2L && have_one_share(record)
  count <- prod(record$acceptable)
  least <- (1 + (is_mirrored & column_of(claims, "sides") == 2)) / count
  own <- which(least >= claims$alpha)[1L]
  if (length(record$sizes) > 1L && !is.na(own)) {
    paste0(
      "With only ", format_number(count), " acceptable allocation", if (count > 1) "s",
      ", a randomisation test has too few to reach the ",
      format_level(claims$alpha[own]), " level: its p-value would be at least ",
      format_number(least[own], 2L), "."
    )
  }
}

quoted_names <- function(names) {
  literal(quote_text(names))
}

# The arms or sequences, in a sentence.
allotted_words <- function(row) {
  if (ask(row, "has_sequences")) paste("sequence", sequence_names(row)) else ask(row, "arm_words")
}
