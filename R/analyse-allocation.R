# A trial's data beside the allocation that was drawn for it.

# Its `record`, the row by which it was `drawn`, its arms' places among the plan's `sequences`, and
# its clusters' `schedule`.
planned_allocation <- function(allocation, row) {
  record <- read_allocation(allocation, "allocation")
  drawn <- allocated_row(record)
  sequences <- planned_sequences(drawn, row)
  schedule <- schedule_of(row)[sequences[record$arms + 1L], , drop = FALSE]
  list(record = record, drawn = drawn, sequences = sequences, schedule = schedule)
}

# With no arms in the data to check them by, the two plans must mean the same by each.
check_same_arms <- function(allocation, row) {
  named <- function(own) {
    arms <- seq_len(count_arms(own)) - 1
    schedule <- if (ask(own, "has_sequences")) schedule_of(own) else cbind(arms)
    matrix(c("", arms_in(own))[schedule + 2], nrow(schedule))
  }
  drawn <- allocation$drawn
  if (!identical(named(drawn), named(row)[allocation$sequences, , drop = FALSE])) {
    stop_argument(
      "arm", "must name a column of `data`, since `allocation` is for a plan with ",
      if (setequal(arms_in(drawn), arms_in(row))) {
        "another schedule"
      } else {
        paste("the arms", format_list(format_elements(arms_in(drawn))))
      }, "."
    )
  }
}

# The column of arms that the data lack. Their periods count from 0.
allocated_arms <- function(allocation, columns, row) {
  check_same_arms(allocation, row)
  named <- with_role(columns, "cluster")
  known <- which(Reduce(`&`, lapply(named, function(column) !is.na(column$values))))
  named <- lapply(named, function(column) replace(column, "values", list(column$values[known])))
  places <- rep(NA_integer_, length(columns$outcome$values))
  places[known] <- allocated_places(named, allocation$record)[index_by(named, "cluster")]
  periods <- if (is.null(columns$period)) 1L else columns$period$values + 1L
  arms <- as.integer(allocation$schedule[cbind(places, periods)])
  strays <- which(is.na(arms) & !is.na(places + periods) & !is.na(columns$outcome$values))
  if (length(strays) > 0L) {
    stop_column(
      columns$period, "has a period in which the cluster's sequence is not measured, in ",
      format_places(columns$outcome$rows[strays]), ". Leave those rows out, or put the period in ",
      "the plan's `schedule`."
    )
  }
  list(role = "arm", header = "", values = arms, is_allocated = TRUE)
}

# With the `places` in its record of the data's clusters, and the clusters that are `lost`.
follow_allocation <- function(allocation, trial, row) {
  record <- allocation$record
  columns <- with_role(trial$columns, "cluster")
  places <- allocated_places(columns, record)
  people <- trial$people
  own <- places[people$cluster]
  arms <- allocation$schedule[cbind(own, people$period + 1)]
  strays <- unique(own[!(arms == people$x) %in% TRUE])
  if (length(strays) > 0L) {
    stop_argument(
      "allocation", "is not followed by `data`, which has another ", ask(row, "allotted_to"),
      " for ", format_places(format_elements(record$names[sort(strays)]), "cluster"), ". ",
      if (length(strays) == length(unique(own))) {
        "That is every cluster, so check which value is which arm: `codes` says so."
      } else {
        "Give each the arm to which it was randomised, whatever it received."
      }
    )
  }
  c(allocation, list(places = places, lost = record$names[-unique(own)]))
}

# The place in the plan of each of the allocation's arms or sequences: by name, if the two agree.
planned_sequences <- function(drawn, row) {
  if (count_sequences(drawn) != count_sequences(row)) {
    stop_argument(
      "allocation", "has ", count_sequences(drawn), " ", ask(drawn, "allotted_to"), "s, but ",
      "`plan` has ", count_sequences(row), " ", ask(row, "allotted_to"), "s."
    )
  }
  places <- match(sequence_names(drawn), sequence_names(row))
  if (anyNA(places)) seq_along(places) else places
}

# Names may have become labels, lost their leading zeros, or come back from a list's spreadsheet.
allocated_places <- function(columns, record) {
  first <- first_rows(index_by(columns, "cluster"))
  values <- lapply(unname(columns), function(column) column$values[first])
  names <- lapply(values, as_names)
  readings <- c(list(do.call(paste, c(names, sep = "/"))), names, Map(label_of, columns, values))
  found <- lapply(readings, function(own) {
    or_else(match(own, record$names), match(from_sheet_text(own), record$names))
  })
  numbers <- suppressWarnings(as.double(record$names))
  if (anyDuplicated(numbers) == 0L) {
    found <- c(found, lapply(Filter(is.numeric, values), match, numbers))
  }
  found <- lapply(found, function(places) replace(places, duplicated(places), NA))
  places <- found[[which.min(vapply(found, function(places) sum(is.na(places)), 0L))]]
  if (anyNA(places)) {
    unknown <- format_elements(readings[[1L]][is.na(places)])
    spare <- format_elements(setdiff(record$names, record$names[places]))
    stop_argument(
      "allocation", "has no ", format_places(unknown, "cluster"), " of `data`. Spell the names as ",
      "it does.", if (length(spare) > 0L) paste0(" Unmatched in it: ", format_some(spare), ".")
    )
  }
  places
}

# What an analysis quotes of it, with the placeholders of fill_words().
allocation_facts <- function(claims, trial) {
  record <- trial$allocation$record
  if (!is.null(record)) {
    list(
      sentences = c(
        if (count_waves(record) > 1L) paste0("They joined in ", waves_phrase(record), "."),
        restriction_sentences(record, take_rows(claims, 1L))
      ),
      cautions = randomisation_cautions(claims, trial), tests = trial$allocation$tests,
      lost = trial$allocation$lost, gives_arms = isTRUE(trial$columns$arm$is_allocated)
    )
  }
}

randomisation_cautions <- function(claims, trial) {
  allocation <- trial$allocation
  record <- allocation$record
  ignored <- Filter(function(column) !is_adjusted_for(column, trial), restricted_by(record))
  is_tested <- is.na(allocation$tests$reason)
  c(
    if (length(ignored) > 0L) {
      paste0(
        "The randomisation used ", labels_of(ignored), ", which this analysis does not adjust ",
        "for. Its Wald tests and intervals can then be too conservative."
      )
    },
    if (length(allocation$lost) > 0L) {
      paste0(
        "Of the ", format_number(sum(record$sizes)), " {clusters} that were randomised, ",
        format_number(length(allocation$lost)), " had nothing to analyse. The tests take that ",
        "loss to be unrelated to the arm."
      )
    },
    if (any(allocation$tests$are_unequal)) {
      paste0(
        "The ", ask(claims, "allotted_to"), "s have unequal numbers of {clusters}, so an effect ",
        "that varies between those can make the randomisation test reject too often."
      )
    },
    drawing_cautions(record, allocation$drawn, FALSE),
    if (any(is_tested)) coarse_test_caution(record, take_rows(claims, is_tested))
  )
}
