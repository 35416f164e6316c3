mod model;
mod part21;
