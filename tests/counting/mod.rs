//! Counting where features meet.

mod corners;
mod forms;
mod model;
mod properties;
mod world;
