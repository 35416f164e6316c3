//! Prints figures beside their baselines and targets.

use std::time::Duration;

#[derive(Default)]
pub struct Table {
    /// Each row's own figure, in milliseconds or megabytes.
    pub figures: Vec<(String, f64)>,
}

impl Table {
    pub fn new(title: &str) -> Self {
        println!("\n| {title} | Tenon | baseline | ratio | target | met |\n|---|---|---|---|---|---|");
        Self::default()
    }

    fn row(&mut self, name: &str, figure: f64, cells: String, is_met: Option<bool>) {
        println!("| {name} | {cells} | {} |", is_met.map_or("", |is_met| if is_met { "yes" } else { "**no**" }));
        self.figures.push((name.to_owned(), figure));
    }

    /// It should be at least `target` times faster than the baseline.
    pub fn faster(&mut self, name: &str, time: Duration, baseline: Duration, target: f64) {
        let ratio = baseline.div_duration_f64(time);
        let cells = format!("{time:.1?} | {baseline:.1?} | {ratio:.1} times faster | {target}");
        self.row(name, time.as_secs_f64() * 1000.0, cells, Some(ratio >= target));
    }

    /// It should take at most `target` times as long as the baseline.
    pub fn within(&mut self, name: &str, time: Duration, baseline: Duration, target: f64) {
        let ratio = time.div_duration_f64(baseline);
        let cells = format!("{time:.1?} | {baseline:.1?} | {ratio:.2} times as long | at most {target}");
        self.row(name, time.as_secs_f64() * 1000.0, cells, Some(ratio <= target));
    }

    pub fn time(&mut self, name: &str, time: Duration, limit: Option<Duration>) {
        let target = limit.map_or(String::new(), |limit| format!("under {limit:?}"));
        self.row(
            name,
            time.as_secs_f64() * 1000.0,
            format!("{time:.1?} | | | {target}"),
            limit.map(|limit| time < limit),
        );
    }

    pub fn memory(&mut self, name: &str, megabytes: f64, limit: f64) {
        self.row(name, megabytes, format!("{megabytes:.0} MB | | | under {limit:.0} MB"), Some(megabytes < limit));
    }

    /// `larger` has the same rows, at ten times the size.
    pub fn print_growth(&self, larger: &Self) {
        println!("\n| growth, in ms or MB | smaller | ten times that | ratio | at most 13 |\n|---|---|---|---|---|");
        for (name, large) in &larger.figures {
            if let Some((_, small)) = self.figures.iter().find(|(other, _)| other == name) {
                println!("| {name} | {small:.0} | {large:.0} | {:.1} | {} |", large / small, large / small <= 13.0);
            }
        }
    }
}
