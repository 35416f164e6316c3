//! Tenon's tests: through HTTP, on real PostgreSQL, as one binary.

mod bom;
mod collections;
mod concurrency;
mod configurator;
mod diff;
mod effectivity;
mod engine_properties;
mod history;
mod imports;
mod lifecycle;
mod modules;
mod project;
mod reimports;
mod repairs;
mod round_trips;
mod rules;
mod samples;
mod startup;
mod structure;
mod support;
mod tables;
