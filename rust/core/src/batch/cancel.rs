//! Stopping a batch from outside, in the middle of a long case.

use std::cell::RefCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

thread_local! {
    static WATCHED: RefCell<Option<Cancel>> = const { RefCell::new(None) };
}

/// Whether the batch that this thread works for has been stopped; false outside a batch.
///
/// A model that sees `true` may return any error at once: its results are thrown away.
pub fn cancelled() -> bool {
    WATCHED.with_borrow(|watched| watched.as_ref().is_some_and(Cancel::is_set))
}

/// A flag that the threads of one batch share.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    pub fn set(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    pub fn is_set(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }

    /// Runs `work` on this thread, with [`cancelled`] reading this flag.
    pub fn watch<T>(&self, work: impl FnOnce() -> T) -> T {
        let _restore = Restore(WATCHED.replace(Some(self.clone())));
        work()
    }
}

/// Puts back the flag watched before, even if the work panics.
struct Restore(Option<Cancel>);

impl Drop for Restore {
    fn drop(&mut self) {
        WATCHED.set(self.0.take());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_flag_is_seen_only_while_it_is_watched() {
        let cancel = Cancel::default();
        assert!(!cancel.watch(cancelled));
        cancel.set();
        assert!(cancel.watch(cancelled));
        assert!(!cancelled());
    }
}
