mod model;
mod part21;
mod structure;
mod exchange;
