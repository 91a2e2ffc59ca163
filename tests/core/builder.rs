use tdag::{Builder, Error, Event, Options, Tree};

use crate::{ORDERS, build, common, options};

#[test]
fn events_give_the_bytes_of_the_parent_array() {
    for (plain, order) in common::assorted(60).zip(ORDERS.into_iter().cycle()) {
        let mut builder = Builder::new(&options(order)).unwrap();
        plain.events().into_iter().for_each(|event| builder.push(event.map_or(Event::Close, Event::Open)).unwrap());
        assert_eq!(builder.finish().unwrap().as_bytes(), build(&plain, order).as_bytes());
    }
}

#[test]
fn a_refused_event_has_its_position_and_changes_nothing() {
    let mut builder = Builder::new(&Options::new()).unwrap();
    assert!(matches!(builder.close(), Err(Error::UnbalancedClose { event: 0 })));
    assert!(matches!(builder.finish(), Err(Error::EmptyTree)));
    builder.open(1).unwrap();
    builder.open(2).unwrap();
    assert!(matches!(builder.finish(), Err(Error::Unfinished { event: 2, open: 2 })));
    builder.close().unwrap();
    builder.close().unwrap();
    assert!(matches!(builder.close(), Err(Error::UnbalancedClose { event: 4 })));
    assert!(matches!(builder.open(3), Err(Error::MultipleRoots { position: 4 })));
    assert!(matches!(builder.open_named("late"), Err(Error::MultipleRoots { position: 4 })));

    let tree = builder.finish().unwrap();
    assert_eq!((tree.decompress(0).unwrap().1, tree.stats().names), (vec![1, 2], 0));
    for error in [builder.open(1).err(), builder.close().err(), builder.intern("a").err(), builder.finish().err()] {
        assert!(matches!(error, Some(Error::Finished { event: 4 })));
    }
}

#[test]
fn a_new_name_takes_no_label_that_is_in_use() {
    let mut options = Options::new();
    options.set_name(4, "given").unwrap();
    let mut builder = Builder::new(&options).unwrap();
    builder.open_named("first").unwrap();
    builder.open(9).unwrap();
    for name in ["given", "second", "first"] {
        builder.open_named(name).unwrap();
    }
    builder.open(u32::MAX).unwrap();
    assert!(matches!(builder.open_named("third"), Err(Error::InvalidArgument { .. })));
    (0..6).for_each(|_| builder.close().unwrap());
    let tree = builder.finish().unwrap();
    assert_eq!(tree.decompress(0).unwrap().1, [5, 9, 4, 10, 5, u32::MAX]);
    assert_eq!((tree.name(9), tree.label("second")), (None, Some(10)));
}

#[test]
fn a_stream_of_several_windows_stays_small_and_right() {
    const RECORDS: u64 = 3_000_000;
    let mut builder = Builder::new(&Options::new()).unwrap();
    builder.open(0).unwrap();
    for _ in 0..RECORDS {
        for event in [Event::Open(1), Event::Open(2), Event::Close, Event::Open(3), Event::Close, Event::Close] {
            builder.push(event).unwrap();
        }
    }
    builder.close().unwrap();
    let tree = Tree::from_bytes(builder.finish().unwrap().into_inner()).unwrap();
    assert!(tree.stats().bytes < 4000, "{tree:?}");
    assert_eq!(tree.node_count(), 1 + 3 * RECORDS);
    for record in (0..RECORDS).step_by(997).map(|record| 1 + 3 * record) {
        assert_eq!((tree.parent(record).unwrap(), tree.decompress(record).unwrap().1), (Some(0), vec![1, 2, 3]));
    }
}
