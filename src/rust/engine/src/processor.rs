//! Uses the instructions that this processor has, beyond those that every one of its kind has.

/// Evaluates an expression, and what is inlined into it, with 256-bit vectors and popcount where
/// they exist. Rust never reorders or fuses floating-point operations, so the result is the same.
macro_rules! accelerated {
    ($work:expr) => {
        $crate::processor::dispatch(
            #[inline(always)]
            || $work,
        )
    };
}
pub(crate) use accelerated;

#[inline(always)]
#[allow(unsafe_code)]
pub fn dispatch<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") && is_x86_feature_detected!("popcnt") {
        #[target_feature(enable = "avx2,popcnt")]
        unsafe fn run<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        // SAFETY: both features have just been detected.
        return unsafe { run(work) };
    }
    work()
}
