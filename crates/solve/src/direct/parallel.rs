//! When two subtrees are worth two threads.

/// Fewer nodes than this do not pay for the hand-over.
const WORTH_A_THREAD: usize = 500;

/// Runs both jobs, on two threads if they cover enough nodes.
pub(super) fn join<A: Send, B: Send>(
    nodes: usize,
    a: impl FnOnce() -> A + Send,
    b: impl FnOnce() -> B + Send,
) -> (A, B) {
    if nodes > WORTH_A_THREAD {
        rayon::join(a, b)
    } else {
        (a(), b())
    }
}
