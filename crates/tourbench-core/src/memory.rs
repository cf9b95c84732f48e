//! Asks for memory in a way that can fail, before code that cannot.

/// Whether the system would give this process `bytes` more. None of them is touched or kept.
pub(crate) fn is_granted(bytes: u64) -> bool {
    let mut room = Vec::<u8>::new();
    let is_granted =
        usize::try_from(bytes).is_ok_and(|bytes| room.try_reserve_exact(bytes).is_ok());
    // The compiler may otherwise leave out an allocation that nothing uses.
    std::hint::black_box(room);
    is_granted
}
