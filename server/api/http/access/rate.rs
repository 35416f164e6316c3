//! The rate of requests of each caller.

use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use foldhash::HashMap;

use crate::service::problem::{Problem, Result, Status};

const SECOND: Duration = Duration::from_secs(1);

pub struct Rates {
    most: u32,
    /// When this second began, and each caller's requests in it.
    window: Mutex<(Instant, HashMap<String, u32>)>,
}

impl Rates {
    pub fn new(most: u32) -> Self {
        Self { most, window: Mutex::new((Instant::now(), HashMap::default())) }
    }

    pub fn count(&self, caller: &str) -> Result<()> {
        let mut window = self.window.lock().unwrap_or_else(PoisonError::into_inner);
        if window.0.elapsed() >= SECOND {
            *window = (Instant::now(), HashMap::default());
        }
        let count = window.1.entry(caller.to_owned()).or_default();
        *count += 1;
        if *count <= self.most {
            return Ok(());
        }
        let detail = format!("A token may make {} requests a second.", self.most);
        Err(Problem::new(Status::TooManyRequests, "too_many_requests", detail))
    }
}
