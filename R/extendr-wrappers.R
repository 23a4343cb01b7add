# Written by tools/document from src/rust/src. Do not edit.

engine_distribution <- function(name, columns) .Call(wrap__engine_distribution, name, columns)

engine_drop_in <- function(columns, poll) .Call(wrap__engine_drop_in, columns, poll)

engine_seeded <- function(columns, reseed, poll) .Call(wrap__engine_seeded, columns, reseed, poll)
