//! A subtree as a sequence of opening and closing steps.

use crate::memory::TryPush;
use crate::{Label, Node, Result, Tree};

pub enum Step {
    Open,
    Close,
}

/// Visits the subtree of `x`. Every open is matched by a close, even on a damaged buffer.
pub fn walk<B: AsRef<[u8]>>(
    tree: &Tree<B>,
    x: Node,
    mut visit: impl FnMut(Step, Node, Label) -> Result<()>,
) -> Result<()> {
    let mut cursor = tree.cursor(x)?;
    let top = cursor.depth();
    let mut remaining = tree.size(x)?;
    let mut open = Vec::new();
    loop {
        open.try_push((cursor.node(), cursor.label()))?;
        visit(Step::Open, cursor.node(), cursor.label())?;
        remaining = remaining.saturating_sub(1);
        let moved = remaining > 0 && cursor.next_preorder();
        let staying_open = if moved { cursor.depth().saturating_sub(top) } else { 0 };
        while open.len() as u64 > staying_open
            && let Some((node, label)) = open.pop()
        {
            visit(Step::Close, node, label)?;
        }
        if open.is_empty() {
            return Ok(());
        }
    }
}
