//! A user's crate that makes a shared library of its own.

pub fn meeting_point() -> tdag::Result<tdag::Node> {
    tdag::Tree::from_parents(&[tdag::NO_NODE, 0, 1, 1, 0], None, &tdag::Options::new())?.nca(2, 3)
}
