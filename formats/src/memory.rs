//! Hints that hide the latency of memory. Not a stable interface.
//!
//! Our circuits are wired by random permutations, so most of the time of building or running a large
//! one goes to page faults, address translation and cache misses.
#![allow(
    unsafe_code,
    reason = "measured: each hint saves a quarter or more of the time of a large build"
)]

/// Smaller buffers would waste more of a huge page than they gain.
const HUGE_PAGE: usize = 2 << 20;

/// How many steps ahead of its use an item is fetched: about one trip to memory.
pub const LOOKAHEAD: usize = 24;

/// Asks Linux to back the `capacity` items from `start` on with huge pages.
pub fn prefer_huge_pages<T>(start: *const T, capacity: usize) {
    let address = start.addr();
    let bytes = capacity * size_of::<T>();
    #[cfg(target_os = "linux")]
    if bytes >= 2 * HUGE_PAGE {
        // From the start of its page, or the mapping would be split and could no longer grow in place.
        let skip = address % rustix::param::page_size();
        // SAFETY: this advice changes neither the contents nor the validity of any memory.
        let _ = unsafe {
            rustix::mm::madvise(
                start.wrapping_byte_sub(skip).cast_mut().cast(),
                bytes + skip,
                rustix::mm::Advice::LinuxHugepage,
            )
        };
    }
    #[cfg(not(target_os = "linux"))]
    let _ = (address, bytes, HUGE_PAGE);
}

/// An empty vector with room for `capacity` items.
pub fn with_capacity<T>(capacity: usize) -> Vec<T> {
    let items = Vec::with_capacity(capacity);
    prefer_huge_pages(items.as_ptr(), capacity);
    items
}

/// A vector of `len` zeros, whose pages are not touched until they are used.
pub fn zeroed<T: Clone + Default>(len: usize) -> Vec<T> {
    let items = vec![T::default(); len];
    prefer_huge_pages(items.as_ptr(), len);
    items
}

/// Starts to load `items[index]` into the cache. Any index will do.
#[inline(always)]
pub fn prefetch<T>(items: &[T], index: usize) {
    prefetch_line(items.as_ptr().wrapping_add(index).cast());
}

/// The same for an item of several cache lines.
#[inline(always)]
pub fn prefetch_whole<T>(items: &[T], index: usize) {
    const LINE_BYTES: usize = 64;
    let start: *const u8 = items.as_ptr().wrapping_add(index).cast();
    for line in 0..size_of::<T>().div_ceil(LINE_BYTES) {
        prefetch_line(start.wrapping_add(line * LINE_BYTES));
    }
}

#[inline(always)]
fn prefetch_line(address: *const u8) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch never faults, whatever the address, and every x86-64 processor has it.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address.cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = address;
}
