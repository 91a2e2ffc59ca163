#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| tdag_fuzz::checks::flat::check(input));
