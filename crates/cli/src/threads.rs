//! The thread pool.

use std::sync::Barrier;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use rayon::{ThreadPool, Yield};

use crate::terminal::Failure;

/// A thread that has found no work for this long starts to nap between looks.
const PATIENCE: Duration = Duration::from_millis(20);
const NAP: Duration = Duration::from_micros(500);

/// A pool of this many threads, or with 0 one for each core.
pub(crate) fn pool(threads: usize) -> Result<ThreadPool, Failure> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    pool.map_err(|cause| {
        Failure::new(
            format!("the threads cannot be started: {cause}"),
            "ask for fewer with --threads",
        )
    })
}

/// Does work on the current pool, which must be idle, while its other threads keep looking for a share.
///
/// A solve is thousands of short parallel loops. Between them rayon's threads would fall asleep,
/// and in a virtual machine waking one can take longer than the loop.
pub(crate) fn keeping_awake<T>(work: impl FnOnce() -> T) -> T {
    let (own, is_done, all_awake) = (
        rayon::current_thread_index(),
        AtomicBool::new(false),
        Barrier::new(rayon::current_num_threads()),
    );
    rayon::in_place_scope(|scope| {
        scope.spawn_broadcast(|_, thread| {
            if Some(thread.index()) != own {
                all_awake.wait();
                look_for_work(&is_done);
            }
        });
        // A thread that began to look while holding a share of the work would never give it back.
        all_awake.wait();
        let result = std::panic::catch_unwind(std::panic::AssertUnwindSafe(work));
        is_done.store(true, Relaxed);
        result.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

fn look_for_work(is_done: &AtomicBool) {
    let mut last_worked = Instant::now();
    while !is_done.load(Relaxed) {
        match rayon::yield_now() {
            Some(Yield::Executed) => last_worked = Instant::now(),
            _ if last_worked.elapsed() < PATIENCE => std::thread::yield_now(),
            _ => std::thread::sleep(NAP),
        }
    }
}
