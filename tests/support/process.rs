use std::io::{BufRead, BufReader};
use std::ops::Deref;
use std::path::Path;
use std::process::{Child, Command, Stdio};

use nix::sys::signal::Signal;
use nix::sys::wait::{WaitPidFlag, waitpid};
use nix::unistd::Pid;

use super::{Client, Database};

pub const TENON: &str = env!("CARGO_BIN_EXE_tenon");

/// The binary, with none of the caller's settings.
pub fn command() -> Command {
    clean(Command::new(TENON))
}

pub fn clean(mut command: Command) -> Command {
    for (name, _) in std::env::vars().filter(|(name, _)| name.starts_with("TENON_") || name.starts_with("DATABASE_")) {
        command.env_remove(name);
    }
    command.env("TENON_LOG", "error");
    command
}

pub fn signal(process: u32, signal: Signal) {
    nix::sys::signal::kill(Pid::from_raw(process as i32), signal).unwrap();
}

pub struct Server {
    pub child: Child,
    client: Client,
    pub database: Option<Database>,
}

impl Server {
    pub fn spawn(command: &mut Command) -> Self {
        let mut child = command.args(["--listen", "127.0.0.1:0"]).stdout(Stdio::piped()).spawn().unwrap();
        let mut line = String::new();
        BufReader::new(child.stdout.take().unwrap()).read_line(&mut line).unwrap();
        let url = line.split_whitespace().find(|word| word.starts_with("http://")).expect("the server did not start");
        Self { client: Client::new(url), child, database: None }
    }

    /// A server that runs its own PostgreSQL.
    pub fn local(folder: &Path, arguments: &[&str]) -> Self {
        Self::spawn(command().arg("serve").arg("--data-dir").arg(folder).args(arguments))
    }

    /// Another server on the same database.
    pub fn twin(&self) -> Self {
        self.database().serve(&[])
    }

    /// A client with a new token.
    pub fn as_user(&self, name: &str, role: &str) -> Client {
        self.with("authorization", &format!("Bearer {}", self.database().token(name, role)))
    }

    pub fn database(&self) -> &Database {
        self.database.as_ref().unwrap()
    }

    /// Waits until every thread stands still: on a busy machine they work on for a while after the signal.
    pub fn freeze(&self) {
        signal(self.child.id(), Signal::SIGSTOP);
        waitpid(Pid::from_raw(self.child.id() as i32), Some(WaitPidFlag::WUNTRACED)).unwrap();
    }

    pub fn thaw(&self) {
        signal(self.child.id(), Signal::SIGCONT);
    }

    pub fn terminate(&mut self) -> std::process::ExitStatus {
        signal(self.child.id(), Signal::SIGTERM);
        self.child.wait().unwrap()
    }

    pub fn kill(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}

impl Deref for Server {
    type Target = Client;

    fn deref(&self) -> &Client {
        &self.client
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.kill();
    }
}
