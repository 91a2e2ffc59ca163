//! gzip, zstd, xz and bzip2 around a document, and archives in place of one.

use crate::*;

pub const LINES: &str = "{\"id\":1}\n{\"id\":2}\n";

/// [`LINES`] as each format's own library writes it.
pub fn members() -> [(&'static str, Vec<u8>); 4] {
    let zstd = "28b52ffd04589100007b226964223a317d0a7b226964223a327d0ae8238518";
    let xz = "fd377a585a000004e6d6b4460200210116000000742fe5a30100117b226964223a317d0a7b226964223a327d0a000000\
              fdd7b0104e161bc500012a124b0854bc1fb6f37d010000000004595a";
    let bzip2 = "425a683931415926535932984dda00000759800010100030100420000a2000212804fd50832621384f1a249c2fc5dc914e\
                 14240ca6137680";
    let bytes =
        |hex: &str| (0..hex.len()).step_by(2).map(|at| u8::from_str_radix(&hex[at..at + 2], 16).unwrap()).collect();
    [("gzip", gzip(LINES)), ("zstd", bytes(zstd)), ("xz", bytes(xz)), ("bzip2", bytes(bzip2))]
}

/// The start of a tar archive with one file.
pub fn tar(name: &str, magic: &str) -> Vec<u8> {
    format!("{name:\0<257}{magic:\0<255}{LINES:\0<512}").into()
}

#[track_caller]
fn refusal(bytes: &[u8]) -> String {
    match read_as(bytes, None, true).map(|tree| shape(&tree)) {
        Err(Error::Syntax { cause, .. }) => cause,
        other => panic!("{bytes:?} gave {other:?}"),
    }
}

#[test]
fn members_and_padding_make_no_difference() {
    let skippable = b"\x50\x2a\x4d\x18\x03\0\0\0abc";
    for (name, member) in members() {
        for zeros in [0, 1, 7, 512, 3 * BLOCK] {
            let padded = [member.clone(), vec![0; zeros]].concat();
            assert_eq!(extract(&with_values(&padded), 0), LINES, "{name}");
            assert_eq!(extract(&with_values(padded.repeat(3)), 0), LINES.repeat(3), "{name}");
        }
        if name == "zstd" {
            assert_eq!(extract(&with_values([skippable, &member[..], skippable].concat()), 0), LINES);
            assert!(refusal(&[&member, &skippable[..10]].concat()).contains("cut off"));
        }
    }
}

#[test]
fn every_cut_of_any_member_is_refused() {
    for (name, member) in members() {
        let two = member.repeat(2);
        for length in (6..two.len()).filter(|&length| length != member.len()) {
            let cause = refusal(&two[..length]);
            assert!(cause.contains(name) && cause.contains("cut off"), "{length} bytes of {name}: {cause}");
        }
        assert!(refusal(&[&member[..], b"\0\0more"].concat()).contains("other bytes follow"));
    }
}

#[test]
fn damage_is_refused_or_changes_nothing() {
    for (name, member) in members() {
        for bit in 0..8 * member.len() {
            let mut bytes = member.clone();
            bytes[bit / 8] ^= 1 << (bit % 8);
            match read_as(bytes, None, true) {
                Ok(tree) => assert_eq!(extract(&tree, 0), LINES, "bit {bit} of {name}"),
                Err(error) => assert!(matches!(error, Error::Syntax { .. } | Error::DocumentLimit { .. }), "{error}"),
            }
        }
    }
}

#[test]
fn a_window_may_have_128_mib() {
    let [_, (_, mut zstd), (_, mut xz), _] = members();
    for (log, is_accepted) in [(27, true), (28, false), (31, false)] {
        zstd[5] = (log - 10) << 3;
        xz[16] = 2 * (log - 12);
        let checksum = crc32fast::hash(&xz[12..20]);
        xz[20..24].copy_from_slice(&checksum.to_le_bytes());
        for bytes in [&zstd, &xz] {
            match read_as(bytes, None, false).map(|tree| tree.node_count()) {
                Ok(7) if is_accepted => {}
                Err(Error::DocumentLimit { cause, .. }) if !is_accepted && cause.contains("128 MiB") => {}
                other => panic!("a window of 2^{log} gave {other:?}"),
            }
        }
    }
}

#[test]
fn a_tar_archive_is_called_so() {
    let mut oldest = tar("a", "");
    oldest[148..156].copy_from_slice(b"000541\0 ");
    for archive in [oldest, tar("lines.jsonl", "ustar\x0000"), tar("a", "ustar  "), tar("[1].json", "ustar")] {
        for bytes in [gzip(&archive), archive] {
            assert!(refusal(&bytes).contains("tar archive; unpack it"));
        }
    }
    assert_eq!(structure(format!("\"{:>256}ustar\"", "m")).node_count(), 1);
}
