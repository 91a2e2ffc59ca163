//! The released Rust interface. Programs built against any release rely on every line here: add
//! lines, and never change or remove one. A changed signature or a lost name or trait fails to compile.

use std::collections::TryReserveError;
use std::fmt::Debug;
use std::io;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::Path;

use tdag::path::{Answer, Query, Scope, Variable};
use tdag::text::{self, Input, Progress, ReadOptions, Reader, Summary, Warning, Writer};
use tdag::{
    Builder, ChildIndex, Cursor, Document, Error, Event, Kind, Label, MappedFile, MergeOrder, Node, Options, Selection,
    Stats, Tree, Tuning, Usage,
};

type Result<T> = std::result::Result<T, Error>;

/// Each function must have the signature before it.
macro_rules! signatures {
    ($($signature:ty => $($function:expr),+;)*) => { $({ type_holds::<$signature>(&[$($function),+]); })* };
}

/// Each type must have the traits before it.
macro_rules! traits {
    ($([$($bounds:tt)*] => $($name:ty),+;)*) => { $({ fn has<T: $($bounds)*>() {} $(has::<$name>();)+ })* };
}

fn type_holds<T>(_: &[T]) {}

/// Stands for every type that a caller may pass as a name, a path, an input or an output.
struct Any;

impl AsRef<[u8]> for Any {
    fn as_ref(&self) -> &[u8] {
        &[]
    }
}

impl AsRef<Path> for Any {
    fn as_ref(&self) -> &Path {
        Path::new("")
    }
}

type Batch<B, T> = fn(&Tree<B>, &[u64], &mut [T]) -> Result<()>;
type PairBatch<B> = fn(&Tree<B>, &[u64], &[u64], &mut [u64]) -> Result<()>;
type Decompress<B> = fn(&Tree<B>, u64, Option<&mut [u64]>, Option<&mut [u32]>) -> Result<usize>;

fn trees<B: AsRef<[u8]>, W: io::Write>() {
    signatures! {
        fn(B) -> Result<Tree<B>> => Tree::from_bytes, Tree::from_bytes_trusted;
        fn(&Tree<B>) -> &[u8] => Tree::as_bytes;
        fn(Tree<B>) -> B => Tree::into_inner;
        fn(&Tree<B>, Any) -> Result<()> => Tree::save;
        fn(&Tree<B>) -> u64 => Tree::node_count;
        fn(&Tree<B>) -> Document => Tree::document;
        fn(&Tree<B>) -> bool => Tree::has_values;
        fn(&Tree<B>) -> Stats => Tree::stats;
        fn(&Tree<B>, u32) -> Option<&[u8]> => Tree::name;
        fn(&Tree<B>, Any) -> Option<u32> => Tree::label;
        fn(&Tree<B>, u64) -> Result<u32> => Tree::access;
        fn(&Tree<B>, u64) -> Result<u64> =>
            Tree::depth, Tree::height, Tree::size, Tree::postorder, Tree::node_at_postorder;
        fn(&Tree<B>, u64) -> Result<Option<u64>> =>
            Tree::parent, Tree::first_child, Tree::last_child, Tree::next_sibling, Tree::prev_sibling;
        fn(&Tree<B>, u64, u64) -> Result<Option<u64>> => Tree::level_ancestor;
        fn(&Tree<B>, u64, u32) -> Result<Option<u64>> => Tree::child_by_label;
        fn(&Tree<B>, u64, u64) -> Result<u64> => Tree::nca, Tree::distance;
        fn(&Tree<B>, u64) -> Result<bool> => Tree::is_leaf;
        fn(&Tree<B>, u64, u64) -> Result<bool> => Tree::is_ancestor;
        Batch<B, u32> => Tree::access_batch;
        Batch<B, u64> => Tree::depth_batch, Tree::height_batch, Tree::size_batch, Tree::parent_batch,
            Tree::first_child_batch, Tree::next_sibling_batch;
        PairBatch<B> => Tree::level_ancestor_batch, Tree::nca_batch;
        fn(&Tree<B>, u64) -> Result<(Vec<u64>, Vec<u32>)> => Tree::decompress;
        Decompress<B> => Tree::decompress_into;
        fn(&Tree<B>) -> Result<Vec<(u32, u64)>> => Tree::label_histogram;
        fn(&Tree<B>, u64) -> Result<Cursor<'_>> => Tree::cursor;
        fn(&Tree<B>) -> Result<ChildIndex<'_>> => Tree::child_index;
        fn(&Tree<B>, Any) -> Result<Selection<'_>> => Tree::select;
        fn(&Tree<B>, u32) -> Result<Selection<'_>> => Tree::select_label;
        fn(&Tree<B>) -> Result<Selection<'_>> => Tree::select_leaves;
        fn(&Tree<B>, u64, Option<Document>, W) -> Result<()> => text::write;
    }
}

fn views<'a>(_: &'a Tree) {
    signatures! {
        fn(&Cursor<'a>) -> u64 => Cursor::node, Cursor::depth;
        fn(&Cursor<'a>) -> u32 => Cursor::label;
        fn(&mut Cursor<'a>, u64) -> Result<()> => Cursor::seek;
        fn(&mut Cursor<'a>) -> bool =>
            Cursor::parent, Cursor::first_child, Cursor::next_sibling, Cursor::next_preorder, Cursor::skip_subtree;
        fn(&mut Cursor<'a>, &mut [u32], &mut [u64]) -> usize => Cursor::advance;
        fn(&ChildIndex<'a>, u64) -> Result<u64> => ChildIndex::child_count, ChildIndex::child_rank;
        fn(&ChildIndex<'a>, u64, u64) -> Result<Option<u64>> => ChildIndex::child;
        fn(&Selection<'a>) -> u64 => Selection::count;
        fn(&Selection<'a>, u64) -> Result<bool> => Selection::contains;
        fn(&Selection<'a>, u64) -> Result<u64> => Selection::rank, Selection::count_in;
        fn(&Selection<'a>, u64) -> Result<Option<u64>> => Selection::next, Selection::prev;
        fn(&Selection<'a>, u64) -> Option<u64> => Selection::nth;
        fn(&Selection<'a>, u64, &mut [u64]) -> usize => Selection::list;
    }
}

fn builds<R: io::Read>() {
    signatures! {
        fn(&[u64], Option<&[u32]>, &Options) -> Result<Tree<Vec<u8>>> => Tree::from_parents;
        fn(&[u64], Option<&[u32]>, &Options, &mut [u64]) -> Result<Tree> => Tree::from_parents_with_preorder;
        fn(Any) -> Result<Tree<MappedFile>> => Tree::open, Tree::open_trusted;
        fn(R, &ReadOptions, &Options) -> Result<Tree> => text::read;
        fn(Any, &ReadOptions, &Options) -> Result<Tree> => text::read_file;
        fn() -> Options => Options::new;
        fn(&mut Options, MergeOrder) -> &mut Options => Options::set_merge_order;
        fn(&mut Options, usize) -> &mut Options => Options::set_threads;
        fn(&mut Options, u32, Any) -> Result<()> => Options::set_name;
        fn(&Options) -> Result<Builder> => Builder::new;
        fn(&mut Builder, u32) -> Result<()> => Builder::open;
        fn(&mut Builder, Any) -> Result<()> => Builder::open_named;
        fn(&mut Builder, Any) -> Result<u32> => Builder::intern;
        fn(&mut Builder) -> Result<()> => Builder::close;
        fn(&mut Builder, Event) -> Result<()> => Builder::push;
        fn(&mut Builder) -> Result<Tree> => Builder::finish;
        fn(&Error) -> Option<u64> => Error::position;
    }
}

fn values<B: AsRef<[u8]>>() {
    type Visit = fn(u64) -> Result<bool>;
    type ForEach<B> = fn(&Query, &Tree<B>, u64, &Scope<'_>, Visit) -> Result<Option<Answer>>;
    signatures! {
        fn(&Tree<B>) -> bool => Tree::is_packed;
        fn(&Tree<B>, u64) -> Result<Kind> => Tree::kind;
        fn(&Tree<B>, u64) -> Result<Option<Vec<u8>>> => Tree::node_name, Tree::value;
        fn(&Tree<B>, u64, &mut Vec<u8>) -> Result<bool> => Tree::node_name_into, Tree::value_into;
        fn(&Tree<B>) -> Result<Usage> => Tree::usage;
        fn(&Tree<B>) -> Result<()> => Tree::verify_values;
        fn(&Tree<B>, u64, Any) -> Result<Option<u64>> => Tree::member;
        fn(&Tree<B>, u64, u64) -> Result<Option<u64>> => Tree::item;
        fn(&Tree<B>, u64) -> Result<u64> => Tree::item_count;
        fn(&Tree<B>, u64, &str) -> Result<Answer> => Tree::evaluate;
        fn(&Tree<B>, u64) -> Result<Option<u64>> => text::file_of;
        fn(&Tree<B>, Any) -> Result<Option<u64>> => text::find_file;
        fn(&Tree<B>) -> Option<Result<u64>> => |tree| text::files(tree).next();
        fn(&Tree<B>, u64, Any, bool) -> Result<u64> => text::write_files;
        fn(&mut Options, Tuning) -> &mut Options => Options::set_tuning;
        fn(&mut Builder, Any) -> Result<()> => Builder::value;
        fn(&str, Document) -> Result<Query> => Query::new;
        fn(&str) -> Result<Query> => Query::xpath, Query::jsonpath;
        fn(&Query, &Tree<B>, u64, &Scope<'_>) -> Result<Answer> => Query::run;
        fn(&Query, &Tree<B>, u64, &Scope<'_>) -> Result<u64> => Query::count;
        ForEach<B> => Query::for_each;
        fn(ReadOptions) -> bool => |options| options.packed;
    }
}

fn borrowers<'a>(_: &'a Tree) {
    type Watcher<'a> = &'a mut dyn FnMut(Progress) -> std::ops::ControlFlow<()>;
    type Interrupt<'a> = &'a (dyn Fn() -> bool + Sync);
    signatures! {
        fn() -> Scope<'a> => Scope::new;
        for<'s> fn(&'s mut Scope<'a>, &str, Variable) -> Result<&'s mut Scope<'a>> => Scope::bind;
        for<'s> fn(&'s mut Scope<'a>, u64) -> &'s mut Scope<'a> => Scope::set_work_limit;
        for<'s> fn(&'s mut Scope<'a>, Interrupt<'a>) -> &'s mut Scope<'a> => Scope::set_interrupt;
        fn(&'a ReadOptions, &'a Options) -> Reader<'a> => Reader::new;
        for<'s> fn(&'s mut Reader<'a>, Watcher<'a>) -> &'s mut Reader<'a> => Reader::watch;
        for<'s> fn(&'s Reader<'a>) -> &'s [Warning] => Reader::warnings;
        fn(&mut Reader<'a>, &mut [Input]) -> Result<Tree> => Reader::read;
        fn(&mut Reader<'a>, &mut [Input], io::Sink) -> Result<Summary> => Reader::pack;
        fn(&mut Reader<'a>, &mut [Input], Any) -> Result<Summary> => Reader::pack_to_file;
        fn(&'a Tree, Option<Document>, &'a mut dyn io::Write) -> Result<Writer<'a>> => Writer::new;
        fn(&mut Writer<'a>, u64) -> Result<()> => Writer::write;
        fn(&mut Writer<'a>, &[u8]) -> Result<()> => Writer::write_verbatim;
        fn(&mut Writer<'a>) -> Result<()> => Writer::flush;
        fn(&'a mut dyn io::Read, &'a Path) -> Input<'a> => Input::Stream;
        fn(&'a Path) -> Input<'a> => Input::Path;
        fn(String) -> Variable => Variable::String;
        Variable => Variable::Number(0.5), Variable::Integer(1i64), Variable::Boolean(true), Variable::Null,
            Variable::Nodes(vec![0u64]);
        Answer => Answer::Nodes(vec![0u64]), Answer::String(String::new()), Answer::Number(0.5), Answer::Boolean(true);
        Tuning => Tuning::Small, Tuning::Balanced, Tuning::Fast;
    }
}

#[test]
fn functions_keep_their_signatures() {
    trees::<Any, io::Sink>();
    builds::<io::Empty>();
    values::<Any>();
    borrowers(&Tree::from_parents(&[tdag::NO_NODE], None, &Options::new()).unwrap());
    views(&Tree::from_parents(&[tdag::NO_NODE], None, &Options::new()).unwrap());
}

#[test]
fn types_keep_their_traits() {
    traits! {
        [Send + Sync + Unpin + UnwindSafe + RefUnwindSafe] => Tree, Tree<&[u8]>, Tree<MappedFile>, Cursor<'_>,
            ChildIndex<'_>, Selection<'_>, Options, ReadOptions, Builder, Stats;
        [Clone] => Tree, Tree<&[u8]>, Options, ReadOptions;
        [Debug] => Tree<Any>, MappedFile, ChildIndex<'_>, Selection<'_>, Options, ReadOptions;
        [Default] => Options, ReadOptions, Document, MergeOrder;
        [Copy + Debug + PartialEq] => Stats;
        [Copy + Debug + Eq] => Document, MergeOrder, Event;
        [Send + Sync + Debug] => Query, Answer, Variable;
        [Copy + Debug + Eq] => Kind, Tuning;
        [AsRef<[u8]>] => MappedFile;
        [std::error::Error + Send + Sync + From<io::Error> + From<TryReserveError>] => Error;
    }
}

#[test]
fn data_keeps_its_fields_and_values() {
    signatures! {
        fn(Node, Label, tdag::Result<()>, tdag::Result<(), u8>) -> () => |_: u64, _: u32, _: Result<()>, _| ();
        fn(Stats) -> [u64; 6] => |s| [s.nodes, s.bytes, s.clusters, s.dag_height, s.top_symbols, s.names];
        fn(Stats) -> (f64, u32) => |s| (s.bits_per_node, s.format_version);
        fn(ReadOptions) -> (Option<Document>, bool) => |options| (options.format, options.values);
        // Callers match this one without a wildcard.
        fn(Event) -> Option<u32> => |event| match event { Event::Open(label) => Some(label), Event::Close => None };
        (u32, &str) => (tdag::FORMAT_VERSION, tdag::VERSION);
    }
    assert_eq!(tdag::NO_NODE, u64::MAX);
    assert_eq!([Document::None, Document::Xml, Document::Json, Document::JsonLines].map(|d| d as u8), [0, 1, 2, 3]);
    assert_eq!([MergeOrder::FrequentPairs, MergeOrder::Greedy].map(|order| order as u8), [0, 1]);
    assert_eq!((Document::default(), MergeOrder::default()), (Document::None, MergeOrder::FrequentPairs));
}

#[test]
fn errors_keep_their_fields_and_positions() {
    let (n, word, cause): (u64, u32, &'static str) = (7, 7, "");
    let placed = [
        Error::NodeOutOfRange { node: n, count: n },
        Error::MultipleRoots { position: n },
        Error::Cycle { index: n },
        Error::ParentOutOfRange { index: n, parent: n },
        Error::UnbalancedClose { event: n },
        Error::Unfinished { event: n, open: n },
        Error::Finished { event: n },
        Error::DuplicateName { label: word },
        Error::Truncated { length: n, needed: n },
        Error::Corrupt { offset: n, cause },
        Error::Syntax { line: n, column: n, cause: String::new() },
        Error::DocumentLimit { line: n, column: n, cause: String::new() },
        Error::Unwritable { node: n, cause },
        Error::PatternSyntax { position: n, cause },
        Error::QuerySyntax { position: n, cause: String::new() },
        Error::InFile { path: "a".into(), error: Box::new(Error::Cycle { index: n }) },
    ];
    let unplaced = [
        Error::QueryLimit { limit: n, what: cause },
        Error::WorkLimit { limit: n },
        Error::NeedsValues { what: cause },
        Error::Interrupted,
        Error::InvalidArgument { cause },
        Error::Capacity { needed: n },
        Error::OutOfMemory,
        Error::TooLarge { cause },
        Error::Io(io::Error::other(cause)),
        Error::NoRoot,
        Error::UnsupportedVersion { found: word, supported: word },
        Error::Checksum { stored: word, computed: word },
        Error::PatternTooComplex { limit: n, what: cause },
    ];
    assert!(placed.iter().all(|error| error.position() == Some(n)));
    assert!(unplaced.iter().all(|error| error.position().is_none()));
    assert_eq!([Error::EmptyTree.position(), Error::BadMagic.position()], [Some(0); 2]);
}
