//! The 2 by 2: its effects, its five tests, and the functions of version 2.0.0.

pub mod drop_in;
pub mod effects;
pub mod seeded;
pub mod words;
