//! The sizes past which input is refused, and the memory that this process may still take.

mod system;

use std::{
    path::Path,
    sync::atomic::{AtomicU64, Ordering},
};

use crate::{ErrorKind, Result};

/// The most wires in one netlist: input elements and gates together.
pub const MAX_WIRES: usize = 1_500_000_000;
/// The most elements in all input ports together, and likewise in all output ports.
pub const MAX_WIDTH: usize = 1 << 27;
/// The most bytes in one line of a text file.
pub const MAX_LINE: usize = 1 << 27;
/// The most entries in a matrix file.
pub const MAX_MATRIX_ENTRIES: usize = 1 << 26;
/// The largest independence `t`.
pub const MAX_INDEPENDENCE: usize = 64;
/// The largest security parameter λ.
pub const MAX_SECURITY: u32 = 256;
/// The most parties in one role of a protocol.
pub const MAX_PARTIES: usize = 10_000_000;

/// Refuses `actual` things where at most `limit` are allowed.
///
/// ```
/// use lincirc_formats::limits;
///
/// assert!(limits::check("wires", 1 << 40, limits::MAX_WIRES).is_err());
/// ```
pub fn check(what: &str, actual: u64, limit: usize) -> Result<()> {
    if actual <= limit as u64 {
        return Ok(());
    }
    Err(ErrorKind::Limit.error(
        format!("{actual} {what} are more than the limit of {limit}"),
        "split the work into smaller pieces",
    ))
}

/// Refuses work that would take about `bytes` of memory, if the system shows that less is free.
///
/// Looks at free memory, the limits on address space and data, and each control group that the
/// process is in. Only Linux shows them; elsewhere nothing is refused.
///
/// ```
/// lincirc_formats::limits::check_memory("a small table", 1024)?;
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
pub fn check_memory(what: &str, bytes: u64) -> Result<()> {
    // Reading those figures costs more than the small allocations that they would guard, unless memory is scarce.
    static LAST_FREE: AtomicU64 = AtomicU64::new(0);
    let is_scarce = LAST_FREE.load(Ordering::Relaxed) < 1 << 30;
    if bytes < if is_scarce { 1 << 20 } else { 32 << 20 } {
        return Ok(());
    }
    // The rest of the process needs some too.
    let bytes = bytes.saturating_add(4 << 20);
    let free = free_memory();
    LAST_FREE.store(free.unwrap_or(u64::MAX), Ordering::Relaxed);
    match free {
        Some(free) if free < bytes => {
            let cause = format!(
                "{what} needs about {} MiB of memory, and {} MiB are free",
                bytes >> 20,
                free >> 20
            );
            Err(ErrorKind::Limit.error(cause, "choose a smaller size, or allow more memory"))
        }
        _ => Ok(()),
    }
}

/// The bytes that [`check_memory`] would allow, where the system shows them.
#[doc(hidden)]
pub fn free_memory() -> Option<u64> {
    system::free_memory(Path::new("/"))
}

/// The bytes that a limit on the address space leaves, if there is one.
#[doc(hidden)]
pub fn free_addresses() -> Option<u64> {
    system::free_addresses(Path::new("/"))
}

/// Refuses a list of ports that would not fit in memory, with their names and the tables that find them.
pub(crate) fn check_ports(count: usize) -> Result<()> {
    check_memory("this list of ports", 256 * count as u64)
}

/// Makes room in `items`, with an error in place of an abort where there is none.
pub(crate) fn reserve<T>(items: &mut Vec<T>, more: usize) -> Result<()> {
    if items.capacity() - items.len() < more {
        items.try_reserve(more).map_err(|_| {
            ErrorKind::Limit.error(
                "the memory at hand does not hold this file",
                "allow more memory",
            )
        })?;
        crate::memory::prefer_huge_pages(items.as_ptr(), items.capacity());
    }
    Ok(())
}
