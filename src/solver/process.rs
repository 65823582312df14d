//! Child processes that keep to our deadline and never outlive us.

use std::fs::File;
use std::io::{self, PipeWriter, Read, Seek, SeekFrom};
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::ExitStatus;
use std::time::{Duration, Instant};

use duct::{Expression, Handle};

use crate::optimise::Clock;

/// How soon a cancellation is noticed. A child's exit ends the wait at once.
const TICK: Duration = Duration::from_millis(25);

/// Runs `command` with its output in `log`, until it ends, `limit` passes or the clock is cancelled.
///
/// Past the limit it has `grace` to stop by itself, and as long again after SIGINT.
pub fn run(
    command: &Expression,
    log: &Path,
    clock: &Clock,
    limit: Duration,
    grace: Duration,
) -> io::Result<ExitStatus> {
    let group = Group::new()?;
    let child = in_group(command, group.id)
        .stdin_null()
        .stderr_to_stdout()
        .stdout_file(File::create(log)?)
        .unchecked()
        .start()?;
    let patience = Instant::now() + limit + grace;
    while !clock.is_cancelled() && Instant::now() < patience {
        if let Some(output) = child.wait_deadline(patience.min(Instant::now() + TICK))? {
            return Ok(output.status);
        }
    }
    group.signal(libc::SIGINT);
    if child.wait_timeout(grace)?.is_none() {
        // By its own id, in case it has left the group.
        child.kill()?;
    }
    Ok(child.wait()?.status)
}

fn in_group(command: &Expression, id: libc::pid_t) -> Expression {
    command.before_spawn(move |command| {
        command.process_group(id);
        Ok(())
    })
}

/// A process group that is killed when this is dropped, or when we die in any way.
///
/// Its leader waits on a pipe that only we hold open, then kills the group. Unlike
/// `PR_SET_PDEATHSIG`, that reaches the children of a wrapper script, is tied to no thread, and
/// lets the solver start by `posix_spawn`, without copying our memory map.
struct Group {
    id: libc::pid_t,
    leader: Handle,
    _lifeline: PipeWriter,
}

impl Group {
    fn new() -> io::Result<Self> {
        let (reader, lifeline) = io::pipe()?;
        let watch = duct::cmd!(
            "/bin/sh",
            "-c",
            "trap '' INT TERM HUP; read line; kill -s KILL 0"
        );
        let leader = in_group(&watch, 0)
            .stdin_file(reader)
            .stdout_null()
            .stderr_null()
            .unchecked()
            .start()?;
        Ok(Self {
            id: leader.pids()[0].cast_signed(),
            leader,
            _lifeline: lifeline,
        })
    }

    fn signal(&self, signal: libc::c_int) {
        // SAFETY: no memory is involved. The id is still ours, since the leader is not yet reaped.
        unsafe { libc::killpg(self.id, signal) };
    }
}

impl Drop for Group {
    fn drop(&mut self) {
        self.signal(libc::SIGKILL);
        // Waiting only reaps it, so there is nothing to do about a failure.
        let _ = self.leader.wait();
    }
}

/// The two ends of a log: solvers echo their options at the start, and sum up at the end.
pub fn read_log(path: &Path) -> io::Result<String> {
    const END_BYTES: u64 = 1 << 16;
    let mut file = File::open(path)?;
    let mut bytes = Vec::new();
    (&file).take(END_BYTES).read_to_end(&mut bytes)?;
    let tail = file.metadata()?.len().saturating_sub(END_BYTES);
    file.seek(SeekFrom::Start(tail.max(bytes.len() as u64)))?;
    file.take(END_BYTES).read_to_end(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}
