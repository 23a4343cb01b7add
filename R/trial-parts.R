# A trial has three parts: a clustering, a form in which its groups are given, and an outcome. Each
# kind of each is a list of what it checks, says and reads, which clustering.R, form.R and outcome.R
# describe. Any kind may also have:
#
# given_by, extends   the fields of which a row needs one to be of this kind, and the kind that it
#                     must be already. Without any, it is of the first kind.
# given_as            any one value that such a field must have
# fields, needs       those that only this kind takes, and what they need, in words with any hint
# refuses             for each field that it cannot take, what is allowed instead, with any hint
# check(rows, own)    refuses whatever else its `own` rows cannot have
# cautions(rows, own), doubts(rows, own)   about likely slips, and about the formula
# limits(rows, own)   what the simulator cannot draw
# roles               the arguments of h2x2_analyse() that it needs
# extension           what it adds to the published method
# shorthands, fills, may_lack   the shorthands that it takes, the fields that it works out for
#                     itself, and those that its plan may leave blank

# A kind that is like its `parent` in all that it does not say.
like <- function(parent, ...) {
  utils::modifyList(parent, list(...))
}

all_kinds <- function() {
  list(clusterings, forms, outcomes)
}

# Each row's place among the `kinds` of one part.
kind_index <- function(rows, kinds) {
  index <- rep(1L, row_count(rows))
  for (i in seq_along(kinds)[-1L]) {
    kind <- kinds[[i]]
    for (column in .subset(rows, kind$given_by)) {
      if (is.null(column)) next
      is_own <- if (is.null(kind$given_as)) !is.na(column) else column %in% kind$given_as
      if (!is.null(kind$extends)) is_own <- is_own & index == match(kind$extends, names(kinds))
      index[is_own] <- i
    }
  }
  index
}

# That of the first row.
kind_of <- function(rows, kinds) {
  kinds[[kind_index(rows, kinds)[1L]]]
}

# What the first row's trial has by this name, or NULL. Its clustering speaks before its form, and
# that before its outcome. A function is given the rows and `...`.
ask <- function(rows, name, ...) {
  for (kinds in all_kinds()) {
    answer <- kind_of(rows, kinds)[[name]]
    if (!is.null(answer)) {
      return(if (is.function(answer)) answer(rows, ...) else answer)
    }
  }
}

# The same for every row, of one part. Of several constants, it is the first.
ask_each <- function(rows, kinds, name) {
  answers <- rep(NA, row_count(rows))
  for_kinds(rows, kinds, function(kind, own) {
    answer <- kind[[name]]
    answers[own] <<- if (is.function(answer)) answer(rows)[own] else c(answer, NA)[1L]
  })
  answers
}

# `f(kind, own)` for each of the kinds that some rows have, where `own` marks those.
for_kinds <- function(rows, kinds, f) {
  index <- kind_index(rows, kinds)
  lapply(if (any(index > 1L)) which(tabulate(index) > 0L) else 1L, \(i) f(kinds[[i]], index == i))
}

# All that the parts of any row have by this name, joined. A function is given the rows, and which
# of those `marked` are its own.
ask_all <- function(rows, name, marked = TRUE) {
  answer <- function(kind, own) {
    if (is.function(kind[[name]])) kind[[name]](rows, own & marked) else kind[[name]]
  }
  do.call(c, do.call(c, lapply(rev(all_kinds()), for_kinds, rows = rows, f = answer)))
}

# Whether each row's trial can take this field.
takes <- function(rows, name) {
  is_open <- function(kind) is.null(kind$refuses[[name]])
  by_part <- function(kinds) vapply(kinds, is_open, NA, USE.NAMES = FALSE)[kind_index(rows, kinds)]
  Reduce(`&`, lapply(all_kinds(), by_part))
}

# Whether each row's kind has its value among those that it lists by this name.
allows <- function(rows, kinds, name, values) {
  Reduce(`|`, for_kinds(rows, kinds, function(kind, own) own & values %in% kind[[name]]))
}

# Whether any part of each row's trial lists the field `name` by this `property`.
lists_field <- function(rows, property, name) {
  Reduce(`|`, lapply(all_kinds(), allows, rows = rows, name = property, values = name))
}

check_parts <- function(rows) {
  for (kinds in rev(all_kinds())) {
    for_kinds(rows, kinds, function(kind, own) {
      for (name in names(rows)[names(rows) %in% names(kind$refuses)]) {
        refuse_field(rows, own, name, kind$refuses[[name]])
      }
      for (other in kinds) for (name in other$fields[other$fields %in% names(rows)]) {
        hints <- other$needs[-1L][names(other$needs[-1L]) %in% c("", name)]
        needs <- unlist(lapply(kinds, function(taker) taker$needs[1L][name %in% taker$fields]))
        rule <- c(paste("left out unless", paste(unique(needs), collapse = ", or ")), hints)
        refuse_field(rows, own & !name %in% kind$fields, name, rule)
      }
      if (!is.null(kind[["check"]])) kind$check(rows, own)
    })
  }
}

# Unless it is as if it were left out. `rule` says what is allowed, and then gives any hint.
refuse_field <- function(rows, marked, name, rule) {
  is_set <- !is.na(rows[[name]]) & !(rows[[name]] == usual_column(rows, name)) %in% TRUE
  reject_rows(marked & is_set, rows, name, rule[[1L]], rule[-1L], class = "h2x2_refused_field")
}
