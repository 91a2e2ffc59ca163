//! Estimates how much of a sequence repeats, in one quick pass.

use super::grammar::Token;
use crate::Result;
use crate::memory::TryPush;

/// About the most distinct stretches in the sample.
const SAMPLE: usize = 1 << 10;

/// The hash is fixed, which keeps the estimate the same in every build. Collisions can only cost time or bytes.
const FACTOR: u64 = 0x9e37_79b9_7f4a_7c15;

/// The percentage of the stretches of `length` tokens that are the first of their kind.
pub(super) fn distinct_percent(tokens: &[Token], length: usize) -> Result<usize> {
    let Some(stretches) = tokens.len().checked_sub(length).filter(|&stretches| stretches > 0) else { return Ok(0) };
    let (stride, oldest) = (stretches.div_ceil(SAMPLE), FACTOR.wrapping_pow(length as u32));
    let roll = |hash: u64, token: &Token| hash.wrapping_mul(FACTOR).wrapping_add(token.step.0.into());
    let (mut hash, mut sample) = (tokens[..length].iter().fold(0, roll), Vec::new());
    let thin = |sample: &mut Vec<u64>| {
        sample.sort_unstable();
        sample.dedup();
    };
    // Choosing stretches by their hash takes all copies of one or none.
    let greatest = u64::MAX / stride as u64;
    for (old, new) in tokens.iter().zip(&tokens[length..]) {
        hash = roll(hash, new).wrapping_sub(oldest.wrapping_mul(old.step.0.into()));
        if (hash ^ hash >> 32).wrapping_mul(FACTOR) <= greatest {
            sample.try_push(hash)?;
            if sample.len() == 4 * SAMPLE {
                thin(&mut sample);
                if sample.len() > 2 * SAMPLE {
                    break;
                }
            }
        }
    }
    thin(&mut sample);
    Ok(100 * sample.len() / stretches.div_ceil(stride))
}
