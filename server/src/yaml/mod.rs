//! YAML, read into JSON values within fixed bounds and with the line of each, and written for people to read.

mod read;
mod write;

pub use self::{
    read::{Lines, at_line, read},
    write::write,
};
