//! The fuzz target for the readers, which `just fuzz` builds with libFuzzer. In an ordinary build, it replays the files
//! that it is given.

#![cfg_attr(fuzzing, no_main)]

use tourbench_core::Instance;
use tourbench_core::formats::{ReadOptions, read_instance, read_tour, write_tsplib};

/// No input may panic, and whatever is accepted must be sound.
fn check(bytes: &[u8]) {
    let five = Instance::from_matrix(5, vec![1.0; 25]).expect("a valid matrix");
    if let Ok(tour) = read_tour(bytes, &five) {
        assert_eq!(five.measure(&tour), Ok(5));
    }
    let Ok(file) = read_instance(bytes, ReadOptions::default()) else {
        return;
    };
    let instance = file.instance;
    assert!(file.names.is_empty() || file.names.len() == instance.size());
    let tour: Vec<_> = instance.cities().collect();
    assert!(instance.tour_length(&tour) >= 0);
    if instance.decimals() == 0 && instance.metric() != Some(tourbench_core::Metric::Unrounded) {
        let again = read_instance(write_tsplib(&instance).as_bytes(), ReadOptions::default())
            .expect("our own file");
        assert_eq!(
            again.instance.tour_length(&tour),
            instance.tour_length(&tour)
        );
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
