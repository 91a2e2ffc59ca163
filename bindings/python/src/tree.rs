//! The questions that a tree answers. `tdag.Tree` derives from this class.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict, PyList};
use tdag::Node;

use crate::arrays::{self, Array, Number, Object, ask, ask_batch};
use crate::documents::{format_name, format_named};
use crate::errors::Outcome;
use crate::files::Output;
use crate::handle::{Handle, Tree};
use crate::interrupt::apart;
use crate::json::{plain, string};
use crate::selection::{ChildIndex, Selection};

#[pyclass(frozen, subclass, module = "tdag._native")]
pub struct Core {
    #[pyo3(get, name = "_handle")]
    handle: Py<Handle>,
}

impl Core {
    fn tree(&self) -> Outcome<Arc<Tree>> {
        self.handle.get().tree()
    }
}

#[pymethods]
impl Core {
    #[new]
    fn new(handle: Py<Handle>) -> Self {
        Self { handle }
    }

    /// Lets go of the bytes. The tree and all that came from it then raise `ClosedError`.
    fn close(&self) {
        self.handle.get().close();
    }

    /// Whether `close` has been called.
    #[getter]
    fn closed(&self) -> bool {
        self.tree().is_err()
    }

    /// The number of nodes.
    fn __len__(&self) -> Outcome<usize> {
        Ok(self.tree()?.node_count() as usize)
    }

    /// 'xml', 'json' or 'jsonl', or None if the tree came from no document.
    #[getter]
    fn format(&self) -> Outcome<Option<&'static str>> {
        Ok(format_name(self.tree()?.document()))
    }

    /// Whether values were kept, and not only the structure.
    #[getter]
    fn has_values(&self) -> Outcome<bool> {
        Ok(self.tree()?.has_values())
    }

    /// The label of x.
    fn access<'py>(&self, x: &Object<'py>) -> Outcome<Object<'py>> {
        let tree = self.tree()?;
        let many = |[nodes]: [&[Node]; 1], out: &mut [u64]| {
            let mut labels = vec![0; nodes.len()];
            tree.access_batch(nodes, &mut labels)?;
            out.iter_mut().zip(labels).for_each(|(slot, label)| *slot = label.into());
            Ok(())
        };
        ask_batch([x], |[x]| tree.access(x).map(u64::from), many)
    }

    /// The edges from the root down to x.
    fn depth<'py>(&self, x: &Object<'py>) -> Outcome<Object<'py>> {
        let tree = self.tree()?;
        ask_batch([x], |[x]| tree.depth(x), |[x], out| tree.depth_batch(x, out))
    }

    /// The edges from x down to its deepest descendant.
    fn height<'py>(&self, x: &Object<'py>) -> Outcome<Object<'py>> {
        let tree = self.tree()?;
        ask_batch([x], |[x]| tree.height(x), |[x], out| tree.height_batch(x, out))
    }

    /// The nodes in the subtree of x: 1 for a leaf.
    fn size<'py>(&self, x: &Object<'py>) -> Outcome<Object<'py>> {
        let tree = self.tree()?;
        ask_batch([x], |[x]| tree.size(x), |[x], out| tree.size_batch(x, out))
    }

    /// The parent of x.
    fn parent<'py>(&self, x: &Object<'py>) -> Outcome<Object<'py>> {
        let tree = self.tree()?;
        ask_batch([x], |[x]| tree.parent(x), |[x], out| tree.parent_batch(x, out))
    }

    /// The first child of x.
    fn first_child<'py>(&self, x: &Object<'py>) -> Outcome<Object<'py>> {
        let tree = self.tree()?;
        ask_batch([x], |[x]| tree.first_child(x), |[x], out| tree.first_child_batch(x, out))
    }

    /// The sibling after x.
    fn next_sibling<'py>(&self, x: &Object<'py>) -> Outcome<Object<'py>> {
        let tree = self.tree()?;
        ask_batch([x], |[x]| tree.next_sibling(x), |[x], out| tree.next_sibling_batch(x, out))
    }

    /// The ancestor `distance` edges above x.
    fn level_ancestor<'py>(&self, x: &Object<'py>, distance: &Object<'py>) -> Outcome<Object<'py>> {
        let tree = self.tree()?;
        ask_batch(
            [x, distance],
            |[x, distance]| tree.level_ancestor(x, distance),
            |[x, distance], out| tree.level_ancestor_batch(x, distance, out),
        )
    }

    /// The nearest common ancestor of x and y.
    fn nca<'py>(&self, x: &Object<'py>, y: &Object<'py>) -> Outcome<Object<'py>> {
        let tree = self.tree()?;
        ask_batch([x, y], |[x, y]| tree.nca(x, y), |[x, y], out| tree.nca_batch(x, y, out))
    }

    /// The last child of x.
    fn last_child<'py>(&self, x: &Object<'py>) -> Outcome<Object<'py>> {
        let tree = self.tree()?;
        ask([x], |[x]| tree.last_child(x))
    }

    /// The sibling before x.
    fn prev_sibling<'py>(&self, x: &Object<'py>) -> Outcome<Object<'py>> {
        let tree = self.tree()?;
        ask([x], |[x]| tree.prev_sibling(x))
    }

    /// Whether x has no children.
    fn is_leaf<'py>(&self, x: &Object<'py>) -> Outcome<Object<'py>> {
        let tree = self.tree()?;
        ask([x], |[x]| tree.is_leaf(x))
    }

    /// The number of x in postorder.
    fn postorder<'py>(&self, x: &Object<'py>) -> Outcome<Object<'py>> {
        let tree = self.tree()?;
        ask([x], |[x]| tree.postorder(x))
    }

    /// The node that has this number in postorder.
    fn node_at_postorder<'py>(&self, number: &Object<'py>) -> Outcome<Object<'py>> {
        let tree = self.tree()?;
        ask([number], |[number]| tree.node_at_postorder(number))
    }

    /// Whether x is in the subtree of `ancestor`, or is that node.
    fn is_ancestor<'py>(&self, ancestor: &Object<'py>, x: &Object<'py>) -> Outcome<Object<'py>> {
        let tree = self.tree()?;
        ask([ancestor, x], |[ancestor, x]| tree.is_ancestor(ancestor, x))
    }

    /// The edges on the path between x and y.
    fn distance<'py>(&self, x: &Object<'py>, y: &Object<'py>) -> Outcome<Object<'py>> {
        let tree = self.tree()?;
        ask([x, y], |[x, y]| tree.distance(x, y))
    }

    /// The first child of x that has this label.
    fn child_by_label<'py>(&self, x: &Object<'py>, label: &Object<'py>) -> Outcome<Object<'py>> {
        let tree = self.tree()?;
        ask([x, label], |[x, label]| tree.child_by_label(x, arrays::label(label)?))
    }

    /// The node that the labels lead to from x, in a trie whose siblings' labels ascend strictly.
    fn find_sorted_path(&self, py: Python<'_>, x: Number, labels: Vec<Number>) -> Outcome<Option<Node>> {
        let tree = self.tree()?;
        let labels = labels.iter().map(|label| arrays::label(label.0)).collect::<tdag::Result<Vec<_>>>()?;
        apart(py, labels.len(), move || tree.find_sorted_path(x.0, &labels))
    }

    /// The subtree of x as the arrays of parents and labels that `from_parents` takes.
    #[pyo3(signature = (x = Number(0)), text_signature = "($self, x=0)")]
    fn decompress<'py>(&self, py: Python<'py>, x: Number) -> Outcome<(Object<'py>, Object<'py>)> {
        let tree = self.tree()?;
        let (parents, labels) = apart(py, tree.size(x.0)? as usize, move || tree.decompress(x.0))?;
        Ok((Array::from_slice(py, &parents)?, Array::from_slice(py, &labels)?))
    }

    /// How many nodes have each label.
    fn label_histogram<'py>(&self, py: Python<'py>) -> Outcome<Bound<'py, PyDict>> {
        let tree = self.tree()?;
        let counts = apart(py, tree.as_bytes().len(), move || tree.label_histogram())?;
        Ok(pyo3::types::IntoPyDict::into_py_dict(counts, py)?)
    }

    /// The name of a label, or None.
    fn name_by_label<'py>(&self, py: Python<'py>, label: Number) -> Outcome<Option<Object<'py>>> {
        Ok(self.tree()?.name(arrays::label(label.0)?).map(|name| string(py, name)).transpose()?)
    }

    /// The nodes that match a path of child (/) and descendant (//) steps, such as '/registry//command'.
    fn select(&self, py: Python<'_>, pattern: String) -> Outcome<Selection> {
        Selection::new(self.handle.bind(py), |tree| tree.select(pattern))
    }

    /// The nodes that have a label.
    fn select_label(&self, py: Python<'_>, label: Number) -> Outcome<Selection> {
        Selection::new(self.handle.bind(py), move |tree| tree.select_label(arrays::label(label.0)?))
    }

    /// The leaves.
    fn select_leaves(&self, py: Python<'_>) -> Outcome<Selection> {
        Selection::new(self.handle.bind(py), Tree::select_leaves)
    }

    /// An index that counts and finds children by rank. It takes memory in proportion to the compressed tree.
    fn child_index(&self, py: Python<'_>) -> Outcome<ChildIndex> {
        ChildIndex::new(self.handle.bind(py))
    }

    fn _label(&self, name: &[u8]) -> Outcome<Option<u32>> {
        Ok(self.tree()?.label(name))
    }

    fn _kind<'py>(&self, x: &Object<'py>) -> Outcome<Object<'py>> {
        let tree = self.tree()?;
        ask([x], |[x]| Ok(tree.kind(x)? as u64))
    }

    fn _name<'py>(&self, py: Python<'py>, x: Number) -> Outcome<Option<Object<'py>>> {
        Ok(self.tree()?.node_name(x.0)?.map(|name| string(py, &name)).transpose()?)
    }

    fn _value<'py>(&self, py: Python<'py>, x: Number) -> Outcome<Option<Object<'py>>> {
        Ok(self.tree()?.value(x.0)?.map(|value| string(py, &value)).transpose()?)
    }

    /// The value of x as the bytes that were stored, or None.
    fn value_bytes<'py>(&self, py: Python<'py>, x: Number) -> Outcome<Option<Bound<'py, PyBytes>>> {
        Ok(self.tree()?.value(x.0)?.map(|value| PyBytes::new(py, &value)))
    }

    fn _file(&self, x: Number) -> Outcome<Option<Node>> {
        Ok(tdag::text::file_of(&*self.tree()?, x.0)?)
    }

    /// Writes the file x of a collection, or all files, under a folder and never outside it. Gives their number.
    #[pyo3(signature = (folder, x = Number(0), *, overwrite = false))]
    #[pyo3(text_signature = "($self, folder, x=0, *, overwrite=False)")]
    fn extract_files(&self, py: Python<'_>, folder: PathBuf, x: Number, overwrite: bool) -> Outcome<u64> {
        let tree = self.tree()?;
        Ok(py.detach(|| tdag::text::write_files(&tree, x.0, folder, overwrite))?)
    }

    fn _member(&self, x: Node, key: &[u8]) -> Outcome<Option<Node>> {
        Ok(self.tree()?.member(x, key)?)
    }

    fn _item(&self, x: Node, index: u64) -> Outcome<Option<Node>> {
        Ok(self.tree()?.item(x, index)?)
    }

    fn _item_count(&self, x: Node) -> Outcome<u64> {
        Ok(self.tree()?.item_count(x)?)
    }

    fn _plain<'py>(&self, py: Python<'py>, nodes: Vec<Node>) -> Outcome<Bound<'py, PyList>> {
        plain(py, &*self.tree()?, &nodes)
    }

    fn _stats(&self) -> Outcome<(u64, u64, u64, u64, u64, u32, f64)> {
        let tdag::Stats { nodes, bytes, clusters, dag_height, names, format_version, bits_per_node, .. } =
            self.tree()?.stats();
        Ok((nodes, bytes, clusters, dag_height, names, format_version, bits_per_node))
    }

    /// The buffer's two ends, where its length and its checksums are.
    fn _fingerprint(&self) -> Outcome<Vec<u8>> {
        let tree = self.tree()?;
        let (bytes, end) = (tree.as_bytes(), tree.as_bytes().len().min(32));
        Ok([&bytes[..end], &bytes[bytes.len() - end..]].concat())
    }

    fn _save(&self, py: Python<'_>, output: Output) -> Outcome {
        let tree = self.tree()?;
        output.fill(py, |output| Ok(output.write_all(tree.as_bytes())?))
    }

    fn _extract(&self, py: Python<'_>, x: Number, format: Option<&str>, output: Output) -> Outcome {
        let (tree, format) = (self.tree()?, format_named(format)?);
        output.fill(py, |output| tdag::text::write(&tree, x.0, format, output))
    }
}
