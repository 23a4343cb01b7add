//! What in people's data is too unlikely to be as meant. R words the question.

pub mod codes;
pub mod repeats;
pub mod separation;
