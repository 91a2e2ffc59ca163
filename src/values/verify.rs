//! Decodes a whole store, and holds it against the tree.

use super::ValueReader;
use crate::{Node, Result, Tree};

impl<B: AsRef<[u8]>> Tree<B> {
    /// Decodes every stored value, and checks that it and the samples of children fit the tree. This takes
    /// about as long as writing the document out.
    ///
    /// [`Tree::from_bytes`] leaves these to the checksum, which finds accidents. This also finds forgery.
    pub fn verify_values(&self) -> Result<()> {
        let (store, mut reader) = (self.store(), ValueReader::new(self));
        for (index, segment) in (0..store.count()).map(|index| (index, store.segment(index))) {
            let is_further_piece = index > 0 && store.continues(index - 1);
            for (label, column) in (0..segment.columns).map(|column| (segment.label(column), segment.column(column))) {
                let mut count = 0;
                let mut fits = |x: Node| {
                    let fits = self.access(x).is_ok_and(|own| own == label);
                    count += u64::from(fits);
                    Ok(fits)
                };
                if is_further_piece {
                    fits(segment.nodes.start)?;
                } else {
                    reader.scan(label, segment.nodes.clone(), &mut |_| Ok(true), &mut fits)?;
                }
                if count != column.count {
                    return Err(column.damaged("a column has a value for a node of another label"));
                }
            }
        }
        self.container.child_samples(self.as_bytes()).compare(|x| {
            let next = |child: &Result<Node>| self.next_sibling(*child.as_ref().ok()?).transpose();
            std::iter::successors(self.first_child(x).transpose(), next)
        })
    }
}
