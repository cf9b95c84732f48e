//! The library through its public interface.

mod arrays;
mod evaluations;
mod everyday;
mod grid;
mod json;
mod lookalikes;
mod methods;
mod pickles;
mod tables;
mod textbook;
mod tours;
mod tsplib;
mod workbooks;

use tourbench_core::formats::{InstanceFile, ReadOptions, read_instance};

fn fixture(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/data/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

#[track_caller]
fn read(text: impl AsRef<[u8]>) -> InstanceFile {
    let bytes = text.as_ref();
    match read_instance(bytes, ReadOptions::default()) {
        Ok(file) => file,
        Err(problem) => panic!("{problem}\n{}", String::from_utf8_lossy(bytes)),
    }
}

/// The length of the tour 1, 2, …, n, as it is printed.
#[track_caller]
fn length(text: impl AsRef<[u8]>) -> String {
    let instance = read(text).instance;
    instance.format_length(instance.tour_length(&Vec::from_iter(instance.cities())))
}

#[track_caller]
fn assert_refused(text: impl AsRef<[u8]>, expected: &str) {
    let shown = String::from_utf8_lossy(text.as_ref());
    let Err(problem) = read_instance(text.as_ref(), ReadOptions::default()) else {
        panic!("accepted:\n{shown}")
    };
    assert!(
        problem.to_string().contains(expected),
        "`{problem}` lacks `{expected}`:\n{shown}"
    );
}
