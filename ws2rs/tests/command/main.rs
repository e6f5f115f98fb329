//! The real executable.

#![cfg(unix)]

mod cache;
mod carried;
mod debugging;
mod engines;
mod manners;
mod output;
mod running;
mod sandbox;
mod setups;
#[cfg(target_os = "linux")]
mod terminal;
mod translating;
