//! A forked child process that runs one closure and sends back its result.
//!
//! The child inherits its input with the parent's memory. It needs no lock that another thread
//! may hold at the fork, except the allocator's. The C library hands its own over, and mimalloc takes none for a small block.

use std::fs::File;
use std::io::{self, PipeReader, PipeWriter, Read, Write};
use std::os::fd::AsRawFd;
use std::os::unix::process::ExitStatusExt;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::process::ExitStatus;
use std::sync::Once;
use std::time::{Duration, Instant};

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::memory::Usage;
use super::{Finish, Job};

/// Dropping it kills the process and waits for it.
pub struct Worker {
    /// `None` once the process has been waited for.
    pid: Option<libc::pid_t>,
    output: PipeReader,
    /// One byte that says that the job is nearly done, the length of the message in eight more,
    /// then the message.
    received: Vec<u8>,
    /// How much data it began with, which it shares with its parent.
    inherited: u64,
}

impl Worker {
    pub fn start<T: Serialize>(job: Job<T>, deadline: Instant) -> io::Result<Worker> {
        let (output, input) = io::pipe()?;
        let (parent, inherited) = (std::process::id(), Usage::own().data);
        // SAFETY: the descriptor is open. The child only runs `serve`, which never returns.
        let pid = unsafe {
            libc::fcntl(output.as_raw_fd(), libc::F_SETFL, libc::O_NONBLOCK);
            libc::fork()
        };
        match pid {
            -1 => Err(io::Error::last_os_error()),
            0 => serve(job, input, parent, deadline),
            _ => Ok(Worker { pid: Some(pid), output, received: Vec::new(), inherited }),
        }
    }

    pub fn suspended(self) -> Worker {
        self.signal(libc::SIGSTOP);
        self
    }

    pub fn resumed(self) -> Worker {
        self.signal(libc::SIGCONT);
        self
    }

    pub fn nearly_done(&self) -> bool {
        !self.received.is_empty()
    }

    /// How many bytes it has allocated.
    pub fn memory(&self) -> u64 {
        self.pid.map_or(0, |pid| Usage::of(pid.unsigned_abs()).data.saturating_sub(self.inherited))
    }

    /// How the job ended, if it has.
    pub fn finish<T: DeserializeOwned>(&mut self) -> Option<Finish<T>> {
        let exited = self.wait(libc::WNOHANG);
        // An empty pipe gives an error, and keeps what has been read.
        _ = self.output.read_to_end(&mut self.received);
        if let Some((length, message)) = self.received.get(1..).and_then(<[u8]>::split_first_chunk)
            && u64::from_le_bytes(*length) == message.len() as u64
        {
            return Some(match postcard::from_bytes(message) {
                Ok(Ok(result)) => Finish::Returned(result),
                Ok(Err(panic)) => Finish::Crashed(panic),
                Err(error) => Finish::Crashed(format!("its answer is garbled: {error}")),
            });
        }
        exited.map(|status| Finish::Crashed(format!("its process ended with {status}")))
    }

    fn signal(&self, signal: libc::c_int) {
        if let Some(pid) = self.pid {
            // SAFETY: the process is our child and has not been waited for, so the id is its own.
            unsafe { libc::kill(pid, signal) };
        }
    }

    fn wait(&mut self, options: libc::c_int) -> Option<ExitStatus> {
        let mut status = 0;
        loop {
            // SAFETY: `status` is a valid place to write to.
            match unsafe { libc::waitpid(self.pid?, &mut status, options) } {
                0 => return None,
                -1 if io::Error::last_os_error().kind() == io::ErrorKind::Interrupted => {}
                _ => break,
            }
        }
        self.pid = None;
        Some(ExitStatus::from_raw(status))
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.signal(libc::SIGKILL);
        self.wait(0);
    }
}

/// Returns when one of the workers has written or ended, or after `limit`.
pub fn wait_for_output<'a>(workers: impl Iterator<Item = &'a Worker>, limit: Duration) {
    let watch = |worker: &Worker| libc::pollfd {
        fd: worker.output.as_raw_fd(),
        events: libc::POLLIN,
        revents: 0,
    };
    let mut pipes: Vec<libc::pollfd> = workers.map(watch).collect();
    // SAFETY: the pointer and the length are those of `pipes`.
    unsafe {
        libc::poll(
            pipes.as_mut_ptr(),
            pipes.len() as libc::nfds_t,
            limit.as_millis() as libc::c_int,
        )
    };
}

/// The life of the child.
fn serve<T: Serialize>(job: Job<T>, mut pipe: PipeWriter, parent: u32, deadline: Instant) -> ! {
    let seconds = deadline.saturating_duration_since(Instant::now()).as_secs().saturating_add(2);
    let no_core = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
    // SAFETY: these calls change only this process, and are given valid arguments.
    unsafe {
        // Should the parent be killed, the child dies with it, or at the latest after the deadline.
        #[cfg(target_os = "linux")]
        libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL);
        for signal in [libc::SIGINT, libc::SIGTERM, libc::SIGHUP, libc::SIGALRM] {
            libc::signal(signal, libc::SIG_DFL);
        }
        libc::alarm(seconds.try_into().unwrap_or(libc::c_uint::MAX));
        libc::setrlimit(libc::RLIMIT_CORE, &no_core);
        // Another thread may be waiting for the end of a pipe that this process has inherited.
        #[cfg(target_os = "linux")]
        for [first, last] in
            [[3, pipe.as_raw_fd() - 1], [(pipe.as_raw_fd() + 1).max(3), libc::c_int::MAX]]
        {
            libc::syscall(libc::SYS_close_range, first, last, 0);
        }
        // Z3 prints its complaints.
        if let Ok(nowhere) = File::options().write(true).open("/dev/null") {
            libc::dup2(nowhere.as_raw_fd(), libc::STDOUT_FILENO);
            libc::dup2(nowhere.as_raw_fd(), libc::STDERR_FILENO);
        }
    }
    if std::os::unix::process::parent_id() == parent {
        let once = Once::new();
        let announce = || once.call_once(|| _ = (&pipe).write_all(&[0]));
        let result = catch_unwind(AssertUnwindSafe(|| job(&announce))).map_err(|panic| {
            let text = panic.downcast_ref::<&str>().copied();
            text.or(panic.downcast_ref::<String>().map(String::as_str))
                .unwrap_or("it panicked")
                .to_owned()
        });
        announce();
        if let Ok(message) = postcard::to_stdvec(&result) {
            _ = pipe.write_all(&[&(message.len() as u64).to_le_bytes(), &message[..]].concat());
        }
    }
    // SAFETY: `_exit` runs nothing of the parent's, neither destructors nor exit handlers.
    unsafe { libc::_exit(0) }
}
