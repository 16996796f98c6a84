//! Collects the errors that the server logs. A test and its server share one thread.

use std::{cell::RefCell, io, sync::Once};

thread_local!(static ERRORS: RefCell<Vec<String>> = const { RefCell::new(Vec::new()) });

struct Collector;

impl io::Write for Collector {
    fn write(&mut self, line: &[u8]) -> io::Result<usize> {
        ERRORS.with_borrow_mut(|errors| errors.push(String::from_utf8_lossy(line).into_owned()));
        Ok(line.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub fn watch() {
    static INSTALL: Once = Once::new();
    INSTALL.call_once(|| {
        tracing_subscriber::fmt()
            .with_env_filter("belfry=error")
            .with_ansi(false)
            .with_writer(|| Collector)
            .init()
    });
    take();
}

pub fn take() -> Vec<String> {
    ERRORS.take()
}
