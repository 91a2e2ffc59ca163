//! The search for the end of a run of plain text. Most runs are short, so it is inlined and has no set-up.

/// The length of the run before the first byte that is one of `stops`, or less than `below`.
#[inline(always)]
pub fn plain_length<const N: usize>(bytes: &[u8], stops: [u8; N], below: u8) -> usize {
    const ONES: u64 = u64::from_le_bytes([1; 8]);
    // A borrow can also mark bytes after the first that is less, but none before it.
    let less = |word: u64, bound: u8| word.wrapping_sub(ONES * u64::from(bound)) & !word & (ONES << 7);
    let (words, tail) = bytes.as_chunks();
    for (index, word) in words.iter().enumerate() {
        let word = u64::from_le_bytes(*word);
        let marks =
            stops.iter().fold(less(word, below), |marks, &stop| marks | less(word ^ (ONES * u64::from(stop)), 1));
        if marks != 0 {
            return 8 * index + marks.trailing_zeros() as usize / 8;
        }
    }
    8 * words.len() + tail.iter().position(|byte| *byte < below || stops.contains(byte)).unwrap_or(tail.len())
}
