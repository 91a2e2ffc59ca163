use std::fs;

use tdag::{Error, FORMAT_VERSION, Tree};

use crate::{ORDERS, build, common};

#[test]
fn a_buffer_opens_at_any_alignment() {
    let plain = common::seeded(3, 3000);
    let tree = build(&plain, ORDERS[0]);
    for offset in 0..9 {
        let moved = [&vec![0xff; offset], tree.as_bytes()].concat();
        assert_eq!(Tree::from_bytes(&moved[offset..]).unwrap().decompress(0).unwrap(), plain.subtree(0));
    }
}

#[test]
fn each_kind_of_damage_has_its_error() {
    let bytes = build(&common::seeded(3, 300), ORDERS[0]).into_inner();
    let changed = |at: usize, byte: u8| {
        let mut bytes = bytes.clone();
        bytes[at] = byte;
        Tree::from_bytes(bytes).unwrap_err()
    };
    assert!(matches!(changed(0, b'X'), Error::BadMagic));
    assert!(matches!(changed(4, FORMAT_VERSION as u8 + 1), Error::UnsupportedVersion { .. }));
    assert!(matches!(changed(100, !bytes[100]), Error::Checksum { .. }));
    assert!(matches!(Tree::from_bytes_trusted(&bytes[..bytes.len() - 1]), Err(Error::Truncated { .. })));
    assert!(matches!(Tree::from_bytes([&bytes[..], &[0]].concat()), Err(Error::Corrupt { .. })));
}

#[test]
fn a_mapped_tree_outlives_a_save_over_its_file() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("tree.tdag");
    let (old, new) = (common::seeded(1, 5000), common::path(3));
    build(&old, ORDERS[0]).save(&file).unwrap();
    let mapped = Tree::open(&file).unwrap();
    build(&new, ORDERS[0]).save(&file).unwrap();
    assert_eq!(mapped.decompress(0).unwrap(), old.subtree(0));
    assert_eq!(Tree::open_trusted(&file).unwrap().decompress(0).unwrap(), new.subtree(0));
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn what_is_no_tree_file_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("empty");
    assert!(matches!(Tree::open(&file), Err(Error::Io(_))));
    assert!(matches!(Tree::open(folder.path()), Err(Error::Io(_))));
    fs::write(&file, "").unwrap();
    assert!(matches!(Tree::open(&file), Err(Error::Truncated { length: 0, .. })));
    let tree = build(&common::path(3), ORDERS[0]);
    assert!(matches!(tree.save(folder.path()), Err(Error::Io(_))));
    assert!(matches!(tree.save(folder.path().join("missing/tree")), Err(Error::Io(_))));
}

#[cfg(unix)]
#[test]
fn a_save_keeps_permissions_and_links() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = tempfile::tempdir().unwrap();
    let (file, link) = (folder.path().join("file"), folder.path().join("link"));
    fs::write(&file, "old").unwrap();
    fs::set_permissions(&file, fs::Permissions::from_mode(0o640)).unwrap();
    symlink(&file, &link).unwrap();
    build(&common::path(3), ORDERS[0]).save(&link).unwrap();
    assert!(link.is_symlink());
    assert_eq!(fs::metadata(&file).unwrap().permissions().mode() & 0o777, 0o640);
    assert_eq!(Tree::open(&file).unwrap().node_count(), 3);
}
