//! The inner loops of queries, for each kind of processor. They know packed fields, and no layout.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", target_endian = "little")))]
mod lanes;
mod portable;
#[cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", target_endian = "little")))]
mod vector128;

pub(super) use portable::{ANY, CLUSTERS, Form, NIBBLES, PARENTHESES, RUNS, Slot, Weights, cold};
pub(crate) use portable::{Kernel, Portable};

/// The copy of the query code that a tree runs on, chosen when it is opened.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum KernelChoice {
    #[cfg(target_arch = "x86_64")]
    Avx2Runs(avx2::Avx2<RUNS>),
    #[cfg(target_arch = "x86_64")]
    Avx2Clusters(avx2::Avx2<CLUSTERS>),
    #[cfg(target_arch = "x86_64")]
    Avx2Parentheses(avx2::Avx2<PARENTHESES>),
    #[cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", target_endian = "little")))]
    Vector128Runs(vector128::Vector128<RUNS>),
    #[cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", target_endian = "little")))]
    Vector128(vector128::Vector128<ANY>),
    #[default]
    Portable,
}

impl KernelChoice {
    /// Those that this processor can run on a narrow shape of this form, the fastest first.
    pub(crate) fn narrow(form: Form) -> impl Iterator<Item = Self> {
        let tuned = [
            #[cfg(target_arch = "x86_64")]
            (RUNS, avx2::Avx2::detect().map(Self::Avx2Runs)),
            #[cfg(target_arch = "x86_64")]
            (CLUSTERS, avx2::Avx2::detect().map(Self::Avx2Clusters)),
            #[cfg(target_arch = "x86_64")]
            (PARENTHESES, avx2::Avx2::detect().map(Self::Avx2Parentheses)),
            #[cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", target_endian = "little")))]
            (RUNS, vector128::Vector128::detect().map(Self::Vector128Runs)),
            #[cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", target_endian = "little")))]
            (ANY, vector128::Vector128::detect().map(Self::Vector128)),
            (ANY, Some(Self::Portable)),
        ];
        tuned.into_iter().filter(move |&(serves, _)| serves == ANY || serves == form).filter_map(|(_, choice)| choice)
    }
}
