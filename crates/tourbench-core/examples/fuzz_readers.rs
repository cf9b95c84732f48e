//! The fuzz target for the readers, which `just fuzz` builds with libFuzzer. In an ordinary build,
//! it replays the files that it is given.

#![cfg_attr(fuzzing, no_main)]

use tourbench_core::Metric;
use tourbench_core::formats::{
    Contents, InstanceFile, Layout, ReadOptions, grid, read, read_instance, read_tour_of,
    read_tours, recover, write_tsplib,
};

const FIVE: &[u8] = b"id,name,x,y\n7,a,0,0\n3,b c,0,1\n9,d,1,1\n2,e,2,1\n5,f,1,0\n";
const FORMATS: [&str; 5] = ["tsplib", "points", "matrix", "edges", "set"];
const COLUMNS: [&str; 5] = [
    "x=1,y=2",
    "lat=2,lon=2,name=1",
    "x=a b,y=c,id=1",
    "from=1,to=2,distance=3",
    "distance=a",
];

/// No input may panic, and whatever is accepted must be sound.
fn check(bytes: &[u8]) {
    check_tours(bytes);
    let _ = grid(bytes);
    let _ = recover(bytes, ReadOptions::default(), 3, "");
    // The input's length picks what the user states, so that sample files stay as they are.
    let mut stated = Layout::default();
    stated.format = FORMATS
        .get(bytes.len() % 7)
        .and_then(|format| format.parse().ok());
    stated.columns = COLUMNS
        .get(bytes.len() % 9)
        .and_then(|columns| columns.parse().ok())
        .unwrap_or_default();
    for layout in [Layout::default(), stated] {
        match read(bytes, ReadOptions::default(), &layout) {
            Ok(Contents::One(file)) => check_instance(file),
            Ok(Contents::Set(file)) => _ = file.set.member(file.set.count() - 1),
            Err(_) => {}
        }
    }
}

fn check_tours(bytes: &[u8]) {
    let five = read_instance(FIVE, ReadOptions::default()).expect("a valid table");
    if let Ok(file) = read_tour_of(bytes, &five, None) {
        assert!(five.instance.measure(&file.tour).is_ok());
    }
    if let Ok(tours) = read_tours(bytes, &[5, 5], None)
        && let Ok(tour) = &tours.each[1]
    {
        assert!(five.instance.measure(tour).is_ok());
    }
}

fn check_instance(
    InstanceFile {
        instance,
        names,
        ids,
        ..
    }: InstanceFile,
) {
    for labels in [names, ids] {
        assert!(labels.is_empty() || labels.len() == instance.size());
    }
    let tour: Vec<_> = instance.cities().collect();
    assert!(instance.tour_length(&tour) >= 0);
    if instance.decimals() == 0 && instance.metric() != Some(Metric::Unrounded) {
        let again = read_instance(write_tsplib(&instance).as_bytes(), ReadOptions::default());
        let again = again.expect("our own file").instance;
        assert_eq!(again.tour_length(&tour), instance.tour_length(&tour));
    }
}

#[cfg(fuzzing)]
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| check(bytes));

#[cfg(not(fuzzing))]
fn main() -> std::io::Result<()> {
    std::env::args_os()
        .skip(1)
        .try_for_each(|path| std::fs::read(path).map(|bytes| check(&bytes)))
}
