//! Tunes the allocator for a process that stays. Its defaults are for the speed of a single run.

use libmimalloc_sys::{mi_option_eager_commit_delay, mi_option_set, mi_option_t};

/// `mi_option_purge_delay`, which the bindings do not name.
const PURGE_DELAY: mi_option_t = mi_option_eager_commit_delay + 1;

/// To be called before a second thread starts.
pub fn hold_little() {
    // SAFETY: no other thread reads the allocator's options yet.
    unsafe { mi_option_set(PURGE_DELAY, 0) }
    // Each thread would hold several huge pages, half empty.
    #[cfg(target_os = "linux")]
    // SAFETY: this option takes no pointer, and changes only how this process is paged.
    unsafe {
        libc::prctl(libc::PR_SET_THP_DISABLE, 1, 0, 0, 0);
    }
}
