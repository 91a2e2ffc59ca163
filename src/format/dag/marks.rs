//! The marks of a top of runs, as the writer stores them and the verifier expects them.

use super::layout::MARKED;

/// The 32-bit words of the marks, given the size of each run of the top. Those must add up to `nodes`.
pub(super) fn marks(mut sizes: impl Iterator<Item = u8>, nodes: u64) -> impl Iterator<Item = u64> {
    let (mut runs, mut start, mut end) = (0, 0, 0);
    (0..nodes).step_by(MARKED as usize).flat_map(move |first| {
        let (mut head, mut bits) = (None, 0u64);
        loop {
            if end > first {
                head.get_or_insert_with(|| (runs - 1) << 8 | (first - start));
            }
            let Some(size) = (end < first + MARKED).then(|| sizes.next()).flatten() else { break };
            bits |= u64::from(end > first) << (end % MARKED);
            (runs, start, end) = (runs + 1, end, end + u64::from(size));
        }
        [head.unwrap_or(0), bits & u64::from(u32::MAX), bits >> 32]
    })
}
