//! What the benchmark runs on.

use std::hint::black_box;
use std::time::Instant;

pub(super) fn describe() -> String {
    let field = |file: &str, name: &str| {
        let text = std::fs::read_to_string(file).ok()?;
        let (_, value) = text
            .lines()
            .find(|line| line.starts_with(name))?
            .split_once(':')?;
        Some(value.trim().to_owned())
    };
    let kilobytes = field("/proc/meminfo", "MemTotal")
        .and_then(|total| total.trim_end_matches(" kB").parse::<f64>().ok());
    format!(
        "Hardware: {}, {} logical cores, {} of memory. Each program may use two threads or ranks.",
        field("/proc/cpuinfo", "model name").unwrap_or(std::env::consts::ARCH.into()),
        std::thread::available_parallelism().map_or(1, usize::from),
        kilobytes.map_or("an unknown amount".into(), |size| format!(
            "{:.0} GiB",
            size / 1024.0 / 1024.0
        )),
    )
}

/// Bytes a second of the best of ten triads, a = b + 3c, on two threads.
///
/// As in STREAM, an element counts as 24 bytes. The arrays take 1.5 GB, far more than any cache.
pub(super) fn bandwidth() -> f64 {
    const LENGTH: usize = 64_000_000;
    let (mut a, b, c) = (vec![0.5; LENGTH], vec![1.0; LENGTH], vec![2.0; LENGTH]);
    let triad = |_| {
        let start = Instant::now();
        std::thread::scope(|scope| {
            let halves = a
                .chunks_mut(LENGTH / 2)
                .zip(b.chunks(LENGTH / 2))
                .zip(c.chunks(LENGTH / 2));
            for ((a, b), c) in halves {
                scope.spawn(move || {
                    for ((a, b), c) in a.iter_mut().zip(b).zip(c) {
                        *a = b + 3.0 * c;
                    }
                    black_box(a);
                });
            }
        });
        (24 * LENGTH) as f64 / start.elapsed().as_secs_f64()
    };
    (0..10).map(triad).fold(0.0, f64::max)
}
