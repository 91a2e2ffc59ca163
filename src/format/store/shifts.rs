//! Decoding is mostly shifts by a variable count, which x86 does in one instruction only with BMI2.

/// Runs `work`, compiled for BMI2 if the processor has it, as far as it is inlined.
#[inline(always)]
pub(crate) fn with_fast_shifts<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    {
        #[target_feature(enable = "bmi1,bmi2,lzcnt,movbe,popcnt")]
        #[inline(never)]
        fn enabled<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        if is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("lzcnt")
            && is_x86_feature_detected!("movbe")
            && is_x86_feature_detected!("popcnt")
        {
            // SAFETY: the processor has the features.
            return unsafe { enabled(work) };
        }
    }
    work()
}
