//! Bit sets that live inside larger word buffers, where an owning bit set cannot.

pub(super) fn words_for(bits: usize) -> usize {
    bits.div_ceil(64)
}

#[inline]
pub(super) fn get(words: &[u64], bit: usize) -> bool {
    words[bit / 64] >> (bit % 64) & 1 != 0
}

#[inline]
pub(super) fn set(words: &mut [u64], bit: usize, value: bool) {
    let word = &mut words[bit / 64];
    *word = *word & !(1 << (bit % 64)) | u64::from(value) << (bit % 64);
}

pub(super) fn from_fn(bits: usize, value: impl Fn(usize) -> bool) -> Vec<u64> {
    let mut words = vec![0; words_for(bits)];
    (0..bits).filter(|&bit| value(bit)).for_each(|bit| set(&mut words, bit, true));
    words
}

#[inline]
pub(super) fn ones(words: impl IntoIterator<Item = u64>) -> impl Iterator<Item = usize> {
    words.into_iter().enumerate().flat_map(|(index, mut word)| {
        std::iter::from_fn(move || {
            let bit = (word != 0).then(|| index * 64 + word.trailing_zeros() as usize);
            word &= word.wrapping_sub(1);
            bit
        })
    })
}

#[inline]
pub(super) fn both<'a>(a: &'a [u64], b: &'a [u64]) -> impl Iterator<Item = u64> + 'a {
    a.iter().zip(b).map(|(a, b)| a & b)
}

#[inline]
pub(super) fn overlap(a: &[u64], b: &[u64]) -> bool {
    both(a, b).any(|word| word != 0)
}

#[inline]
pub(super) fn intersect(target: &mut [u64], other: &[u64]) {
    target.iter_mut().zip(other).for_each(|(target, other)| *target &= other);
}
