//! Finding out that memory is short before a reader aborts for the lack of it.

use std::collections::TryReserveError;

/// Fails unless `bytes` of memory can be had now. Maps and small allocations cannot report a lack of
/// it, so work that makes many of them asks first.
pub fn room(bytes: usize) -> Result<(), TryReserveError> {
    let mut trial = Vec::<u8>::new();
    trial.try_reserve_exact(bytes)?;
    // An allocation that nothing uses may be optimised away.
    std::hint::black_box(trial);
    Ok(())
}
