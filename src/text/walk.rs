//! A subtree as a sequence of opening and closing steps.

use crate::memory::TryPush;
use crate::{Cursor, Label, Node, Result, Tree};

/// The nodes read from the cursor at a time.
const BATCH: usize = 256;

#[derive(Clone, Copy)]
pub enum Step {
    Open,
    Close,
}

/// Walks one subtree after another with the same buffers.
pub struct Walker<'a> {
    cursor: Cursor<'a>,
    open: Vec<(Node, Label)>,
    labels: [Label; BATCH],
    depths: [u64; BATCH],
}

impl<'a> Walker<'a> {
    pub fn new<B: AsRef<[u8]>>(tree: &'a Tree<B>) -> Result<Self> {
        Ok(Self { cursor: tree.cursor(0)?, open: Vec::new(), labels: [0; BATCH], depths: [0; BATCH] })
    }

    /// Visits the subtree of `x`. Every open is matched by a close, even on a damaged buffer.
    ///
    /// `leaf` is its label if the caller knows that it has no children, which spares the tree two questions.
    #[inline(always)]
    pub fn walk(
        &mut self,
        tree: &Tree<&[u8]>,
        x: Node,
        leaf: Option<Label>,
        mut visit: impl FnMut(Step, Node, Label) -> Result<()>,
    ) -> Result<()> {
        let Self { cursor, open, labels, depths } = self;
        let (mut node, mut unread, mut count) =
            (x, if leaf.is_some() { 0 } else { tree.size(x)?.saturating_sub(1) }, 1);
        (labels[0], depths[0]) = if unread == 0 {
            (leaf.map_or_else(|| tree.access(x), Ok)?, 0)
        } else {
            cursor.seek(x).map(|()| (cursor.label(), cursor.depth()))?
        };
        let top = depths[0];
        open.clear();
        loop {
            // An empty batch stands for the end: one node at the depth of the first, which closes all others.
            for (&label, &depth) in labels[..count.max(1)].iter().zip(&*depths) {
                while open.len() as u64 > depth.saturating_sub(top)
                    && let Some((node, label)) = open.pop()
                {
                    visit(Step::Close, node, label)?;
                }
                if open.is_empty() && node != x {
                    return Ok(());
                }
                open.try_push((node, label))?;
                visit(Step::Open, node, label)?;
                node += 1;
            }
            count = cursor.advance(&mut labels[..unread.min(BATCH as u64) as usize], depths);
            unread -= count as u64;
            if count == 0 {
                depths[0] = top;
            }
        }
    }
}
