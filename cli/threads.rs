//! How many threads a command takes.

use lincirc_formats::{ErrorKind, Result, limits};

/// The GNU allocator maps this much for each thread. Where it cannot, each small allocation there takes a page.
const ADDRESSES_PER_THREAD: u64 = 128 << 20;

/// One for each core or as many as were asked for, unless a limit on the address space leaves no room for them.
pub fn start(asked: Option<u16>) -> Result<()> {
    let pool = rayon::ThreadPoolBuilder::new();
    // Half of the room is left for the work.
    let room = limits::free_addresses().map(|free| free / 2 / ADDRESSES_PER_THREAD);
    let cores = || std::thread::available_parallelism().map_or(1, |cores| cores.get() as u64);
    let pool = match (room, asked) {
        (Some(0), _) => pool.num_threads(1).use_current_thread(),
        (_, Some(asked)) => pool.num_threads(asked.into()),
        (Some(room), None) if room < cores() => pool.num_threads(room as usize),
        _ => return Ok(()),
    };
    pool.build_global().map_err(|error| {
        ErrorKind::Limit
            .error(error.to_string(), "use fewer")
            .at("--threads")
    })
}
