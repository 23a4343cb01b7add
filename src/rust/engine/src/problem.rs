/// Why a calculation has no answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Problem {
    /// Cluster sizes vary so much that the approximate information is not positive.
    UnevenSizes,
    /// The effects put a risk at or outside 0 or 1, or further from another than a cohort allows.
    ImpossibleRisk,
    /// The degrees of freedom are so close to 0 that the critical value overflows.
    TooFewDegrees,
    /// The answer is beyond the numbers that a double can count.
    TooManyClusters,
    /// Extreme inputs overflowed on the way.
    Overflow,
    /// People cost so little beside clusters that rounding hides their cost.
    FreePeople,
    /// The system refused memory.
    NoResources,
    /// The host asked for the work to stop.
    Stopped,
}

pub type Result<T> = std::result::Result<T, Problem>;
