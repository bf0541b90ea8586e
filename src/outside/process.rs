//! A child process that exchanges lines, never holds us up for long, and never outlives us.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdin, ChildStdout, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender, SyncSender};
use std::thread;
use std::time::{Duration, Instant};

use super::Command;

const LONGEST_LINE: usize = 16 << 20;
/// How often a wait looks at whether the process lives, and at Ctrl-C.
const GLANCE: Duration = Duration::from_millis(20);
/// How long a process still has after Ctrl-C, or to exit once it has closed its output.
const GRACE: Duration = Duration::from_secs(1);

/// Its errors are phrases that follow "it".
#[derive(Debug)]
pub(super) struct Process {
    child: Child,
    warden: Option<Child>,
    /// Threads do the writing and the reading, since either could block for ever.
    input: Option<Sender<Vec<u8>>>,
    output: Receiver<Vec<u8>>,
    timeout: Duration,
    is_interrupted: fn() -> bool,
}

impl Process {
    pub(super) fn start(command: &Command) -> io::Result<Process> {
        let mut builder = std::process::Command::new(&command.program);
        builder.args(&command.arguments).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut warden = appoint_warden(&mut builder)?;
        let mut child = builder.spawn().inspect_err(|_| dismiss(&mut warden))?;
        let pipes = child.stdin.take().zip(child.stdout.take());
        // With no room in the channel, a process that floods us waits, and takes no memory.
        let ((input, requests), (replies, output)) = (mpsc::channel(), mpsc::sync_channel(0));
        let Command { timeout, is_interrupted, .. } = *command;
        let process = Process { child, warden, input: Some(input), output, timeout, is_interrupted };
        let (stdin, stdout) = pipes.ok_or(io::ErrorKind::BrokenPipe)?;
        thread::Builder::new().spawn(move || write_lines(stdin, &requests))?;
        thread::Builder::new().spawn(move || read_lines(stdout, &replies))?;
        Ok(process)
    }

    /// Sends a line, and gives the next that comes back.
    pub(super) fn exchange(&mut self, line: Vec<u8>) -> Result<Vec<u8>, String> {
        // If nobody reads it, the wait finds out why.
        let _ = self.input.as_ref().map(|input| input.send(line));
        self.next_line()?.ok_or_else(|| match self.exit_within(GRACE) {
            Some(status) if status.success() => format!("{} and gave no reply", ending(status)),
            Some(status) => ending(status),
            None => "closed its standard output".into(),
        })
    }

    /// Closes its input, and waits for it to exit in good order.
    pub(super) fn finish(&mut self) -> Result<(), String> {
        self.input = None;
        if self.next_line().map_err(|_| "did not exit")?.is_some() {
            return Err("wrote a line that nothing had asked for".into());
        }
        match self.exit_within(self.timeout) {
            Some(status) if status.success() => Ok(()),
            Some(status) => Err(ending(status)),
            None => Err("did not exit".into()),
        }
    }

    /// `None` at the end of its output.
    fn next_line(&mut self) -> Result<Option<Vec<u8>>, String> {
        let start = Instant::now();
        loop {
            match self.output.recv_timeout(GLANCE) {
                Ok(line) if line.len() > LONGEST_LINE => {
                    return Err(format!("wrote a line of more than {} MiB", LONGEST_LINE >> 20));
                }
                Ok(line) => return Ok(Some(line)),
                Err(RecvTimeoutError::Disconnected) => return Ok(None),
                Err(RecvTimeoutError::Timeout) => {}
            }
            // Its own children may be holding the output open.
            if matches!(self.child.try_wait(), Ok(Some(_))) {
                dismiss(&mut self.warden);
            }
            if start.elapsed() > self.timeout {
                return Err(format!("was silent for {} s", self.timeout.as_secs_f64()));
            }
            if start.elapsed() > GRACE && (self.is_interrupted)() {
                return Err("was still silent at the interrupt".into());
            }
        }
    }

    fn exit_within(&mut self, time: Duration) -> Option<ExitStatus> {
        let start = Instant::now();
        loop {
            let status = self.child.try_wait().ok()?;
            if status.is_some() || start.elapsed() > if (self.is_interrupted)() { GRACE } else { time } {
                return status;
            }
            thread::sleep(Duration::from_millis(1));
        }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        dismiss(&mut self.warden);
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

/// Puts the command in a process group whose leader kills the group as soon as the leader's input closes.
///
/// That happens however we end, even by a signal that cannot be caught. The group also keeps the terminal's Ctrl-C
/// from the command, so that it can be stopped in good order.
#[cfg(unix)]
fn appoint_warden(command: &mut std::process::Command) -> io::Result<Option<Child>> {
    use std::os::unix::process::CommandExt;
    let mut warden = std::process::Command::new("/bin/sh");
    warden.args(["-c", "trap '' HUP INT QUIT TERM TTIN TTOU; read line; kill -s KILL 0"]).env_clear();
    let warden = warden.process_group(0).stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null()).spawn()?;
    command.process_group(warden.id().cast_signed());
    Ok(Some(warden))
}

#[cfg(not(unix))]
fn appoint_warden(_: &mut std::process::Command) -> io::Result<Option<Child>> {
    Ok(None)
}

/// Waiting closes the warden's input.
fn dismiss(warden: &mut Option<Child>) {
    let _ = warden.take().map(|mut warden| warden.wait());
}

fn write_lines(mut stdin: ChildStdin, lines: &Receiver<Vec<u8>>) {
    let _ = lines.iter().try_for_each(|line| stdin.write_all(&line));
}

fn read_lines(stdout: ChildStdout, lines: &SyncSender<Vec<u8>>) {
    let mut reader = BufReader::new(stdout);
    loop {
        let mut line = Vec::new();
        let read = reader.by_ref().take(LONGEST_LINE as u64 + 1).read_until(b'\n', &mut line);
        if !matches!(read, Ok(1..)) || lines.send(line).is_err() {
            return;
        }
    }
}

fn ending(status: ExitStatus) -> String {
    status.code().map_or_else(|| format!("was killed ({status})"), |code| format!("exited with status {code}"))
}
