# What h2x2_pilot() says that it found.

# With fewer clusters to spare, the share that covariates explain between them is mostly chance.
small_pilot <- 30L

describe_pilot <- function(pilot, found, kept, given) {
  values <- unlist(found$values[names(found$values) != "sizes"])
  sizes <- found$values$sizes
  text <- sentences(
    paste0(
      "From ", format_number(sum(pilot$count)),
      if (is.null(pilot$person) && !pilot$are_totals) " people" else " rows",
      " in ", format_number(max(pilot$cluster)), " clusters (mean size ",
      format_number(mean(sizes), 3L), if (!is.null(pilot$columns$period)) " in a period", ", CV ",
      format_number(sizes_cv(sizes), 2L), "): ",
      toString(paste(names(values), "=", format_number(values, 3L))), "."
    ),
    outcome_notes(pilot), dropped_sentence(pilot), as_is_sentence(pilot$columns$outcome$as_is),
    if ("sizes" %in% kept || "m_bar" %in% kept) size_note(pilot), found$notes,
    unused_notes(setdiff(names(found$values), kept), found$unusable, given),
    if ("sd_x" %in% given && !is.null(pilot$first_group)) {
      "The variances were fitted without sd_x, so they include any that the pilot's arms have."
    },
    if ("r2_cluster" %in% kept) explained_note(found$values),
    if ("rho_upper" %in% kept) {
      "Plans will aim at expected power. To plan on the estimate alone, give rho_upper = NA."
    }
  )
  paste(strwrap(text, getOption("width")), collapse = "\n")
}

outcome_notes <- function(pilot) {
  c(
    paste0("The outcome is ", format_value(pilot$columns$outcome$header), pilot$reading),
    switch(pilot$kind,
      binary = "Here rho is on the scale of proportions.",
      continuous = "It is a measurement: counts need `exposure`, and events in a row `total`.",
      count = if (max(pilot$y) == 1) "For a time to an event, give `measure = \"hazard ratio\"`."
    ),
    if (!is.null(pilot$columns$period)) {
      periods <- listed_values(pilot$columns$period, 12L)
      paste0("The periods ", periods, " each have an effect of their own.")
    },
    if (!is.null(pilot$baseline)) {
      paste0("The period ", pilot$baseline, " is taken as a baseline, at which nobody is treated.")
    },
    if (!is.null(pilot$first_group)) {
      paste0(
        "Differences between the arms (", paste(pilot$arms, collapse = "; "), ") are taken out",
        if (isTRUE(pilot$by_period)) " in each period",
        if (pilot$kind != "continuous") {
          paste0(", and the ", outcomes[[pilot$kind]]$value, " is that of ", pilot$first_group)
        },
        "."
      )
    }
  )
}

size_note <- function(pilot) {
  if (pilot$are_totals) {
    if (pilot$is_lossy) "Their person-time is after any losses, and `attrition` comes off it again."
  } else if (pilot$is_lossy) {
    "Sizes count everyone in the data as recruited, and `attrition` comes off those."
  } else if (pilot$dropped > 0L) {
    "Sizes leave those out. With `attrition`, they would count everyone recruited."
  }
}

unused_notes <- function(unused, unusable, given) {
  follows_rho <- "rho_upper" %in% unused && !"rho_upper" %in% given
  replaced <- setdiff(unused, c(unusable, if (follows_rho) "rho_upper"))
  c(
    if (length(replaced) > 0L) paste0("Your arguments replace ", format_list(replaced), "."),
    if (follows_rho) "The pilot's rho_upper is dropped, since it belongs to the pilot's own ICC.",
    if ("cac" %in% unusable) {
      paste0("The design has one period. To use ", format_list(intersect(period_columns, unusable)),
             ", give a `schedule`.")
    },
    if ("cluster_covariates" %in% unusable) {
      "Caution: this design takes no cluster_covariates, so its power leaves out their cost."
    }
  )
}

explained_note <- function(values) {
  spare <- length(values$sizes) - max(values$cluster_covariates, 0L)
  if (values$r2_cluster > 0.9 || values$r2_cluster > 0 && spare < small_pilot) {
    paste(
      "Caution:",
      if (spare < small_pilot) "from so small a pilot, r2_cluster" else "so high an r2_cluster",
      "may be chance: consider giving a lower one."
    )
  }
}
