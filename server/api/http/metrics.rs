//! A server's metrics, in the form that Prometheus reads.

use std::time::Duration;

use prometheus_client::metrics::counter::Counter;
use prometheus_client::metrics::family::Family;
use prometheus_client::metrics::gauge::Gauge;
use prometheus_client::metrics::histogram::{Histogram, exponential_buckets};
use prometheus_client::registry::Registry;

type Labels = Vec<(&'static str, String)>;

pub struct Metrics {
    requests: Family<Labels, Counter>,
    seconds: Family<Labels, Histogram, fn() -> Histogram>,
}

impl Default for Metrics {
    fn default() -> Self {
        let histogram: fn() -> Histogram = || Histogram::new(exponential_buckets(0.001, 4.0, 10));
        Self { requests: Family::default(), seconds: Family::new_with_constructor(histogram) }
    }
}

impl Metrics {
    pub(super) fn count(&self, route: String, method: String, status: u16, time: Duration) {
        let mut labels = vec![("route", route), ("method", method)];
        self.seconds.get_or_create(&labels).observe(time.as_secs_f64());
        labels.push(("status", status.to_string()));
        self.requests.get_or_create(&labels).inc();
    }

    /// Each of `gauges` is a name, what it measures, and its value now.
    pub fn to_text(&self, gauges: &[(&str, &str, usize)]) -> Result<String, std::fmt::Error> {
        let mut registry = Registry::with_prefix("tenon");
        registry.register("requests", "Requests that were answered", self.requests.clone());
        registry.register("request_seconds", "The time until an answer began", self.seconds.clone());
        for &(name, help, value) in gauges {
            let gauge: Gauge = Gauge::default();
            gauge.set(value as i64);
            registry.register(name, help, gauge);
        }
        let mut text = String::new();
        prometheus_client::encoding::text::encode(&mut text, &registry).map(|()| text)
    }
}
