//! A cancellation flag that a thread can check or wait for.

use std::io::{self, Write};
use std::os::fd::{AsFd, BorrowedFd};
use std::os::unix::net::UnixStream;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};

/// The error that cancelled work returns.
#[derive(Debug, thiserror::Error)]
#[error("interrupted")]
pub struct Interrupted;

/// A flag that tells all threads to stop their work.
pub struct Cancel {
    raised: Arc<AtomicBool>,
    wake: UnixStream,
    sleep: UnixStream,
}

impl Cancel {
    pub fn new() -> io::Result<Self> {
        let (wake, sleep) = UnixStream::pair()?;
        wake.set_nonblocking(true)?;
        Ok(Self { raised: Arc::default(), wake, sleep })
    }

    /// Cancels on the first Ctrl-C or termination signal, and exits on the second.
    pub fn on_signals(&self, exit_code: u8) -> io::Result<()> {
        for signal in [SIGINT, SIGTERM, SIGHUP] {
            let raised = || Arc::clone(&self.raised);
            signal_hook::flag::register_conditional_shutdown(signal, exit_code.into(), raised())?;
            signal_hook::flag::register(signal, raised())?;
            signal_hook::low_level::pipe::register(signal, self.wake.try_clone()?)?;
        }
        Ok(())
    }

    pub fn raise(&self) {
        self.raised.store(true, Ordering::SeqCst);
        let _ = (&self.wake).write(&[0]);
    }

    pub fn check(&self) -> Result<(), Interrupted> {
        if self.raised.load(Ordering::SeqCst) { Err(Interrupted) } else { Ok(()) }
    }
}

/// The descriptor becomes readable on cancellation and stays readable, so `poll` can wait for it.
impl AsFd for Cancel {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.sleep.as_fd()
    }
}
