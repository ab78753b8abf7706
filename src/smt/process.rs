//! A solver in a child process, for native use of the library.

use super::{Solver, SolverError};
use std::io::{self, BufRead, BufReader, Write};
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};

/// Echoed after each batch of commands, to mark the end of the reply.
const END: &str = "flockproof-end";

/// Talks to anything that behaves like `z3 -in`, such as `node pkg/z3-stdio.js`.
pub struct Process {
    child: Child,
    input: ChildStdin,
    output: BufReader<ChildStdout>,
}

impl Process {
    pub fn spawn(command: &mut Command) -> io::Result<Self> {
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        let (input, output) = child.stdin.take().zip(child.stdout.take()).ok_or(io::ErrorKind::BrokenPipe)?;
        Ok(Self { child, input, output: BufReader::new(output) })
    }

    fn exchange(&mut self, commands: &str) -> io::Result<String> {
        write!(self.input, "{commands}\n(echo \"{END}\")\n")?;
        let mut reply = String::new();
        loop {
            let start = reply.len();
            if self.output.read_line(&mut reply)? == 0 {
                return Err(io::ErrorKind::UnexpectedEof.into());
            }
            if reply[start..].trim() == END {
                reply.truncate(start);
                return Ok(reply);
            }
        }
    }
}

impl Solver for Process {
    fn run(&mut self, commands: &str) -> Result<String, SolverError> {
        self.exchange(commands).map_err(|error| SolverError(format!("The solver process failed: {error}")))
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
